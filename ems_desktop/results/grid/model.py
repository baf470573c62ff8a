"""A compliance table as levels by stations, with the planner's edit and what is wrong with it."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QFont

from ems_core.base.vocabulary import Vocabulary
from ems_core.base.words import counted
from ems_core.results.parts import Sheet
from ems_core.results.project import KeptResult
from ems_desktop.common import plain
from ems_desktop.common.colours import colour
from ems_desktop.common.document import Document
from ems_desktop.results.edits import Problems, find_problems, levels_of, scenario_of
from ems_desktop.results.tables import ROOT, Index, Role


class GridModel(QAbstractTableModel):
    """Stations stand in the order they are first used, so a priority list shows as a staircase."""

    refreshed = Signal()

    def __init__(
        self, document: Document, kept: KeptResult, sheet: Sheet, parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self._document, self._kept, self.sheet = document, kept, sheet
        self.noun = Vocabulary(sheet.service)("{unit}")
        self.original = levels_of(sheet.table)
        self.levels = self.original
        self.read_only = False
        self.stations: list[str] = []
        self.problems: Problems = {}
        self._names: dict[str, str] = {}
        self._refresh()
        document.draft_changed.connect(self._refresh)
        document.scenario_changed.connect(self._refresh)

    @property
    def edited(self) -> bool:
        return self._document.draft(self.sheet) is not None

    def name(self, station: str) -> str:
        return self._names.get(station, station)

    def set_units(self, cells: Mapping[tuple[int, int], int]) -> None:
        """Change cells, given by row and column, as one undo step."""
        if self.read_only:
            return
        levels = [dict(level) for level in self.levels]
        for (row, column), units in cells.items():
            levels[row][self.stations[column]] = units
        edit = tuple({key: units for key, units in level.items() if units} for level in levels)
        self._document.edit_draft(self.sheet, None if edit == self.original else edit, "Edit table")

    def discard_edit(self) -> None:
        self._document.edit_draft(self.sheet, None, "Restore table")

    def _refresh(self) -> None:
        self.levels = self._document.draft(self.sheet) or self.original
        scenario = scenario_of(self._document, self._kept)
        self._names = self.sheet.station_names | {s.id: s.label for s in scenario.stations}
        self.problems = find_problems(self._document, self._kept, self.sheet)
        used = [station for level in self.original for station in level]
        open_now = [station.id for station in scenario.stations if not station.closed]
        edited = [station for level in self.levels for station in level]
        stations = list(dict.fromkeys([*used, *open_now, *edited]))
        if stations != self.stations:
            self.beginResetModel()
            self.stations = stations
            self.endResetModel()
        elif stations and self.levels:
            rows, columns = len(self.levels) - 1, len(stations) - 1
            self.dataChanged.emit(self.index(0, 0), self.index(rows, columns))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows)
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns)
        self.refreshed.emit()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.levels)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.stations)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags if self.read_only else flags | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, station = index.row(), self.stations[index.column()]
        units = self.levels[row].get(station, 0)
        problem = self.problems.get((row, station)) or self.problems.get((row, None))
        if role == Role.DisplayRole:
            return f"{units or ''}{'!' if (row, station) in self.problems else ''}"
        if role == Role.EditRole:
            return units
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role == Role.BackgroundRole and (problem or units):
            is_new = units > (self.levels[row - 1].get(station, 0) if row else 0)
            return colour("problem" if problem else "new post" if is_new else "post")
        if role == Role.FontRole and units != self.original[row].get(station, 0):
            font = QFont()
            font.setBold(True)
            font.setUnderline(True)
            return font
        if role == Role.ToolTipRole:
            posts = f"With {row + 1} available: {counted(units, self.noun)} at {self.name(station)}"
            return plain.tooltip(problem or posts)
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.set_units({(index.row(), index.column()): int(value)})
        return True

    def headerData(self, section: int, way: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        if way == Qt.Orientation.Horizontal:
            name = self.name(self.stations[section])
            return name if role == Role.DisplayRole else plain.tooltip(name)
        problem = self.problems.get((section, None))
        if role == Role.ToolTipRole:
            return plain.tooltip(problem or f"{counted(section + 1, self.noun)} available")
        extra = sum(self.levels[section].values()) - (section + 1)
        return f"{section + 1} ({extra:+})" if problem else str(section + 1)

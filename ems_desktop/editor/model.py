"""One of the scenario's tables as a Qt model. It sorts and filters by itself, for speed."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, get_origin

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication

from ems_core.base.fields import Description
from ems_core.checks import Problem
from ems_core.scenario import Scenario
from ems_desktop.common.plain import tooltip
from ems_desktop.editor.rows import columns_of
from ems_desktop.forms.fields import place_texts
from ems_desktop.forms.values import to_text, unit_of
from ems_desktop.forms.widgets import problem_colour

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
Flag = Qt.ItemFlag
_ROOT = QModelIndex()
_SHOWN = Flag.ItemIsEnabled | Flag.ItemIsSelectable
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def heading(item: Description) -> str:
    return f"{item.label} ({unit_of(item)})" if item.unit else item.label


def is_list(item: Description) -> bool:
    return get_origin(item.type) is tuple


class TableModel(QAbstractTableModel):
    """Shows rows and passes edits on. A *position* counts in the scenario, a *row* on screen."""

    edited = Signal(int, int, str)  # position, column, text

    def __init__(self, table: str, maintenance: bool = False) -> None:
        super().__init__()
        self.table = table
        self.columns = columns_of(table, maintenance)
        self.items: Sequence[Any] = ()
        self.positions: list[int] = []
        self.station_texts: dict[str, str] = {}
        self._sorting = (-1, False)
        self._filter = ""
        self._problems: dict[tuple[int, str], Problem] = {}
        self._flags = [
            _SHOWN
            if is_list(item)
            else _SHOWN | (Flag.ItemIsUserCheckable if item.type is bool else Flag.ItemIsEditable)
            for item in self.columns
        ]

    def show(self, scenario: Scenario, *, another: bool = False) -> None:
        """As in a spreadsheet, an edited row stays put until the next sort or filter."""
        items = getattr(scenario, self.table)
        self.station_texts = place_texts(scenario.stations)
        if another or len(items) != len(self.items):
            self._problems = {}
            self._arrange(items)
        else:
            self.items = items
            self._repaint()

    def set_filter(self, text: str) -> None:
        self._filter = text.strip().casefold()
        self._arrange(self.items)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order == Qt.SortOrder.DescendingOrder)
        self._arrange(self.items)

    def set_problems(self, problems: Iterable[Problem]) -> None:
        """Of several for one cell, the first is shown."""
        self._problems = {}
        for found in reversed([found for found in problems if found.table == self.table]):
            for name in ("x", "y") if found.field == "x" else (found.field,):
                self._problems.update({(position, name): found for position in found.rows})
            if found.severity == "error":  # the field's own column may be scrolled out of sight
                self._problems.update({(position, "id"): found for position in found.rows})
        self._repaint()

    def problem_at(self, index: Index) -> Problem | None:
        if not index.isValid():
            return None
        return self._problems.get((self.positions[index.row()], self.columns[index.column()].name))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.positions)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Flag:
        return self._flags[index.column()]

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != Role.DisplayRole or not 0 <= section < len(self.positions):
                return None
            row = self.items[self.positions[section]]
            return getattr(row, "label", row.id)
        if not 0 <= section < len(self.columns):
            return None
        item = self.columns[section]
        if role == Role.ToolTipRole:
            return tooltip(item.help)
        return heading(item) if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        item = self.columns[index.column()]
        value = getattr(self.items[self.positions[index.row()]], item.name)
        if role == Role.DisplayRole:
            return self._text(item, value)
        if role == Role.EditRole:
            return to_text(item, value, exact=True)
        if role == Role.CheckStateRole and item.type is bool:
            return Qt.CheckState.Checked if value else Qt.CheckState.Unchecked
        if role == Role.TextAlignmentRole and item.type in (int, float):
            return _RIGHT
        if role == Role.ForegroundRole and value is None:
            return QGuiApplication.palette().placeholderText()
        if role == Role.ToolTipRole:
            found = self.problem_at(index)
            return tooltip(found.message if found else self._text(item, value))
        if role == Role.BackgroundRole and (found := self.problem_at(index)):
            colour = problem_colour(found.severity, QGuiApplication.palette())
            colour.setAlpha(80 if found.severity == "error" else 45)
            return colour
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        if value != self.data(index, Role.EditRole):
            self.edited.emit(self.positions[index.row()], index.column(), str(value))
        return True

    def _text(self, item: Description, value: Any) -> str:
        if value is None:
            return item.blank
        if is_list(item):
            plain = all(isinstance(one, str | int | float) for one in value)
            return "; ".join(map(str, value)) if plain else f"{len(value)} listed"
        if item.kind == "station":
            return self.station_texts.get(value, str(value))
        return "" if item.type is bool else to_text(item, value)

    def _arrange(self, items: Sequence[Any]) -> None:
        positions = list(range(len(items)))
        if self._filter:
            found: set[int] = set()
            for item in (item for item in self.columns if item.type is str):
                values = (getattr(row, item.name) or "" for row in items)
                if item.kind == "station":
                    values = (self.station_texts.get(value, value) for value in values)
                found.update(p for p, text in enumerate(values) if self._filter in text.casefold())
            positions = sorted(found)
        column, descending = self._sorting
        if column >= 0:
            item = self.columns[column]
            keys = [getattr(row, item.name) for row in items]
            blank = [p for p in positions if keys[p] is None or keys[p] == ""]
            positions = [p for p in positions if keys[p] is not None and keys[p] != ""]
            if item.type not in (int, float, bool):
                keys = [_natural(k if item.name == "id" else self._text(item, k)) for k in keys]
            positions = sorted(positions, key=keys.__getitem__, reverse=descending) + blank
        self.beginResetModel()
        self.items, self.positions = items, positions
        self.endResetModel()

    def _repaint(self) -> None:
        if self.positions:
            last = self.index(len(self.positions) - 1, len(self.columns) - 1)
            self.dataChanged.emit(self.index(0, 0), last)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last.row())


def _natural(text: str, digits: re.Pattern[str] = re.compile(r"\d+")) -> str:
    """Sorts Station 2 before Station 10."""
    return digits.sub(lambda number: number[0].zfill(12), text.casefold())

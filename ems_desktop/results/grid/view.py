"""The cells of the compliance grid, under upright station names."""

import re

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QHeaderView,
    QSpinBox,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionHeader,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from ems_core.scenario.limits import LIMITS
from ems_desktop.common import plain
from ems_desktop.results.grid.model import GridModel
from ems_desktop.results.tables import Index, copy_rows


class _UprightHeader(QHeaderView):
    def __init__(self, grid: GridModel, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self._grid = grid
        self.setSectionsClickable(True)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        widths = (metrics.horizontalAdvance(self._grid.name(s)) for s in self._grid.stations)
        line = metrics.height()
        return QSize(0, min(max(max(widths, default=0) + 12, 2 * line + 4), 9 * line))

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        option = QStyleOptionHeader()
        self.initStyleOption(option)
        option.rect = rect
        self.style().drawControl(QStyle.ControlElement.CE_HeaderSection, option, painter, self)
        name, room = self._grid.name(self._grid.stations[section]), rect.height() - 8
        name = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, room)
        painter.save()
        painter.translate(rect.bottomLeft())
        painter.rotate(-90)
        painter.setPen(self.palette().buttonText().color())
        flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
        painter.drawText(QRect(4, 0, room, rect.width()), flags, name)
        painter.restore()


class _Units(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QSpinBox(parent, maximum=LIMITS["units"])
        editor.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        editor.setFrame(False)
        return editor


class GridView(QTableView):
    def __init__(self, grid: GridModel) -> None:
        super().__init__()
        self.grid = grid
        self.setHorizontalHeader(_UprightHeader(grid, self))
        self.setModel(grid)
        self.setItemDelegate(_Units(self))
        self.setAccessibleName("Compliance table")
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        line = self.fontMetrics().height()
        self.horizontalHeader().setMinimumSectionSize(line)
        levels = self.verticalHeader()
        levels.setMinimumSectionSize(line)
        levels.setDefaultSectionSize(line + 4)
        levels.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        levels.setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        levels.setMinimumWidth(
            self.fontMetrics().horizontalAdvance(max("available", f"{self.grid.noun}s ", key=len))
            + 6
        )
        self._caption_corner()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction("Copy", self.copy)
        self.addAction("Paste", self.paste)
        self.addAction("Empty these cells", self.empty)
        self.addAction("Copy the whole table", self.copy_all)

    def _caption_corner(self) -> None:
        corner = self.findChild(QAbstractButton)
        if corner is not None:
            caption = plain.label(f"{self.grid.noun.capitalize()}s\navailable", scale=0.9)
            caption.setAlignment(Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignHCenter)
            layout = QVBoxLayout(corner)
            layout.setContentsMargins(0, 0, 0, 2)
            layout.addWidget(caption)

    def resizeEvent(self, event: QResizeEvent) -> None:
        line, header = self.fontMetrics().height(), self.horizontalHeader()
        share = self.viewport().width() // max(header.count(), 1)
        header.setDefaultSectionSize(min(max(share, line + 2), 3 * line))
        super().resizeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        digit = event.text().isascii() and event.text().isdigit()
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.empty()
        elif digit and len(self.selectedIndexes()) > 1:
            self._fill(int(event.text()))
        else:
            super().keyPressEvent(event)

    def _selected(self) -> list[tuple[int, int]]:
        return [(index.row(), index.column()) for index in self.selectedIndexes()]

    def _fill(self, units: int) -> None:
        self.grid.set_units(dict.fromkeys(self._selected(), units))

    def empty(self) -> None:
        self._fill(0)

    def copy(self) -> None:
        cells = self._selected()
        rows, columns = (sorted({cell[part] for cell in cells}) for part in (0, 1))
        stations = [self.grid.stations[column] for column in columns]
        copy_rows([self.grid.levels[row].get(s, 0) for s in stations] for row in rows)

    def copy_all(self) -> None:
        stations = self.grid.stations
        body = [
            [number, *(level.get(station, 0) for station in stations)]
            for number, level in enumerate(self.grid.levels, 1)
        ]
        copy_rows(
            [[f"{self.grid.noun.capitalize()}s available", *map(self.grid.name, stations)], *body]
        )

    def paste(self) -> None:
        """Paste a block of counts, from the top left selected cell on."""
        top, left = min(self._selected(), default=(0, 0))
        cells = {}
        for row, line in enumerate(QGuiApplication.clipboard().text().splitlines(), top):
            for column, cell in enumerate(line.split("\t"), left):
                text = cell.strip() or "0"
                if not re.fullmatch(r"[0-9]{1,3}", text):
                    self._refuse(
                        f'"{text:.40}" is not a number of {self.grid.noun}s. Copy only the counts.'
                    )
                    return
                cells[row, column] = int(text)
        if all(self.grid.hasIndex(*cell) for cell in cells):
            self.grid.set_units(cells)
        else:
            self._refuse("The cells do not fit. Start further up or further to the left.")

    def _refuse(self, reason: str) -> None:
        plain.show_error(self, "Nothing was pasted.", reason)

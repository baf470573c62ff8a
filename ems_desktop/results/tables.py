"""A result's tables: sortable, and copied to a spreadsheet with their headings."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from ems_core.base.words import show
from ems_core.results.parts import Cell, Column, Table
from ems_desktop.common import plain
from ems_desktop.common.item_views import sort_by_keys
from ems_desktop.editor.clipboard import copy_cells, decimal_mark
from ems_desktop.results.fitting import Need, fitted, text_width
from ems_desktop.results.pinned import PinnedColumn

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
_WIDEST = 320
_MOST_LINES = 3  # of a cell that wraps to make room
_SORT_ARROW = 16
_MOST_WRAPPED_ROWS = 100
_WORDS = re.compile(r"\S+(?: to\b)?")  # so that a range takes two lines at most
_UNITS = {"minutes": "min", "points": "points"}


def copy_rows(rows: Iterable[Sequence[Cell]]) -> None:
    """Put rows on the clipboard so that a spreadsheet reads numbers as numbers, text as text."""
    lines = list(rows)
    is_text = [
        any(isinstance(cell, str) for cell in cells[1:]) for cells in zip(*lines, strict=True)
    ]
    copy_cells([list(map(_written, line, is_text)) for line in lines], is_text)


def _written(cell: Cell, in_text_column: bool) -> str:
    if isinstance(cell, str):
        like_formula = cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if like_formula and not in_text_column else cell
    return "" if cell is None else f"{cell:.12g}".replace(".", decimal_mark())


def _sort_key(cell: Cell) -> tuple[Any, ...]:
    """Numbers before text, and "Station 2" before "Station 10"."""
    if not isinstance(cell, str):
        return (0, cell)
    parts = re.split(r"([0-9]{1,18})", cell.casefold())
    return (1, [int(part) if at % 2 else part for at, part in enumerate(parts)])


def _heading(column: Column, terse: bool) -> str:
    unit = _UNITS.get(column.format) if terse else None
    return f"{column.label.removesuffix(f' ({unit})')} ({unit})" if unit else column.label


def _shown(cell: Cell, column: Column, terse: bool) -> str:
    text, unit = show(cell, column.format), _UNITS.get(column.format) if terse else None
    return text.removesuffix(f" {unit}") if unit else text


class TableModel(QAbstractTableModel):
    def __init__(self, table: Table, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = table
        self.rows = list(table.rows)
        self.headings = [column.label for column in table.columns]  # the view breaks their lines
        self.terse = False  # whether units stand in the headings, and not in each cell

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.TextAlignmentRole, Role.ToolTipRole):
            return None
        cell = self.rows[index.row()][index.column()]
        column = self.table.columns[index.column()]
        form = column.format
        if role == Role.DisplayRole:
            return _shown(cell, column, self.terse)
        if role == Role.ToolTipRole:
            return plain.tooltip(cell) if isinstance(cell, str) and len(cell) > 20 else None
        side = Qt.AlignmentFlag.AlignLeft if form == "text" else Qt.AlignmentFlag.AlignRight
        return side | Qt.AlignmentFlag.AlignVCenter

    def headerData(self, section: int, way: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if way == Qt.Orientation.Horizontal and role == Role.DisplayRole:
            return self.headings[section]
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Empty cells come last either way. Column -1 is the study's own order."""
        self.beginResetModel()
        self.rows = list(self.table.rows)
        if column >= 0:
            filled = [row for row in self.rows if row[column] is not None]
            descending = order == Qt.SortOrder.DescendingOrder
            filled.sort(key=lambda row: _sort_key(row[column]), reverse=descending)
            self.rows = filled + [row for row in self.rows if row[column] is None]
        self.endResetModel()


class TableView(QTableView):
    def __init__(self, table: Table) -> None:
        super().__init__()
        self.rows = TableModel(table, self)
        self.setModel(self.rows)
        self.setAccessibleName(table.title)
        self.setAlternatingRowColors(True)
        # Sentences are shown whole, unless measuring every row would hold up the window.
        self.setWordWrap(len(table.rows) <= _MOST_WRAPPED_ROWS)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 8)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self._needs = {
            terse: [self._need(column, terse) for column in range(header.count())]
            for terse in (False, True)
        }
        self._fitted_to = 0
        header.sortIndicatorChanged.connect(self._fit)
        header.sectionResized.connect(self._fit_rows)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction("Copy", self.copy)
        sort_by_keys(self)
        ranked = len(table.columns) > 1 and table.columns[0].key == "rank"
        self.pinned = PinnedColumn(self, 1 if ranked else 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._fitted_to != self.width():
            self._fitted_to = self.width()
            self._fit()
        self.pinned.follow()

    def _need(self, column: int, terse: bool) -> Need:
        rows, heading = self.rows.table.rows, self.rows.table.columns[column]
        sample = rows[:: 1 + len(rows) // 200]
        texts, metrics = {_shown(row[column], heading, terse) for row in sample}, self.fontMetrics()
        whole = max((text_width(text, metrics) for text in texts), default=0)
        if heading.format != "text" or not self.wordWrap():
            return Need(_heading(heading, terse), min(whole, _WIDEST), min(whole, _WIDEST))
        words = [text_width(word, metrics) for text in texts for word in _WORDS.findall(text)]
        prose = self.rows.columnCount() <= 3  # which can run taller
        lines = _MOST_LINES * (3 if prose else 2 if terse else 1)
        return Need(heading.label, whole, min(max([*words, whole // lines]), _WIDEST))

    def _fit(self) -> None:
        header = self.horizontalHeader()
        sorted_by = header.sortIndicatorSection()
        room = self.contentsRect().width()
        if (len(self.rows.rows) + 2) * _MOST_LINES * self.fontMetrics().height() > self.height():
            room -= self.verticalScrollBar().sizeHint().width()
        if sorted_by >= 0:
            room -= _SORT_ARROW
        for terse in (False, True):
            columns = fitted(self._needs[terse], room, header.fontMetrics())
            if sum(width for _, width in columns) <= room:
                break
        self.rows.terse = terse
        self.rows.headings = [heading for heading, _ in columns]
        header.sectionResized.disconnect(self._fit_rows)
        for column, (_, width) in enumerate(columns):
            header.resizeSection(column, width + _SORT_ARROW if column == sorted_by else width)
        header.sectionResized.connect(self._fit_rows)
        self.rows.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns) - 1)
        self._fit_rows()

    def _fit_rows(self) -> None:
        if self.wordWrap():
            self.resizeRowsToContents()
        self.pinned.follow()

    def copy(self) -> None:
        """Copy the selected rows and columns, or else everything, under their headings."""
        selection = self.selectionModel().selection()
        ranges = [selection.at(number) for number in range(selection.count())]
        rows = sorted({r for part in ranges for r in range(part.top(), part.bottom() + 1)})
        columns = sorted({c for part in ranges for c in range(part.left(), part.right() + 1)})
        columns = columns or list(range(self.rows.columnCount()))
        body = [self.rows.rows[row] for row in rows] or self.rows.rows
        headings = tuple(column.label for column in self.rows.table.columns)
        copy_rows([row[column] for column in columns] for row in [headings, *body])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)


class Tables(QWidget):
    """One table at a time, chosen from a list."""

    def __init__(self, tables: Sequence[Table]) -> None:
        super().__init__()
        self._tables = tables
        self.choice = plain.combo("Table")
        self.choice.addItems([table.title for table in tables])
        self.choice.currentIndexChanged.connect(self._show)
        copy = QPushButton("Copy all")
        copy.clicked.connect(self._copy_all)
        self.view = TableView(tables[0])
        top = QHBoxLayout()
        top.addWidget(self.choice if len(tables) > 1 else plain.label(tables[0].title), 1)
        top.addWidget(copy)
        self._layout = QVBoxLayout(self)
        self._layout.addLayout(top)
        self._layout.addWidget(self.view)

    def _show(self, number: int) -> None:
        old, self.view = self.view, TableView(self._tables[number])
        self._layout.replaceWidget(old, self.view)
        old.hide()
        old.deleteLater()

    def _copy_all(self) -> None:
        self.view.clearSelection()
        self.view.copy()

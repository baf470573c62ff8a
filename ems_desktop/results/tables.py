"""A result's tables: sortable, and copied to a spreadsheet with their headings."""

import re
from collections.abc import Iterable, Sequence
from textwrap import fill
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from ems_core.studies.result import Cell, Table
from ems_core.words import show
from ems_desktop import plain
from ems_desktop.editor.clipboard import copy_cells, decimal_mark

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
_WIDEST = 320
_MOST_WRAPPED_ROWS = 100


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


class TableModel(QAbstractTableModel):
    def __init__(self, table: Table, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = table
        self.rows = list(table.rows)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.TextAlignmentRole, Role.ToolTipRole):
            return None
        cell = self.rows[index.row()][index.column()]
        form = self.table.columns[index.column()].format
        if role == Role.DisplayRole:
            return show(cell, form)
        if role == Role.ToolTipRole:
            return plain.tooltip(cell) if isinstance(cell, str) and len(cell) > 20 else None
        side = Qt.AlignmentFlag.AlignLeft if form == "text" else Qt.AlignmentFlag.AlignRight
        return side | Qt.AlignmentFlag.AlignVCenter

    def headerData(self, section: int, way: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if way == Qt.Orientation.Horizontal and role == Role.DisplayRole:
            return fill(self.table.columns[section].label, 16)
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
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setResizeContentsPrecision(50)
        self.setSortingEnabled(True)
        self.resizeColumnsToContents()
        for column in range(header.count()):
            if header.sectionSize(column) > _WIDEST:
                self._wrap(column)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction("Copy", self.copy)

    def _wrap(self, column: int) -> None:
        """Sentences are shown whole, unless measuring every row would hold up the window."""
        header = self.horizontalHeader()
        header.resizeSection(column, _WIDEST)
        if header.count() <= 3:
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        if len(self.rows.rows) <= _MOST_WRAPPED_ROWS:
            self.setWordWrap(True)
            self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            header.sectionResized.connect(self.resizeRowsToContents)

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
        top.addWidget(self.choice, 1)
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

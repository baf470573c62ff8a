"""The grid of a table: its columns, selection and copying."""

from collections.abc import Collection, Sequence
from functools import partial
from itertools import groupby
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QHeaderView,
    QTableView,
)

from ems_core.base.fields import Description
from ems_desktop.common.item_views import TickBoxes, sort_by_keys
from ems_desktop.common.jobs import Jobs
from ems_desktop.editor.cells import Cells
from ems_desktop.editor.clipboard import as_text_and_html, decimal_mark, put_on_clipboard
from ems_desktop.editor.model import TableModel, heading, is_list
from ems_desktop.forms.values import to_text

_WIDEST_COLUMN = 150
_ROW_NAME_WIDTH = 90
_QUICK_ROWS = 3000  # a longer copy goes to a worker
_MOST_RANGES = 200  # Qt slows down with every separate range of a selection


class TableView(QTableView):
    def __init__(self, model: TableModel) -> None:
        super().__init__(wordWrap=False, cornerButtonEnabled=False)
        self.source = model
        self.setModel(model)
        self.setItemDelegate(Cells(model, self))
        for column, item in enumerate(model.columns):
            if item.type is bool:
                self.setItemDelegateForColumn(column, TickBoxes(self))
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.verticalHeader().hide()
        self.verticalHeader().setFixedWidth(_ROW_NAME_WIDTH)
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.horizontalScrollBar().valueChanged.connect(self._name_rows)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        # The header would otherwise ask every selected cell whether its column is selected.
        header.setSelectionModel(QItemSelectionModel(model, self))
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        sort_by_keys(self)

    def fit_columns(self) -> None:
        model, metrics = self.source, self.fontMetrics()
        rows = range(0, model.rowCount(), 1 + model.rowCount() // 30)
        for column, item in enumerate(model.columns):
            texts = [f"{heading(item)} ", "New 1", *(model.index(r, column).data() for r in rows)]
            if item.name == "shift":
                texts.append("Mon-Fri 7-19")  # room to type
            width = max(metrics.horizontalAdvance(text) for text in texts) + 16
            self.setColumnWidth(column, min(width, _WIDEST_COLUMN))

    def _name_rows(self, scrolled: int) -> None:
        """Once the ids have scrolled out of sight, a header says which row is which."""
        self.verticalHeader().setVisible(scrolled > self.columnWidth(0))

    def selected(self) -> tuple[list[int], list[int]]:
        """The rows and columns that have a selected cell, read from the ranges."""
        ranges = list(self.selectionModel().selection())  # type: ignore[call-overload]
        rows = {row for part in ranges for row in range(part.top(), part.bottom() + 1)}
        columns = {column for part in ranges for column in range(part.left(), part.right() + 1)}
        return sorted(rows), sorted(columns)

    def selected_positions(self) -> list[int]:
        return [self.source.positions[row] for row in self.selected()[0]]

    def select_positions(self, positions: Collection[int], column: int = 0) -> None:
        """Select whole rows and scroll to the first. Of very scattered rows, only the first few."""
        model, wanted = self.source, set(positions)
        rows = [row for row, position in enumerate(model.positions) if position in wanted]
        runs = groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0])
        selection = QItemSelection()
        for _, (_, run) in zip(range(_MOST_RANGES), runs, strict=False):
            span = [row for _, row in run]
            selection.select(model.index(span[0], 0), model.index(span[-1], len(model.columns) - 1))
        flags = QItemSelectionModel.SelectionFlag
        if rows:
            self.selectionModel().setCurrentIndex(model.index(rows[0], column), flags.NoUpdate)
            self.scrollTo(self.currentIndex())
        self.selectionModel().select(selection, flags.ClearAndSelect)

    def copy(self, jobs: Jobs, *, headers: bool = False) -> None:
        """Copy the selection, or everything shown when nothing is selected."""
        model, (rows, columns) = self.source, self.selected()
        items = [model.columns[column] for column in columns] or list(model.columns)
        chosen = [model.items[p] for p in [model.positions[r] for r in rows] or model.positions]
        work = partial(_as_copied, chosen, items, headers, decimal_mark())
        if len(chosen) <= _QUICK_ROWS:
            put_on_clipboard(work())
        else:
            QGuiApplication.clipboard().clear()  # an early paste must not bring older cells
            jobs.start("Copying", lambda _: work()).succeeded.connect(put_on_clipboard)


def _as_copied(
    rows: Sequence[Any], items: Sequence[Description], headers: bool, mark: str
) -> tuple[str, str]:
    numeric = [item.type in (int, float) for item in items]
    lines = [[heading(item) for item in items]] if headers else []
    for row in rows:
        texts = (
            "" if is_list(item) else to_text(item, getattr(row, item.name), exact=True)
            for item in items
        )
        pairs = zip(texts, numeric, strict=True)
        lines.append([text.replace(".", mark) if number else text for text, number in pairs])
    return as_text_and_html(lines, [not number for number in numeric])

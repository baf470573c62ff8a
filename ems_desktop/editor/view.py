"""The grid of a table: selection, keys, and the editors of its cells."""

from collections.abc import Collection
from itertools import groupby

from PySide6.QtCore import QAbstractItemModel, QItemSelection, QItemSelectionModel, Qt
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from ems_desktop.editor.clipboard import copy_cells, decimal_mark
from ems_desktop.editor.model import Index, TableModel, heading, is_list
from ems_desktop.forms.values import to_text
from ems_desktop.forms.widgets import Combo

_WIDEST_COLUMN = 150
_MOST_RANGES = 200  # Qt slows down with every separate range of a selection


class TableView(QTableView):
    def __init__(self, model: TableModel) -> None:
        super().__init__(wordWrap=False, cornerButtonEnabled=False)
        self.source = model
        self.setModel(model)
        self.setAccessibleName(model.table.capitalize())
        self.setItemDelegate(_Cells(model, self))
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        # The header would otherwise ask every selected cell whether its column is selected.
        header.setSelectionModel(QItemSelectionModel(model, self))
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.setStretchLastSection(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    def fit_columns(self) -> None:
        model, metrics = self.source, self.fontMetrics()
        rows = range(0, model.rowCount(), 1 + model.rowCount() // 30)
        for column, item in enumerate(model.columns):
            texts = [f"{heading(item)} ", "New 1", *(model.index(r, column).data() for r in rows)]
            width = max(metrics.horizontalAdvance(text) for text in texts) + 16
            self.setColumnWidth(column, min(width, _WIDEST_COLUMN))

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

    def copy(self, *, headers: bool = False) -> None:
        """Copy the selection, or everything shown when nothing is selected."""
        model, mark = self.source, decimal_mark()
        rows, columns = self.selected()
        items = [model.columns[column] for column in columns] or list(model.columns)
        numeric = [item.type in (int, float) for item in items]
        lines = [[heading(item) for item in items]] if headers else []
        for position in [model.positions[row] for row in rows] or model.positions:
            row = model.items[position]
            texts = (
                "" if is_list(item) else to_text(item, getattr(row, item.name), exact=True)
                for item in items
            )
            pairs = zip(texts, numeric, strict=True)
            lines.append([text.replace(".", mark) if number else text for text, number in pairs])
        copy_cells(lines, [not number for number in numeric])


class _Cells(QStyledItemDelegate):
    """A list for stations and choices, and plain text for the rest."""

    def __init__(self, model: TableModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        item = self._model.columns[index.column()]
        choices = {words: words for words in (item.choices or {}).values()}
        if item.kind == "station":
            choices = self._model.station_texts
        if not choices:
            return QLineEdit(parent, frame=False, placeholderText=item.blank)
        combo = Combo(parent)
        for value, words in choices.items():
            combo.addItem(words, value)
        combo.activated.connect(self._chosen)
        return combo

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt calls this again whenever the model changes, as it does when a check finishes.
        if editor.property("filled"):
            return
        editor.setProperty("filled", True)
        if isinstance(editor, Combo):
            editor.setCurrentIndex(editor.findData(index.data(Qt.ItemDataRole.EditRole)))
        else:
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if not isinstance(editor, Combo):
            super().setModelData(editor, model, index)
        elif editor.currentIndex() >= 0:
            model.setData(index, editor.currentData())

    def _chosen(self) -> None:
        editor = self.sender()
        self.commitData.emit(editor)
        self.closeEditor.emit(editor)

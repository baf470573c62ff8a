"""How a table's cells are edited and drawn."""

from PySide6.QtCore import QAbstractItemModel, Qt
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from ems_desktop.common.plain import Combo
from ems_desktop.editor.model import Index, TableModel


class Cells(QStyledItemDelegate):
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

"""An editor for the path of a file that a study reads."""

from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QLineEdit, QPushButton

from ems_core.base.fields import Description
from ems_desktop.forms.fields import FieldEditor

_KINDS = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)"


class FileEditor(FieldEditor):
    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self._reported = ""
        self.line = QLineEdit(placeholderText=item.blank or "No file chosen")
        self.browse = QPushButton("Choose…", autoDefault=False)
        self._in_a_row(self.line, self.browse)
        self.line.editingFinished.connect(self._finish)
        self.browse.clicked.connect(self._browse)

    def value(self) -> str | None:
        text = self.line.text().strip().strip('"')  # Windows copies a path with quotes round it
        return text or (None if self.item.optional else "")

    def set_value(self, value: Any) -> None:
        self._reported = str(value or "")
        self.line.setText(self._reported)

    def choose(self, path: str) -> None:
        self.line.setText(path)
        self._finish()

    def _browse(self) -> None:
        folder = str(Path(self.value() or "").parent)
        if path := QFileDialog.getOpenFileName(self, self.item.label, folder, _KINDS)[0]:
            self.choose(path)

    def _finish(self) -> None:
        if self.line.text() != self._reported:
            self._reported = self.line.text()
            self.changed.emit()

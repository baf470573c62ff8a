"""All the fields of one row, as a form."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from ems_core.base.errors import InputError
from ems_core.scenario import Scenario, nouns
from ems_desktop.editor.rows import columns_of, with_rows
from ems_desktop.forms import ModelForm
from ems_desktop.forms.widgets import scrolling


class DetailsDialog(QDialog):
    """Stays open until its row is valid, so nothing typed is lost."""

    applied = Signal(object, object, str)  # the scenario before and after, and a remark

    def __init__(self, scenario: Scenario, table: str, position: int, parent: QWidget) -> None:
        super().__init__(parent)
        self._place = (scenario, table, position)
        self._row: Any = getattr(scenario, table)[position]
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"{scenario.words(nouns.SINGULAR[table]).capitalize()} {self._row.id}")
        names = [item.name for item in (*columns_of(table), *columns_of(table, True))]
        self.form = ModelForm(self._row, scenario=scenario, only=names)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(scrolling(self.form))
        layout.addWidget(buttons)
        self.resize(380, min(self.form.sizeHint().height() + 130, 600))

    def accept(self) -> None:
        scenario, table, position = self._place
        try:
            row = self.form.value()
        except InputError:
            return
        try:
            if row != self._row:
                with scenario.words.speaking():
                    edited, remark = with_rows(scenario, table, {position: row})
                self.applied.emit(scenario, edited, remark)
        except InputError as error:
            self.form.problem.say(str(error))
            return
        super().accept()

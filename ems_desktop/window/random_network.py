"""The form from which a random service network is made."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from ems_core.base.errors import InputError
from ems_core.examples.network_recipe import NetworkRecipe
from ems_desktop.common import plain
from ems_desktop.forms import ModelForm

_ABOUT = (
    "Bases are scattered at random, and machines within the target of one. The engineers are "
    "placed where they are expected to reach most failures in time. All data is generated."
)


class RandomNetworkDialog(QDialog):
    source_chosen = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Random service network")
        self.form = ModelForm(NetworkRecipe())
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.button(kinds.Ok).setText("Generate")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (plain.label(_ABOUT, muted=True), self.form, buttons):
            layout.addWidget(widget)
        self.setMinimumWidth(380)

    def accept(self) -> None:
        try:
            source = self.form.value().source
        except InputError:
            return  # the form shows it
        super().accept()
        self.source_chosen.emit(source)

"""The choice of where simulations run. It belongs to this computer, never to a project."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from ems_core.base.cluster.address import scheduler_address
from ems_core.base.errors import InputError
from ems_desktop.common import plain
from ems_desktop.common.preferences import Preferences

_ABOUT = (
    "The results are the same. A cluster is sent your scenario, unencrypted and with no "
    "password, whenever you run a study that simulates. Use one only on a network that you trust."
)


class ClusterDialog(QDialog):
    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Where simulations run")
        self._preferences = preferences
        self.here = QRadioButton("On &this computer")
        self.cluster = QRadioButton("On the Dask &cluster whose scheduler is at:")
        self.address = QLineEdit(preferences.scheduler or preferences.text("last_scheduler"))
        self.address.setPlaceholderText("tcp://HOST:8786")
        self.address.setAccessibleName("Address of the scheduler")
        self.address.textEdited.connect(lambda: self.cluster.setChecked(True))
        (self.cluster if preferences.scheduler else self.here).setChecked(True)
        self.problem = plain.label(bold=True)
        self.problem.hide()
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout, about = QVBoxLayout(self), plain.label(_ABOUT, muted=True)
        for widget in (self.here, self.cluster, self.address, self.problem, about, buttons):
            layout.addWidget(widget)
        self.setMinimumWidth(420)

    def accept(self) -> None:
        address = ""
        if self.cluster.isChecked():
            try:
                address = scheduler_address(self.address.text())
            except InputError as error:
                self.problem.setText(str(error))
                self.problem.show()
                self.resize(self.width(), self.heightForWidth(self.width()))
                self.address.setFocus()
                return
            self._preferences.set("last_scheduler", address)
        self._preferences.set("scheduler", address)
        super().accept()

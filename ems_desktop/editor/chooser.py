"""Picks the current scenario, and makes, names and removes variants."""

from itertools import count

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QMenu, QToolButton, QWidget

from ems_core.scenario import Scenario
from ems_desktop.common.document import Document
from ems_desktop.common.plain import Combo, tooltip
from ems_desktop.forms.widgets import small_button


class ScenarioChooser(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.combo = Combo()
        self.combo.setAccessibleName("Scenario")
        menu = QMenu(self)
        self.duplicate = menu.addAction("Duplicate", self._duplicate)
        self.rename = menu.addAction("Rename…", self._ask_name)
        self.remove = menu.addAction("Remove", self._remove)
        button = small_button("Variants ", "Duplicate, rename or remove this scenario")
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.combo, 1)
        layout.addWidget(button)
        self.combo.activated.connect(self._switch)
        document.scenario_changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        project = self._document.project
        self.combo.clear()
        for key, scenario in project.scenarios.items():
            self.combo.addItem(scenario.name or "Unnamed", key)
        self.combo.setCurrentIndex(self.combo.findData(project.current))
        self.combo.setToolTip(tooltip(project.scenario.name))
        self.remove.setEnabled(len(project.scenarios) > 1)

    def _switch(self, position: int) -> None:
        self._document.switch_to(self.combo.itemData(position))

    def _duplicate(self) -> None:
        taken = {scenario.name for scenario in self._document.project.scenarios.values()}
        names = (f"{self._document.scenario.name}, variant {number}" for number in count(1))
        name = next(name for name in names if name not in taken)
        self._document.add_scenario(self._named(name), "Duplicate scenario")

    def _remove(self) -> None:
        self._document.remove_scenario()

    def _ask_name(self) -> None:
        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Rename scenario")
        dialog.setLabelText("Name")
        dialog.setTextValue(self._document.scenario.name)
        dialog.textValueSelected.connect(self._rename)
        dialog.open()

    def _rename(self, name: str) -> None:
        if name.strip() not in ("", self._document.scenario.name):
            self._document.edit(self._named(name.strip()), "Rename scenario")

    def _named(self, name: str) -> Scenario:
        scenario = self._document.scenario
        return scenario.changed(settings=scenario.settings.changed(name=name))

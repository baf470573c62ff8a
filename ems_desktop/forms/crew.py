"""Editors for who the engineers are, and where each of them is now."""

from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QGridLayout, QLineEdit, QVBoxLayout, QWidget

from ems_core.base.errors import InputError
from ems_core.base.fields import Description, describe
from ems_core.scenario import Scenario, Unit
from ems_core.studies.advise.parameters import DOING, Whereabouts
from ems_desktop.common import plain
from ems_desktop.forms.fields import FieldEditor, place_texts
from ems_desktop.forms.values import from_text, to_text

_MINUTES = next(item for item in describe(Whereabouts) if item.name == "minutes")


class EngineerEditor(FieldEditor):
    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self.combo = plain.combo(item.label)
        self.combo.activated.connect(self.changed)
        self._in_a_row(self.combo)

    def value(self) -> str:
        return self.combo.currentText()

    def set_value(self, value: Any) -> None:
        self.combo.setCurrentIndex(max(self.combo.findText(value), 0))

    def set_scenario(self, scenario: Scenario | None) -> None:
        chosen = self.value()
        self.combo.clear()
        self.combo.addItems([unit.id for unit in scenario.fleet] if scenario else [])
        self.set_value(chosen)


class _Row:
    def __init__(self, editor: "CrewEditor", scenario: Scenario, unit: Unit) -> None:
        self.unit, self._scenario = unit, scenario
        self.doing = plain.combo(f"{unit.id} is")
        for value, words in DOING.items():
            self.doing.addItem(words, value)
        self.place = plain.combo(f"{unit.id}: where")
        self.minutes = QLineEdit(placeholderText="min to go")
        self.minutes.setToolTip("Minutes until the engineer arrives")
        self.minutes.setAccessibleName(f"{unit.id}: minutes to go")
        self.minutes.setMaximumWidth(6 * self.minutes.fontMetrics().height())
        self.origin = plain.combo(f"{unit.id}: from")
        self.origin.setToolTip("Where the drive began")
        self.doing.activated.connect(self.follow)
        for signal in (self.doing.activated, self.place.activated, self.minutes.editingFinished):
            signal.connect(editor.changed)
        self.show(Whereabouts(place=unit.station))
        self.at_home = self.value()

    def follow(self) -> None:
        """Offer the places that go with what the engineer is doing."""
        doing, scenario = self.doing.currentData(), self._scenario
        machines, bases = place_texts(scenario.zones), place_texts(scenario.stations)
        at_base = doing in ("at", "moving")
        _fill(self.place, bases if at_base else machines, self.unit.station if at_base else "")
        origins = {"": "from…"} | machines | {f"base {id}": text for id, text in bases.items()}
        _fill(self.origin, origins if doing == "moving" else {}, "")
        self.place.setEnabled(doing != "off")
        self.minutes.setVisible(doing in ("sent", "moving"))
        self.origin.setVisible(doing == "moving")

    def value(self) -> Whereabouts:
        doing, minutes = self.doing.currentData(), 0.0
        try:
            if doing in ("sent", "moving"):
                minutes = from_text(_MINUTES, self.minutes.text())
            return Whereabouts().changed(
                engineer=self.unit.id,
                doing=doing,
                place="" if doing == "off" else self.place.currentData() or "",
                minutes=minutes,
                origin=self.origin.currentData() or "",
            )
        except InputError as error:
            raise InputError(f"{self.unit.id}, minutes to go: {error}") from None

    def show(self, value: Whereabouts) -> None:
        self.doing.setCurrentIndex(self.doing.findData(value.doing))
        self.follow()
        self.place.setCurrentIndex(max(self.place.findData(value.place), 0))
        found = map(self.origin.findData, (value.origin, f"base {value.origin}"))
        self.origin.setCurrentIndex(next((at for at in found if at >= 0), 0))
        self.minutes.setText(to_text(_MINUTES, value.minutes) if value.minutes else "")


def _fill(combo: plain.Combo, texts: dict[str, str], otherwise: str) -> None:
    chosen = combo.currentData()
    with QSignalBlocker(combo):
        combo.clear()
        for name, text in texts.items():
            combo.addItem(text, name)
        combo.setCurrentIndex(max(combo.findData(chosen if chosen in texts else otherwise), 0))


class CrewEditor(FieldEditor):
    """A row for each engineer of the scenario."""

    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self.rows: dict[str, _Row] = {}
        self._made_for: object = None
        self._page = QWidget()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self._page)

    def value(self) -> tuple[Whereabouts, ...]:
        values = [(row.value(), row.at_home) for row in self.rows.values()]
        return tuple(value for value, usual in values if value != usual)

    def set_value(self, value: Any) -> None:
        given = {one.engineer: one for one in value or ()}
        for name, row in self.rows.items():
            row.show(given.get(name) or row.at_home)

    def set_scenario(self, scenario: Scenario | None) -> None:
        parts = scenario and (scenario.fleet, scenario.stations, scenario.zones)
        if scenario is None or parts == self._made_for:
            return
        try:
            kept = self.value()
        except InputError:
            kept = ()
        self._made_for, old, self._page = parts, self._page, QWidget()
        grid = QGridLayout(self._page)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        self.rows = {unit.id: _Row(self, scenario, unit) for unit in scenario.fleet}
        for line, (name, row) in enumerate(self.rows.items()):
            for column, cell in enumerate(
                (plain.label(name), row.doing, row.place, row.minutes, row.origin)
            ):
                grid.addWidget(cell, line, column)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(2, 1)
        self._layout.replaceWidget(old, self._page)
        old.hide()
        old.deleteLater()
        self.set_value(kept)

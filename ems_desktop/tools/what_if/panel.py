"""Asks what-ifs in the background and shows them on the map, while its tab is open."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidgetItem, QTreeWidgetItem

from ems_core.base.progress import Progress
from ems_core.relocation.move_up.settings import MoveUpSettings
from ems_core.scenario import Scenario, Zone
from ems_core.scenario.limits import LIMITS
from ems_core.scenario.operation import unit_types
from ems_core.studies.move_up.parameters import MoveUpParameters
from ems_desktop.common.context import Context
from ems_desktop.map.view import MapView
from ems_desktop.tools.map_tool import WORKING
from ems_desktop.tools.what_if.controls import Controls
from ems_desktop.tools.what_if.question import Question

if TYPE_CHECKING:
    from ems_core.relocation.move_up.planner import MoveUpPlanner
    from ems_core.relocation.move_up.what_if import Option
    from ems_desktop.tools.what_if.answer import Answer

_Check = Qt.CheckState
_ID = Qt.ItemDataRole.UserRole


def _work_out(question: Question, known: MoveUpPlanner | None, progress: Progress) -> Answer:
    # Loaded on this thread, as it brings the solvers, which would stall the window.
    import_module("ems_desktop.tools.what_if.telling")
    from ems_desktop.tools.what_if.answer import work_out

    return work_out(question, known, progress)


def _zone_words(zone: Zone) -> str:
    has_id = zone.label == zone.id or zone.id in zone.label.split()
    return zone.label if has_id else f"{zone.label} ({zone.id})"


class WhatIf(Controls):
    def __init__(self, context: Context, map_view: MapView) -> None:
        super().__init__(context, map_view)
        self.settings = MoveUpSettings()
        self._zone = ""
        self._off: frozenset[str] = frozenset()
        self._zones: tuple[Zone, ...] = ()  # those on offer for typing
        self.needed.setMaximum(LIMITS["units"])
        self._connect()
        self._clear(WORKING)

    def _connect(self) -> None:
        self._map.pointer.station_clicked.connect(self._switch_at)
        self.place.editingFinished.connect(self._place_typed)
        self.place.textChanged.connect(lambda text: None if text else self._place_typed())
        self.completer.activated.connect(self._place_typed)
        self.needed.valueChanged.connect(self._ask)
        self.unit_type.currentIndexChanged.connect(self._ask)
        self.units.itemChanged.connect(self._unit_ticked)
        self.choices.currentItemChanged.connect(self._show_choice)
        self.after.toggled.connect(self._show_choice)
        self.reset.clicked.connect(self._start_again)

    @property
    def choice(self) -> Option | None:
        at = self.choices.currentIndex().row()
        return self.answer.choices[at] if self.answer and at >= 0 else None

    def start_from(self, parameters: MoveUpParameters) -> None:
        """Take the model's settings from the study's form, and its incident if it has one."""
        self.settings = MoveUpSettings.parse(
            {k: v for k, v in parameters if k in MoveUpSettings.model_fields}
        )
        self._zone = parameters.incident or self._zone
        self.needed.setValue(parameters.size or self.needed.value())
        with QSignalBlocker(self.unit_type):
            self.unit_type.clear()
        self._scenario_changed()

    def _follow(self, scenario: Scenario) -> None:
        if self.answer is not None and self.answer.scenario is not scenario:
            self._clear(WORKING)
        if scenario.zones is not self._zones:
            self._zones = scenario.zones
            self.places.setStringList([_zone_words(zone) for zone in scenario.zones])
        kinds = {unit.type.strip() for unit in scenario.fleet}
        if self.unit_type.currentData() not in kinds:
            with QSignalBlocker(self.unit_type):
                self.unit_type.clear()
        self._set_zone(self._zone if self._zone in scenario.zone_index else "")

    def _place_typed(self) -> None:
        typed, zones = self.place.text().strip().casefold(), self._document.scenario.zones
        found = [z.id for z in zones if typed in (z.id.casefold(), _zone_words(z).casefold())]
        found = found or [zone.id for zone in zones if typed and typed == zone.name.casefold()]
        if typed and len(found) != 1:
            self._zone = ""
            self._ask()
        elif (zone := found[0] if typed else "") != self._zone or not typed:
            self._set_zone(zone)

    def _set_zone(self, zone: str) -> None:
        scenario, self._zone = self._document.scenario, zone
        with QSignalBlocker(self.place):
            self.place.setText(zone and _zone_words(scenario.zones[scenario.zone_index[zone]]))
        self._ask()

    def _unit_ticked(self, item: QListWidgetItem) -> None:
        unit = {item.data(_ID)}
        self._off = self._off - unit if item.checkState() == _Check.Checked else self._off | unit
        self._ask()

    def _switch_at(self, station: str) -> None:
        """Each click switches one more of the station's units off, and then all on again."""
        if self.answer is None or not self.isVisible():
            return
        fleet = self.answer.scenario.fleet
        here = [fleet[at].id for at in self.answer.planner.units if fleet[at].station == station]
        on = [unit for unit in here if unit not in self._off]
        self._off = self._off | {on[-1]} if on else self._off - set(here)
        self._ask()

    def _start_again(self) -> None:
        self._off, self.settings = frozenset(), MoveUpSettings()
        self._set_zone("")

    def _ask(self) -> None:
        kind = self.unit_type.currentData() or self.settings.unit_type
        asked = self.settings, kind, self._zone, self.needed.value(), self._off
        known = self.answer.planner if self.answer else None
        self._request(partial(_work_out, Question(self._document.scenario, *asked), known))

    def _empty(self) -> None:
        self.choices.clear()
        self.orders.clear()

    def _show(self, answer: Answer) -> None:
        from ems_desktop.tools.what_if import telling

        lost = bool(self.place.text().strip()) and not self._zone
        unknown = "No single zone has that id or name. Choose from the list, or click the map."
        self.problem.say(unknown if lost else telling.warning(answer), meaning="problem")
        self._list_types(answer)
        self._list_units(answer)
        with QSignalBlocker(self.choices):
            self.choices.clear()
            for choice in answer.choices:
                item = QTreeWidgetItem(self.choices, telling.cells(answer, choice))
                advised = telling.is_advised(choice)
                for column in range(item.columnCount()):
                    item.setFont(column, self.summary.font() if advised else self.font())
                    if column:
                        item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight)
                if advised:
                    self.choices.setCurrentItem(item)
        self._show_choice()

    def _list_types(self, answer: Answer) -> None:
        kinds = [kind for kind in unit_types(answer.scenario) if kind]
        if not answer.planner.unit_type:
            kinds.insert(0, "")
        with QSignalBlocker(self.unit_type):
            self.unit_type.clear()
            for kind in kinds:
                self.unit_type.addItem(kind or "No type", kind)
            self.unit_type.setCurrentIndex(kinds.index(answer.planner.unit_type))
        for widget in (self.unit_type, self.type_label):
            widget.setVisible(len(kinds) > 1)

    def _list_units(self, answer: Answer) -> None:
        """Rows are used again, so that the keyboard keeps its place."""
        scenario, units = answer.scenario, answer.planner.units.tolist()
        with QSignalBlocker(self.units):
            while self.units.count() > len(units):
                self.units.takeItem(len(units))
            for row, at in enumerate(units):
                unit = scenario.fleet[at]
                item = self.units.item(row) or QListWidgetItem(self.units)
                state = " (switched off)" if unit.id in self._off else ""
                item.setText(f"{answer.names[scenario.homes[at]]}: {unit.id}{state}")
                item.setData(_ID, unit.id)
                item.setCheckState(_Check.Unchecked if unit.id in self._off else _Check.Checked)
        off = sum(scenario.fleet[at].id in self._off for at in units)
        self.lists.setTabText(1, f"Switch &units off ({off} off)" if off else "Switch &units off")

    def _show_choice(self) -> None:
        answer, choice = self.answer, self.choice
        if answer is None or choice is None:
            return
        from ems_desktop.tools.what_if import telling

        self.summary.setText(telling.summary(answer, choice))
        self.orders.clear()
        self.orders.addItems(telling.orders(answer, choice))
        self.keep.setEnabled(not telling.is_quiet(answer) and not self._worker.superseded)
        self._draw(telling.scene(answer, choice, self.after.isChecked()))

    def _keep(self) -> None:
        if self.answer is None or self.choice is None:
            return
        from ems_desktop.tools.what_if.keeping import as_result

        work = partial(as_result, self.answer, self.choice)
        self._add_result(self.answer.scenario, work, "Keeping the what-if", "It could not be kept.")

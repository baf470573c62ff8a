"""A fleet grown or shrunk a unit at a time, keeping its mix of types and shifts."""

from collections import Counter
from itertools import count

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.queueing.load import load_by_type, offered_load
from ems_core.scenario import Scenario, Unit
from ems_core.scenario.limits import LIMITS, check_limit
from ems_core.scenario.lookup import unknown_type
from ems_core.scenario.needs import type_key
from ems_core.scenario.operation import unit_types
from ems_core.scenario.week import hours_in
from ems_core.travel.reach import on_time, response_minutes

_NOTE_START = "Today's plan is partly assumed:"
_Group = tuple[str, bytes]  # a type, and the hours of a shift


def _group(unit: Unit) -> _Group:
    return type_key(unit.type), hours_in(unit.shift).tobytes()


def with_units(scenario: Scenario, units: int) -> Scenario:
    """The scenario with `units` units, by the rule of `FleetSizes`. A note says so."""
    with scenario.words.speaking():
        check_limit("units", units, say("The {fleet}"))
        if units < 1:
            raise InputError(say("The {fleet} size is {size}. Give at least 1 {unit}.", size=units))
        if units == len(scenario.fleet):
            return scenario
        _require_known_homes(scenario)
        fleet = FleetSizes(scenario, aim=units).of_size(units).fleet
        notes = [old for old in scenario.notes if not old.startswith(_NOTE_START)]
        return scenario.changed(fleet=fleet, notes=(*notes, _note(len(scenario.fleet), units)))


def _require_known_homes(scenario: Scenario) -> None:
    for unit in scenario.fleet:
        if unit.station not in scenario.station_index:
            raise InputError(
                say(
                    '{Unit} "{id}" is based at "{home}", which is not {a_station}. Correct the '
                    "{fleet}.",
                    id=unit.id,
                    home=unit.station,
                )
            )


def _note(today: int, size: int) -> str:
    change = abs(size - today)
    they_add = "it adds" if change == 1 else "they add"
    how = f"placed where {they_add} most" if size > today else f"removed where {they_add} least"
    what = say("{change:units} {how} coverage, to make {size}.", change=change, how=how, size=size)
    return f"{_NOTE_START} {what}"


class FleetSizes:
    """Each fleet holds the next smaller one, so sizes differ by nothing but the units added.

    The type and shift of the next unit follow today's proportions (Sainte-Laguë). Its station
    is where it adds most expected coverage to its own type (the greedy rule for Daskin's
    MEXCLP). A fleet built from nothing is placed for how busy `aim` units would be.
    """

    def __init__(self, scenario: Scenario, unit_type: str = "", aim: int = 1) -> None:
        self._scenario = scenario
        varied = [u for u in scenario.fleet if type_key(unit_type) in ("", type_key(u.type))]
        if unit_type and not varied:
            raise unknown_type(scenario, unit_type)
        if varied:
            types = map(type_key, unit_types(scenario))
            self._loads = dict(zip(types, load_by_type(scenario), strict=True))
        else:
            self._loads = {"": offered_load(scenario)}
        self._prefix = "New " if varied else ""
        self._aim = 1e-9 if varied else float(aim)
        models = varied or [Unit(id="1", station="?")]
        self._mix = Counter(map(_group, models))
        self._examples = {_group(unit): unit for unit in models}
        minutes = response_minutes(scenario)
        self._covers = on_time(scenario, minutes).astype(float)
        # Among equals, and where nothing is in reach, prefer the station closest to the calls.
        self._closeness = 1e-9 * (1 / (1 + minutes)) @ scenario.demand_shares
        self.today = len(scenario.fleet)
        self._fleets = {self.today: scenario.fleet}
        self.fewest = self.today - len(varied) + len(self._mix)  # one of each type and shift
        self.most = max(int(min(scenario.capacities.sum(), LIMITS["units"])), self.today)

    @property
    def is_mixed(self) -> bool:
        return len(set(map(_group, self._scenario.fleet))) > 1

    @property
    def within_reach(self) -> float:
        """The share of demand that some open station reaches within its zone's target."""
        reached = self._covers[self._scenario.capacities > 0].any(axis=0)
        return float(self._scenario.demand_shares @ reached)

    def of_size(self, units: int) -> Scenario:
        if units > self.most:
            raise InputError(
                say(
                    "The open {stations} hold {most} {units}, fewer than the {size} asked for. "
                    "Raise a capacity or use fewer {units}.",
                    most=self.most,
                    size=units,
                )
            )
        if units < self.fewest:
            raise InputError(
                say(
                    "Keeping {a_unit} of each type and shift takes {fewest:units}, more than the "
                    "{size} asked for. Use more {units}, or edit the {fleet}.",
                    fewest=self.fewest,
                    size=units,
                )
            )
        if units == self.today:
            return self._scenario
        for size in range(max(self._fleets), units):
            self._fleets[size + 1] = self._grown(self._fleets[size])
        for size in range(min(self._fleets), units, -1):
            self._fleets[size - 1] = self._shrunk(self._fleets[size])
        return self._scenario.changed(fleet=self._fleets[units])

    def changes(self, units: int) -> list[str]:
        """The units added to today's fleet or taken from it, as "engine at North (Mon-Fri)"."""
        scenario = self._scenario
        one, other = self.of_size(units).fleet, scenario.fleet
        longer, kept = (one, set(other)) if units > self.today else (other, set(one))
        return [self._in_words(unit) for unit in longer if unit not in kept]

    def _in_words(self, unit: Unit) -> str:
        words = self._scenario.stations[self._scenario.station_index[unit.station]].label
        if unit.type:
            words = f"{unit.type} at {words}"
        return f"{words} ({unit.shift})" if unit.shift else words

    def _grown(self, fleet: tuple[Unit, ...]) -> tuple[Unit, ...]:
        now = Counter(map(_group, fleet))
        group = max(self._mix, key=lambda group: self._mix[group] / (now[group] + 0.5))
        room = self._based(fleet) < self._scenario.capacities
        station = self._scenario.stations[np.where(room, self._worth(fleet, group), -1).argmax()]
        taken = {unit.id for unit in fleet}
        name = next(name for number in count(1) if (name := f"{self._prefix}{number}") not in taken)
        return *fleet, self._examples[group].changed(id=name, station=station.id)

    def _shrunk(self, fleet: tuple[Unit, ...]) -> tuple[Unit, ...]:
        now = Counter(map(_group, fleet))
        spare = [group for group in self._mix if now[group] > 1]
        group = min(spare, key=lambda group: self._mix[group] / (now[group] - 0.5))
        worth, index = self._worth(fleet, group), self._scenario.station_index
        own = [unit for unit in reversed(fleet) if _group(unit) == group]
        least = min(own, key=lambda unit: worth[index[unit.station]])
        return tuple(unit for unit in fleet if unit is not least)

    def _worth(self, fleet: tuple[Unit, ...], group: _Group) -> Floats:
        """By station, what one more unit of this type adds while its shift is on duty."""
        hours = hours_in(self._examples[group].shift)
        duty = [
            hours_in(unit.shift)[hours].mean() if type_key(unit.type) == group[0] else 0.0
            for unit in fleet
        ]
        based = self._based(fleet, duty)
        busy = np.clip(self._loads[group[0]] / max(based.sum(), self._aim), 0.05, 0.9)
        missed = self._scenario.demand_shares * busy ** (based @ self._covers)
        worth: Floats = self._covers @ missed + self._closeness / (1 + based)
        return worth

    def _based(self, fleet: tuple[Unit, ...], weights: list[float] | None = None) -> Floats:
        homes = [self._scenario.station_index[unit.station] for unit in fleet]
        return np.bincount(np.array(homes, int), weights, len(self._scenario.stations)).astype(
            float
        )

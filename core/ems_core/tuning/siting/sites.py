"""The sites that units may be based at, and the fleet that a plan on them makes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ems_core.base.arrays import Flags, Ints
from ems_core.base.errors import InputError
from ems_core.location.estimator import Estimator
from ems_core.location.rehoming import placed_units, rehomed
from ems_core.queueing.load import busy_by_type
from ems_core.queueing.system import System
from ems_core.scenario import Scenario, Unit
from ems_core.scenario.limits import check_limit
from ems_core.scenario.lookup import position_in
from ems_core.scenario.operation import type_of_units
from ems_core.solver.coverage import Coverage
from ems_core.travel.legs import legs_of
from ems_core.tuning.homes import Goal, guide_for

_LARGE = 10_000_000  # zones x stations x units, past which estimating every option takes minutes
_MOST_CELLS = 2_000_000  # sites x zones for the closer estimate; a staffed site costs ten


@dataclass(frozen=True)
class Sites:
    """A plan counts the units of one type at each station of `wide`."""

    scenario: Scenario  # today's
    wide: Scenario  # its stations first, those on offer opened; then the sites in zones
    unit_type: str
    notes: tuple[str, ...]
    _guides: dict[str, Coverage] = field(default_factory=dict, init=False)

    @cached_property
    def estimator(self) -> Estimator:
        sites, zones = len(self.wide.stations), len(self.wide.zones)
        slow = max(sites, 10 * min(sites, int(self.own.sum()))) * zones > _MOST_CELLS
        return Estimator(self.wide, self.unit_type, self.own, self.is_large or slow)

    @property
    def system(self) -> System:
        """The steady world of the published models."""
        return self.estimator.average

    @cached_property
    def own(self) -> Flags:
        """Which of today's units are placed."""
        return placed_units(self.scenario, self.unit_type)

    @cached_property
    def today(self) -> Ints:
        return np.bincount(self.wide.homes[self.own], minlength=len(self.wide.stations))

    @cached_property
    def room(self) -> Ints:
        """What units of other types leave of each capacity."""
        others = np.bincount(self.wide.homes[~self.own], minlength=len(self.wide.stations))
        room: Ints = np.maximum(self.wide.capacities - others, 0)
        return room

    @cached_property
    def is_new(self) -> Flags:
        closed = [station.closed for station in self.scenario.stations]
        return np.array(closed + [True] * (len(self.wide.stations) - len(closed)))

    @property
    def is_large(self) -> bool:
        today = self.scenario
        return len(today.zones) * len(today.stations) * int(self.own.sum()) > _LARGE

    @property
    def expected_busy(self) -> float:
        """The share of the time that the placed units are busy, by their load alone."""
        return float(busy_by_type(self.scenario)[type_of_units(self.scenario)[self.own]].mean())

    def guide(self, goal: Goal) -> Coverage:
        """A coverage model that stands in for the queueing estimate in a large region."""
        if goal not in self._guides:
            self._guides[goal] = guide_for(self.wide, goal, 0.4)
        return self._guides[goal]

    def label(self, site: int) -> str:
        return self.wide.stations[site].label

    def _position(self, name: str) -> int:
        return position_in(self.wide.station_index, name, "station", "Give a station's id.")

    def named(self, ids: Iterable[str]) -> Flags:
        chosen = np.zeros(len(self.wide.stations), dtype=bool)
        chosen[[self._position(name) for name in ids]] = True
        return chosen

    def allocation(self, plan: Ints) -> dict[str, int]:
        return {self.wide.stations[at].id: int(plan[at]) for at in np.flatnonzero(plan)}

    def plan(self, allocation: Mapping[str, int]) -> Ints:
        plan = np.zeros_like(self.today)
        for name, units in allocation.items():
            at = self._position(name)
            if units > self.room[at]:
                raise InputError(
                    f'The plan puts {units} at "{self.label(at)}", which has room for '
                    f"{self.room[at]}. Change the plan or the station."
                )
            plan[at] = units
        if not plan.any():
            raise InputError("The plan has no units. Give at least one.")
        check_limit("units", int(plan.sum()), "The plan")
        return plan

    def fleet(self, plan: Ints, closing: int | None = None) -> tuple[Unit, ...]:
        """The units of every type under a plan, which may come with closing a station."""
        fleet = rehomed(self.wide, plan, self.unit_type, by_shift=True).fleet
        return fleet if closing is None else self._vacated(fleet, closing)

    def _vacated(self, fleet: tuple[Unit, ...], closing: int) -> tuple[Unit, ...]:
        """Units of other types go to the nearest station with room."""
        stations, units = self.wide.stations, list(fleet)
        based = Counter(unit.station for unit in fleet)
        nearest = np.argsort(legs_of(self.wide, "stations", "stations").minutes[closing])
        for row, unit in enumerate(fleet):
            if unit.station == stations[closing].id:
                free = (
                    stations[at].id
                    for at in nearest
                    if at != closing and based[stations[at].id] < self.wide.capacities[at]
                )
                units[row] = unit.changed(station=next(free, unit.station))
                based[units[row].station] += 1
        return tuple(units)

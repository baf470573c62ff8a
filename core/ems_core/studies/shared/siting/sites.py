"""The sites that units may be based at, and the scenario that a plan on them makes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ems_core.base.arrays import Flags, Ints
from ems_core.base.errors import InputError
from ems_core.checks import find_problems
from ems_core.location.rehoming import placed_units, rehomed
from ems_core.queueing.system import System
from ems_core.results.proposal import Proposal
from ems_core.scenario import Scenario, Station, Unit, Zone
from ems_core.scenario.limits import LIMITS, check_limit
from ems_core.scenario.lookup import position_in, unknown_type
from ems_core.scenario.needs import type_key
from ems_core.scenario.operation import unit_types
from ems_core.solver.coverage import Coverage
from ems_core.studies.shared.siting.estimator import Estimator
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import has_zone_times, legs_of
from ems_core.tuning.homes import Goal, guide_for

MOST_ZONE_SITES = 300
_LARGE = 10_000_000  # zones x stations x units, past which estimating every option takes minutes
_MOST_CELLS = 2_000_000  # sites x zones for the closer estimate; a staffed site costs ten
_LOAD = "demand.calls_per_hour"  # the field that an overload is reported on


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

    def proposal(self, plan: Ints, closing: int | None = None) -> Proposal:
        fleet = rehomed(self.wide, plan, self.unit_type).fleet
        stations = {}
        for at in np.flatnonzero(self.is_new & (plan > 0)):
            site, is_listed = self.wide.stations[at], at < len(self.scenario.stations)
            fields = site.model_dump(exclude={"id"}, exclude_defaults=True)
            stations[site.id] = {"closed": False} if is_listed else fields
        if closing is not None:
            stations[self.wide.stations[closing].id] = {"closed": True}
            fleet = self._vacated(fleet, closing)
        return Proposal(label="Adopt this plan", name="new plan", stations=stations, fleet=fleet)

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


def errors_of(scenario: Scenario, *, overload: bool = True) -> list[str]:
    """Why it cannot be simulated; without `overload`, why it cannot even be modelled."""
    errors = [found for found in find_problems(scenario) if found.severity == "error"]
    return [found.message for found in errors if overload or found.field != _LOAD]


def sites_of(
    scenario: Scenario, unit_type: str = "", where: str = "open", opened: Iterable[str] = ()
) -> Sites:
    """`where` is "open", "listed" or "zones". The stations in `opened` count even if closed."""
    if errors := errors_of(scenario, overload=False):
        raise InputError("\n".join(errors[:8]))
    unit_type, notes = _type_to_place(scenario, unit_type)
    wanted = set(opened)
    stations = [
        s.changed(closed=False) if s.closed and (where != "open" or s.id in wanted) else s
        for s in scenario.stations
    ]
    if where == "zones":
        zones, more = _zones_to_try(scenario)
        stations += _stations_in(scenario, zones)
        notes += more
    same = tuple(stations) == scenario.stations
    wide = scenario if same else scenario.changed(stations=stations)
    return Sites(scenario, wide, unit_type, tuple(notes))


def _type_to_place(scenario: Scenario, asked: str) -> tuple[str, list[str]]:
    counts = Counter(type_key(unit.type) for unit in scenario.fleet)
    names = [name for name in unit_types(scenario) if name]
    if asked and type_key(asked) not in counts:
        raise unknown_type(scenario, asked)
    if len(counts) < 2:
        return "", []
    name = asked or max(names, key=lambda name: counts[type_key(name)])
    return name, [
        f'Only units of type "{name}" were placed. Run again with another unit type for the rest.'
    ]


def _zones_to_try(scenario: Scenario) -> tuple[list[Zone], list[str]]:
    """All without a station; if too many, half spread by demand and half evenly."""
    taken = {station.zone for station in scenario.stations if not station.moved}
    order = KDTree(layout_of(scenario).zones, leafsize=1).indices  # neighbours stay together
    free = np.array([at for at in order if scenario.zones[at].id not in taken], dtype=np.int64)
    most = min(MOST_ZONE_SITES, LIMITS["stations"] - len(scenario.stations))
    notes = []
    if len(free) > most:
        weights = scenario.demand_shares[free] + 1 / len(free)
        marks = weights.sum() * (np.arange(most) + 0.5) / max(most, 1)
        free = np.unique(free[np.searchsorted(np.cumsum(weights), marks)])
        notes.append(
            f"{len(free)} of the {len(scenario.zones):,} zones, spread over the region, were "
            "tried as sites. To try a particular plot, add it as a closed station."
        )
    if scenario.matrices and not has_zone_times(scenario):
        notes.append(
            "Times from a new site are estimated from distance, while today's stations have real "
            "ones. Get real times for a site before you choose it."
        )
    return [scenario.zones[at] for at in np.sort(free)], notes


def _stations_in(scenario: Scenario, zones: list[Zone]) -> list[Station]:
    """They turn out as fast as today's typical station."""
    crewed = [s for s in scenario.stations if not s.volunteer] or scenario.stations
    turnout = float(np.median([station.turnout_minutes for station in crewed]))
    taken, stations = set(scenario.station_index), []
    for zone in zones:
        name = f"new-{zone.id}"
        while name in taken:
            name += "+"
        taken.add(name)
        place = {"x": zone.x, "y": zone.y, "zone": zone.id, "turnout_minutes": turnout}
        stations.append(Station.parse({"id": name, "name": f"New in {zone.label}", **place}))
    return stations

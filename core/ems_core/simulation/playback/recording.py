"""A few days under a plan, recorded so that any moment can be looked up quickly.

Minutes count from the Monday midnight on which the stretch starts.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from operator import attrgetter
from types import SimpleNamespace
from typing import Literal, NamedTuple

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.progress import Progress
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.scenario.operation import periods_of, type_of_units, unit_types
from ems_core.simulation.engines.simpy_run import Run, run_simpy
from ems_core.simulation.kernels import records, roads
from ems_core.simulation.plan import Plan
from ems_core.simulation.playback.events import Event, events_of
from ems_core.simulation.playback.stretch import Calls, Stretch, calls_in
from ems_core.simulation.playback.timeline import (
    AVAILABLE,
    Incident,
    Spell,
    Status,
    incidents_of,
    spells_of,
)
from ems_core.simulation.policies.operation import period_of_table, type_of_table
from ems_core.simulation.world import world_of
from ems_core.travel.reach import mean_delay_minutes, staying_units, volunteer_units

_MINUTE = attrgetter("minute")


class UnitNow(NamedTuple):
    id: str
    status: Status
    point: tuple[float, float]  # km east and north, as on the map
    goal: tuple[float, float]  # where it is heading, or else `point`
    place: str  # the name of that goal
    call: int | None


class CallNow(NamedTuple):
    number: int
    zone: str
    point: tuple[float, float]
    state: Literal["waiting", "unit on its way", "reached", "left to others"]
    late: bool  # its target has run out before anyone came


class Level(NamedTuple):
    """How many units of a type can be posted, and the table that is in force for them."""

    unit_type: str
    available_units: int
    table: ComplianceTable | None


class Totals(NamedTuple):
    """Since the stretch began."""

    calls: int
    late: int
    mean_response_minutes: float | None  # of those reached so far
    move_ups: int


@dataclass(frozen=True)
class Moment:
    minute: float
    units: tuple[UnitNow, ...]  # in the fleet's order
    calls: tuple[CallNow, ...]  # those that are open
    levels: tuple[Level, ...]
    totals: Totals


def record(scenario: Scenario, plan: Plan, stretch: Stretch, progress: Progress) -> "Recording":
    """Run the SimPy engine over the stretch. Cancel raises `Cancelled`."""
    calls = calls_in(scenario, stretch)
    part = progress.part(0, 0.9, "Recording")
    run = run_simpy(scenario, plan, calls.stream, part, logged=True)
    return Recording(scenario, plan, stretch, calls, run, progress)


class Recording:
    """It runs from `begins` to `ends`, and never changes, so any thread may read it."""

    def __init__(
        self,
        scenario: Scenario,
        plan: Plan,
        stretch: Stretch,
        calls: Calls,
        run: Run,
        progress: Progress,
    ) -> None:
        self.scenario, self.plan, self.stretch = scenario, plan, stretch
        self.is_last, zero = calls.is_last, calls.begins
        self._incidents, numbers = incidents_of(scenario, calls.stream, run.state, zero)
        self._spells = spells_of(scenario, run.log, numbers, zero)
        progress.check()
        # A call list may begin and end in mid-week.
        self.ends = calls.ends - zero
        self.begins = min(max(float(run.log[0].minute) - zero, 0.0) if run.log else 0.0, self.ends)
        if self.is_last:
            self.ends = min(self.ends, max(call.closed for call in self._incidents))
        self._places = [p.label for p in (*scenario.zones, *scenario.stations, *scenario.hospitals)]
        every = events_of(scenario, self._places, self._spells, self._incidents, self.begins)
        self.events: tuple[Event, ...] = tuple(e for e in every if e.minute <= self.ends)
        progress.check()
        self._roads = world_of(scenario).roads
        self._volunteers = volunteer_units(scenario)
        self._posted = ~staying_units(scenario, plan.move_volunteers)
        self._opened, self._closed = np.array([(c.minute, c.closed) for c in self._incidents]).T
        self._add_up([call for call in self._incidents if 0 <= call.minute < self.ends])

    def _add_up(self, calls: list[Incident]) -> None:
        self._calls = [call.minute for call in calls]
        late = sorted((call.due, call.zone) for call in calls if call.late)
        self.late_minutes = tuple(minute for minute, _ in late)  # when each target ran out
        self.late_points = self._roads.points[[zone for _, zone in late]]
        reached = sorted((call.reached, call.reached - call.minute) for call in calls)
        self._reached = [minute for minute, _ in reached]
        self._response_sums = np.cumsum([minutes for _, minutes in reached])
        self._moves = [
            e.minute for e in self.events if e.event == Status.MOVING_UP and not e.ongoing
        ]

    def at(self, minute: float) -> Moment:
        spells = self._spells_at(minute)
        units = tuple(self._unit(spell, minute) for spell in spells)
        calls = tuple(self._open_calls(spells, minute))
        return Moment(minute, units, calls, self._levels(spells, minute), self.totals(minute))

    def down_at(self, minute: float) -> list[int]:
        """The places in `scenario.zones` of a service network's machines that are down."""
        is_open = (self._opened <= minute) & (minute < self._closed) & self.scenario.is_maintenance
        return [self._incidents[at].zone for at in np.flatnonzero(is_open).tolist()]

    def totals(self, minute: float) -> Totals:
        calls, late, reached, moves = (
            bisect_right(minutes, minute)
            for minutes in (self._calls, self.late_minutes, self._reached, self._moves)
        )
        mean = float(self._response_sums[reached - 1]) / reached if reached else None
        return Totals(calls, late, mean, moves)

    def response_minutes(self, minute: float, unit_type: str | None = None) -> Floats:
        """For each zone, how soon an available unit would arrive at a call that came in now.

        It is pre-travel, turnout and driving with sirens, as the engine reckons them for
        dispatch; infinity where no unit can. `unit_type` counts only units of that type.
        """
        scenario, kinds = self.scenario, type_of_units(self.scenario)
        names, slowness = unit_types(scenario), roads.slowness(self._roads, True, minute)
        ways = {
            self._position(spell, minute)
            for spell in self._spells_at(minute)
            if spell.status in AVAILABLE and unit_type in (None, names[kinds[spell.unit]])
        }
        best = np.full(len(scenario.zones), inf)
        for first, second, share, waiting in ways:
            drive = self._minutes_from(first)
            if share > 0:
                drive = (1 - share) * drive + share * self._minutes_from(second)
            np.minimum(best, waiting + slowness * drive, out=best)
        minutes: Floats = best + mean_delay_minutes(scenario)
        return minutes

    def _spells_at(self, minute: float) -> list[Spell]:
        return [own[bisect_right(own, minute, key=_MINUTE) - 1] for own in self._spells]

    def _point(self, place: int) -> tuple[float, float]:
        east, north = self._roads.points[place].tolist()
        return east, north

    def _unit(self, spell: Spell, minute: float) -> UnitNow:
        (x, y), goal = self._point(spell.start), self._point(spell.goal)
        left = 1 - roads.share_driven(spell, minute)
        point = (goal[0] + left * (x - goal[0]), goal[1] + left * (y - goal[1]))
        name = self.scenario.fleet[spell.unit].id
        return UnitNow(name, spell.status, point, goal, self._places[spell.goal], spell.call)

    def _open_calls(self, spells: list[Spell], minute: float) -> Iterator[CallNow]:
        served = {spell.call for spell in spells}
        for at in np.flatnonzero((self._opened <= minute) & (minute < self._closed)).tolist():
            call = self._incidents[at]
            late = call.late and minute >= call.due
            zone = self.scenario.zones[call.zone].id
            now = CallNow(call.number, zone, self._point(call.zone), "waiting", late)
            if call.lost:
                yield now._replace(state="left to others")
            elif minute >= call.reached:
                yield now._replace(state="reached")
            else:
                yield now._replace(state="unit on its way") if call.number in served else now

    def _levels(self, spells: list[Spell], minute: float) -> tuple[Level, ...]:
        scenario, kinds = self.scenario, type_of_units(self.scenario)
        counted = self._posted & [spell.status in AVAILABLE for spell in spells]
        period = periods_of(scenario)[1][roads.hour_of(minute)]
        tables = {
            type_of_table(scenario, table): table
            for table in sorted(self.plan.tables, key=lambda table: bool(table.period))
            if period_of_table(scenario, table) in (None, period)
        }
        return tuple(
            Level(name, int(counted[kinds == kind].sum()), tables.get(kind))
            for kind, name in enumerate(unit_types(scenario))
        )

    def _position(self, spell: Spell, minute: float) -> tuple[int, int, float, float]:
        post = spell.goal - len(self.scenario.zones)
        unit = SimpleNamespace(**spell._asdict(), post=post, order=post, crewed=-inf)
        unit.status, unit.home = records.AVAILABLE, self.scenario.homes[spell.unit]
        unit.volunteer = self._volunteers[spell.unit]
        unit.turnout = self._roads.turnout[roads.source_of(self._roads, unit)]
        return roads.position(self._roads, unit, minute)

    def _minutes_from(self, place: int) -> Floats:
        """`roads.minutes_between`, to every zone at once."""
        net, zones = self._roads, len(self.scenario.zones)
        minutes: Floats
        if place >= zones:
            minutes = net.from_site[:, place - zones]
        elif len(net.between):
            minutes = net.between[place]
        else:
            km = np.hypot(*(net.points[:zones] - net.points[place]).T)
            minutes = net.settings.root * np.sqrt(km) + net.settings.linear * km
        return minutes

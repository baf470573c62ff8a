"""The pairs of units that could go to one incident, ranked by their chance of being late."""

from collections import Counter
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.dispatch.families import Drives, Family, first_arrival
from ems_core.dispatch.routes import common_line, phase_minutes, route_lines, shared_minutes
from ems_core.queueing.build import units_of_type
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.scenario.operation import type_of_units, unit_types
from ems_core.travel.legs import station_minutes
from ems_core.travel.reach import mean_delay_minutes, own_turnout_minutes

_CURVE_POINTS = 81


@dataclass(frozen=True, eq=False)
class Pair:
    stations: tuple[int, int]  # the sooner first; the same twice for two units of one station
    drives: Drives
    late: float
    late_if_independent: float
    mean_minutes: float
    arrived: Floats  # the chance of a unit on scene, at each of `Pairs.times`
    overlap: Floats  # points in the scenario's coordinates; fewer than two if there is none


@dataclass(frozen=True, eq=False)
class Pairs:
    scenario: Scenario
    family: Family
    zone: int
    unit_type: str
    times: Floats
    lines: dict[int, Floats]  # each candidate station's route
    ranked: list[Pair]  # the safest first
    closest: Pair  # what closest-first sends

    @property
    def target(self) -> float:
        return float(self.scenario.target_minutes[self.zone])


def rank_pairs(
    scenario: Scenario,
    zone: int,
    unit_type: str,
    family: Family,
    candidates: int,
    progress: Progress,
) -> Pairs:
    """From the `candidates` stations that reach the zone soonest. A blank type is the commonest."""
    kind, units = _units(scenario, unit_type)
    delays = mean_delay_minutes(scenario) + own_turnout_minutes(scenario)
    response = delays + station_minutes(scenario)[:, zone]
    usable = np.flatnonzero((units > 0) & np.isfinite(response))
    rows = usable[np.argsort(response[usable], kind="stable")[:candidates]]
    if units[rows].sum() < 2:
        raise InputError(
            f"Fewer than two units{f' of type {kind}' if kind else ''} can reach zone "
            f"{scenario.zones[zone].label}, so there is no pair. Add units, or choose another "
            "zone or unit type."
        )
    shared = shared_minutes(scenario, rows, np.array([zone]), progress)[0].tolist()
    lines = dict(zip(rows.tolist(), route_lines(scenario, rows, zone), strict=True))
    target, phase = float(scenario.target_minutes[zone]), phase_minutes(scenario)[0]
    times = np.linspace(0, 1.5 * max(target, response[rows[:2]].max()), _CURVE_POINTS)
    asked = np.r_[target + TOLERANCE_MINUTES, times]

    def pair(i: int, j: int) -> Pair:
        progress.check()
        progress.report(i / len(rows), "Comparing pairs")
        a, b = int(rows[i]), int(rows[j])
        waits = float(delays[a]), float(delays[b])
        drives = Drives((shared[i][i], shared[j][j]), shared[i][j], waits)
        mean, beyond = first_arrival(drives, family, phase, asked)
        apart = first_arrival(drives._replace(shared=0.0), family, phase, asked[:1])[1]
        late, overlap = float(beyond[0]), common_line(lines[a], lines[b])
        return Pair((a, b), drives, late, float(apart[0]), mean, 1 - beyond[1:], overlap)

    places = combinations_with_replacement(range(len(rows)), 2)
    pairs = [pair(i, j) for i, j in places if i != j or units[rows[i]] > 1]
    # Rounded, so that numerical noise never argues against the closest pair, which is the first.
    ranked = sorted(pairs, key=lambda p: (round(p.late, 6), round(p.mean_minutes, 4)))
    return Pairs(scenario, family, zone, kind, times, lines, ranked, pairs[0])


def _units(scenario: Scenario, kind: str) -> tuple[str, Ints]:
    """The type that is sent, and how many of it each station has."""
    types = type_of_units(scenario)
    if kind:
        chosen = units_of_type(scenario, kind)
    else:
        commonest = Counter(types.tolist()).most_common(1)[0][0]
        kind, chosen = unit_types(scenario)[commonest], types == commonest
    return kind, np.bincount(scenario.homes[chosen], minlength=len(scenario.stations))

"""Simulates the major incidents of a risk map, under each strategy."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.queueing.load import offered_load
from ems_core.relocation.penalties import penalty_of
from ems_core.scenario import Scenario
from ems_core.simulation.calls import randoms
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.major.episodes import draw_episodes, nearest_minutes
from ems_core.simulation.major.pace import Pace
from ems_core.simulation.major.sums import mean_of
from ems_core.simulation.measures.tallies import response_times
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import Operation, operation_of
from ems_core.simulation.time_left import in_batches
from ems_core.simulation.world import world_of
from ems_core.travel.reach import response_minutes

_CALLS, _ANSWERED, _MINUTES, _LATE, _SQUARES = range(5)
_MOST_EPISODES, _BATCH_LOAD = 2000, 4000  # of a batch; busier services have fewer in one
_SHORT_BATCH = 20


class Sampling(NamedTuple):
    incidents: int  # in each zone
    major_units: int
    seed: int
    workers: int | None


class Means(NamedTuple):
    """Of the calls during a major incident, by strategy. NaN where there was none."""

    response_minutes: Floats
    late_share: Floats


class Risks(NamedTuple):
    sums: Floats  # strategies x columns x zones
    incidents: int
    reached: Ints  # the zones that can have one
    scattered: bool = False  # they took their turns in a random order
    greedy: bool = False

    @property
    def incidents_per_zone(self) -> float:
        return self.incidents / len(self.reached)

    @property
    def calls(self) -> int:
        return round(float(self.sums[0, _CALLS].sum()))

    @property
    def is_pooled(self) -> bool:
        """Whether zones take their area's values, as only a random few had an incident."""
        return self.scattered and self.incidents_per_zone < 1

    def overall(self) -> Means:
        return _means(self.sums.sum(axis=-1))

    def by_zone(self, scenario: Scenario) -> Means:
        if not self.is_pooled:
            return _means(self.sums)
        areas, totals = self._by_area(scenario)
        sums = np.zeros_like(self.sums)
        sums[..., self.reached] = totals[..., areas]
        return _means(sums)

    def uncertainty_minutes(self, scenario: Scenario, strategy: int) -> float:
        """Roughly half the 95% interval of one zone's mean response. It needs some calls."""
        totals = self.sums.sum(axis=-1)
        squares = mean_of(totals[:, _SQUARES], totals[:, _ANSWERED])
        variance = squares[strategy] - self.overall().response_minutes[strategy] ** 2
        by_place = self._by_area(scenario)[1] if self.is_pooled else self.sums
        places = np.count_nonzero(by_place[0, _CALLS])
        return float(1.96 * np.sqrt(max(variance, 0) * places / self.calls))

    def _by_area(self, scenario: Scenario) -> tuple[Ints, Floats]:
        """The closest home station of each of `reached`, and the sums by that station."""
        areas = response_minutes(scenario)[np.unique(scenario.homes)].argmin(axis=0)[self.reached]
        own = self.sums[..., self.reached]
        return areas, np.apply_along_axis(lambda values: np.bincount(areas, values), -1, own)


def _means(sums: Floats) -> Means:
    minutes = mean_of(sums[:, _MINUTES], sums[:, _ANSWERED])
    return Means(minutes, mean_of(sums[:, _LATE], sums[:, _CALLS]))


def simulate_risks(
    scenario: Scenario, plans: Sequence[Plan], sampling: Sampling, deadline: Deadline
) -> Risks:
    """Zones take turns. If they would not all get one in time, it is in a random order."""
    reached = np.flatnonzero(np.isfinite(nearest_minutes(scenario)))
    size = int(np.clip(_BATCH_LOAD / (offered_load(scenario) + 1), 1, _MOST_EPISODES))
    pace, risks = Pace(deadline, -(-len(reached) // (4 * size)), trial=True), None
    operations = [operation_of(scenario, plan, pace.deadline.progress) for plan in plans]
    with suppress(Cancelled):
        risks = _run(scenario, operations, sampling, reached, size, pace)
    if haste := pace.haste(scenario, operations):
        pace = Pace(deadline, 1, trial=False)
        operations = [operation_of(scenario, p, pace.deadline.progress) for p in haste.plans(plans)]
        turns = randoms(sampling.seed, "risk", 0)("turns").permutation(reached)
        risks = _run(scenario, operations, sampling, turns, min(size, _SHORT_BATCH), pace)
        return risks._replace(scattered=True, greedy=haste.greedy)
    if risks is None:
        raise Cancelled
    return risks


def _run(
    scenario: Scenario,
    operations: Sequence[Operation],
    sampling: Sampling,
    turns: Ints,
    size: int,
    pace: Pace,
) -> Risks:
    world, progress = world_of(scenario), pace.deadline.progress
    total, zones = sampling.incidents * len(turns), len(scenario.zones)

    def work(batch: int) -> Floats:
        sites = turns[np.arange(batch * size, min((batch + 1) * size, total)) % len(turns)]
        random = randoms(sampling.seed, "risk", batch)
        stream, calls, owners = draw_episodes(scenario, random, sites, sampling.major_units)
        sums = []
        for operation in operations:
            state = run_compiled(world, operation, stream, progress)
            minutes = response_times(scenario, stream, state)[calls]
            late = penalty_of("late", minutes, stream.requests["target"][calls])
            known = np.where(np.isfinite(minutes), minutes, 0)
            columns = (np.ones(len(calls)), np.isfinite(minutes), known, late, known**2)
            sums.append([np.bincount(owners, column, zones) for column in columns])
        return np.array(sums, dtype=float)

    sums = np.zeros((len(operations), _SQUARES + 1, zones))
    for batch in in_batches(work, -(-total // size), sampling.workers, pace.deadline, least=1):
        sums += batch
        pace.done += 1
    return Risks(sums, min(pace.done * size, total), turns)

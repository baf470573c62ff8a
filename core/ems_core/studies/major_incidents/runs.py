"""Runs strategies on the same calls, and adds up all calls and the subsets that tell them apart."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from ems_core.base.arrays import Flags, Floats
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.queueing.incidents import profile_of
from ems_core.relocation.penalties import penalty_of
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.scenario.operation import on_duty
from ems_core.scenario.week import HOURS
from ems_core.simulation.calls import Stream, draw_stream, randoms, warm_up_calls
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.measures.summary import Estimate, ratio, with_interval
from ems_core.simulation.measures.tallies import response_times
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import Operation, operation_of
from ems_core.simulation.runs import Effort
from ems_core.simulation.world import world_of
from ems_core.studies.major_incidents.parameters import MajorIncidentsParameters
from ems_core.studies.shared.major.pace import Haste, Pace
from ems_core.studies.shared.major.strategies import in_batches, major_chances

ALL, DURING, DECISIVE = range(3)
CALLS, ANSWERED, MINUTES, LATE, COMPROMISE, LOGISTIC, THRESHOLDS = range(7)
CURVE_MINUTES = np.arange(0, 60.01, 1 / 12)
_SAME_MINUTES = 1e-6
_FEWEST_BATCHES = 2  # that give an interval
_SHORT_BATCH = 25  # major incidents


@dataclass
class Sums:
    """The last plan is the baseline, under which busy units and major incidents are counted."""

    batches: list[Floats]  # each subsets x plans x columns
    moves: list[Floats]  # each plan's move-ups, then the major incidents
    by_busy: Floats  # busy units x plans x columns, of the decisive calls
    later: Floats  # plans x `CURVE_MINUTES`: the decisive calls reached later

    def add(self, other: "Sums") -> None:
        self.batches += other.batches
        self.moves += other.moves
        self.by_busy += other.by_busy
        self.later += other.later

    def calls(self, subset: int) -> int:
        return round(sum(batch[subset, 0, CALLS] for batch in self.batches))

    @property
    def major_incidents(self) -> int:
        return round(sum(batch[-1] for batch in self.moves))

    def moves_per_incident(self, plan: int) -> Estimate:
        moves = np.array(self.moves)
        return with_interval(*ratio(moves[:, plan], moves[:, -1]))

    def estimate(self, subset: int, plan: int, column: int) -> Estimate:
        value, low, high = with_interval(*self._linearised(subset, plan, column))
        return Estimate(value, max(low, 0.0), high if column == MINUTES else min(high, 1.0))

    def gain(self, subset: int, plan: int, column: int) -> Estimate:
        """How much lower than under the last plan, as a share of that; paired batch by batch."""
        own, errors = self._linearised(subset, plan, column)
        base, base_errors = self._linearised(subset, -1, column)
        if not base > 0:
            return Estimate(np.nan, np.nan, np.nan)
        return with_interval(1 - own / base, (own / base * base_errors - errors) / base)

    def _linearised(self, subset: int, plan: int, column: int) -> tuple[float, Floats]:
        rows = np.array([batch[subset, plan] for batch in self.batches])
        return ratio(rows[:, column], rows[:, ANSWERED if column == MINUTES else CALLS])


def during_major(starts: Floats, ends: Floats, major: Flags) -> Flags:
    """Which incidents begin while an earlier major one lasts. One that nobody went to has none."""
    until = np.maximum.accumulate(np.where(major & np.isfinite(ends), ends, -np.inf))
    during: Flags = starts < np.r_[-np.inf, until[:-1]]
    return during


def run_plans(
    scenario: Scenario,
    plans: Sequence[Plan],
    settings: MajorIncidentsParameters,
    effort: Effort,
    deadline: Deadline,
) -> tuple[Sums, Haste | None]:
    """In the usual batches, or in short ones if those prove too slow for the time limit."""
    pace, warm = Pace(deadline, _FEWEST_BATCHES, trial=True), warm_up_calls(scenario)
    operations = [operation_of(scenario, plan, pace.deadline.progress) for plan in plans]
    sums = None
    with suppress(Cancelled):
        draw = partial(effort.stream, scenario, warm_up=warm)
        sums = _run(scenario, operations, settings, draw, effort.batches, pace)
    if haste := pace.haste(scenario, operations):
        return _run_short(scenario, haste.plans(plans), settings, effort, deadline), haste
    if sums is None:
        raise Cancelled
    return sums, None


def run_if_time(
    scenario: Scenario,
    plans: Sequence[Plan],
    settings: MajorIncidentsParameters,
    effort: Effort,
    deadline: Deadline,
) -> Sums | None:
    """None if the time is up before the fewest batches are done."""
    pace = Pace(deadline, 0, trial=False)
    with suppress(Cancelled):
        operations = [operation_of(scenario, plan, pace.deadline.progress) for plan in plans]
        draw = partial(effort.stream, scenario, warm_up=warm_up_calls(scenario))
        return _run(scenario, operations, settings, draw, effort.batches, pace)
    return None


def _run_short(
    scenario: Scenario,
    plans: Sequence[Plan],
    settings: MajorIncidentsParameters,
    effort: Effort,
    deadline: Deadline,
) -> Sums:
    chances = major_chances(scenario, settings.major_units).sum(axis=(1, 2))
    major = float(profile_of(scenario).area_shares(scenario) @ chances)
    calls = min(round(_SHORT_BATCH / major), effort.calls // effort.batches)
    warm = min(warm_up_calls(scenario), 4 * calls)

    def draw(batch: int) -> Stream:
        return draw_stream(scenario, randoms(effort.seed, "short", batch), calls, warm)

    pace = Pace(deadline, _FEWEST_BATCHES, trial=False)
    operations = [operation_of(scenario, plan, pace.deadline.progress) for plan in plans]
    return _run(scenario, operations, settings, draw, effort.calls // calls, pace)


def _run(
    scenario: Scenario,
    operations: Sequence[Operation],
    settings: MajorIncidentsParameters,
    draw: Callable[[int], Stream],
    batches: int,
    pace: Pace,
) -> Sums:
    world, staffed = world_of(scenario), on_duty(scenario).sum(axis=1)
    progress = pace.deadline.progress

    def work(batch: int) -> Sums:
        stream = draw(batch)
        requests = stream.requests
        firsts, sizes = np.unique(requests["first"], return_counts=True)
        counted = (firsts >= stream.start) & (firsts < stream.stop)
        rows, minutes, moves = firsts[counted], [], []
        for operation in operations:
            state = run_compiled(world, operation, stream, progress)
            minutes.append(response_times(scenario, stream, state)[rows])
            moves.append(state.clock["move_ups"])
        starts, major = requests["minute"][firsts], sizes >= settings.major_units
        during = during_major(starts, state.outcomes["ends"][firsts], major)[counted]
        hours = (starts[counted] // 60).astype(int) % HOURS
        busy = staffed[hours] - state.outcomes["available"][rows]
        times = np.array(minutes)
        decisive = times.max(axis=0) > times.min(axis=0) + _SAME_MINUTES
        values = _values(times, requests["target"][rows], settings)
        by_busy = np.zeros((len(scenario.fleet) + 1, *values.shape[:2]))
        np.add.at(by_busy, busy[decisive], np.moveaxis(values[..., decisive], -1, 0))
        marks = CURVE_MINUTES + TOLERANCE_MINUTES
        sooner = [np.searchsorted(np.sort(own), marks, "right") for own in times[:, decisive]]
        subsets = (values, values[..., during], values[..., decisive])
        return Sums(
            [np.array([subset.sum(axis=-1) for subset in subsets])],
            [np.array([*moves, major[counted].sum()], dtype=float)],
            by_busy,
            decisive.sum() - np.array(sooner, dtype=float),
        )

    done = in_batches(work, batches, settings.workers, pace.deadline, _FEWEST_BATCHES)
    total = next(done)
    pace.done += 1
    for sums in done:
        total.add(sums)
        pace.done += 1
    return total


def _values(minutes: Floats, targets: Floats, settings: MajorIncidentsParameters) -> Floats:
    """Plans x columns x calls."""
    answered = np.isfinite(minutes)
    columns = [
        np.ones(minutes.shape),
        answered,
        np.where(answered, minutes, 0),
        penalty_of("late", minutes, targets),
        penalty_of("compromise", minutes, targets, settings.penalty_shape),
        penalty_of("logistic", minutes, targets),
        *(minutes > mark + TOLERANCE_MINUTES for mark in settings.thresholds),
    ]
    return np.stack(columns, axis=1)

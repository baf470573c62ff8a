"""Runs strategies through years of the same calls, in batches that keep to the time limit."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Flags, Floats
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.progress import Progress
from ems_core.relocation.penalties import penalty_of
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.scenario.operation import on_duty
from ems_core.scenario.week import HOURS
from ems_core.simulation.calls import Stream, draw_stream, randoms, warm_up_calls
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.kernels.records import World
from ems_core.simulation.major.chances import major_share
from ems_core.simulation.major.pace import Haste, Pace
from ems_core.simulation.major.sums import CURVE_MINUTES, Sums
from ems_core.simulation.measures.tallies import response_times
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import Operation, operation_of
from ems_core.simulation.runs import Effort
from ems_core.simulation.time_left import in_batches
from ems_core.simulation.world import world_of

_SAME_MINUTES = 1e-6
_FEWEST_BATCHES = 2  # that give an interval
_SHORT_BATCH = 25  # major incidents


class Counting(NamedTuple):
    """Which incidents count as major, and by which measures a call counts as late."""

    major_units: int
    thresholds: tuple[float, ...]  # minutes, beside each call's own target
    penalty_shape: tuple[float, ...]


def during_major(starts: Floats, ends: Floats, major: Flags) -> Flags:
    """Which incidents begin while an earlier major one lasts. One that nobody went to has none."""
    until = np.maximum.accumulate(np.where(major & np.isfinite(ends), ends, -np.inf))
    during: Flags = starts < np.r_[-np.inf, until[:-1]]
    return during


def run_plans(
    scenario: Scenario,
    plans: Sequence[Plan],
    counting: Counting,
    effort: Effort,
    deadline: Deadline,
) -> tuple[Sums, Haste | None]:
    """In the usual batches, or in short ones if those prove too slow for the time limit."""
    pace, warm = Pace(deadline, _FEWEST_BATCHES, trial=True), warm_up_calls(scenario)
    operations = [operation_of(scenario, plan, pace.deadline.progress) for plan in plans]
    sums = None
    with suppress(Cancelled):
        draw = partial(effort.stream, scenario, warm_up=warm)
        sums = _run(scenario, operations, counting, draw, effort.batches, effort.workers, pace)
    if haste := pace.haste(scenario, operations):
        return _run_short(scenario, haste.plans(plans), counting, effort, deadline), haste
    if sums is None:
        raise Cancelled
    return sums, None


def run_if_time(
    scenario: Scenario,
    plans: Sequence[Plan],
    counting: Counting,
    effort: Effort,
    deadline: Deadline,
) -> Sums | None:
    """None if the time is up before the fewest batches are done."""
    pace = Pace(deadline, 0, trial=False)
    with suppress(Cancelled):
        operations = [operation_of(scenario, plan, pace.deadline.progress) for plan in plans]
        draw = partial(effort.stream, scenario, warm_up=warm_up_calls(scenario))
        return _run(scenario, operations, counting, draw, effort.batches, effort.workers, pace)
    return None


def _run_short(
    scenario: Scenario,
    plans: Sequence[Plan],
    counting: Counting,
    effort: Effort,
    deadline: Deadline,
) -> Sums:
    major = major_share(scenario, counting.major_units)
    calls = min(round(_SHORT_BATCH / major), effort.calls // effort.batches)
    warm = min(warm_up_calls(scenario), 4 * calls)

    def draw(batch: int) -> Stream:
        return draw_stream(scenario, randoms(effort.seed, "short", batch), calls, warm)

    pace = Pace(deadline, _FEWEST_BATCHES, trial=False)
    operations = [operation_of(scenario, plan, pace.deadline.progress) for plan in plans]
    return _run(scenario, operations, counting, draw, effort.calls // calls, effort.workers, pace)


def _run(
    scenario: Scenario,
    operations: Sequence[Operation],
    counting: Counting,
    draw: Callable[[int], Stream],
    batches: int,
    workers: int | None,
    pace: Pace,
) -> Sums:
    world, progress = world_of(scenario), pace.deadline.progress

    def work(batch: int) -> Sums:
        return _sums_of(scenario, world, operations, counting, draw(batch), progress)

    done = in_batches(work, batches, workers, pace.deadline, _FEWEST_BATCHES)
    total = next(done)
    pace.done += 1
    for sums in done:
        total.add(sums)
        pace.done += 1
    return total


def _sums_of(
    scenario: Scenario,
    world: World,
    operations: Sequence[Operation],
    counting: Counting,
    stream: Stream,
    progress: Progress,
) -> Sums:
    """One batch under every plan."""
    requests = stream.requests
    firsts, sizes = np.unique(requests["first"], return_counts=True)
    counted = (firsts >= stream.start) & (firsts < stream.stop)
    rows, minutes, moves = firsts[counted], [], []
    for operation in operations:
        state = run_compiled(world, operation, stream, progress)
        minutes.append(response_times(scenario, stream, state)[rows])
        moves.append(state.clock["move_ups"])
    starts, major = requests["minute"][firsts], sizes >= counting.major_units
    during = during_major(starts, state.outcomes["ends"][firsts], major)[counted]
    hours = (starts[counted] // 60).astype(int) % HOURS
    busy = on_duty(scenario).sum(axis=1)[hours] - state.outcomes["available"][rows]
    times = np.array(minutes)
    decisive = times.max(axis=0) > times.min(axis=0) + _SAME_MINUTES
    values = _values(times, requests["target"][rows], counting)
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


def _values(minutes: Floats, targets: Floats, counting: Counting) -> Floats:
    """Plans x columns x calls."""
    answered = np.isfinite(minutes)
    columns = [
        np.ones(minutes.shape),
        answered,
        np.where(answered, minutes, 0),
        penalty_of("late", minutes, targets),
        penalty_of("compromise", minutes, targets, counting.penalty_shape),
        penalty_of("logistic", minutes, targets),
        *(minutes > mark + TOLERANCE_MINUTES for mark in counting.thresholds),
    ]
    return np.stack(columns, axis=1)

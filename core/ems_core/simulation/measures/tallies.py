"""Sums over the calls of one run, from which every measure is made."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.queueing.load import down_minutes
from ems_core.scenario import Scenario, per_scenario
from ems_core.scenario.operation import on_duty
from ems_core.scenario.week import HOURS
from ems_core.simulation.calls import Stream, priorities_of
from ems_core.simulation.kernels import tally
from ems_core.simulation.kernels.records import NO_FAILURE, Array, State
from ems_core.simulation.world import fixed, outside_minutes

Extra = Callable[[Floats, Floats], Floats]  # a value for each response time and target
GROUPINGS = ("zone", "hour", "priority", "available")
UNIT_CALLS, UNIT_BUSY, UNIT_MOVES, UNIT_KM, UNIT_AT_WORK = range(5)


@dataclass
class Tally:
    """Row 0 of `sums` and `coarse` is for all calls; see `group_offsets` for the others."""

    sums: Floats
    coarse: Array
    fine: Ints
    by_unit: Floats
    down: Floats  # by machine, the minutes that it was down; empty outside service networks
    # Row 0 of each batch; then its minutes busy, at work, down and beyond the target, its length
    # and its percentiles.
    batches: list[Floats]

    def add(self, other: "Tally") -> None:
        self.sums += other.sums
        self.coarse += other.coarse
        self.fine += other.fine
        self.by_unit += other.by_unit
        self.down += other.down
        self.batches += other.batches


def group_offsets(scenario: Scenario) -> Ints:
    """The first row of each of the `GROUPINGS`, and one past the last."""
    sizes = [len(scenario.zones), HOURS, len(priorities_of(scenario)), len(scenario.fleet) + 1]
    return np.cumsum([1, *sizes], dtype=np.int64)


def bin_minutes(scenario: Scenario) -> float:
    """The unit of time in the histograms, which must reach to days where a response takes hours."""
    if not scenario.is_maintenance:
        return 1.0
    return max(float(scenario.target_minutes.max()), down_minutes(scenario)) / 10


def response_times(scenario: Scenario, stream: Stream, state: State) -> Floats:
    """By request, its incident's response time; infinite if nobody is known to have come."""
    outside, minutes = outside_minutes(scenario), np.empty(len(stream.requests))
    tally.first_arrivals(stream.requests, state.outcomes, outside or np.inf, minutes)
    return minutes


def tally_run(
    scenario: Scenario,
    stream: Stream,
    state: State,
    *,
    extras: Sequence[Extra] = (),
    batches: int = 1,
    grouped: bool = True,
) -> Tally:
    """`batches` cuts one long run into pieces, which give its intervals."""
    requests, minutes = stream.requests, response_times(scenario, stream, state)
    values = np.array([extra(minutes, requests["target"]) for extra in extras])
    values = values.reshape(len(extras), len(minutes))
    offsets = group_offsets(scenario) if grouped else np.empty(0, np.int64)
    groups = int(offsets.max(initial=1))
    sums = np.zeros((groups + 1, tally.EXTRA + len(extras)))
    coarse = np.zeros((groups, tally.COARSE_BINS), np.int32)
    fine = np.zeros(tally.FINE_BINS if grouped else 0, np.int64)
    by_unit, calls_by_unit = np.zeros((len(state.units), 5)), np.zeros(len(state.units))
    by_unit[:, UNIT_MOVES], by_unit[:, UNIT_KM] = state.units["moves"], state.units["km"]
    cuts = np.linspace(stream.start, stream.stop, batches, endpoint=False).astype(int)
    rows, unit, down = [], bin_minutes(scenario), np.zeros(len(state.working_from))
    for start, stop in pairwise([*np.unique(requests["first"][cuts]).tolist(), stream.stop]):
        before, counted = sums[0].copy(), fine.copy()
        run = (requests, state.outcomes, minutes, values, start, stop, unit)
        tally.add_up(*run, offsets, sums, coarse, fine, calls_by_unit)
        begins, ends = requests["minute"][[start, min(stop, len(requests) - 1)]].tolist()
        # By the clock, not by call: in a backlog, these calls' work goes on long after `ends`.
        work = np.zeros((2, len(by_unit)))
        tally.add_work(state.outcomes[:stop], begins, ends, _duty_hours(scenario), *work)
        by_unit[:, [UNIT_BUSY, UNIT_AT_WORK]] += work.T
        marks = percentiles(fine - counted, tally.FINE_PER_ROOT, (0.5, 0.9)) if grouped else (0, 0)
        spent, beyond = _downtime(requests, state, minutes, start, stop)
        down += spent
        times = (*work.sum(axis=1), spent.sum(), beyond, ends - begins)
        rows.append(np.r_[sums[0] - before, times, np.multiply(marks, unit)])
    by_unit[:, UNIT_CALLS] = calls_by_unit
    return Tally(sums[:-1], coarse, fine, by_unit, down, rows)


@per_scenario
def _duty_hours(scenario: Scenario) -> Array:
    duty = on_duty(scenario)
    return fixed(np.empty((0, 0)) if duty.all() else np.pad(duty.cumsum(axis=0), [(1, 0), (0, 0)]))


def _downtime(
    requests: Array, state: State, minutes: Floats, start: int, stop: int
) -> tuple[Floats, float]:
    """Each machine's minutes down between two requests, and those failures' minutes of lateness."""
    if not len(state.working_from):
        return np.empty(0), 0.0
    firsts = requests["first"][:stop] == np.arange(stop)
    real = np.flatnonzero(firsts & (state.outcomes["available"][:stop] != NO_FAILURE))
    begins, ends = requests["minute"][[start, min(stop, len(requests) - 1)]]
    spent = np.clip(state.repaired[real], begins, ends)
    spent -= np.maximum(requests["minute"][real], begins)
    by_machine = np.bincount(requests["zone"][real], spent, len(state.working_from))
    counted = real[real >= start]
    beyond = minutes[counted] - requests["target"][counted]
    return by_machine.astype(float), float(beyond[(beyond > 0) & (beyond < np.inf)].sum())


def percentiles(counts: Array, per_root: float, shares: Sequence[float]) -> Floats:
    """From histograms of square roots on the last axis; NaN where one is empty."""
    below = np.cumsum(counts, axis=-1)
    marks = []
    for share in shares:
        wanted = share * below[..., -1:]
        bins = np.minimum((below < wanted).sum(axis=-1, keepdims=True), counts.shape[-1] - 1)
        inside = np.take_along_axis(counts, bins, -1)
        past = np.take_along_axis(below, bins, -1) - wanted
        root = (bins + 1 - past / np.where(inside > 0, inside, np.nan)) / per_root
        marks.append(root[..., 0] ** 2)
    return np.array(marks)

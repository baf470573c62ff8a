"""Larson's approximation to the hypercube model, and Erlang's pooled fleet.

R. C. Larson, Approximating the performance of urban emergency service systems, Operations
Research 23 (1975). Units are taken as busy independently, corrected by the factor Q that would
be exact if all were equally busy. Here a job's length depends on the station and the zone, and
a station with several units is an Erlang loss system, since its units fill up together.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.progress import Progress
from ems_core.queueing.dispatching import Dispatching, Flow, by_islands
from ems_core.queueing.erlang import available_chances
from ems_core.queueing.system import Evaluation, System

_MOST_ROUNDS = 500
_TINY = 1e-300
_NEARLY_ALWAYS = 1 - 1e-12


def evaluate(
    system: System, plan: Ints, progress: Progress | None = None, *, tolerance: float = 1e-7
) -> Evaluation:
    solve = partial(solve_flow, progress=progress or Progress(), tolerance=tolerance)
    found = by_islands(system, plan, solve)
    return replace(found, busy=np.minimum(found.busy, 1))


def evaluate_pooled(system: System, plan: Ints, progress: Progress | None = None) -> Evaluation:
    """Erlang B, or with a queue Erlang C: every unit is as busy as any other."""
    solve = partial(solve_flow, progress=progress or Progress(), pooled=True)
    found = by_islands(system, plan, solve)
    return replace(found, busy=np.full_like(found.busy, found.busy.sum() / max(len(found.busy), 1)))


def solve_flow(
    dispatching: Dispatching, progress: Progress, tolerance: float = 1e-7, pooled: bool = False
) -> Flow:
    units, rates = dispatching.units, dispatching.system.rates
    count, total = int(units.sum()), float(rates.sum())
    through = units[dispatching.order].cumsum(axis=0)
    ahead = through - units[dispatching.order]
    minutes = dispatching.first_minutes()
    calls = total * units / count
    full = _blocked(units, calls * minutes)  # the chance that a station has no unit available
    step, last = 1.0, np.inf
    for _ in range(_MOST_ROUNDS):
        progress.check()
        together = _busy_together(count, total * float(np.average(minutes, weights=calls)))
        usual = np.clip(together[units], _TINY, _NEARLY_ALWAYS)
        full = usual if pooled else full
        alike = together[ahead] - together[through]
        by_rank = _sent(dispatching.order, alike, full, usual, float(together[-1]))
        sent = dispatching.by_station(by_rank)
        flow = dispatching.flow(sent, minutes, float(together[-1]))
        calls = np.einsum("ij,j->i", sent, rates) + _TINY
        longer = dispatching.job_minutes(flow, minutes)
        if pooled:
            longer[:] = np.average(longer, weights=calls)
        new = full if pooled else _blocked(units, calls * longer / (1 - full))
        change = float(max(np.abs(longer / minutes - 1).max(), np.abs(new - full).max()))
        if change < tolerance:
            break
        step, last = max(0.8 * step, 0.2) if change > last else step, change
        full, minutes = (1 - step) * full + step * new, (1 - step) * minutes + step * longer
    return flow


def _busy_together(units: int, load: float) -> Floats:
    """The chance that 0, 1, ... units picked at random are all busy, by Erlang's loss model."""
    chances = available_chances(units, load, queued=False)[::-1]
    picked = np.arange(units)[:, None]
    each = np.maximum(np.arange(units + 1) - picked, 0) / (units - picked)
    together: Floats = np.r_[1.0, (each.cumprod(axis=0) * chances).sum(axis=1)]
    return together


def _blocked(units: Ints, offered: Floats) -> Floats:
    """Erlang B for each station."""
    blocked = np.ones(len(units))
    for count in range(1, int(units.max()) + 1):
        blocked = np.where(count > units, blocked, offered * blocked / (count + offered * blocked))
    return np.clip(blocked, _TINY, _NEARLY_ALWAYS)


def _sent(order: Ints, alike: Floats, full: Floats, usual: Floats, all_busy: float) -> Floats:
    """Ranks x zones. `alike` would be the answer if each station were full as often as `usual`."""
    fuller = (np.log(full) - np.log(usual))[order[:-1]]
    sent: Floats = alike * ((1 - full) / (1 - usual))[order]
    sent[1:] *= np.exp(np.minimum(fuller.cumsum(axis=0), 600))
    # The shares must add up. The nearest station's is the surest, so the others give way.
    answered = 1 - all_busy
    sent[0] = np.minimum(sent[0], answered) if len(sent) > 1 else answered
    sent[1:] /= sent[1:].sum(axis=0) + _TINY
    sent[1:] *= answered - sent[0]
    return sent

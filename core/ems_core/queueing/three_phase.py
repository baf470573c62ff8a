"""The exact chain of Akdoğan's thesis, for tiny cases.

A unit is idle, or for some zone it drives out, works or drives back, each for an exponential
time. A call that finds no unit is lost. A phase that takes no time is left out.
"""

from math import prod

import numpy as np
from scipy import sparse

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.queueing.dispatching import Dispatching, Flow
from ems_core.queueing.system import Evaluation, System

MOST_STATES = 250_000
_MOST_STEPS = 100_000


def evaluate(system: System, plan: Ints, progress: Progress | None = None) -> Evaluation:
    units, zones = int(np.sum(plan)), len(system.rates)
    if (3 * zones + 1) ** units > MOST_STATES or units * zones > 1000:
        raise InputError(
            f"The exact three-phase chain is for tiny cases: at most {MOST_STATES:,} states, "
            f"which is 2 units and 166 zones, or 4 units and 7 zones. This one has {units:,} units "
            f'and {zones:,} zones. Use method "hypercube" or the approximation "dm-s-cf".'
        )
    if system.queued:
        raise InputError(
            "The exact three-phase chain has no queue. Let mutual aid take the calls that find no "
            'unit (response.when_all_busy = "mutual-aid"), or use method "hypercube".'
        )
    dispatching = Dispatching(system, np.asarray(plan, dtype=np.int64))
    homes = np.repeat(dispatching.staffed, dispatching.units)
    phases = [_phases(system, home) for home in homes.tolist()]
    shape = tuple(len(minutes) for minutes, _, _ in phases)
    status = np.indices(shape).reshape(units, -1)
    strides = [prod(shape[unit + 1 :]) for unit in range(units)]
    moves = []
    for unit, (minutes, following, _) in enumerate(phases):
        states = np.flatnonzero(status[unit])
        now = status[unit, states]
        moves.append((states, states + (following[now] - now) * strides[unit], 1 / minutes[now]))
    taken = {}
    for zone in range(zones):
        open_states = np.flatnonzero((status == 0).any(axis=0))
        for unit in system.response[homes, zone].argsort(kind="stable"):
            if np.isfinite(system.response[homes[unit], zone]):
                idle = status[unit, open_states] == 0
                states = taken[unit, zone] = open_states[idle]
                open_states = open_states[~idle]
                onto = states + phases[unit][2][zone] * strides[unit]
                moves.append((states, onto, np.full(len(states), system.rates[zone])))
    chances = _steady_state(moves, prod(shape), progress or Progress())
    sent = np.zeros(dispatching.response.shape)
    for (unit, zone), states in taken.items():
        sent[np.searchsorted(dispatching.staffed, homes[unit]), zone] += chances[states].sum()
    return dispatching.evaluation(Flow(sent, np.zeros(zones), np.ones(len(sent)), 0.0))


def _phases(system: System, station: int) -> tuple[Floats, Ints, Ints]:
    """Status 0 is idle. Each status's minutes and successor, and each zone's first status."""
    minutes, following, first = [0.0], [0], []
    for job in zip(system.response[station], system.work, system.back[station], strict=True):
        status = 0
        for mean in reversed(job if np.isfinite(job[0]) else ()):
            if mean > 0:
                minutes.append(mean)
                following.append(status)
                status = len(minutes) - 1
        first.append(status)
    return np.array(minutes), np.array(following), np.array(first)


def _steady_state(moves: list[tuple[Ints, Ints, Floats]], count: int, progress: Progress) -> Floats:
    """By the chain of jumps, which short phases do not slow down."""
    chances: Floats = np.r_[1.0, np.zeros(count - 1)]
    start, end, rate = (np.concatenate(part) for part in zip(*moves, strict=True))
    leaving = np.bincount(start, rate, count)
    if not leaving[0]:
        return chances
    jumps = sparse.csr_array((rate / leaving[start], (end, start)), shape=(count, count))
    for _ in range(_MOST_STEPS):
        progress.check()
        change = jumps @ chances - chances
        chances += 0.7 * change  # a full step would never settle, as the chain is periodic
        if np.abs(change).sum() < 1e-11:
            chances /= leaving
            return chances / float(chances.sum())
    raise InputError('The exact three-phase chain did not settle. Use method "hypercube".')

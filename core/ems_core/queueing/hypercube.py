"""Larson's exact hypercube model: a Markov chain on which units are busy.

R. C. Larson, A hypercube queuing model for facility location and redistricting in urban
emergency services, Computers & Operations Research 1 (1974). A job is exponential; its mean is
that of the jobs its station gets, found along with the steady state.
"""

from functools import partial

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.queueing.dispatching import Dispatching, Flow, by_islands
from ems_core.queueing.larson import solve_flow
from ems_core.queueing.system import Evaluation, System

MOST_UNITS = 24  # two arrays of 134 MB
_LOW_BITS = 8
_CHUNK = 1 << 17  # states between looks at Cancel
_MOST_SWEEPS = 2000


def require_within_limit(units: int) -> None:
    if units > MOST_UNITS:
        raise InputError(
            f"The exact hypercube takes at most {MOST_UNITS} units, as each one doubles its work; "
            f'this plan has {units}. Use Larson\'s approximation (method "larson").'
        )


def evaluate(
    system: System, plan: Ints, progress: Progress | None = None, *, tolerance: float = 1e-7
) -> Evaluation:
    require_within_limit(int(np.sum(plan)))
    solve = partial(_solve, progress=progress or Progress(), tolerance=tolerance)
    return by_islands(system, plan, solve)


def _solve(dispatching: Dispatching, progress: Progress, tolerance: float) -> Flow:
    units = dispatching.units
    homes = np.repeat(np.arange(len(units)), units)
    orders, calls = _unit_orders(dispatching, homes)
    bits = np.bincount(homes, 1 << np.arange(len(homes))).astype(np.int64)
    through = bits[dispatching.order].cumsum(axis=0)
    ahead = through - bits[dispatching.order]
    guess = solve_flow(dispatching, progress, 1e-3)
    minutes, before = units / guess.pace, guess.at_once
    busy = np.einsum("ij,j->i", guess.at_once, dispatching.system.rates) / guess.pace
    chances = _independent(np.clip(busy[homes], 0.01, 0.99))
    levels = np.bitwise_count(np.arange(len(chances), dtype=np.uint32))
    done = 0.0
    for _ in range(_MOST_SWEEPS):
        chances *= _sweep(chances, orders, calls, 1 / minutes[homes], progress)[levels]
        together = _busy_together(chances)
        sent = dispatching.by_station(np.maximum(together[ahead] - together[through], 0))
        flow = dispatching.flow(sent, minutes, float(chances[-1]))
        minutes = dispatching.job_minutes(flow, minutes)
        change, before = float(np.abs(sent - before).max()), sent
        if change < tolerance and done:
            return flow
        done = max(done, 0.01, float(np.log(change + tolerance) / np.log(tolerance)))
        progress.report(done, f"Balancing {len(chances):,} states")
    raise InputError('The exact hypercube did not settle. Use the approximation (method "larson").')


def _unit_orders(dispatching: Dispatching, homes: Ints) -> tuple[Ints, Floats]:
    """The distinct orders of units, ending in -1 for those with no route, and their calls."""
    reaches = dispatching.reaches[homes].T
    minutes = np.where(reaches, dispatching.response[homes].T, np.inf)
    orders = minutes.argsort(axis=1, kind="stable")
    orders[~np.take_along_axis(reaches, orders, axis=1)] = -1
    distinct, which = np.unique(orders, axis=0, return_inverse=True)
    calls = np.bincount(which.ravel(), dispatching.system.rates).astype(float)
    return np.ascontiguousarray(distinct), calls


def _independent(busy: Floats) -> Floats:
    chances = np.ones(1)
    for share in busy:
        chances = np.r_[chances * (1 - share), chances * share]
    return chances


def _sweep(
    chances: Floats, orders: Ints, calls: Floats, paces: Floats, progress: Progress
) -> Floats:
    """Returns a factor for each number of busy units that balances the flows between them."""
    from ems_core.queueing.kernels.hypercube import sweep

    levels, low = np.zeros((3, len(paces) + 1)), min(_LOW_BITS, len(paces))
    for first in range(0, len(chances), _CHUNK):
        progress.check()
        sweep(chances, orders, calls, paces, low, first, min(first + _CHUNK, len(chances)), levels)
    mass, up, down = levels
    factors: Floats = np.r_[1.0, np.cumprod(up[:-1] / np.maximum(down[1:], 1e-300))]
    return factors / float(factors @ mass)


def _busy_together(chances: Floats) -> Floats:
    """For each set of units, the chance that at least those are busy."""
    together = chances.copy()
    for bit in range(len(chances).bit_length() - 1):
        halves = together.reshape(-1, 2, 1 << bit)
        halves[:, 0] += halves[:, 1]
    return together

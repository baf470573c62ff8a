"""Who drives where: the linear bottleneck assignment (Usanov 2020, section 2.4.2)."""

from functools import lru_cache
from itertools import permutations
from math import perm

import numpy as np
from numpy.typing import ArrayLike

from ems_core.base.arrays import Floats, Ints

# Trying them all is quicker up to here, and spares a first what-if the loading of SciPy.
_MOST_TRIED = 5040


def bottleneck_assignment(cost: ArrayLike) -> tuple[Ints, Ints]:
    """Rows and their columns, with the least largest cost, and among those the least total.

    Every row or every column is used, whichever are fewer. Infinity forbids a pair; raises
    `ValueError` if that leaves no assignment.
    """
    costs = np.asarray(cost, dtype=float)
    rows, columns = costs.shape
    if rows > columns:
        across, down = bottleneck_assignment(costs.T)
        return np.sort(down), across[np.argsort(down)]
    every = np.arange(rows)
    if not rows:
        return every, every
    chosen = _by_trying(costs) if perm(columns, rows) <= _MOST_TRIED else _by_halving(costs)
    if not np.isfinite(costs[every, chosen]).all():
        raise ValueError("No assignment avoids the forbidden pairs.")
    return every, chosen


@lru_cache(maxsize=128)
def _orders(rows: int, columns: int) -> Ints:
    return np.array(list(permutations(range(columns), rows)), dtype=np.int64)


def _by_trying(costs: Floats) -> Ints:
    orders = _orders(*costs.shape)
    taken = costs[np.arange(len(costs)), orders]
    largest = taken.max(axis=1)
    best: Ints = orders[np.where(largest == largest.min(), taken.sum(axis=1), np.inf).argmin()]
    return best


def _by_halving(costs: Floats) -> Ints:
    from scipy.optimize import linear_sum_assignment

    limits = np.unique(costs)
    low, high = 0, len(limits) - 1
    while low < high:
        middle = (low + high) // 2
        over = costs > limits[middle]
        if over[linear_sum_assignment(over)].any():
            low = middle + 1
        else:
            high = middle
    best: Ints = linear_sum_assignment(np.where(costs > limits[low], np.inf, costs))[1]
    return best

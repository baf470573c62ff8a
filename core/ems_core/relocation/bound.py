"""A bound for tables that the solver cannot finish: Lagrangian relaxation, level by level."""

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.relocation.rules import Rules
from ems_core.solver.coverage import Coverage

_STEPS = 150


def level_bounds(coverage: Coverage, counts: Ints, rules: Rules, deadline: Deadline) -> Floats:
    """What no placing of 1, 2, ... units can beat, without `certain` and `left_out`.

    Each group buys units at a price, and the stations sell where prices are highest. Any prices
    give a valid bound; subgradient steps, started from the margins of `counts`, lower it.
    """
    weights, first = coverage.weights, float(coverage.added(np.zeros(1))[0])
    sizes = np.arange(1, rules.levels + 1)[:, None]
    known = coverage.values(counts) - coverage.certain
    prices = coverage.added(counts @ coverage.members.T)  # per unit of weight
    bounds = np.full(rules.levels, weights.sum())
    for step in range(_STEPS):
        wanted = _units_wanted(prices, coverage, sizes)
        station_prices = (prices * weights) @ coverage.members
        sold = _units_sold(station_prices, rules.capacities, sizes)
        value = (1 - coverage.missed(wanted) - prices * wanted) @ weights
        value += (sold * station_prices).sum(axis=1)
        bounds = np.minimum(bounds, value)
        if deadline.over:
            break
        excess = sold @ coverage.members.T - wanted
        length = 2 * 0.97**step * (value - known) / np.maximum(excess**2 @ weights, 1e-12)
        prices = np.clip(prices - length[:, None] * excess, 0.0, first)
    return bounds


def _units_wanted(prices: Floats, coverage: Coverage, most: Ints) -> Floats:
    """How many units, up to `most`, each add more than they cost."""
    if coverage.ranks is not None:
        return np.minimum(np.searchsorted(-coverage.ranks, -prices), most).astype(float)
    busy = coverage.busy
    if busy == 0:
        return (prices < 1).astype(float)
    worthwhile = np.log(np.maximum(prices, 1e-300) / (1 - busy)) / np.log(busy)
    wanted: Floats = np.clip(np.ceil(worthwhile), 0, most)
    return wanted


def _units_sold(prices: Floats, capacities: Ints, sizes: Ints) -> Floats:
    order = np.argsort(-prices, axis=1)
    room = capacities[order]
    sold = np.empty_like(prices)
    np.put_along_axis(sold, order, np.clip(sizes - (room.cumsum(axis=1) - room), 0, room), axis=1)
    return sold

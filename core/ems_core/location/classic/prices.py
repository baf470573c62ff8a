"""The Lagrangian bound of p-median.

Each zone offers a price. A site earns what it serves a zone for less, and the sites that earn most
are opened. No plan costs less than the prices minus those earnings.
"""

from dataclasses import replace

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices
from ems_core.location.classic.covering import GAP
from ems_core.location.classic.limits import to_keep
from ems_core.location.classic.search import Travel

_ROUNDS = 25


class Prices:
    """The best prices so far for the plans that `choices` allows, and their bound."""

    def __init__(self, travel: Travel, choices: Choices, prices: Floats) -> None:
        self.choices, self.prices, self.bound = choices, prices, -np.inf
        self.sites = np.flatnonzero(choices.most)
        self.travel = travel if choices.most.all() else Travel(travel.costs[self.sites])
        self.opened = np.zeros(len(choices.most))  # how often, of late
        self._fixed = choices.least[self.sites] > 0
        self._new = choices.today[self.sites] == 0
        self._free = choices.units - int(choices.least.sum())
        self._most_new = self._free - max(to_keep(choices, choices.least), 0)

    def relax(self, prices: Floats) -> tuple[float, Flags, Floats]:
        """The bound at these prices, the sites opened, and what each site earns."""
        earned = np.maximum(prices.sum() - self.travel.capped(prices), 0.0)
        order = np.argsort(-earned)
        order = order[~self._fixed[order]]
        new = self._new[order]
        opened = self._fixed.copy()
        opened[order[~new | (np.cumsum(new) <= self._most_new)][: self._free]] = True
        return float(prices.sum() - earned[opened].sum()), opened, earned

    def adjust(self, pace: float, total: float, scale: Floats, deadline: Deadline) -> Ints:
        """Subgradient steps towards `total`. Returns the cheapest set of sites met on the way."""
        prices, direction = self.prices, np.zeros(len(self.prices))
        cheapest, least = self.sites, np.inf
        self.opened /= 2
        for _ in range(_ROUNDS):
            bound, opened, _ = self.relax(prices)
            self.opened[self.sites] += opened / (2 * _ROUNDS)
            costs = self.travel.costs[opened]
            if (cost := costs.min(axis=0).sum()) < least:
                cheapest, least = self.sites[opened], cost
            if bound > self.bound:
                self.bound, self.prices = bound, prices
            direction = 1.0 - (costs < prices).sum(axis=0) + 0.6 * direction  # damps the zigzag
            length = direction**2 @ scale
            if deadline.over or bound >= min(total, least) - GAP or length < GAP**2:
                break
            prices = prices + pace * (total - bound) / length * direction * scale
        return cheapest

    def narrowed(self, total: float) -> Choices:
        """The choices without the sites whose use would lift the bound above `total`."""
        bound, opened, earned = self.relax(self.prices)
        chosen = earned[opened & ~self._fixed]
        last = chosen.min() if len(chosen) == self._free > 0 else 0.0
        most = self.choices.most.copy()
        most[self.sites[~opened & (bound + last - earned > total + GAP)]] = 0
        return replace(self.choices, most=most)

"""The least mean time: p-median.

A Lagrangian bound suggests plans and rules out sites and long rides. If few rides are left, they
go to the solver as a radius formulation, in which a zone saves each step from one site's time to
the next if any site up to there is staffed. Otherwise branching on sites is far quicker.
"""

from dataclasses import replace
from heapq import heappop, heappush
from itertools import count

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices
from ems_core.location.classic.covering import GAP, solve_program
from ems_core.location.classic.limits import has_plan
from ems_core.location.classic.prices import Prices
from ems_core.location.classic.search import Travel, climb, fill
from ems_core.solver.coverage import penalty_saved

_SETTLED = 4e-3  # the pace at which the first prices are left as they are
_SETTLED_IN_BRANCH = 0.2
_FEW_RIDES = 10  # a zone, on average
_MOST_CELLS = 20_000_000  # numbers held in a program's groups, or in waiting branches


def least_travel(travel: Travel, choices: Choices, deadline: Deadline) -> tuple[Ints, float]:
    """The best plan found, and a total that no plan gets below."""
    search = _Search(travel, choices, deadline)
    floor = float(travel.costs.min(axis=0).sum())
    if floor >= search.total - GAP:
        return search.plan, floor
    root = search.settle(choices, search.nearest(), _SETTLED)
    bound = root.bound
    if bound < search.total - GAP and not deadline.over:
        bound = max(bound, search.prove(root))
    return search.plan, max(floor, min(bound, search.total))


class _Search:
    def __init__(self, travel: Travel, choices: Choices, deadline: Deadline) -> None:
        self.travel, self.choices, self.deadline = travel, choices, deadline
        self.plan = climb(travel, fill(travel.gains, choices), choices, deadline.part(0.4))
        self.total = travel.total(self.plan)
        # Zones differ widely in demand, so each price moves in proportion to its size.
        self.scale = self.nearest() + self.nearest().mean() / 10 + GAP

    def nearest(self) -> Floats:
        nearest: Floats = self.travel.costs[self.plan > 0].min(axis=0)
        return nearest

    def offer(self, sites: Ints, *, polish: bool) -> None:
        """Keep a plan that uses these sites, if it is the best so far."""
        least = self.choices.least.copy()
        least[sites] = np.maximum(least[sites], 1)
        if not polish and self.travel.total(least) >= self.total:
            return
        plan = fill(self.travel.gains, replace(self.choices, least=least))
        plan = climb(self.travel, plan, self.choices, self.deadline)
        if (total := self.travel.total(plan)) < self.total:
            self.plan, self.total = plan, total

    def settle(self, choices: Choices, start: Floats, settled: float) -> Prices:
        """Adjust the prices ever more gently, and drop the sites that they rule out."""
        prices, pace = Prices(self.travel, choices, start), 1.0
        while True:
            gap = self.total - prices.bound
            sites = prices.adjust(pace, self.total, self.scale, self.deadline)
            slowing = self.total - prices.bound > 0.8 * gap
            self.offer(sites, polish=slowing and settled == _SETTLED)
            self.deadline.progress.report(self.deadline.share_used, "Proving")
            pace /= 2 if slowing else 1
            if self.deadline.over or prices.bound >= self.total - GAP:
                return prices
            narrow = prices.narrowed(self.total)
            if not has_plan(narrow):
                prices.bound = self.total
                return prices
            if (narrow.most < prices.choices.most).any():
                wide, prices = prices, Prices(self.travel, narrow, prices.prices)
                prices.bound, prices.opened = wide.bound, wide.opened
            if pace < settled:
                return prices

    def prove(self, root: Prices) -> float:
        # A plan in which a zone costs more than its price plus the gap is no better than ours.
        caps = root.prices + self.total - root.bound + GAP
        for fixed in self.travel.costs[self.choices.least > 0]:
            caps = np.minimum(caps, fixed)
        below = np.minimum(self.travel.costs - caps, 0.0)
        below[root.choices.most == 0] = 0.0
        rides = np.count_nonzero(below)
        if rides > _FEW_RIDES * len(caps) or rides * len(below) > _MOST_CELLS:
            return self.branch(root)
        saved = penalty_saved(below, np.ones(len(caps)), 0.0, below[:0], 0.0, int(rides))
        plan, most_saved = solve_program(saved, root.choices, self.deadline)
        if plan is not None:
            self.offer(np.flatnonzero(plan), polish=False)
        return float(caps.sum()) - most_saved

    def branch(self, root: Prices) -> float:
        """Open or close the site most in doubt, in the branch with the lowest bound."""
        order = count()
        waiting = [(root.bound, next(order), root.choices, root.prices, root.opened)]
        room = _MOST_CELLS // (len(root.prices) + 3 * len(root.opened))
        while waiting and waiting[0][0] < self.total - GAP:
            if self.deadline.over or len(waiting) > room:
                return waiting[0][0]
            bound, _, choices, start, opened = heappop(waiting)
            undecided = np.flatnonzero((choices.least == 0) & (choices.most > 0))
            if not len(undecided) or choices.least.sum() == choices.units:
                self.offer(np.flatnonzero(choices.least), polish=False)
                continue
            site = undecided[np.abs(opened[undecided] - 0.5).argmin()]
            least, most = choices.least.copy(), choices.most.copy()
            least[site], most[site] = 1, 0
            for part in (replace(choices, least=least), replace(choices, most=most)):
                if not has_plan(part):
                    continue
                new = self.settle(part, start, _SETTLED_IN_BRANCH)
                if new.bound < self.total - GAP:
                    entry = max(bound, new.bound), next(order), new.choices, new.prices, new.opened
                    heappush(waiting, entry)
        return self.total

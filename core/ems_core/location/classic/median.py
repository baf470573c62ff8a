"""The least mean time: p-median.

A Lagrangian bound (zones pay a price in place of being assigned) suggests plans and rules out
sites and long rides. What is left goes to the solver as a radius formulation, in which a zone
saves each step from one site's time to the next if any site up to there is staffed.
"""

from dataclasses import replace

import numpy as np

from ems_core.arrays import Floats, Ints
from ems_core.deadline import Deadline
from ems_core.location.choices import Choices
from ems_core.location.classic.covering import GAP, MOST_TERMS, solve_program
from ems_core.location.classic.search import Travel, climb, fill
from ems_core.solver.coverage import penalty_saved

_ROUNDS = 30  # price changes between one look for a better plan and the next
_SLOWEST = 2e-3  # the pace at which prices have settled
_MOST_CELLS = 20_000_000  # groups x stations held in memory


def least_travel(travel: Travel, choices: Choices, deadline: Deadline) -> tuple[Ints, float]:
    """The best plan found, and a total that no plan gets below."""
    search = _Search(travel, choices, deadline)
    pace = 2.0
    while pace > _SLOWEST and not search.done:
        gap = search.total - search.bound
        search.adjust_prices(pace)
        search.rule_out()
        if search.total - search.bound > 0.9 * gap:
            pace /= 2
    if not search.done:
        search.prove()
    plan = np.zeros(len(choices.least), np.int64)
    plan[search.sites] = search.plan
    return plan, search.bound


class _Search:
    """The best plan and bound so far, on the sites that an optimal plan may still use."""

    def __init__(self, travel: Travel, choices: Choices, deadline: Deadline) -> None:
        self.travel, self.choices, self.deadline = travel, choices, deadline
        self.sites = np.arange(len(choices.least))
        self.plan = climb(travel, fill(travel.gains, choices), choices, deadline.part(0.4))
        self.total = travel.total(self.plan)
        self.prices: Floats = travel.costs[choices.most > 0].min(axis=0)
        self.bound = float(self.prices.sum())

    @property
    def done(self) -> bool:
        return self.deadline.over or self.bound >= self.total - GAP

    def offer(self, plan: Ints) -> None:
        plan = climb(self.travel, plan, self.choices, self.deadline)
        if (total := self.travel.total(plan)) < self.total:
            self.plan, self.total = plan, total

    def relax(self, prices: Floats) -> tuple[float, Ints, Floats]:
        """The bound at these prices, the plan that earns most, and what each site earns."""
        earned = np.maximum(prices.sum() - self.travel.capped(prices), 0.0)
        plan = fill(lambda counts: earned * (counts == 0), self.choices)
        return float(prices.sum() - earned[plan > 0].sum()), plan, earned

    def adjust_prices(self, pace: float) -> None:
        prices, direction = self.prices, np.zeros(len(self.prices))
        # Zones differ widely in demand, so each price moves in proportion to its size.
        scale = self.travel.costs[self.plan > 0].min(axis=0)
        scale += scale.mean() / 10 + GAP
        plans = []
        for _ in range(_ROUNDS):
            bound, plan, _ = self.relax(prices)
            plans.append(plan)
            if bound > self.bound:
                self.bound, self.prices = bound, prices
            unserved = 1.0 - (self.travel.costs[plan > 0] < prices).sum(axis=0)
            direction = unserved + 0.6 * direction  # damps the zigzag
            length = direction**2 @ scale
            if self.done or length < GAP**2:
                break
            prices = prices + pace * (self.total - bound) / length * direction * scale
        self.deadline.progress.report(self.deadline.share_used, "Bounding")
        self.offer(min(plans, key=self.travel.total))

    def rule_out(self) -> None:
        """Drop the sites whose use would lift the bound above the best plan."""
        bound, plan, earned = self.relax(self.prices)
        choices = self.choices
        if not (free := plan > choices.least).any():
            return
        last = np.where((plan == 1) & (choices.least == 0), earned, 0.0)[free].min()
        usable = (bound + last - earned <= self.total + GAP) | (plan > 0) | (self.plan > 0)
        most = np.where(usable, choices.most, 0)
        keep = usable | (choices.today > 0)  # today's units still count towards the changes
        self.choices = replace(
            choices, least=choices.least[keep], most=most[keep], today=choices.today[keep]
        )
        if not keep.all():
            self.sites, self.plan = self.sites[keep], self.plan[keep]
            self.travel = Travel(self.travel.costs[keep])

    def prove(self) -> None:
        # A plan in which a zone costs more than its price plus the gap is no better than ours.
        caps = self.prices + self.total - self.bound + GAP
        for fixed in self.travel.costs[self.choices.least > 0]:
            caps = np.minimum(caps, fixed)
        below = np.minimum(self.travel.costs - caps, 0.0)
        below[self.choices.most == 0] = 0.0
        if np.count_nonzero(below) > MOST_TERMS / 4:
            return
        most_groups = _MOST_CELLS // len(below)
        saved = penalty_saved(below, np.ones(len(caps)), 0.0, below[:0], 0.0, most_groups)
        plan, most_saved = solve_program(saved, self.choices, self.deadline)
        if plan is not None:
            self.offer(plan)
        self.bound = max(self.bound, float(caps.sum()) - most_saved - saved.left_out)

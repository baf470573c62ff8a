"""Good plans without proof: add the best unit, then make the best move while one helps."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices
from ems_core.location.classic.limits import to_keep

TINY = 1e-11  # a gain below this is rounding
_BLOCK = 32  # stations at a time, so that the work stays in the processor's cache


class Objective(Protocol):
    def gains(self, counts: Ints) -> Floats: ...

    def exchanges(self, counts: Ints) -> Floats: ...


@dataclass(frozen=True)
class Travel:
    """The sum over zones of the cost from the nearest staffed site. Gains are savings."""

    costs: Floats  # stations x zones, finite

    @cached_property
    def _by_zone(self) -> Floats:
        return np.ascontiguousarray(self.costs.T)

    @cached_property
    def _dearest(self) -> Floats:
        dearest: Floats = self.costs.max(axis=0)
        return dearest

    def total(self, counts: Ints) -> float:
        return float(self.costs[counts > 0].min(axis=0).sum())

    def capped(self, caps: Floats) -> Floats:
        """By station, the sum of its costs, each cut off at the zone's cap."""
        starts = range(0, len(self.costs), _BLOCK)
        return np.concatenate(
            [np.minimum(self.costs[at : at + _BLOCK], caps).sum(axis=1) for at in starts]
        )

    def gains(self, counts: Ints) -> Floats:
        nearest = self.costs[counts > 0].min(axis=0) if counts.any() else self._dearest
        gains: Floats = nearest.sum() - self.capped(nearest)
        return gains

    def exchanges(self, counts: Ints) -> Floats:
        """What moving a unit from a station (rows) to another saves; zero rows where empty."""
        staffed = np.flatnonzero(counts)
        own = np.vstack([self.costs[staffed], self._dearest])
        first, second = np.partition(own, 1, axis=0)[:2]
        nearest = own.argmin(axis=0)
        change = np.zeros((len(counts), len(counts)))
        saved = np.full(len(counts), first.sum())
        for row, site in enumerate(staffed):
            zones = np.flatnonzero(nearest == row)
            costs = self._by_zone[zones]
            staying = np.minimum(costs, first[zones, None]).sum(axis=0)
            saved -= staying
            if counts[site] == 1:
                change[site] = staying - np.minimum(costs, second[zones, None]).sum(axis=0)
        change[staffed] += saved
        return change


def travel(minutes: Floats, shares: Floats) -> Travel:
    """Weighted minutes. One zone out of reach costs more than any plan that reaches them all."""
    reached = np.isfinite(minutes)
    costs = np.where(reached, minutes, 0.0) * shares
    costs[~reached] = 2 * costs.max(axis=0).sum() + 1
    return Travel(np.ascontiguousarray(costs))


def fill(gains: Callable[[Ints], Floats], choices: Choices) -> Ints:
    """An allowed plan, built from the fixed units by adding the best unit each time."""
    plan = choices.least.astype(np.int64)
    for left in range(choices.units - int(plan.sum()), 0, -1):
        room = plan < choices.most
        if to_keep(choices, plan) >= left:
            room &= plan < choices.today
        plan[np.where(room, gains(plan), -np.inf).argmax()] += 1
    return plan


def climb(
    objective: Objective,
    plan: Ints,
    choices: Choices,
    deadline: Deadline,
    keeping: Objective | None = None,
) -> Ints:
    """The plan after the best allowed moves, none of which loses anything of `keeping`."""
    plan = plan.copy()
    while not deadline.over and len(origins := np.flatnonzero(plan > choices.least)):
        deadline.progress.report(deadline.share_used, "Searching")
        kept = (plan < choices.today).astype(int) - (plan <= choices.today)[origins, None]
        allowed = (plan < choices.most) & (kept >= to_keep(choices, plan))
        allowed[np.arange(len(origins)), origins] = False
        if keeping is not None:
            allowed &= keeping.exchanges(plan)[origins] > -TINY
        gains = np.where(allowed, objective.exchanges(plan)[origins], 0.0)
        origin, goal = divmod(int(gains.argmax()), len(plan))
        if gains[origin, goal] <= TINY:
            break
        plan[origins[origin]] -= 1
        plan[goal] += 1
    return plan


def spread(plan: Ints, minutes: Floats, shares: Floats, choices: Choices) -> Ints:
    """The same sites, with their second and further units where each has most demand."""
    staffed = np.flatnonzero(plan)
    load = np.bincount(staffed[minutes[staffed].argmin(axis=0)], shares, len(plan))
    least, most = np.maximum(choices.least, plan > 0), np.where(plan > 0, choices.most, 0)
    same_sites = Choices(int(plan.sum()), least, most, choices.today, choices.max_changes)
    return fill(lambda counts: load / np.maximum(counts, 1), same_sites)

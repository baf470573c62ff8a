"""Every zone within reach: by the fewest sites (LSCP), or in the least time (p-center).

Few zones decide either answer. So the programs hold only some, and those that a solution leaves
out are added until it leaves out none. A bound for some zones is a bound for all.
"""

from dataclasses import replace

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices
from ems_core.location.classic.limits import add_reach, add_units
from ems_core.location.classic.search import climb, fill, travel
from ems_core.solver import Builder, solve
from ems_core.solver.coverage import Coverage, covering

_MOST_ADDED = 20  # zones a round
_MOST_RECENTRINGS = 20


def zones_covered(covers: Flags) -> Coverage:
    return covering(covers, np.ones(covers.shape[1]), 0.0, covers[:0])


def least_worst(minutes: Floats, choices: Choices, deadline: Deadline) -> tuple[Ints, float]:
    """The best plan found, and a worst time that no plan gets below. Halves the range."""

    def worst(plan: Ints) -> float:
        return float(minutes[plan > 0].min(axis=0).max())

    best = fill(travel(minutes, np.ones(minutes.shape[1])).gains, choices)
    best = _recentre(minutes, best, choices, deadline)
    bound = _far_apart(minutes, choices.units)
    radii = np.unique(minutes[minutes >= bound])
    held = np.zeros(minutes.shape[1], bool)
    while bound < worst(best) and not deadline.over:
        low, high = np.searchsorted(radii, [bound, worst(best)])
        middle = (low + high - 1) // 2
        covers = minutes <= radii[middle]
        coverage = zones_covered(covers)
        plan = best
        while not deadline.over:
            climbed = climb(coverage, plan, choices, deadline)
            best = min(best, plan, _recentre(minutes, climbed, choices, deadline), key=worst)
            if worst(best) <= radii[middle]:
                break
            held[_hardest(covers, plan)] = held[_hardest(covers, climbed)] = True
            builder = Builder()
            units = add_units(builder, choices)
            add_reach(builder, units, covers[:, held])
            solution = solve(builder.program(), deadline)
            if solution.bound == -np.inf:
                bound = float(radii[middle + 1])
                break
            if solution.values is None:
                return best, bound
            plan = solution.values[units].round().astype(np.int64)
    return best, bound


def _far_apart(minutes: Floats, units: int) -> float:
    """A bound on the worst time: of `units` + 1 zones, two must share a site."""
    nearest = minutes.min(axis=0)
    zone, sharing = nearest.argmax(), np.full(len(nearest), np.inf)
    for _ in range(units):
        sharing = np.minimum(sharing, np.maximum(minutes, minutes[:, zone, None]).min(axis=0))
        zone = sharing.argmax()
    return float(max(nearest.max(), sharing.max()))


def _recentre(minutes: Floats, plan: Ints, choices: Choices, deadline: Deadline) -> Ints:
    """Move each unit to the middle of the zones it is nearest to, while that helps."""
    for _ in range(_MOST_RECENTRINGS):
        before = plan
        staffed = np.flatnonzero(plan)
        nearest = staffed[minutes[staffed].argmin(axis=0)]
        for site in np.unique(nearest):
            worst = minutes[:, nearest == site].max(axis=1)
            goal = np.where(plan == 0, worst, np.inf).argmin()
            moved = plan.copy()
            moved[site] -= 1
            moved[goal] += 1
            if not plan[goal] and worst[goal] < worst[site] and choices.allows(moved):
                plan = moved
        if plan is before or deadline.over:
            break
    return plan


def fewest_sites(covers: Flags, choices: Choices, deadline: Deadline) -> tuple[Ints | None, float]:
    """The best plan found, if any, and a bound, which is infinite if there can be no plan."""
    held = np.zeros(covers.shape[1], bool)
    sites = choices.least > 0
    bound = float(max(sites.sum(), 1))
    plans = [_staff(_complete(covers, (choices.today > 0) & (choices.most > 0) | sites), choices)]
    coverage = zones_covered(covers)
    if (greedy := _staff(_complete(covers, sites), choices)) is not None:
        plans.append(_thin(coverage, greedy, choices, deadline.part(0.5)))
    while True:
        plans.append(_staff(_complete(covers, sites), choices))
        best = min((p for p in plans if p is not None), key=np.count_nonzero, default=None)
        if deadline.over or (best is not None and np.count_nonzero(best) <= bound):
            return best, bound
        held[_hardest(covers, sites.astype(np.int64))] = True
        builder = Builder()
        used = _add_sites(builder, choices)
        add_reach(builder, used, covers[:, held])
        solution = solve(builder.program(), deadline, gap=0.5)
        bound = max(bound, float(np.ceil(-solution.bound - 1e-6)))
        if solution.values is None:
            return best, bound
        sites = solution.values[used] > 0.5


def _hardest(covers: Flags, plan: Ints) -> list[int]:
    """Some zones that the plan leaves out: those with few sites in reach, and not alike."""
    missed = np.flatnonzero(~covers[plan > 0].any(axis=0))
    theirs = covers[:, missed]
    sizes = theirs.sum(axis=0)
    unlike = np.ones(len(missed), bool)
    zones: list[int] = []
    while unlike.any() and len(zones) < _MOST_ADDED:
        zone = np.flatnonzero(unlike)[sizes[unlike].argmin()]
        zones.append(int(missed[zone]))
        unlike &= theirs[theirs[:, zone]].sum(axis=0) < 0.8 * sizes[zone]
    return zones


def _complete(covers: Flags, sites: Flags) -> Flags:
    """The sites, and greedily more until every zone is covered."""
    sites = sites.copy()
    while (missed := ~covers[sites].any(axis=0)).any():
        sites[covers[:, missed].sum(axis=1).argmax()] = True
    return sites


def _thin(coverage: Coverage, plan: Ints, choices: Choices, deadline: Deadline) -> Ints:
    """Take away the unit least missed, for as long as moving the others covers every zone."""
    while plan.sum() > max(choices.least.sum(), 1) and not deadline.over:
        spare = np.flatnonzero(plan > choices.least)
        trials = np.tile(plan, (len(spare), 1))
        trials[np.arange(len(spare)), spare] -= 1
        fewer = replace(choices, units=int(plan.sum()) - 1)
        if not len(trials := trials[fewer.allows(trials)]):
            break
        trial = climb(coverage, trials[coverage.values(trials).argmax()], fewer, deadline)
        if not (coverage.members @ trial).all():
            break
        plan = trial
    return plan


def _staff(sites: Flags, choices: Choices) -> Ints | None:
    """One unit a site, or today's units if the limit on changes needs them; None if in vain."""
    single = np.maximum(choices.least, sites)
    as_today = np.maximum(single, np.minimum(choices.today, choices.most) * sites)
    for plan in (single, as_today):
        if replace(choices, units=int(plan.sum())).allows(plan):
            return plan.astype(np.int64)
    return None


def _add_sites(builder: Builder, choices: Choices) -> Ints:
    """Variables that say which sites are used, each at a cost of one."""
    used = builder.variables(-1.0, choices.most > 0, choices.least > 0, whole=True)
    if choices.max_changes is None:
        return used
    # Keeping today's units at a used site never adds a change.
    size = np.maximum(np.maximum(choices.least, 1), np.minimum(choices.today, choices.most))
    kept = np.minimum(size, choices.today)
    # Either few units arrive at a site or few leave one; the others are added or taken away.
    growing = builder.variables(0.0, 1.0, whole=True)
    arriving = builder.constraints(high=choices.max_changes)
    builder.add(arriving, used, size - kept)
    builder.add(arriving, growing, -(size - kept).sum())
    staying = builder.constraints(low=-choices.max_changes)
    builder.add(staying, used, kept)
    builder.add(staying, growing, -choices.today.sum())
    return used

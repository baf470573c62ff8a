"""From a model's name to its answer."""

from dataclasses import replace

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.words import counted
from ems_core.location.choices import Choices, Located
from ems_core.location.classic.covering import GAP, most_covered
from ems_core.location.classic.limits import check_sites, check_units, require
from ems_core.location.classic.median import least_travel
from ems_core.location.classic.reach import fewest_sites, least_worst, zones_covered
from ems_core.location.classic.search import climb, spread, travel
from ems_core.solver.coverage import covering

NAMES = ("lscp", "mclp", "mexclp", "p-median", "p-center")
_MAIN_SHARE = 0.95  # of the time; the rest is for breaking ties


def solve(
    name: str,
    minutes: Floats,
    shares: Floats,
    covers: Flags,
    choices: Choices,
    deadline: Deadline,
    *,
    busy: float = 0.0,
) -> Located:
    """The best plan by one of `NAMES`. `minutes` and `covers` are stations x zones.

    Zones without demand do not count. Only `mexclp` uses `busy`, and `lscp` ignores
    `choices.units`. Raises `Unserved` if the model must serve zones that it cannot.
    """
    if name not in NAMES:
        raise InputError(f'There is no location model "{name}".{did_you_mean(name, NAMES)}')
    if name == "mexclp" and not 0 <= busy < 1:
        raise InputError(f"The busy fraction is {busy:g}. It must be at least 0 and below 1.")
    zones = np.flatnonzero(shares > 0)
    if not len(zones):
        raise InputError("No zone has any demand. Give the zones their calls or population.")
    check_sites(choices)
    if name != "lscp":
        check_units(choices)
    candidate = choices.most[:, None] > 0
    minutes = np.where(candidate, minutes.take(zones, axis=1), np.inf)
    covers, shares = covers.take(zones, axis=1) & candidate, shares[zones] / shares.sum()
    if name == "lscp":
        return _fewest(minutes, shares, covers, zones, choices, deadline)
    if name in ("p-median", "p-center"):
        return _nearest(name, minutes, shares, zones, choices, deadline)
    coverage = covering(covers, shares, busy if name == "mexclp" else 0.0, covers[:0])
    plan, bound = most_covered(coverage, choices, deadline.part(_MAIN_SHARE))
    late = deadline.share_used >= _MAIN_SHARE - 0.1
    plan = climb(travel(minutes, shares), plan, choices, deadline, coverage)
    if not coverage.busy:
        plan = spread(plan, minutes, shares, choices)
    value = float(coverage.values(plan))
    return _answer(plan, value, max(bound, value), deadline, late)


def _nearest(
    name: str, minutes: Floats, shares: Floats, zones: Ints, choices: Choices, deadline: Deadline
) -> Located:
    remedy = "Check their travel times, or add a candidate that reaches them."
    require(np.isfinite(minutes), zones, "No candidate site has a route to", remedy)
    mean = travel(minutes, shares)
    if name == "p-median":
        plan, bound = least_travel(mean, choices, deadline)
    else:
        plan, bound = least_worst(minutes, choices, deadline.part(_MAIN_SHARE))
    late = deadline.share_used >= _MAIN_SHARE - 0.1
    nearest = minutes[plan > 0].min(axis=0)
    remedy = "Allow more units, candidates or changes."
    if np.isinf(nearest).any():
        deadline.progress.check()
        remedy = "Allow more time, units, candidates or changes." if late else remedy
    cause = f"The best plan found for {counted(choices.units, 'unit')} has no route to"
    require(np.isfinite(minutes[plan > 0]), zones, cause, remedy)
    if name == "p-center":
        plan = climb(mean, plan, choices, deadline, zones_covered(minutes <= nearest.max()))
    plan = spread(plan, minutes, shares, choices)
    nearest = minutes[plan > 0].min(axis=0)
    value = float(nearest @ shares if name == "p-median" else nearest.max())
    return _answer(plan, value, min(bound, value), deadline, late)


def _fewest(
    minutes: Floats,
    shares: Floats,
    covers: Flags,
    zones: Ints,
    choices: Choices,
    deadline: Deadline,
) -> Located:
    remedy = "Add candidates, lengthen the target, or ask for the most demand covered instead."
    require(covers, zones, "No candidate site is within the target of", remedy)
    plan, bound = fewest_sites(covers, choices, deadline.part(_MAIN_SHARE))
    late = deadline.share_used >= _MAIN_SHARE - 0.1
    if plan is None:
        deadline.progress.check()
        if np.isfinite(bound):
            raise InputError("No plan was found in time. Allow more time, or more changes.")
        cause = "Too few changes are allowed to bring the target to"
        staying = (choices.today > 0) | (choices.least > 0)
        require(covers[staying], zones, cause, "Allow more changes.")
        raise InputError("The fixed units and capacities take more changes. Allow more changes.")
    sized = replace(choices, units=int(plan.sum()))
    moved = climb(travel(minutes, shares), plan, sized, deadline, zones_covered(covers))
    plan = min(moved, plan, key=np.count_nonzero)
    return _answer(plan, float(np.count_nonzero(plan)), bound, deadline, late)


def _answer(plan: Ints, value: float, bound: float, deadline: Deadline, late: bool) -> Located:
    if abs(bound - value) <= 2 * GAP:
        return Located(plan, value, bound, "optimal")
    if deadline.progress.cancelled:
        return Located(plan, value, bound, "cancelled")
    if late:
        return Located(plan, value, bound, "time-limit")
    note = "There are too many candidates to prove this plan the best. A shorter list may do."
    return Located(plan, value, bound, "best-found", (note,))

"""The single changes to today's plan that a one-click question chooses from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ems_core.base.arrays import Flags, Ints
from ems_core.base.progress import Progress
from ems_core.tuning.homes import Goal
from ems_core.tuning.siting.fairness import estimates
from ems_core.tuning.siting.sites import Sites


@dataclass(frozen=True)
class Option:
    site: int
    plan: Ints
    closing: int | None = None


def additions(sites: Sites, plan: Ints, among: Flags) -> list[Option]:
    """One more unit at each of these sites that has room."""
    free = np.flatnonzero(among & (plan < sites.room)).tolist()
    return [Option(site, _changed(plan, site, 1)) for site in free]


def with_moved_unit(sites: Sites, addition: Option, goal: Goal, progress: Progress) -> Option:
    """The added unit comes from the station that misses it least, if possible a crewed one."""
    staffed = np.flatnonzero(sites.today).tolist()
    crewed = [at for at in staffed if not sites.wide.stations[at].volunteer] or staffed
    options = [replace(addition, plan=_changed(addition.plan, at, -1)) for at in crewed]
    return by_estimate(sites, options, goal, progress)[0]


def closures(
    sites: Sites, fixed: Flags, keep_units: bool, goal: Goal, progress: Progress
) -> list[Option]:
    """Units that are kept go, one by one, where they do most good. Volunteers cannot be kept."""
    options = []
    volunteer = np.array([station.volunteer for station in sites.wide.stations])
    for site in np.unique(sites.wide.homes).tolist():
        if fixed[site]:
            continue
        plan, others = _changed(sites.today, site, -sites.today[site]), ~sites.is_new
        others[site] = False
        moving = sites.today[site] if keep_units and not volunteer[site] else 0
        for _ in range(moving):
            if homes := additions(sites, plan, others & ~volunteer):
                plan = by_estimate(sites, homes, goal, progress)[0].plan
        if plan.any() and others.any():
            options.append(Option(site, plan, site))
    return options


def by_estimate(
    sites: Sites, options: Sequence[Option], goal: Goal, progress: Progress
) -> list[Option]:
    """The options, best first."""
    plans = np.array([option.plan for option in options])
    if sites.is_large:
        progress.check()
        return [options[at] for at in np.argsort(-sites.guide(goal).values(plans), kind="stable")]
    values = estimates(sites.estimator, plans, progress)
    return [options[at] for at in np.lexsort((values["mean-time"], values[goal]))]


def _changed(plan: Ints, site: int, units: int) -> Ints:
    changed = plan.copy()
    changed[site] += units
    return changed

"""The single changes to today's plan that a one-click question chooses from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ems_core.base.arrays import Flags, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.scenario import Scenario
from ems_core.studies.one_change.parameters import (
    CloseStationParameters,
    NewStationParameters,
    RankParameters,
)
from ems_core.studies.shared.siting.fairness import estimates
from ems_core.studies.shared.siting.parameters import Goal
from ems_core.studies.shared.siting.sites import Sites, sites_of


@dataclass(frozen=True)
class Option:
    site: int
    plan: Ints
    closing: int | None = None


def options_of(
    scenario: Scenario, parameters: RankParameters, progress: Progress
) -> tuple[str, Sites, list[Option]]:
    if isinstance(parameters, CloseStationParameters):
        sites = sites_of(scenario, parameters.unit_type)
        return "close-station", sites, _closures(sites, parameters, progress)
    if isinstance(parameters, NewStationParameters):
        sites = sites_of(scenario, parameters.unit_type, parameters.sites)
        options = _additions(sites, sites.today, sites.is_new)
        if not options:
            raise InputError("There is no site to try. Add candidates as closed stations.")
        if parameters.staffing == "moved":
            first = by_estimate(sites, options, parameters.goal, progress)
            options = [
                by_estimate(sites, _donors(sites, option), parameters.goal, progress)[0]
                for option in first[: 2 * parameters.shortlist]
            ]
        return "new-station", sites, options
    sites = sites_of(scenario, parameters.unit_type)
    if not (options := _additions(sites, sites.today, ~sites.is_new)):
        raise InputError("Every station is full. Raise a capacity, or look for a new station.")
    return "add-unit", sites, options


def _changed(plan: Ints, site: int, units: int) -> Ints:
    changed = plan.copy()
    changed[site] += units
    return changed


def _additions(sites: Sites, plan: Ints, among: Flags) -> list[Option]:
    free = np.flatnonzero(among & (plan < sites.room)).tolist()
    return [Option(site, _changed(plan, site, 1)) for site in free]


def _donors(sites: Sites, option: Option) -> list[Option]:
    staffed = np.flatnonzero(sites.today).tolist()
    crewed = [at for at in staffed if not sites.wide.stations[at].volunteer] or staffed
    return [replace(option, plan=_changed(option.plan, at, -1)) for at in crewed]


def _closures(sites: Sites, parameters: CloseStationParameters, progress: Progress) -> list[Option]:
    """Units that are kept go, one by one, where they do most good."""
    options, fixed = [], sites.named(parameters.fixed)
    volunteer = np.array([station.volunteer for station in sites.wide.stations])
    for site in np.unique(sites.wide.homes).tolist():
        plan, others = _changed(sites.today, site, -sites.today[site]), ~sites.is_new
        others[site] = False
        moving = parameters.crews == "moved" and not volunteer[site] and not fixed[site]
        for _ in range(sites.today[site] * moving):
            if homes := _additions(sites, plan, others & ~volunteer):
                plan = by_estimate(sites, homes, parameters.goal, progress)[0].plan
        if plan.any() and others.any() and not fixed[site]:
            options.append(Option(site, plan, site))
    if not options:
        raise InputError("No staffed station can close: each is fixed, or the only one.")
    return options


def by_estimate(
    sites: Sites, options: Sequence[Option], goal: Goal, progress: Progress
) -> list[Option]:
    plans = np.array([option.plan for option in options])
    if sites.is_large:
        progress.check()
        return [options[at] for at in np.argsort(-sites.guide(goal).values(plans), kind="stable")]
    values = estimates(sites.estimator, plans, progress)
    return [options[at] for at in np.lexsort((values["mean-time"], values[goal]))]

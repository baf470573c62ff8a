"""One change to today's plan: every option estimated, the best simulated, and ranked."""

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.warm import start_compiling
from ems_core.studies.one_change.parameters import (
    CloseStationParameters,
    NewStationParameters,
    RankParameters,
)
from ems_core.studies.one_change.report import Ranking, Tried, result_of
from ems_core.studies.shared.siting.outcome import SIMULATED, outcome_of
from ems_core.studies.shared.siting.sites import sites_of, trials_of
from ems_core.tuning.budget import setting_up_seconds
from ems_core.tuning.siting.fairness import close_estimates
from ems_core.tuning.siting.options import Option, additions, by_estimate, closures, with_moved_unit
from ems_core.tuning.siting.sites import Sites


def run(scenario: Scenario, parameters: RankParameters, progress: Progress) -> Result:
    start_compiling()
    progress.report(0, "Estimating every option")
    if isinstance(parameters, CloseStationParameters):
        study, sites = "close-station", sites_of(scenario, parameters.unit_type)
        options = _closures(sites, parameters, progress)
    elif isinstance(parameters, NewStationParameters):
        study, sites = "new-station", sites_of(scenario, parameters.unit_type, parameters.sites)
        options = _new_stations(sites, parameters, progress)
    else:
        study, sites = "add-unit", sites_of(scenario, parameters.unit_type)
        options = _extra_units(sites)
    ranking = _ranking(sites, options, parameters, progress)
    best = ranking.tried[0].option
    outcome = outcome_of(sites, best.plan, parameters, progress.part(0.9, 1), best.closing)
    return result_of(study, parameters, ranking, outcome)


def _extra_units(sites: Sites) -> list[Option]:
    options = additions(sites, sites.today, ~sites.is_new)
    if not options:
        raise InputError("Every station is full. Raise a capacity, or look for a new station.")
    return options


def _new_stations(
    sites: Sites, parameters: NewStationParameters, progress: Progress
) -> list[Option]:
    options = additions(sites, sites.today, sites.is_new)
    if not options:
        raise InputError("There is no site to try. Add candidates as closed stations.")
    if parameters.staffing == "extra":
        return options
    promising = by_estimate(sites, options, parameters.goal, progress)[: 2 * parameters.shortlist]
    return [with_moved_unit(sites, option, parameters.goal, progress) for option in promising]


def _closures(sites: Sites, parameters: CloseStationParameters, progress: Progress) -> list[Option]:
    fixed, keep_units = sites.named(parameters.fixed), parameters.crews == "moved"
    options = closures(sites, fixed, keep_units, parameters.goal, progress)
    if not options:
        raise InputError("No staffed station can close: each is fixed, or the only one.")
    return options


def _ranking(
    sites: Sites, options: list[Option], parameters: RankParameters, progress: Progress
) -> Ranking:
    goal = parameters.goal
    shortlist = by_estimate(sites, options, goal, progress)[: parameters.shortlist]
    seconds = left_of(0.8 * (parameters.time_limit or NO_LIMIT), 2 * setting_up_seconds(sites.wide))
    changes = [(option.plan, option.closing) for option in shortlist]
    trials = trials_of(sites, changes, parameters, Deadline(seconds, progress.part(0.1, 0.9)))
    if trials.today is None or not trials.measures:
        progress.check()
        reason = next(iter(trials.unfit.values()), "")
        raise InputError(f"No option leaves a service that works. {reason}")
    plans = np.array([shortlist[at].plan for at in trials.measures])
    slowest = close_estimates(sites.estimator, plans, progress)["worst-zone"].tolist()
    tried = [
        Tried(shortlist[at], measures, worst)
        for (at, measures), worst in zip(trials.measures.items(), slowest, strict=True)
    ]
    if goal in SIMULATED:
        tried.sort(key=lambda one: one.measures.value(SIMULATED[goal]))
    else:
        tried.sort(key=lambda one: one.worst_zone_minutes)
    return Ranking(tried, trials.today, [shortlist[at] for at in trials.unfit], len(options))

"""Where should stations and units go? Solves a location model, and simulates its plan."""

from ems_core.base.deadline import Deadline, left_of
from ems_core.base.progress import Progress
from ems_core.checks import require_usable
from ems_core.location.choices import Choices
from ems_core.location.stochastic import solver
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.warm import start_compiling
from ems_core.studies.locate.parameters import CLASSIC, LocateParameters
from ems_core.studies.locate.report import Solution, result_of
from ems_core.studies.shared.plans import effort_of
from ems_core.studies.shared.siting.limits import choices_of
from ems_core.studies.shared.siting.outcome import outcome_of
from ems_core.studies.shared.siting.sites import errors_of, sites_of
from ems_core.tuning.budget import calls_within, setting_up_seconds
from ems_core.tuning.siting.covering import solve_classic, with_simulated_busy
from ems_core.tuning.siting.recommended import recommend
from ems_core.tuning.siting.sites import Sites

_SEARCH_SECONDS, _MODEL_SECONDS = 30.0, 120.0


def run(scenario: Scenario, parameters: LocateParameters, progress: Progress) -> Result:
    model = parameters.model
    if model == "recommended":
        require_usable(scenario)
    opened = (*parameters.fixed, *parameters.candidates)
    sites = sites_of(scenario, parameters.unit_type, parameters.sites, opened)
    choices = choices_of(sites, parameters, model, model in CLASSIC and model != "mexclp")
    start_compiling()
    solve = _by_search if model == "recommended" else _by_model
    solution = solve(sites, choices, parameters, progress.part(0, 0.9))
    outcome = outcome_of(sites, solution.located.plan, parameters, progress.part(0.9, 1))
    return result_of(parameters, solution, outcome)


def _by_search(
    sites: Sites, choices: Choices, parameters: LocateParameters, progress: Progress
) -> Solution:
    seconds = 0.9 * (parameters.time_limit or _SEARCH_SECONDS)
    calls = int(calls_within(sites.wide, 0.8 * seconds))
    if not parameters.time_limit:  # a slow machine may then take longer for the same answer
        seconds *= 2
    deadline = Deadline(left_of(seconds, setting_up_seconds(sites.wide)), progress)
    located, start = recommend(
        sites,
        choices,
        goal=parameters.goal,
        busy=parameters.busy_fraction or sites.expected_busy,
        calls=calls,
        seed=parameters.seed,
        workers=parameters.workers,
        deadline=deadline,
    )
    return Solution(located, start=start)


def _by_model(
    sites: Sites, choices: Choices, parameters: LocateParameters, progress: Progress
) -> Solution:
    model, busy = parameters.model, parameters.busy_fraction
    seconds = 0.9 * (parameters.time_limit or _MODEL_SECONDS)
    deadline = Deadline(left_of(seconds, setting_up_seconds(sites.wide)), progress)
    if model == "mexclp" and busy is None:
        located, busy = with_simulated_busy(
            sites, choices, effort_of(parameters), errors_of, deadline
        )
    elif model in CLASSIC:
        located = solve_classic(model, sites, choices, deadline, busy or 0.0)
    else:
        given = (parameters, parameters.seed, parameters.workers, deadline)
        located = solver.solve(sites.system, choices, model, *given)
    return Solution(located, busy if model == "mexclp" else None)

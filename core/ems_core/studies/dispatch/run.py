"""Which units should be sent? A plan that may pass over the closest, its check, and run cards."""

from dataclasses import replace
from math import inf

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.dispatch.build import Problem, problem_of, usual_sent
from ems_core.dispatch.exact.optimum import within_limit
from ems_core.dispatch.grids import random_grid
from ems_core.dispatch.model import DispatchModel
from ems_core.dispatch.run_cards import following, remembered
from ems_core.dispatch.solve import Solved, Wanted, solve
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.dispatch_plans.check import Check, check_dispatch
from ems_core.simulation.runs import Effort
from ems_core.studies.dispatch.parameters import DispatchParameters, too_many
from ems_core.studies.dispatch.report import grid_result, scenario_result

_SECONDS = 40.0
_EXACT_SECONDS = 1800.0  # for an exact method that was asked for by name
_CHECK_SECONDS = 30.0
_FEWEST_CALLS = 200


def run(scenario: Scenario | None, parameters: DispatchParameters, progress: Progress) -> Result:
    usual = _EXACT_SECONDS if parameters.policy in ("optimal", "osi") else _SECONDS
    deadline = Deadline(parameters.time_limit or usual, progress)
    if parameters.region == "grid":
        return grid_result(parameters, _on_grid(parameters, deadline))
    if scenario is None:
        raise InputError("Give a scenario, or ask for a random grid (--region grid).")
    progress.report(0, "Working out the chances of being late")
    problem = problem_of(
        scenario,
        sent=parameters.sent or usual_sent(scenario),
        correlation=parameters.correlation,
        outside_minutes=parameters.outside_minutes,
        most_areas=parameters.areas,
        progress=progress,
    )
    solved = _solved(
        problem.model,
        problem.uncorrelated,
        parameters,
        deadline.part(0.65 if parameters.calls else 1, progress.part(0.05, 0.55)),
    )
    left = deadline.seconds_left
    if not parameters.time_limit and parameters.calls <= DispatchParameters().calls:
        left = min(left, _CHECK_SECONDS)
    checked = _checked(problem, solved, parameters, Deadline(left, progress.part(0.55, 1)))
    return scenario_result(scenario, parameters, problem, solved, checked)


def _solved(
    model: DispatchModel,
    uncorrelated: DispatchModel | None,
    parameters: DispatchParameters,
    deadline: Deadline,
) -> Solved:
    if parameters.policy in ("optimal", "osi") and not within_limit(model):
        raise too_many(parameters.policy, int(model.units.sum()), len(model.units))
    delay = inf if parameters.region == "grid" else parameters.longest_delay
    wanted = Wanted(parameters.policy, parameters.fall_backs, delay, parameters.seed)
    return solve(model, uncorrelated, wanted, deadline)


def _checked(
    problem: Problem, solved: Solved, parameters: DispatchParameters, deadline: Deadline
) -> Check | None:
    """The plan and then its cards. Cancel keeps the plan."""
    if not parameters.calls:
        return None
    plans = solved.choose, remembered(following(problem.model, solved.lists))
    effort = Effort(calls=max(parameters.calls, _FEWEST_CALLS), seed=parameters.seed)
    try:
        return check_dispatch(problem, plans, solved.closest_first, effort, deadline)
    except Cancelled:
        return None


def _on_grid(parameters: DispatchParameters, deadline: Deadline) -> Solved:
    side, units, sent = parameters.grid_side, parameters.grid_units, parameters.sent or 2
    if units > side**2:
        raise InputError(f"A grid of side {side} has room for {side**2} units. Give it fewer.")
    grid = side, units, parameters.grid_load, parameters.grid_target, parameters.seed
    model, blind = random_grid(*grid, correlation=parameters.correlation, sent=sent), None
    if sent == 2 and parameters.correlation:
        blind = replace(model, late=random_grid(*grid, correlation=0.0).late)
    return _solved(model, blind, parameters, deadline)

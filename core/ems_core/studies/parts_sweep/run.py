"""When do moves and early replacement pay? The five policies as load, levels and costs change."""

from functools import partial

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.progress import Progress
from ems_core.maintenance.parts.build import select
from ems_core.maintenance.parts.network import Network
from ems_core.maintenance.parts.solve import solve_by_rule, solve_exactly
from ems_core.maintenance.parts.states import fits, require_fit
from ems_core.maintenance.parts.sweep import Case, by_costs, by_levels, by_load, solve_cases
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.parts_sweep.parameters import PartsSweepParameters
from ems_core.studies.parts_sweep.report import result_of

_USUAL_STATES = 60_000  # a few seconds for each case


def run(scenario: Scenario, parameters: PartsSweepParameters, progress: Progress) -> Result:
    progress.report(0, "Working out the network")
    selection = select(
        scenario, parameters.only_machines, parameters.only_warehouses, parameters.stock
    )
    cases = _cases(selection.network, parameters)
    exact = _is_exact(cases, parameters.method)
    by_rule = partial(
        solve_by_rule, seed=parameters.seed, runs=parameters.runs, workers=parameters.workers
    )
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress)
    points = solve_cases(cases, solve_exactly if exact else by_rule, deadline)
    return result_of(scenario, parameters, selection, points, len(cases), exact)


def _cases(network: Network, parameters: PartsSweepParameters) -> list[Case]:
    cases = []
    if "load" in parameters.vary:
        cases += by_load(network, parameters.loads)
    if "levels" in parameters.vary:
        cases += by_levels(network, parameters.levels)
    if "costs" in parameters.vary:
        cases += by_costs(network, parameters.early_costs, parameters.move_costs)
    return cases


def _is_exact(cases: list[Case], method: str) -> bool:
    """One method for all, so that a change along a curve is never a change of method."""
    largest = max((case.network for case in cases), key=lambda network: network.levels)
    if method == "exact":
        require_fit(largest)
        return True
    return method == "auto" and fits(largest, _USUAL_STATES)

"""How should spare parts be run? The exact optimum where it fits, and otherwise a tuned rule."""

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.progress import Progress
from ems_core.maintenance.parts.build import select
from ems_core.maintenance.parts.simpler import costed_rule, costed_table
from ems_core.maintenance.parts.solve import solve_by_rule, solve_exactly
from ems_core.maintenance.parts.states import fits
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.parts.parameters import PartsParameters
from ems_core.studies.parts.report import result_of


def run(scenario: Scenario, parameters: PartsParameters, progress: Progress) -> Result:
    progress.report(0, "Working out the network")
    selection = select(
        scenario, parameters.only_machines, parameters.only_warehouses, parameters.stock
    )
    network, method = selection.network, parameters.method
    seed, runs, workers = parameters.seed, parameters.runs, parameters.workers
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress)
    if method == "exact" or (method == "auto" and fits(network)):
        answer = solve_exactly(network, deadline.part(1, progress.part(0, 0.75)))
    else:
        answer = solve_by_rule(network, deadline, seed=seed, runs=runs, workers=workers)
    if answer.chain is None:
        return result_of(scenario, parameters, selection, answer)
    progress.report(0.75, "Writing the table")
    name = answer.within(parameters.policy)
    table, rule = costed_table(answer.chain, name, answer.solutions[name]), None
    if parameters.gap and not deadline.over:
        time = deadline.part(1, progress.part(0.8, 1))
        rule = costed_rule(answer.chain, name, time, seed=seed, runs=runs, workers=workers)
    return result_of(scenario, parameters, selection, answer, table, rule)

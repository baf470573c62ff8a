"""How close to the best are the engineers' rules?"""

from math import inf

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.maintenance.exact.contest import contest
from ems_core.maintenance.exact.departures import departures
from ems_core.maintenance.exact.optimum import evaluate, solve
from ems_core.maintenance.exact.part import part_of
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.engineers_exact.parameters import EngineersExactParameters
from ems_core.studies.engineers_exact.report import Found, result_of


def run(scenario: Scenario, parameters: EngineersExactParameters, progress: Progress) -> Result:
    deadline = Deadline(parameters.time_limit or inf)
    timed = deadline.cancelling(progress)
    try:
        return result_of(_find(scenario, parameters, timed), parameters)
    except Cancelled:
        progress.check()
        raise InputError(
            f"The best policy was not found within {parameters.time_limit:g} s. Allow more time, "
            "or use a longer time step."
        ) from None


def _find(scenario: Scenario, asked: EngineersExactParameters, progress: Progress) -> Found:
    part = part_of(
        scenario, asked.only_machines, asked.only_bases, asked.engineer_count, asked.keep_workload
    )
    step = asked.step_minutes or part.automatic_step()
    part.require_solvable(step)
    network = part.in_steps(step, asked.delay_cost, asked.discount)
    optimum = solve(network, progress.part(0, 0.7))
    best = evaluate(network, optimum.policy(progress), progress)
    if best.abandons:
        raise InputError(
            f"At a cost of {network.delay_cost:.3g} for each step beyond the target, it is "
            "cheapest to leave a machine broken for good, as it then fails no more. Raise that "
            "cost (--delay-cost), or if the engineers cannot keep up, take more of them or fewer "
            "machines."
        )
    found = Found(part, step, optimum, best, departures(part, optimum, best, progress), [])
    try:
        for entry in contest(part, network, progress.part(0.7, 1)):
            found.entries.append(entry)
    except Cancelled:
        if not found.entries:
            raise
    return found

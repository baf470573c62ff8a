"""How well does a plan perform? Simulates it, beside today's plan if it is another."""

from collections.abc import Sequence

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.registry import RELOCATIONS
from ems_core.simulation.runs import simulate
from ems_core.studies.shared.plans import effort_of, plan_of
from ems_core.studies.shared.wording import TODAY, plan_name
from ems_core.studies.simulate.parameters import SimulateParameters
from ems_core.studies.simulate.report import report


def run(scenario: Scenario, parameters: SimulateParameters, progress: Progress) -> Result:
    searches = parameters.relocation and RELOCATIONS[parameters.relocation].searches
    prepares = 0.6 if searches else 0.0
    deadline = Deadline(left_of(parameters.time_limit or NO_LIMIT), progress.part(prepares, 1))
    first_part = deadline.part(0.7, progress.part(0, prepares))
    plan, notes = plan_of(scenario, parameters, effort_of(parameters), first_part)
    return result_of(scenario, parameters, plan, deadline, notes)


def result_of(
    scenario: Scenario,
    parameters: SimulateParameters,
    plan: Plan,
    deadline: Deadline,
    notes: Sequence[str] = (),
) -> Result:
    name = plan_name(plan)
    plans = {name: plan} if name == TODAY else {name: plan, TODAY: Plan()}
    measured = simulate(scenario, list(plans.values()), effort_of(parameters), deadline)
    return report(scenario, parameters, plan, dict(zip(plans, measured, strict=True)), notes)

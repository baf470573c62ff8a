"""Simulates a policy written in Python, on the SimPy engine."""

from dataclasses import replace
from typing import Any

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.checks import require_usable
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.views import ChoosePosts, ChooseUnit
from ems_core.studies.shared.plans import effort_of, plan_of
from ems_core.studies.simulate.parameters import SimulateParameters
from ems_core.studies.simulate.run import result_of


def simulate_policy(
    scenario: Scenario,
    *,
    choose_unit: ChooseUnit | None = None,
    choose_posts: ChoosePosts | None = None,
    progress: Progress | None = None,
    **settings: Any,
) -> Result:
    """As the `simulate` study, with its dispatch or its relocation replaced by a function."""
    parameters = SimulateParameters.parse({"calls": 20_000, **settings, "engine": "simpy"})
    if choose_unit and (parameters.dispatch != "closest" or parameters.divert):
        raise InputError("choose_unit takes the place of dispatch and divert. Leave those out.")
    if choose_posts and (parameters.relocation or parameters.table):
        raise InputError("choose_posts takes the place of relocation and table. Leave those out.")
    require_usable(scenario)
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress)
    with scenario.words.speaking():
        plan, notes = plan_of(scenario, parameters, effort_of(parameters), deadline)
        plan = replace(plan, choose_unit=choose_unit, choose_posts=choose_posts)
        result = result_of(scenario, parameters, plan, deadline, notes)
    return result.model_copy(update={"repeatable": not (choose_unit or choose_posts)})

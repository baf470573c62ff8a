"""How many units should be sent? A rule by the number available, beside always sending one."""

from dataclasses import fields

import numpy as np

from ems_core.base.progress import Progress
from ems_core.dispatch.how_many.inputs import Inputs, Overrides, inputs_of
from ems_core.dispatch.how_many.model import Solution, Terms, late_by_count, solve_by_count
from ems_core.dispatch.how_many.stations import solve_by_station
from ems_core.results.parts import Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.how_many.parameters import HowManyParameters
from ems_core.studies.how_many.report import result_of, who_goes


def run(scenario: Scenario, parameters: HowManyParameters, progress: Progress) -> Result:
    progress.report(0, "Working out the demand")
    given = {field.name: getattr(parameters, field.name) for field in fields(Overrides)}
    inputs = inputs_of(scenario, Overrides(**given))
    solution, more_tables = _solve(scenario, inputs, parameters, progress.part(0.1, 1))
    return result_of(scenario, parameters, inputs, solution, more_tables)


def _solve(
    scenario: Scenario, inputs: Inputs, given: HowManyParameters, progress: Progress
) -> tuple[Solution, tuple[Table, ...]]:
    terms = Terms(inputs.return_chance, given.discount, given.unit_cost, given.may_send_none)
    if given.model == "count":
        by_unit = np.repeat(inputs.late, inputs.units, axis=0)
        late = late_by_count(by_unit, inputs.shares, progress.part(0, 0.7))
        progress.report(0.7, "Finding the rule")
        return solve_by_count(late, terms, progress, held=given.miss_next), ()
    heads, areas = np.unique(inputs.first_due, return_inverse=True)
    plan = solve_by_station(
        inputs.units, inputs.late, inputs.shares, areas, terms, progress, given.time_limit
    )
    names = [scenario.stations[row].name or scenario.stations[row].id for row in inputs.stations]
    places = ["Anywhere"] if len(heads) == 1 else [names[head] for head in heads]
    return plan.solution, (who_goes(plan, names, places),)

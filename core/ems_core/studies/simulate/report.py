"""Words the result of `simulate`."""

from collections.abc import Sequence
from typing import Any

from ems_core.base.vocabulary import EMERGENCY_WORDS
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.registry import relocation_of
from ems_core.studies.shared import evidence
from ems_core.studies.shared.plans import effort_of
from ems_core.studies.shared.wording import TODAY, plan_name, sheets_of
from ems_core.studies.simulate.parameters import SimulateParameters
from ems_core.studies.study import provenance


def report(
    scenario: Scenario,
    parameters: SimulateParameters,
    plan: Plan,
    named: dict[str, Measures],
    notes: Sequence[str],
) -> Result:
    """`named` has the plan's measures under its name, and then today's if that is another."""
    name, effort = plan_name(plan), effort_of(parameters)
    measures, today = named[name], None if name == TODAY else named[TODAY]
    subject = (
        "With this table" if plan.tables else "With this plan" if today else "Under today's plan"
    )
    return Result(
        study="simulate",
        title=f"Simulation: {name[0].lower()}{name[1:]}",
        summary=evidence.finding(subject, measures, today),
        data=_data(plan, measures, today),
        provenance=provenance(scenario, parameters),
        figures=evidence.figures_of(measures, today),
        sheets=sheets_of(scenario, plan),
        tables=evidence.tables_of(measures, today),
        charts=evidence.charts_of(named),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=evidence.layers_of(named),
        notes=(*notes, *evidence.notes_of(measures, effort, today is not None)),
    )


def _data(plan: Plan, measures: Measures, today: Measures | None) -> dict[str, Any]:
    data = evidence.data_of(measures)
    with EMERGENCY_WORDS.speaking():  # scripts get the same name for every service
        data["plan"] = plan_name(plan)
    if limits := relocation_of(plan).limits:
        data["rule"] = {"relocation": plan.relocation, **limits(plan)}
    if today:
        data["today"] = evidence.data_of(today)
    return data

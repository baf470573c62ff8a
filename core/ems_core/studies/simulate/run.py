"""How well does a plan perform? Simulates it, beside today's plan if it is another."""

from collections.abc import Sequence

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import simulate
from ems_core.studies.shared import evidence
from ems_core.studies.shared.plans import effort_of, plan_of
from ems_core.studies.shared.wording import TODAY, plan_name, sheets_of
from ems_core.studies.simulate.parameters import SimulateParameters
from ems_core.studies.study import provenance


def run(scenario: Scenario, parameters: SimulateParameters, progress: Progress) -> Result:
    prepares = 0.6 * (parameters.relocation in ("mcrp", "mexcrp", "dmexclp-tuned"))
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
    effort, name = effort_of(parameters), plan_name(plan)
    plans = {name: plan} | ({} if name == TODAY else {TODAY: Plan()})
    named = dict(
        zip(plans, simulate(scenario, list(plans.values()), effort, deadline), strict=True)
    )
    measures, today = named[name], None if name == TODAY else named[TODAY]
    subject = (
        "With this table" if plan.tables else "With this plan" if today else "Under today's plan"
    )
    data = evidence.data_of(measures) | {"plan": name}
    if plan.relocation == "dmexclp":  # the limits in force, which may have been tuned
        limits = {"longest_return": plan.longest_return, "longest_move": plan.rule.longest}
        data["rule"] = {"relocation": "dmexclp", "least_gain": plan.least_gain, **limits}
    return Result(
        study="simulate",
        title=f"Simulation: {name[0].lower()}{name[1:]}",
        summary=evidence.finding(subject, measures, today),
        data=data | ({"today": evidence.data_of(today)} if today else {}),
        provenance=provenance(scenario, parameters),
        figures=evidence.figures_of(measures, today),
        sheets=sheets_of(scenario, plan),
        tables=evidence.tables_of(measures, today),
        charts=evidence.charts_of(named),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=evidence.layers_of(named),
        notes=(*notes, *evidence.notes_of(measures, effort, today is not None)),
    )

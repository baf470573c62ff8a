"""Which plan is better? Simulates several on the same calls, each in its own scenario."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import EMERGENCY_WORDS, say
from ems_core.checks import require_usable
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.registry import RELOCATIONS
from ems_core.simulation.runs import Effort, simulate
from ems_core.simulation.warm import start_compiling, warm_up
from ems_core.studies.compare.parameters import CompareParameters, usual_plans
from ems_core.studies.compare.report import result_of
from ems_core.studies.shared.comparison.plans import ComparedPlan
from ems_core.studies.shared.comparison.verdict import JUDGED_BY, Contest, Entry
from ems_core.studies.shared.fleets import Fleets
from ems_core.studies.shared.plans import effort_of, penalty_extras, plan_of
from ems_core.travel.reach import staying_units

_USUAL_SECONDS = 5.0  # to solve each table of the usual line-up


def run(scenario: Scenario, parameters: CompareParameters, progress: Progress) -> Result:
    given = _line_up(scenario, parameters)
    scenarios = [_scenario_of(scenario, one, parameters.replay) for one in given]
    # One yardstick for all plans, or their penalties could not be compared.
    effort = effort_of(parameters, penalty_extras(given[0].penalty_shape))
    start_compiling()
    chosen = [RELOCATIONS[one.relocation] for one in given if one.relocation]
    if any(policy.searches and policy.live for policy in chosen):
        warm_up(progress.part(0, 0.05), live=True)  # not to be held against the time limit
    slow = sum(_searches(one) for one in given)
    share = 0.5 if slow else 0.0
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress.part(share, 1))
    seconds = min(
        0.6 * deadline.seconds_left, NO_LIMIT if parameters.plans else slow * _USUAL_SECONDS
    )
    made = list(_made(given, scenarios, effort, Deadline(seconds, progress.part(0, share))))
    measured = simulate(scenarios, [plan for plan, _ in made], effort, deadline)
    with EMERGENCY_WORDS.speaking():
        names = [one.name for one in _line_up(scenario, parameters)]
    entries = [
        Entry(one, plan, measures, tuple(notes), name)
        for one, (plan, notes), measures, name in zip(given, made, measured, names, strict=True)
    ]
    contest = Contest(tuple(entries), JUDGED_BY[parameters.measure])
    return result_of(
        scenario, parameters.changed(plans=_recorded(given, parameters)), contest, effort
    )


def _searches(plan: ComparedPlan) -> bool:
    return plan.relocation is not None and RELOCATIONS[plan.relocation].searches


def _line_up(scenario: Scenario, parameters: CompareParameters) -> list[ComparedPlan]:
    """The baseline first, and each plan with a name of its own."""
    plans = list(parameters.plans or usual_plans(scenario))
    if not parameters.plans:
        require_usable(scenario)
        only_volunteers = bool(staying_units(scenario, False).all())
        plans = [plan.changed(move_volunteers=only_volunteers) for plan in plans]
    if parameters.today:
        at = next((at for at, plan in enumerate(plans) if plan.is_today), None)
        plans.insert(0, ComparedPlan() if at is None else plans.pop(at))
    if len(plans) < 2:
        raise InputError("There is only one plan, and nothing to compare it with. Add another.")
    alike = Counter(plan.label for plan in plans)
    names: list[str] = []
    for plan in plans:
        details = plan.changed_settings() if alike[plan.label] > 1 and not plan.name else []
        name = wanted = ", ".join([plan.label, *details])
        for number in range(2, len(plans) + 2):
            if name in names:
                name = f"{wanted} ({number})"
        names.append(name)
    return [plan.changed(name=name) for plan, name in zip(plans, names, strict=True)]


def _recorded(given: list[ComparedPlan], parameters: CompareParameters) -> list[ComparedPlan]:
    """The plans that give this line-up again: today's is left out if it was added."""
    added = parameters.today and not any(plan.is_today for plan in parameters.plans)
    return given[1:] if added else given


@contextmanager
def _naming(plan: ComparedPlan) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f'Plan "{plan.name}": {error}') from None


def _scenario_of(scenario: Scenario, plan: ComparedPlan, replay: bool) -> Scenario:
    with _naming(plan):
        if plan.scenario is not None:
            if plan.scenario.scenario is None:
                raise InputError(
                    f'Its scenario "{plan.scenario.name}" is not in this project, and a result '
                    "keeps only its name. Import that scenario, or compare the plans anew."
                )
            scenario = plan.scenario.scenario
        if plan.units is not None:
            scenario = Fleets(scenario).of_size(plan.units)
        require_usable(scenario)
        if replay and scenario.recorded is None:
            raise InputError(
                say("Its scenario has no recorded {calls} to replay. Import {a_call} list.")
            )
    return scenario


def _made(
    given: Sequence[ComparedPlan], scenarios: Sequence[Scenario], effort: Effort, time: Deadline
) -> Iterator[tuple[Plan, list[str]]]:
    """The plans that need solving or tuning share the time."""
    total, done = max(sum(_searches(one) for one in given), 1), 0
    for one, scenario in zip(given, scenarios, strict=True):
        time.progress.check()
        progress = time.progress.part(done / total, (done + 1) / total, f"Preparing: {one.name}")
        progress.report(0)
        with _naming(one):
            made = plan_of(scenario, one, effort, time.part(1 / max(total - done, 1), progress))
        if _searches(one):
            done += 1
        yield made

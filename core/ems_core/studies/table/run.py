"""Where should available units wait? Makes a compliance table and simulates it beside today."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.maintenance.benchmarks import simulated_busy_minutes
from ems_core.relocation.problems import Problem, Wishes, problems_of
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate
from ems_core.simulation.warm import is_compiled, start_compiling
from ems_core.studies.shared.plans import effort_of, operating_plan, widest_rule
from ems_core.studies.study import provenance
from ems_core.studies.table.curve import Curve
from ems_core.studies.table.parameters import TableParameters
from ems_core.studies.table.report import Outcome, result_of
from ems_core.tuning.budget import calls_within
from ems_core.tuning.making import Made, by_model, by_search
from ems_core.tuning.tables import with_tables

_SECONDS = {"model": 60.0, "best": 18.0, "full": 14.0, "limited": 35.0, "freed-only": 55.0}
_LAST_LOOK_SECONDS = 0.3  # after Cancel, for a rough score of the best table so far


def run(scenario: Scenario, parameters: TableParameters, progress: Progress) -> Result:
    searched = parameters.method == "recommended"
    if parameters.max_moves_per_call is not None and not searched:
        raise InputError(
            say(
                "A limit on {move_ups} per {call} needs the recommended method. Choose that "
                "method, or limit the moves by level, post or distance."
            )
        )
    asked, parameters = parameters, _with_busy_time(scenario, parameters, progress)
    problems = problems_of(scenario, Wishes(**parameters.model_dump(include=set(vars(Wishes())))))
    start_compiling()
    seconds = parameters.time_limit or _usual_seconds(parameters)
    base = operating_plan(parameters)
    if searched:
        made = _search(scenario, problems, parameters, 0.9 * seconds, progress.part(0, 0.9))
    else:
        solving = Deadline(left_of(0.9 * seconds), progress.part(0, 0.8))
        made = by_model(problems, base, parameters.method, parameters.penalty, solving)
    plan = with_tables(base, scenario, problems, made.tables, made.rule)
    effort, share = effort_of(parameters), 0.9 if searched else 0.8
    limit = max(0.1 * seconds, 1.0) if parameters.time_limit else NO_LIMIT
    asked_for_calls = parameters.calls != Effort().calls
    scoring = Deadline(NO_LIMIT if asked_for_calls else limit, progress.part(share, 0.96))
    scores = _score(scenario, plan, effort, scoring)
    others = [with_tables(base, scenario, problems, p.tables, p.rule) for p in made.curve]
    calls = int(calls_within(scenario, 0.012 * seconds) + 100)
    drawing = Deadline(limit / 2, progress.part(0.96, 1))
    curve = _curve(scenario, others, replace(effort, calls=min(calls, effort.calls)), drawing)
    if scores and curve:
        curve = [*(point for point in curve if point[0].rule != plan.rule), (plan, scores[0])]
        curve.sort(key=lambda point: point[1].value("moves_per_call"))
    result = result_of(scenario, parameters, Outcome(problems, made, plan, scores, curve))
    return result.changed(provenance=provenance(scenario, asked))


def _search(
    scenario: Scenario,
    problems: Sequence[Problem],
    parameters: TableParameters,
    seconds: float,
    progress: Progress,
) -> Made:
    calls = calls_within(scenario, seconds)
    if not parameters.time_limit:  # a slow machine may then take longer for the same answer
        seconds *= 2
    return by_search(
        scenario,
        problems,
        operating_plan(parameters),
        widest=widest_rule(parameters),
        most_moves=parameters.max_moves_per_call,
        any_rule=parameters.any_rule,
        calls=calls,
        seed=parameters.seed,
        workers=parameters.workers,
        deadline=Deadline(left_of(seconds), progress),
    )


def _usual_seconds(parameters: TableParameters) -> float:
    if parameters.method != "recommended":
        return _SECONDS["model"]
    if parameters.max_moves_per_call is not None:
        return _SECONDS["limited"]
    if parameters.any_rule:
        return _SECONDS["best"]
    return _SECONDS["freed-only" if parameters.compliance == "freed-only" else "full"]


def _with_busy_time(
    scenario: Scenario, parameters: TableParameters, progress: Progress
) -> TableParameters:
    """A service network's queue needs its busy time, which today's plan gives when simulated."""
    if not scenario.is_maintenance or parameters.busy_minutes:
        return parameters
    deadline = Deadline(NO_LIMIT, progress.part(0, 0))
    minutes = simulated_busy_minutes(scenario, parameters.seed, parameters.workers, deadline)
    return parameters.changed(busy_minutes=minutes or None)


def _score(scenario: Scenario, plan: Plan, effort: Effort, deadline: Deadline) -> list[Measures]:
    """The table's measures and today's, on calls that no search has seen; or none."""
    with suppress(Cancelled):
        return simulate(scenario, [plan, Plan()], effort, deadline)
    if not is_compiled():
        return []
    calls = min(effort.calls, max(int(calls_within(scenario, _LAST_LOOK_SECONDS) / 4), 100))
    return simulate(
        scenario, [plan, Plan()], replace(effort, calls=calls), Deadline(_LAST_LOOK_SECONDS)
    )


def _curve(scenario: Scenario, plans: list[Plan], effort: Effort, deadline: Deadline) -> Curve:
    with suppress(Cancelled):
        if plans:
            return list(zip(plans, simulate(scenario, plans, effort, deadline), strict=True))
    return []

"""Where should available units wait? Makes a compliance table and simulates it beside today."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.base.words import show
from ems_core.maintenance.benchmarks import simulated_busy_minutes
from ems_core.relocation.problems import Problem, Wishes, problems_of, shared_name_warnings
from ems_core.results.parts import Chart, Column, FollowUp, Series, Table
from ems_core.results.result import Result
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import FULL, Plan
from ems_core.simulation.runs import Effort, simulate
from ems_core.simulation.warm import is_compiled, start_compiling
from ems_core.studies.shared import evidence
from ems_core.studies.shared.gap import gap_of, gap_words
from ems_core.studies.shared.operating import OperatingParameters
from ems_core.studies.shared.plans import effort_of, operating_plan
from ems_core.studies.shared.wording import TODAY, rule_name, sheets_of
from ems_core.studies.study import provenance
from ems_core.studies.table.making import Made, by_model, by_search
from ems_core.studies.table.parameters import TableParameters
from ems_core.tuning.budget import calls_within
from ems_core.tuning.tables import with_tables

_SECONDS = {"model": 60.0, "best": 18.0, "full": 14.0, "limited": 35.0, "freed-only": 55.0}
_LAST_LOOK_SECONDS = 0.3  # after Cancel, for a rough score of the best table so far
_STOPS = {"time-limit": "The time limit", "cancelled": "Cancel"}
_WORSE = "Warning: in simulation, more calls were late with this table than under today's plan."
_KEEP_TODAY = (
    "Keep today's plan: no table and rule that were tried did as well. Try a longer time limit or "
    "a table for each district, or look for "
    'better home stations with "Where should stations and units go?".'
)
_TRY_OTHER_RULES = (
    'Another rule for moving may do better. Set "Who moves" to "Whatever works best" '
    "(--compliance best), with the recommended method and no limit on moves."
)
Curve = list[tuple[Plan, Measures]]


def run(scenario: Scenario, parameters: TableParameters, progress: Progress) -> Result:
    searched = parameters.method == "recommended"
    if parameters.max_moves_per_call is not None and not searched:
        raise InputError(
            "A limit on move-ups per call needs the recommended method. Choose that method, or "
            "limit the moves by level, post or distance."
        )
    asked, parameters = parameters, _with_busy_time(scenario, parameters, progress)
    problems = problems_of(scenario, Wishes(**parameters.model_dump(include=set(vars(Wishes())))))
    start_compiling()
    seconds = parameters.time_limit or _usual_seconds(parameters)
    if searched:
        made = by_search(scenario, problems, parameters, 0.9 * seconds, progress.part(0, 0.9))
    else:
        solving = Deadline(left_of(0.9 * seconds), progress.part(0, 0.8))
        made = by_model(problems, parameters, solving)
    base = operating_plan(parameters)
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
    result = _result(scenario, parameters, problems, made, plan, scores, curve)
    return result.changed(provenance=provenance(scenario, asked))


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


def _result(
    scenario: Scenario,
    parameters: TableParameters,
    problems: Sequence[Problem],
    made: Made,
    plan: Plan,
    scores: list[Measures],
    curve: Curve,
) -> Result:
    shares = [problem.share for problem in problems]
    objective, bound = (
        float(np.average(v, weights=shares)) for v in (made.objectives, made.bounds)
    )
    each = zip(plan.tables, made.objectives, made.bounds, made.busy, strict=True)
    if scores and curve:
        curve = [*(point for point in curve if point[0].rule != plan.rule), (plan, scores[0])]
        curve.sort(key=lambda point: point[1].value("moves_per_call"))
    data = {
        "levels": _levels(plan.tables[0]),
        "objective": objective,
        "bound": bound,
        "gap": gap_of(objective, bound),
        "status": made.status,
        "method": parameters.method,
        "rule": _rule_settings(plan),
        "tables": [
            _table_data(t) | {"objective": o, "bound": b, "busy_fraction": q} for t, o, b, q in each
        ],
        "simulated": evidence.data_of(scores[0]) if scores else None,
        "today": evidence.data_of(scores[1]) if scores else None,
        "curve": [_point_data(*point) for point in curve],
    }
    result = Result(
        study="table",
        title="Compliance table",
        summary="This is the best table found before Cancel. It has not been simulated.",
        data=data,
        provenance=provenance(scenario, parameters),
        sheets=sheets_of(scenario, plan),
        notes=(
            *shared_name_warnings(scenario, (*parameters.pinned, *parameters.barred)),
            *_rule_note(parameters, plan),
            _method_note(parameters, made, objective, bound),
        ),
    )
    if not scores:
        return result
    named = {"This table": scores[0], TODAY: scores[1]}
    over = scores[0].value("moves_per_call") > (parameters.max_moves_per_call or np.inf)
    better = _better_rule(curve, scores[0])
    low = scores[0].estimate("late_share").low
    clearly = better and any(other.estimate("late_share").high < low for _, other in curve)
    hint = " A rule with fewer move-ups does better: see the notes." if clearly else ""
    worse = scores[0].minus(scores[1], "late_share").low > 0
    gains = scores[0].minus(scores[1], "late_share").high < 0
    chosen = parameters.any_rule and plan.rule != FULL
    rule = f' Its rule is "{rule_name(plan.rule)}".' * chosen
    # A sheet travels without the summary, so it carries the warning itself.
    sheets = [one.changed(rules=(*[_WORSE] * worse, *one.rules)) for one in result.sheets]
    return result.changed(
        summary=evidence.finding("With this table", *scores) + rule + hint,
        sheets=tuple(sheets),
        figures=evidence.figures_of(*scores),
        tables=(*_curve_table(curve), *evidence.tables_of(*scores)),
        charts=(*_curve_chart(parameters, curve, scores), *evidence.charts_of(named)),
        zones=tuple(zone.id for zone in scenario.zones),
        layers=evidence.layers_of(named),
        notes=(
            *["On fresh calls the table made more move-ups than the limit allows."] * over,
            *filter(None, [better]),
            *[_KEEP_TODAY] * (worse and parameters.any_rule),
            *[_TRY_OTHER_RULES] * (not gains and not parameters.any_rule),
            *result.notes,
            *evidence.notes_of(scores[0], effort_of(parameters), compared=True),
        ),
    )


def _levels(table: ComplianceTable) -> dict[str, dict[str, int]]:
    return {str(level): table.level(level) for level in range(1, table.size + 1)}


def _table_data(table: ComplianceTable) -> dict[str, Any]:
    return {"unit_type": table.unit_type, "period": table.period, "levels": _levels(table)}


def _rule_settings(plan: Plan) -> dict[str, Any]:
    """The settings with which `simulate` works a table by this plan's rule."""
    rule, freed_only = plan.rule, plan.rule.freed_only
    seldom = {"post_within": rule.within, "busy_minutes": plan.busy_minutes}
    return {
        "compliance": "freed-only" if freed_only else "full",
        "move_level": None if freed_only else rule.level,
        "move_posts": rule.posts,
        "longest_move": rule.longest,
    } | {key: value for key, value in seldom.items() if value}


def _point_data(plan: Plan, measures: Measures) -> dict[str, Any]:
    keys = ("late_share", "moves_per_call", "moves_per_day")
    tables = [_table_data(table) for table in plan.tables]
    return {key: evidence.number(measures.value(key)) for key in keys} | {
        "rule": _rule_settings(plan),
        "tables": tables,
    }


def _better_rule(curve: Curve, own: Measures) -> str:
    """A sentence on the best rule of the curve, if it is no later and makes fewer moves."""
    late, moves = own.value("late_share"), own.value("moves_per_day")
    plan, best = min(curve, key=lambda point: point[1].value("late_share"), default=(Plan(), own))
    if best.value("moves_per_day") >= 0.9 * moves or best.value("late_share") > late:
        return ""
    return (
        f'The rule "{rule_name(plan.rule)}" gave {show(best.value("late_share"), "share")} late '
        f'with {best.value("moves_per_day"):,.0f} move-ups a day: see "Lateness against move-ups".'
    )


def _curve_table(curve: Curve) -> list[Table]:
    columns = (
        Column(label="Rule"),
        Column(label="Calls reached late", format="share"),
        Column(label="Move-ups per day", format="rate"),
        Column(label="Move-ups per call", format="number"),
    )
    keys = ("late_share", "moves_per_day", "moves_per_call")
    rows = tuple((rule_name(p.rule), *evidence.numbers(map(m.value, keys))) for p, m in curve)
    return [Table(title="Fewer or more move-ups", columns=columns, rows=rows)] if rows[1:] else []


def _curve_chart(parameters: TableParameters, curve: Curve, scores: list[Measures]) -> list[Chart]:
    shared = parameters.model_dump(mode="json", include=set(OperatingParameters.model_fields))

    def points(label: str, measures: Sequence[Measures], plans: Sequence[Plan] = ()) -> Series:
        return Series(
            label=label,
            x=tuple(one.value("moves_per_day") for one in measures),
            y=tuple(one.value("late_share") for one in measures),
            follow_ups=tuple(map(follow_up, plans)),
        )

    def follow_up(plan: Plan) -> FollowUp:
        tables = {"table": [table.model_dump(mode="json") for table in plan.tables]}
        settings = shared | _rule_settings(plan) | tables | {"time_limit": None}
        return FollowUp(label=rule_name(plan.rule), study="simulate", parameters=settings)

    if len(curve) < 2:
        return []
    plans, measures = zip(*curve, strict=True)
    chart = Chart(
        title="Lateness against move-ups",
        kind="points",
        x_label="Move-ups per day",
        y_label="Calls reached late",
        y_format="share",
        series=(
            points("Tables with their rules", measures, plans),
            points("This table", scores[:1]),
            points(TODAY, scores[1:]),
        ),
    )
    return [chart]


def _rule_note(parameters: TableParameters, plan: Plan) -> list[str]:
    if not parameters.any_rule or plan.rule == FULL:
        return []
    given = _rule_settings(plan).items()
    flags = " ".join(f"--{key.replace('_', '-')} {v}" for key, v in given if v is not None)
    why = "did better than moving up at every change"
    why = why if plan.rule.within is None else "keeps freed units from long drives to their posts"
    return [
        f'The rule "{rule_name(plan.rule)}" was chosen, as it {why}. The figures hold under that '
        f"rule only: to score it from a file, add {flags}."
    ]


def _method_note(parameters: TableParameters, made: Made, objective: float, bound: float) -> str:
    busy = f"units busy {show(made.busy[0], 'share')} of the time"
    gap = gap_words(objective, bound)
    if parameters.method == "recommended":
        stop = f" {_STOPS[made.status]} ended the search early." if made.status in _STOPS else ""
        return (
            f"The table was chosen among several coverage models and improved on "
            f"{made.tuning_calls:,} simulated calls, none of them those reported.{stop} By the "
            f"model (MEXCRP, {busy}) it covers {objective:.2%} of calls, and no table more than "
            f"{bound:.2%}{gap}; the simulation is the better judge. No bound is known on the "
            "simulated share of late calls."
        )
    if parameters.method == "mexprep":
        worth = f"MEXPREP, with {busy}, expects a penalty of {objective:.4f}"
        limit = f"no table goes below {bound:.4f}"
    else:
        model = "MCRP" if parameters.method == "mcrp" else f"MEXCRP, with {busy},"
        worth, limit = f"{model} covers {objective:.2%} of calls", f"no table exceeds {bound:.2%}"
    if made.status == "optimal":
        return f"{worth}. The table is proven best for that model."
    return f"{worth}; {limit}{gap}. {_STOPS[made.status]} came before a proof."

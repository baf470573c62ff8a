"""The answer of the `engineers-exact` study."""

from dataclasses import asdict, dataclass
from math import isfinite
from typing import Any

from ems_core.base.words import counted, listed, show
from ems_core.maintenance.exact.contest import PAIRS, Entry
from ems_core.maintenance.exact.departures import Departure
from ems_core.maintenance.exact.optimum import Evaluation, Optimum
from ems_core.maintenance.exact.part import Part
from ems_core.results.parts import Chart, Figure, Series, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.studies.engineers_exact import notes
from ems_core.studies.engineers_exact.parameters import EngineersExactParameters
from ems_core.studies.engineers_exact.situations import Situation, situations
from ems_core.studies.study import provenance

_BEST = "The best policy"
_KEPT_WAITING = (
    "The best policy sometimes lets an overdue machine wait, as it is late already. If your "
    "contracts punish long waits, raise the cost of each step beyond the target."
)
_RULE_COLUMNS = (  # each key is that of the rule's JSON
    column("label", "Rule"),
    column("late", "Late", "share"),
    column("late_gap", "Gap to the best", "points"),
    column("mean_response_minutes", "Mean response", "minutes"),
    column("cost_per_1000_hours", "Cost per 1,000 hours", "number"),
)
_SITUATION_COLUMNS = (
    column("situation", "Situation"),
    column("best", "The best policy"),
    column("closest_first", "Closest first"),
)


@dataclass(frozen=True)
class Found:
    part: Part
    step: float
    optimum: Optimum
    best: Evaluation
    departures: list[Departure]
    entries: list[Entry]

    @property
    def best_rule(self) -> Entry:
        return min(self.entries, key=lambda entry: round(entry.evaluation.cost_per_step, 14))


def result_of(found: Found, parameters: EngineersExactParameters) -> Result:
    part, step, network = found.part, found.step, found.optimum.network
    best = _item(found, "optimal", _BEST, found.best)
    rules = [_item(found, e.key, e.label, e.evaluation) | _limits(e) for e in found.entries]
    ranked = [best, *sorted(rules, key=lambda item: round(item["cost_per_1000_hours"], 10))]
    times = notes.rounded_times(part, network)
    differing = situations(part, step, found.departures)
    ids = [place.id for place in part.places]
    stopped = f"Stopped early, after {len(rules)} of the {len(PAIRS)} rules."
    return Result(
        study="engineers-exact",
        title="The engineers' rules beside the best policy",
        summary=_summary(found),
        data={
            "machines": ids[: network.machines],
            "bases": ids[network.machines :],
            "homes": [ids[home] for home in part.homes],
            "failure_rate_factor": part.rate_factor,
            "step_minutes": step,
            "delay_cost": network.delay_cost,
            "discount": network.discount,
            "states": len(found.optimum.graph.states),
            "bellman_residual": found.optimum.residual,
            "optimal": best,
            "rules": rules,
            "situations": [asdict(situation) for situation in differing],
            "rounding": [{"time": t, "minutes": m, "steps": steps} for t, m, steps in times],
        },
        provenance=provenance(part.scenario, parameters),
        figures=_figures(found),
        tables=(
            _rules_table(ranked),
            *_situation_tables(differing),
            notes.rounding_table(times, step),
        ),
        charts=(_chart(ranked),),
        notes=(
            *([stopped] if len(rules) < len(PAIRS) else []),
            *notes.notes(part, network, step),
            *([_KEPT_WAITING] if any(s.keeps_overdue_waiting for s in differing) else []),
        ),
    )


def _item(found: Found, key: str, label: str, evaluation: Evaluation) -> dict[str, Any]:
    return {
        "rule": key,
        "label": label,
        "late": evaluation.late,
        "late_gap": round(evaluation.late - found.best.late, 10) + 0.0,
        "mean_response_minutes": evaluation.response_steps * found.step,
        "availability": evaluation.availability,
        "cost_per_failure": evaluation.cost,
        "cost_per_1000_hours": 60_000 * evaluation.cost_per_step / found.step,
        "discounted_cost": evaluation.start_value,
    }


def _limits(entry: Entry) -> dict[str, Any]:
    names = ("longest_return", "longest_move", "least_gain") if "rp5" in entry.key else ()
    limits = {name: getattr(entry.rule, name) for name in names}
    return {name: limit if isfinite(limit) else None for name, limit in limits.items()}


def _summary(found: Found) -> str:
    part, closest, rule = found.part, found.entries[0], found.best_rule
    sizes = (
        f"{counted(len(part.machines), 'machine')}, {counted(len(part.bases), 'base')} and "
        f"{counted(part.engineers, 'engineer')}"
    )
    bases = listed([place.label for place in part.places[len(part.machines) :]])
    where = f"With {sizes}" if part.is_whole else f"In a part around {bases} ({sizes})"
    words = (
        f"{where}, the best policy is late for {show(found.best.late, 'share')} of failures, and "
        f"closest first for {show(closest.evaluation.late, 'share')}."
    )
    if rule.evaluation.cost_per_step >= 0.995 * closest.evaluation.cost_per_step:
        return f"{words} No other rule does noticeably better than closest first."
    return f'{words} The best rule is "{rule.label}", with {show(rule.evaluation.late, "share")}.'


def _figures(found: Found) -> tuple[Figure, ...]:
    def figure(key: str, label: str, evaluation: Evaluation) -> Figure:
        return Figure(key=key, label=label, value=evaluation.late, format="share")

    return (
        figure("late_optimal", "Late, best policy", found.best),
        figure("late_best_rule", "Late, best rule", found.best_rule.evaluation),
        figure("late_closest_first", "Late, closest first", found.entries[0].evaluation),
    )


def _rules_table(ranked: list[dict[str, Any]]) -> Table:
    rows = [[item[one.key] for one in _RULE_COLUMNS] for item in ranked]
    return table_of("rules", "Rules", _RULE_COLUMNS, rows, leading=True)


def _situation_tables(found: list[Situation]) -> list[Table]:
    rows = tuple((f"{s.situation} {s.worth}", s.best, s.closest_first) for s in found)
    title = "Where the best policy differs"
    return [table_of("situations", title, _SITUATION_COLUMNS, rows)] if rows else []


def _chart(ranked: list[dict[str, Any]]) -> Chart:
    late = tuple(item["late"] for item in ranked)
    return Chart(
        key="late_by_rule",
        title="Late by rule",
        kind="bar",
        x_label="Rule",
        y_label="Late",
        y_format="share",
        series=(Series(label="Late", x=tuple(range(len(late))), y=late),),
        categories=tuple(item["label"].partition(" (")[0] for item in ranked),
    )

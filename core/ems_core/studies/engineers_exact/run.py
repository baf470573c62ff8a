"""How close to the best are the engineers' rules?"""

from dataclasses import asdict, dataclass
from math import inf, isfinite
from typing import Any

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted, listed, show
from ems_core.maintenance.exact.contest import PAIRS, Entry, contest
from ems_core.maintenance.exact.optimum import Evaluation, Optimum, evaluate, solve
from ems_core.maintenance.exact.part import Part, part_of
from ems_core.results.parts import Chart, Column, Figure, Series, Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.engineers_exact import notes
from ems_core.studies.engineers_exact.parameters import EngineersExactParameters
from ems_core.studies.engineers_exact.situations import Situation, situations
from ems_core.studies.study import provenance

_BEST = "The best policy"
_KEPT_WAITING = (
    "The best policy sometimes lets an overdue machine wait, as it is late already. If your "
    "contracts punish long waits, raise the cost of each step beyond the target."
)
_RULE_COLUMNS = {
    "label": Column(label="Rule"),
    "late": Column(label="Late", format="share"),
    "late_gap": Column(label="Gap to the best", format="points"),
    "mean_response_minutes": Column(label="Mean response", format="minutes"),
    "cost_per_1000_hours": Column(label="Cost per 1,000 hours", format="number"),
}
_SITUATION_COLUMNS = (
    Column(label="Situation"),
    Column(label="The best policy"),
    Column(label="Closest first"),
)


@dataclass(frozen=True)
class _Found:
    part: Part
    step: float
    optimum: Optimum
    best: Evaluation
    situations: list[Situation]
    entries: list[Entry]

    @property
    def best_rule(self) -> Entry:
        return min(self.entries, key=lambda entry: round(entry.evaluation.cost_per_step, 14))


def run(scenario: Scenario, parameters: EngineersExactParameters, progress: Progress) -> Result:
    deadline = Deadline(parameters.time_limit or inf)
    timed = deadline.cancelling(progress)
    try:
        return _result(_find(scenario, parameters, timed), parameters)
    except Cancelled:
        progress.check()
        raise InputError(
            f"The best policy was not found within {parameters.time_limit:g} s. Allow more time, "
            "or use a longer time step."
        ) from None


def _find(scenario: Scenario, asked: EngineersExactParameters, progress: Progress) -> _Found:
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
    found = _Found(part, step, optimum, best, situations(part, step, optimum, best, progress), [])
    try:
        for entry in contest(part, network, progress.part(0.7, 1)):
            found.entries.append(entry)
    except Cancelled:
        if not found.entries:
            raise
    return found


def _result(found: _Found, parameters: EngineersExactParameters) -> Result:
    part, step, network = found.part, found.step, found.optimum.network
    best = _item(found, "optimal", _BEST, found.best)
    rules = [_item(found, e.key, e.label, e.evaluation) | _limits(e) for e in found.entries]
    ranked = [best, *sorted(rules, key=lambda item: round(item["cost_per_1000_hours"], 10))]
    times = notes.rounded_times(part, network)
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
            "situations": [asdict(situation) for situation in found.situations],
            "rounding": [{"time": t, "minutes": m, "steps": steps} for t, m, steps in times],
        },
        provenance=provenance(part.scenario, parameters),
        figures=(
            Figure(label="Late, best policy", value=found.best.late, format="share"),
            Figure(label="Late, best rule", value=found.best_rule.evaluation.late, format="share"),
            Figure(label="Late, closest first", value=rules[0]["late"], format="share"),
        ),
        tables=(
            Table(
                title="Rules",
                columns=tuple(_RULE_COLUMNS.values()),
                rows=tuple(tuple(item[key] for key in _RULE_COLUMNS) for item in ranked),
                leading=True,
            ),
            *_situation_tables(found.situations),
            notes.rounding_table(times, step),
        ),
        charts=(_chart(ranked),),
        notes=(
            *([stopped] if len(rules) < len(PAIRS) else []),
            *notes.notes(part, network, step),
            *([_KEPT_WAITING] if any(s.keeps_overdue_waiting for s in found.situations) else []),
        ),
    )


def _item(found: _Found, key: str, label: str, evaluation: Evaluation) -> dict[str, Any]:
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


def _summary(found: _Found) -> str:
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


def _situation_tables(found: list[Situation]) -> list[Table]:
    rows = tuple((f"{s.situation} {s.worth}", s.best, s.closest_first) for s in found)
    title = "Where the best policy differs"
    return [Table(title=title, columns=_SITUATION_COLUMNS, rows=rows)] if rows else []


def _chart(ranked: list[dict[str, Any]]) -> Chart:
    late = tuple(item["late"] for item in ranked)
    return Chart(
        title="Late by rule",
        kind="bar",
        x_label="Rule",
        y_label="Late",
        y_format="share",
        series=(Series(label="Late", x=tuple(range(len(late))), y=late),),
        categories=tuple(item["label"].partition(" (")[0] for item in ranked),
    )

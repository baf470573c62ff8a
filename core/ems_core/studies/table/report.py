"""A compliance table with its sheets, and what simulating it showed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ems_core.base.vocabulary import say
from ems_core.relocation.problems import Problem, shared_name_warnings
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import FULL, Plan
from ems_core.studies.shared import evidence
from ems_core.studies.shared.gap import gap_of, gap_words
from ems_core.studies.shared.plans import effort_of
from ems_core.studies.shared.wording import TODAY, rule_name, sheets_of
from ems_core.studies.study import provenance
from ems_core.studies.table.curve import Curve, better_rule, curve_chart, curve_data, curve_table
from ems_core.studies.table.data import levels_of, rule_settings, table_data
from ems_core.studies.table.parameters import TableParameters
from ems_core.tuning.making import Made

_STOPS = {"time-limit": "The time limit", "cancelled": "Cancel"}
_WORSE = "Warning: in simulation, more {calls} were late with this table than under today's plan."
_KEEP_TODAY = (
    "Keep today's plan: no table and rule that were tried did as well. Try a longer time limit or "
    "a table for each district, or look for better home {stations} with "
    '"Where should stations and units go?".'
)
_TRY_OTHER_RULES = (
    'Another rule for moving may do better. Set "Who moves" to "Whatever works best" '
    "(--compliance best), with the recommended method and no limit on moves."
)


@dataclass(frozen=True)
class Outcome:
    problems: Sequence[Problem]
    made: Made
    plan: Plan
    scores: list[Measures]  # the table's and today's; none if Cancel came first
    curve: Curve

    @property
    def objective(self) -> float:
        return self._of_all_tables(self.made.objectives)

    @property
    def bound(self) -> float:
        return self._of_all_tables(self.made.bounds)

    def _of_all_tables(self, values: Sequence[float]) -> float:
        return float(np.average(values, weights=[problem.share for problem in self.problems]))


def result_of(scenario: Scenario, parameters: TableParameters, outcome: Outcome) -> Result:
    result = Result(
        study="table",
        title="Compliance table",
        summary="This is the best table found before Cancel. It has not been simulated.",
        data=_data(parameters, outcome),
        provenance=provenance(scenario, parameters),
        sheets=sheets_of(scenario, outcome.plan),
        notes=(
            *shared_name_warnings(scenario, (*parameters.pinned, *parameters.barred)),
            *_rule_note(parameters, outcome.plan),
            _method_note(parameters, outcome),
        ),
    )
    return _with_evidence(result, scenario, parameters, outcome) if outcome.scores else result


def _with_evidence(
    result: Result, scenario: Scenario, parameters: TableParameters, outcome: Outcome
) -> Result:
    (own, today), curve = outcome.scores, outcome.curve
    named = {"This table": own, TODAY: today}
    tables, charts = evidence.tables_of(own, today), evidence.charts_of(named)
    if len(curve) > 1:
        tables = (curve_table(curve), *tables)
        charts = (curve_chart(parameters, curve, own, today), *charts)
    sheets = result.sheets
    if own.minus(today, "late_share").low > 0:
        # A sheet travels without the summary, so it carries the warning itself.
        sheets = tuple(sheet.changed(rules=(say(_WORSE), *sheet.rules)) for sheet in sheets)
    return result.changed(
        summary=_summary(parameters, outcome),
        sheets=sheets,
        figures=evidence.figures_of(own, today),
        tables=tables,
        charts=charts,
        zones=tuple(zone.id for zone in scenario.zones),
        layers=evidence.layers_of(named),
        notes=(
            *_advice(parameters, outcome),
            *result.notes,
            *evidence.notes_of(own, effort_of(parameters), compared=True),
        ),
    )


def _data(parameters: TableParameters, outcome: Outcome) -> dict[str, Any]:
    made, plan, scores = outcome.made, outcome.plan, outcome.scores
    each = zip(plan.tables, made.objectives, made.bounds, made.busy, strict=True)
    return {
        "levels": levels_of(plan.tables[0]),
        "objective": outcome.objective,
        "bound": outcome.bound,
        "gap": gap_of(outcome.objective, outcome.bound),
        "status": made.status,
        "method": parameters.method,
        "rule": rule_settings(plan),
        "tables": [
            table_data(table) | {"objective": objective, "bound": bound, "busy_fraction": busy}
            for table, objective, bound, busy in each
        ],
        "simulated": evidence.data_of(scores[0]) if scores else None,
        "today": evidence.data_of(scores[1]) if scores else None,
        "curve": curve_data(outcome.curve),
    }


def _summary(parameters: TableParameters, outcome: Outcome) -> str:
    (own, today), rule = outcome.scores, outcome.plan.rule
    summary = evidence.finding("With this table", own, today)
    if parameters.any_rule and rule != FULL:
        summary += f' Its rule is "{rule_name(rule)}".'
    low = own.estimate("late_share").low
    beaten = any(other.estimate("late_share").high < low for _, other in outcome.curve)
    if beaten and better_rule(outcome.curve, own):
        summary += say(" A rule with fewer {move_ups} does better: see the notes.")
    return summary


def _advice(parameters: TableParameters, outcome: Outcome) -> Iterator[str]:
    own, today = outcome.scores
    if own.value("moves_per_call") > (parameters.max_moves_per_call or np.inf):
        yield say("On fresh {calls} the table made more {move_ups} than the limit allows.")
    if better := better_rule(outcome.curve, own):
        yield better
    change = own.minus(today, "late_share")
    worse, gains = change.low > 0, change.high < 0
    if parameters.any_rule and worse:
        yield say(_KEEP_TODAY)
    if not parameters.any_rule and not gains:
        yield _TRY_OTHER_RULES


def _rule_note(parameters: TableParameters, plan: Plan) -> list[str]:
    if not parameters.any_rule or plan.rule == FULL:
        return []
    given = rule_settings(plan).items()
    flags = " ".join(f"--{key.replace('_', '-')} {v}" for key, v in given if v is not None)
    if plan.rule.within is None:
        why = say("did better than {moving up|relocating} at every change")
    else:
        why = say("keeps freed {units} from long drives to their posts")
    return [
        f'The rule "{rule_name(plan.rule)}" was chosen, as it {why}. The figures hold under that '
        f"rule only: to score it from a file, add {flags}."
    ]


def _method_note(parameters: TableParameters, outcome: Outcome) -> str:
    made, objective, bound = outcome.made, outcome.objective, outcome.bound
    busy = say("{units} busy {busy:share} of the time", busy=made.busy[0])
    covers = say("covers {objective:.2%} of {calls}", objective=objective)
    gap = gap_words(objective, bound)
    if parameters.method == "recommended":
        return say(
            "The table was chosen among several coverage models and improved on {spent:,} "
            "simulated {calls}, none of them those reported.{stop} By the model (MEXCRP, {busy}) "
            "it {covers}, and no table more than {bound:.2%}{gap}; the simulation is the better "
            "judge. No bound is known on the simulated share of late {calls}.",
            spent=made.tuning_calls,
            stop=f" {_STOPS[made.status]} ended the search early." if made.status in _STOPS else "",
            busy=busy,
            covers=covers,
            bound=bound,
            gap=gap,
        )
    if parameters.method == "mexprep":
        worth = f"MEXPREP, with {busy}, expects a penalty of {objective:.4f}"
        limit = f"no table goes below {bound:.4f}"
    else:
        model = "MCRP" if parameters.method == "mcrp" else f"MEXCRP, with {busy},"
        worth, limit = f"{model} {covers}", f"no table exceeds {bound:.2%}"
    if made.status == "optimal":
        return f"{worth}. The table is proven best for that model."
    return f"{worth}; {limit}{gap}. {_STOPS[made.status]} came before a proof."

"""What fewer or more move-ups would give: the other rules that the search tried."""

from collections.abc import Sequence
from typing import Any

from ems_core.base.vocabulary import say
from ems_core.results.parts import Chart, FollowUp, Series, Table
from ems_core.results.tabulate import column, table_of
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import Plan
from ems_core.studies.shared.evidence import number, numbers
from ems_core.studies.shared.operating import OperatingParameters
from ems_core.studies.shared.wording import TODAY, rule_name
from ems_core.studies.table.data import rule_settings, table_data
from ems_core.studies.table.parameters import TableParameters

Curve = list[tuple[Plan, Measures]]
_CHART = "Lateness against {move_ups}"


def curve_data(curve: Curve) -> list[dict[str, Any]]:
    keys = ("late_share", "moves_per_call", "moves_per_day")
    return [
        {key: number(measures.value(key)) for key in keys}
        | {"rule": rule_settings(plan), "tables": [table_data(table) for table in plan.tables]}
        for plan, measures in curve
    ]


def better_rule(curve: Curve, own: Measures) -> str:
    """A sentence on the best rule of the curve, if it is no later and makes fewer moves."""
    late, moves = own.value("late_share"), own.value("moves_per_day")
    plan, best = min(curve, key=lambda point: point[1].value("late_share"), default=(Plan(), own))
    if best.value("moves_per_day") >= 0.9 * moves or best.value("late_share") > late:
        return ""
    return say(
        'The rule "{rule}" gave {late:share} late with {moves:,.0f} {move_ups} a day: see '
        '"{chart}".',
        rule=rule_name(plan.rule),
        late=best.value("late_share"),
        moves=best.value("moves_per_day"),
        chart=say(_CHART),
    )


def curve_table(curve: Curve) -> Table:
    measured = [
        column("late_share", say("{Calls} reached late"), "share"),
        column("moves_per_day", say("{Move_ups} per day"), "rate"),
        column("moves_per_call", say("{Move_ups} per {call}"), "number"),
    ]
    rows = (
        (rule_name(plan.rule), *numbers(measures.value(one.key) for one in measured))
        for plan, measures in curve
    )
    title = say("Fewer or more {move_ups}")
    return table_of("curve", title, [column("rule", "Rule"), *measured], rows)


def curve_chart(parameters: TableParameters, curve: Curve, own: Measures, today: Measures) -> Chart:
    rules = _points("Tables with their rules", [measures for _, measures in curve])
    offers = tuple(_follow_up(parameters, plan) for plan, _ in curve)
    return Chart(
        key="curve",
        title=say(_CHART),
        kind="points",
        x_label=say("{Move_ups} per day"),
        y_label=say("{Calls} reached late"),
        y_format="share",
        series=(
            rules.changed(follow_ups=offers),
            _points("This table", [own], key="plan"),
            _points(TODAY, [today], key="today"),
        ),
    )


def _points(label: str, measures: Sequence[Measures], key: str = "") -> Series:
    return Series(
        key=key,
        label=label,
        x=tuple(one.value("moves_per_day") for one in measures),
        y=tuple(one.value("late_share") for one in measures),
    )


def _follow_up(parameters: TableParameters, plan: Plan) -> FollowUp:
    shared = parameters.model_dump(mode="json", include=set(OperatingParameters.model_fields))
    tables = {"table": [table.model_dump(mode="json") for table in plan.tables]}
    settings = shared | rule_settings(plan) | tables | {"time_limit": None}
    return FollowUp(label=rule_name(plan.rule), study="simulate", parameters=settings)

"""One plan's equity, and the curve of what more of it would cost."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ems_core.base.words import counted, show
from ems_core.location.choices import Choices
from ems_core.results.parts import Chart, Column, FollowUp, Series, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.studies.equity.curve import Curve
from ems_core.studies.equity.parameters import EquityParameters
from ems_core.studies.shared.evidence import number, numbers
from ems_core.studies.shared.siting.fairness import COLUMNS
from ems_core.studies.shared.siting.outcome import SIMULATED, Outcome
from ems_core.studies.shared.siting.report import plan_result
from ems_core.studies.shared.wording import TODAY
from ems_core.tuning.siting.sites import Sites

_CURVE = "Efficiency against equity"
_NO_CURVE = "There is no curve: every plan tried leaves zones unreached or cannot carry the load."
_NOT_SIMULATED = (
    "The curve's plans were not simulated, and a queueing model misses some late calls. Click a "
    "plan to simulate it before you rely on its figures."
)


def result_of(outcome: Outcome, parameters: EquityParameters) -> Result:
    result = plan_result(outcome, parameters)
    finding = _finding(outcome)
    return result.changed(
        study="equity",
        title="Equity",
        summary=f"{result.summary} {finding}" if outcome.changes else finding,
        data=result.data | result.data["equity"] | {"curve": [], "curve_calls": 0},
        charts=result.charts[::-1],
    )


def with_curve(
    result: Result, sites: Sites, choices: Choices, parameters: EquityParameters, curve: Curve
) -> Result:
    if not curve.plans:
        return result.changed(notes=(_NO_CURVE, *result.notes))
    moved = choices.changes(np.array(curve.plans)).tolist()
    names = [f"Plan {at}: {counted(n, 'unit')} moved" for at, n in enumerate(moved, 1)]
    return result.changed(
        data=result.data | {"curve": _points(sites, curve, moved), "curve_calls": curve.calls},
        charts=(_chart(sites, parameters, curve, names), *result.charts),
        tables=(_table(curve, names), *result.tables),
        notes=(*_notes(curve), *result.notes),
    )


def _finding(outcome: Outcome) -> str:
    own, today = outcome.spread, outcome.spread_before
    zone = outcome.sites.scenario.zones[own.worst_zone].label
    wait = show(number(own.figures.worst_zone_minutes), "minutes")
    if not outcome.allows_for_busy_units:
        wait += " even if no unit is busy"
    gini = show(number(own.figures.gini), "share")
    if today:
        gini += f", against {show(number(today.figures.gini), 'share')} today"
    return (
        f"The slowest zone, {zone}, waits about {wait}. Inequality between zones (Gini, 0% if all "
        f"wait alike) is {gini}."
    )


def _points(sites: Sites, curve: Curve, moved: list[int]) -> list[dict[str, Any]]:
    return [
        {"allocation": sites.allocation(plan), "units_moved": moved[at]}
        | {COLUMNS[name].key: number(values[at]) for name, values in curve.values.items()}
        for at, plan in enumerate(curve.plans)
    ]


def _chart(sites: Sites, parameters: EquityParameters, curve: Curve, names: list[str]) -> Chart:
    settings = parameters.model_dump(mode="json") | {"curve": False, "time_limit": None}
    offers = [
        FollowUp(label=name, study="equity", parameters=settings | {"plan": sites.allocation(plan)})
        for name, plan in zip(names, curve.plans, strict=True)
    ]
    x, y = (curve.values[name].tolist() for name in (parameters.efficiency, parameters.inequality))
    series = [Series(label="Best trade-offs", x=x[:-1], y=y[:-1], follow_ups=tuple(offers))]
    if np.isfinite(x[-1] + y[-1]):
        series.append(Series(key="today", label=TODAY, x=x[-1:], y=y[-1:]))
    across, up = COLUMNS[parameters.efficiency], COLUMNS[parameters.inequality]
    return Chart(
        key="curve",
        title=_CURVE,
        kind="points",
        x_label=f"{across.label}, {'simulated' if curve.calls else 'estimated'}",
        x_heading=f"{across.label}, estimated",
        y_label=f"{up.label}, estimated",
        y_heading=up.label,
        x_format=across.format,
        y_format=up.format,
        series=tuple(series),
    )


def _table(curve: Curve, names: list[str]) -> Table:
    def measure(name: str) -> Column:
        plain = COLUMNS[name]
        if curve.calls and name in SIMULATED:
            return plain
        return plain.changed(label=f"{plain.label}, est.", heading=plain.label)

    columns = [column("plan", "Plan"), *map(measure, curve.values)]
    values = np.column_stack(list(curve.values.values()))
    rows = ((name, *numbers(row)) for name, row in zip([*names, TODAY], values, strict=True))
    estimated = f"{_CURVE} (estimated)"
    title = _CURVE if curve.calls else estimated
    return table_of("curve", title, columns, rows, heading=estimated)


def _notes(curve: Curve) -> Iterator[str]:
    when = " before it was stopped" if curve.stopped else ""
    yield (
        f"The curve holds the best trade-offs that a local search found{when}. Gini and the "
        "variance also fall when fast zones get slower, so check the slowest zone of a plan before "
        "you choose it."
    )
    if curve.calls:
        yield (
            f"The curve's late shares and mean responses were simulated on the same "
            f"{curve.calls:,} calls. The headline figures come from other calls, so they differ a "
            "little."
        )
    else:
        yield _NOT_SIMULATED

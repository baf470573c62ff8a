"""The charts and tables of the `parts-sweep` study."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

from ems_core.base.words import Format, counted, long_time, show
from ems_core.maintenance.parts.build import Selection
from ems_core.maintenance.parts.network import CLASSES
from ems_core.maintenance.parts.sweep import Point
from ems_core.results.parts import Chart, Column, Series, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.studies.parts_sweep.parameters import PartsSweepParameters
from ems_core.studies.shared.assumed import placeholder_warning
from ems_core.studies.shared.parts.costs import EVENTS, money, notes_of, policies_data, yearly
from ems_core.studies.shared.parts.parameters import POLICY_WORDS
from ems_core.studies.study import provenance

_LABELS: dict[str, tuple[str, Format]] = {
    "load": ("Load", "number"),
    "restock_days": ("Days to restock", "rate"),
    "levels": ("Condition levels", "count"),
    "early_cost": ("Cost of replacing early", "number"),
    "move_cost": ("Cost of moving a part", "number"),
}
_SWEEPS = {
    "load": ("load", ("load", "restock_days")),
    "levels": ("condition levels", ("levels",)),
    "costs": ("set-up costs", ("early_cost", "move_cost")),
}
_NOTES = {
    "load": "The load is changed through the time to restock.",
    "levels": "With any number of levels, all equally long, a part lasts as long on average and "
    "fails suddenly as often.",
    "costs": "The charts by set-up cost show the policy that may both move and replace early.",
}


def result_of(
    scenario: Scenario,
    parameters: PartsSweepParameters,
    selection: Selection,
    points: list[Point],
    cases: int,
    exact: bool,
) -> Result:
    sweeps = {varied: list(own) for varied, own in groupby(points, lambda point: point.varied)}
    method = "Each case is solved exactly." if exact else "Each case has rules tuned by simulation."
    stopped = f" Stopped after {len(points)} of {cases} cases." if len(points) < cases else ""
    findings = "; ".join(_finding(varied, own) for varied, own in sweeps.items())
    return Result(
        study="parts-sweep",
        title="When moves and early replacement pay",
        summary=f"Against repairing from the closest warehouse, the best plan saves {findings}. "
        f"{method}{stopped}{placeholder_warning(scenario)}",
        data={
            "method": "exact" if exact else "rule",
            "status": "stopped" if stopped else "optimal" if exact else "tuned",
            **{varied: [_data(point) for point in sweeps.get(varied, [])] for varied in _SWEEPS},
        },
        provenance=provenance(scenario, parameters),
        tables=tuple(_table(varied, own, exact) for varied, own in sweeps.items()),
        charts=tuple(chart for varied, own in sweeps.items() for chart in _charts(varied, own)),
        notes=(*(_NOTES[varied] for varied in sweeps), *notes_of(scenario, selection)),
    )


def _data(point: Point) -> dict[str, Any]:
    values = {key: point.value(key) for key in _LABELS} | {"levels": point.network.levels}
    return {**values, "policies": policies_data(point.network, point.answer)}


def _finding(varied: str, points: list[Point]) -> str:
    def at(point: Point) -> str:
        saving = show(point.answer.saving("ocpr"), "share")
        if varied == "load":
            wait = long_time(point.value("restock_days") * 1440)
            return f"{saving} at load {point.network.load:.3g} ({wait} to restock)"
        if varied == "levels":
            return f"{saving} with {counted(point.network.levels, 'condition level')}"
        return f"{saving} at the {'lowest' if point is points[0] else 'highest'} set-up costs"

    return at(points[0]) if len(points) == 1 else f"from {at(points[0])} to {at(points[-1])}"


def _column(key: str, points: list[Point]) -> Column:
    label, form = _LABELS[key]
    most = max(point.value(key) for point in points)
    return column(key, label, money(10 * most) if key.endswith("cost") else form)


def _table(varied: str, points: list[Point], exact: bool) -> Table:
    (words, keys), better = _SWEEPS[varied], list(CLASSES)[1:]
    form = money(points[0].answer.outcomes["cf"].cost)
    columns = [
        *(_column(key, points) for key in keys),
        column("cost_per_year_cf", "Cost a year, closest (CF)", form),
        *(column(f"saving_{name}", POLICY_WORDS[name], "share") for name in better),
    ]
    if not exact:
        columns.append(column("saving_margin", "± at most (95%)", "share"))
    rows = []
    for point in points:
        outcomes = point.answer.outcomes
        today = outcomes["cf"].cost
        row = [*map(point.value, keys), today, *map(point.answer.saving, better)]
        if not exact:
            row.append(max(one.saving_margin for one in outcomes.values()) / (today or 1))
        rows.append(row)
    return table_of(f"by_{varied}", f"Savings by {words}", columns, rows)


def _charts(varied: str, points: list[Point]) -> list[Chart]:
    if varied == "costs":
        return [
            _by_costs(points, "early_cost", "move_cost", "early_replacements", "A move costs"),
            _by_costs(points, "move_cost", "early_cost", "moves", "Replacing early costs"),
        ]
    savings = [
        _series(POLICY_WORDS[name], points, varied, lambda one, name=name: one.saving(name))
        for name in list(CLASSES)[1:]
    ]
    costs = [
        _series(POLICY_WORDS[name], points, varied, lambda one, name=name: one.outcomes[name].cost)
        for name in CLASSES
    ]
    words, x, form = _SWEEPS[varied][0], _column(varied, points), money(max(costs[0].y))
    saving, cost = column("saving", "Saving", "share"), column("cost", "Cost a year", form)
    return [
        _chart(f"saving_by_{varied}", f"Saving by {words}", x, saving, savings),
        _chart(f"cost_by_{varied}", f"Cost by {words}", x, cost, costs),
    ]


def _by_costs(points: list[Point], along: str, fixed: str, event: str, words: str) -> Chart:
    series = [
        _series(
            f"{words} {cost:,.10g}",
            [point for point in points if point.value(fixed) == cost],
            along,
            lambda answer: yearly(answer.outcomes["ocpr"])[event],
        )
        for cost in sorted({point.value(fixed) for point in points})
    ]
    x, y = _column(along, points), column(f"{event}_per_year", f"{EVENTS[event]} a year", "rate")
    return _chart(f"{event}_by_cost", f"{EVENTS[event]} by their cost", x, y, series)


def _series(label: str, points: list[Point], key: str, measure: Callable[..., float]) -> Series:
    x = tuple(point.value(key) for point in points)
    return Series(label=label, x=x, y=tuple(measure(point.answer) for point in points))


def _chart(key: str, title: str, x: Column, y: Column, series: list[Series]) -> Chart:
    return Chart(
        key=key,
        title=title,
        kind="line" if len(series[0].x) > 1 else "points",
        x_label=x.label,
        y_label=y.label,
        x_format=x.format,
        y_format=y.format,
        series=tuple(series),
    )

"""What the simulation of the four strategies shows, as the parts of a result."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ems_core.base.words import Format, show, show_interval
from ems_core.results.parts import Chart, Figure, Table
from ems_core.results.tabulate import table_of
from ems_core.simulation.measures.summary import Estimate
from ems_core.studies.major_incidents import runs
from ems_core.studies.major_incidents.runs import ALL, DECISIVE, DURING, LATE, MINUTES, Sums
from ems_core.studies.shared.evidence import interval, number, numbers, series
from ems_core.studies.shared.major.strategies import MODEL, NAMES, NO_MOVES

_SUBSETS = {
    DURING: ("during_major", "Calls during a major incident"),
    DECISIVE: ("decisive", "Calls where move-ups matter (decisive calls)"),
    ALL: ("all", "All calls"),
}
_FEWEST_CHARTED = 30  # calls behind a point


class Measure(NamedTuple):
    column: int
    key: str
    label: str
    format: Format


class Point(NamedTuple):
    """One value of W, measured on the calls during a major incident."""

    strategy: str
    willingness: float
    moves_per_major_incident: float | None
    mean_response_minutes: float | None
    late_share: float | None


_MEAN = Measure(MINUTES, "mean_response_minutes", "Mean response", "minutes")
_LATE = Measure(LATE, "late_share", "Calls reached late", "share")


def measures_of(thresholds: Sequence[float]) -> list[Measure]:
    return [
        _MEAN,
        _LATE,
        *(
            Measure(column, f"later_than_{mark:g}_share", f"Later than {mark:g} min", "share")
            for column, mark in enumerate(thresholds, runs.THRESHOLDS)
        ),
        Measure(runs.COMPROMISE, "compromise_penalty", "Smooth lateness (Usanov)", "share"),
        Measure(runs.LOGISTIC, "logistic_penalty", "Smooth lateness (Rahou)", "share"),
    ]


def point_of(sums: Sums, plan: int, method: str, willingness: float) -> Point:
    values = [sums.estimate(DURING, plan, column).value for column in (MINUTES, LATE)]
    return Point(method, willingness, *numbers([sums.moves_per_incident(plan).value, *values]))


def finding(sums: Sums) -> str:
    if not sums.calls(DURING):
        return "No call came during a major incident. Simulate more years."
    own, base = (sums.estimate(DURING, plan, LATE).value for plan in (MODEL, NO_MOVES))
    gain = sums.gain(DURING, MODEL, LATE)
    verdict = "" if gain.excludes_zero else " That difference could be chance."
    if gain.high < 0:
        verdict = " Not moving is better."
    return (
        f"During a major incident, {show(own, 'share')} of other calls are reached late with the "
        f"advised move-ups, against {show(base, 'share')} without. That takes "
        f"{sums.moves_per_incident(MODEL).value:.1f} move-ups per major incident.{verdict}"
    )


def figures_of(sums: Sums) -> tuple[Figure, ...]:
    def figure(label: str, estimate: Estimate, form: Format = "share") -> Figure:
        value = number(estimate.value)
        return Figure(label=label, value=value, format=form, interval=interval(estimate))

    return (
        figure("Fall in late calls, during a major incident", sums.gain(DURING, MODEL, LATE)),
        figure(
            "Fall in late calls, where move-ups matter",
            sums.gain(DECISIVE, MODEL, LATE),
        ),
        figure("Fall in late calls, all year", sums.gain(ALL, MODEL, LATE)),
        figure("Move-ups per major incident", sums.moves_per_incident(MODEL), "number"),
    )


def data_of(sums: Sums, measures: Sequence[Measure], curve: Sequence[Point]) -> dict[str, Any]:
    def with_intervals(estimates: dict[str, Estimate]) -> dict[str, Any]:
        spans = {key: list(numbers(estimate[1:])) for key, estimate in estimates.items()}
        return {key: number(one.value) for key, one in estimates.items()} | {"intervals": spans}

    def of_subset(subset: int, plan: int) -> dict[str, Any]:
        gains = {m.key: sums.gain(subset, plan, m.column) for m in measures}
        own = {m.key: sums.estimate(subset, plan, m.column) for m in measures}
        return with_intervals(own) | {"gain": with_intervals(gains)}

    keys = ["busy_units", "calls", _MEAN.key, _LATE.key]
    return {
        "calls": {key: sums.calls(subset) for subset, (key, _) in _SUBSETS.items()},
        "major_incidents": sums.major_incidents,
        "strategies": {
            name: {"moves_per_major_incident": number(sums.moves_per_incident(plan).value)}
            | {key: of_subset(subset, plan) for subset, (key, _) in _SUBSETS.items()}
            for plan, name in enumerate(NAMES)
        },
        "by_busy_units": [
            dict(zip(keys, [busy, calls, *_by_strategy(sums, busy)], strict=True))
            for busy, calls in _busy_levels(sums)
        ],
        "by_willingness": [point._asdict() for point in curve],
    }


def tables_of(sums: Sums, measures: Sequence[Measure], curve: Sequence[Point]) -> tuple[Table, ...]:
    tables = [table for subset in _SUBSETS for table in _subset_tables(sums, subset, measures)]
    for place, measure in enumerate((_MEAN, _LATE)):
        columns: list[tuple[str, Format]] = [("Units busy", "count"), ("Calls", "count")]
        columns += [(name, measure.format) for name in NAMES.values()]
        rows = [(b, n, *_by_strategy(sums, b)[place].values()) for b, n in _busy_levels(sums)]
        tables.append(table_of(f"{measure.label}, by units busy (decisive calls)", columns, rows))
    if curve:
        columns = [("Strategy", "text"), ("Willingness (W)", "text")]
        columns += [("Move-ups per major incident", "number"), _MEAN[2:], _LATE[2:]]
        points = [(NAMES[p.strategy], f"{p.willingness:g}", *p[2:]) for p in curve]
        tables.append(table_of("By willingness (during a major incident)", columns, points))
    return tuple(tables)


def charts_of(sums: Sums, curve: Sequence[Point]) -> tuple[Chart, ...]:
    charts = [_curve_chart(curve, measure) for measure in (_LATE, _MEAN) if curve]
    levels = [busy for busy, calls in _busy_levels(sums) if calls >= _FEWEST_CHARTED]
    for place, measure in enumerate((_MEAN, _LATE) if levels else ()):
        values = np.array([[*_by_strategy(sums, b)[place].values()] for b in levels], dtype=float)
        lines = zip(NAMES.values(), values.T, strict=True)
        charts.append(
            Chart(
                title=f"{measure.label}, by units busy (decisive calls)",
                kind="line",
                x_label="Units already busy",
                y_label=measure.label,
                x_format="count",
                y_format=measure.format,
                series=tuple(series(name, np.array(levels, float), y) for name, y in lines),
            )
        )
    if sums.calls(DECISIVE):
        later = sums.later / sums.calls(DECISIVE)
        shown = max(int((later - later[:, -1:] > 0.005).any(axis=0).sum()) + 1, 2)
        minutes, step = runs.CURVE_MINUTES[:shown], 1 + shown // 120
        lines = zip(NAMES.values(), later[:, :shown:step], strict=True)
        charts.append(
            Chart(
                title="Late at any target (decisive calls)",
                kind="line",
                x_label="Target (min)",
                y_label="Calls reached later",
                y_format="share",
                series=tuple(series(name, minutes[::step], y) for name, y in lines),
            )
        )
    return tuple(charts)


def _curve_chart(curve: Sequence[Point], measure: Measure) -> Chart:
    lines = []
    for method in dict.fromkeys(point.strategy for point in curve):
        own = [p for p in curve if p.strategy == method]
        x, y = np.array([(p[2], getattr(p, measure.key)) for p in own], dtype=float).T
        lines.append(series(NAMES[method], x, y))
    return Chart(
        title=f"{measure.label} during a major incident, with more move-ups",
        kind="points",
        x_label="Move-ups per major incident",
        y_label=measure.label,
        y_format=measure.format,
        series=tuple(lines),
    )


def _subset_tables(sums: Sums, subset: int, measures: Sequence[Measure]) -> tuple[Table, Table]:
    plans, title = range(len(NAMES)), _SUBSETS[subset][1]
    values, gains = [], []
    for column, _, label, form in measures:
        own = numbers(sums.estimate(subset, plan, column).value for plan in plans)
        values.append((label, *(show(value, form) for value in own)))
        gains.append((label, *(_text(sums.gain(subset, p, column)) for p in plans[:NO_MOVES])))
    if subset == DURING:
        moves = numbers(sums.moves_per_incident(plan).value for plan in plans)
        values.append(("Move-ups per major incident", *(show(value, "number") for value in moves)))
    columns: list[tuple[str, Format]] = [(label, "text") for label in ("Measure", *NAMES.values())]
    lower = f"{title}: how much lower than without move-ups (95% interval)"
    return table_of(title, columns, values), table_of(lower, columns[:-1], gains)


def _busy_levels(sums: Sums) -> list[tuple[int, int]]:
    return [(busy, round(n)) for busy, n in enumerate(sums.by_busy[:, 0, runs.CALLS].tolist()) if n]


def _by_strategy(sums: Sums, busy: int) -> list[dict[str, float | None]]:
    """The mean response, then the late share."""
    own = sums.by_busy[busy].T
    mean = own[MINUTES] / np.where(own[runs.ANSWERED] > 0, own[runs.ANSWERED], np.nan)
    return [dict(zip(NAMES, numbers(v), strict=True)) for v in (mean, own[LATE] / own[runs.CALLS])]


def _text(gain: Estimate) -> str:
    span, value = interval(gain), show(number(gain.value), "share")
    return f"{value} ({show_interval(span, 'share')})" if span else value

"""The charts of `major-incidents`."""

from collections.abc import Iterator, Sequence

import numpy as np

from ems_core.results.parts import Chart
from ems_core.simulation.major.sums import CURVE_MINUTES, DECISIVE, Sums
from ems_core.studies.major_incidents.measures import (
    LATE_SHARE,
    MEAN_RESPONSE,
    MOVES_HEADING,
    MOVES_LABEL,
    Measure,
    Point,
    heading_with,
)
from ems_core.studies.shared.evidence import series
from ems_core.studies.shared.major.strategies import NAMES

_FEWEST_CHARTED = 30  # calls behind a point


def charts_of(sums: Sums, curve: Sequence[Point]) -> Iterator[Chart]:
    if curve:
        yield _by_moves(curve, LATE_SHARE)
        yield _by_moves(curve, MEAN_RESPONSE)
    if levels := [busy for busy, calls in sums.busy_levels().items() if calls >= _FEWEST_CHARTED]:
        yield _by_busy_units(sums, levels, MEAN_RESPONSE)
        yield _by_busy_units(sums, levels, LATE_SHARE)
    if sums.calls(DECISIVE):
        yield _by_target(sums)


def _by_moves(curve: Sequence[Point], measure: Measure) -> Chart:
    lines = []
    for method in dict.fromkeys(point.strategy for point in curve):
        own = [point for point in curve if point.strategy == method]
        points = [(point.moves_per_major_incident, getattr(point, measure.key)) for point in own]
        x, y = np.array(points, dtype=float).T
        lines.append(series(NAMES[method], x, y))
    qualifier = " during a major incident, with more move-ups"
    return Chart(
        key=f"{measure.key}_by_moves",
        title=measure.label + qualifier,
        heading=heading_with(measure, qualifier),
        kind="points",
        x_label=MOVES_LABEL,
        x_heading=MOVES_HEADING,
        y_label=measure.label,
        y_heading=measure.heading,
        y_format=measure.format,
        series=tuple(lines),
    )


def _by_busy_units(sums: Sums, levels: Sequence[int], measure: Measure) -> Chart:
    values = np.array([sums.when_busy(busy, measure.column) for busy in levels])
    lines = zip(NAMES.values(), values.T, strict=True)
    qualifier = ", by units busy (decisive calls)"
    return Chart(
        key=f"{measure.key}_by_busy_units",
        title=measure.label + qualifier,
        heading=heading_with(measure, qualifier),
        kind="line",
        x_label="Units already busy",
        y_label=measure.label,
        y_heading=measure.heading,
        x_format="count",
        y_format=measure.format,
        series=tuple(series(name, np.array(levels, float), y) for name, y in lines),
    )


def _by_target(sums: Sums) -> Chart:
    later = sums.later / sums.calls(DECISIVE)
    shown = max(int((later - later[:, -1:] > 0.005).any(axis=0).sum()) + 1, 2)
    minutes, step = CURVE_MINUTES[:shown], 1 + shown // 120
    lines = zip(NAMES.values(), later[:, :shown:step], strict=True)
    return Chart(
        key="late_share_by_target",
        title="Late at any target (decisive calls)",
        kind="line",
        x_label="Target (min)",
        y_label="Calls reached later",
        y_format="share",
        series=tuple(series(name, minutes[::step], y) for name, y in lines),
    )

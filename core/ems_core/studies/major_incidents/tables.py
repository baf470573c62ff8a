"""The tables of `major-incidents`."""

from collections.abc import Iterator, Sequence

from ems_core.base.words import show, show_interval
from ems_core.results.parts import Table
from ems_core.results.tabulate import column, table_of
from ems_core.simulation.major.sums import DURING, Sums
from ems_core.simulation.measures.summary import Estimate
from ems_core.studies.major_incidents.measures import (
    LATE_SHARE,
    MEAN_RESPONSE,
    MOVES_HEADING,
    MOVES_LABEL,
    SUBSETS,
    Measure,
    Point,
    Subset,
    heading_with,
)
from ems_core.studies.shared.evidence import interval, number, numbers
from ems_core.studies.shared.major.strategies import NAMES, NO_MOVES, strategy_key

_PLANS = range(len(NAMES))


def tables_of(sums: Sums, measures: Sequence[Measure], curve: Sequence[Point]) -> Iterator[Table]:
    for subset in SUBSETS:
        yield _values(sums, subset, measures)
        yield _gains(sums, subset, measures)
    for measure in (MEAN_RESPONSE, LATE_SHARE):
        yield _by_busy_units(sums, measure)
    if curve:
        yield _by_willingness(curve)


def _values(sums: Sums, subset: Subset, measures: Sequence[Measure]) -> Table:
    rows, headings = [], _row_headings(measures)
    for measure in measures:
        values = numbers(sums.estimate(subset.place, plan, measure.column).value for plan in _PLANS)
        rows.append((measure.label, *(show(value, measure.format) for value in values)))
    if subset.place == DURING:
        moves = numbers(sums.moves_per_incident(plan).value for plan in _PLANS)
        rows.append((MOVES_LABEL, *(show(value, "number") for value in moves)))
        headings += (MOVES_HEADING,)
    strategies = [column(strategy_key("value", method), name) for method, name in NAMES.items()]
    columns = [column("measure", "Measure"), *strategies]
    table = table_of(subset.key, subset.title, columns, rows, heading=subset.heading)
    return table.changed(row_headings=headings)


def _gains(sums: Sums, subset: Subset, measures: Sequence[Measure]) -> Table:
    rows = []
    for measure in measures:
        gains = [sums.gain(subset.place, plan, measure.column) for plan in _PLANS[:NO_MOVES]]
        rows.append((measure.label, *map(_with_interval, gains)))
    strategies = [column(strategy_key("gain", method), name) for method, name in NAMES.items()]
    qualifier = ": how much lower than without move-ups (95% interval)"
    return table_of(
        f"gain_{subset.key}",
        subset.title + qualifier,
        [column("measure", "Measure"), *strategies[:NO_MOVES]],
        rows,
        heading=heading_with(subset, qualifier),
    ).changed(row_headings=_row_headings(measures))


def _row_headings(measures: Sequence[Measure]) -> tuple[str, ...]:
    return tuple(measure.heading or measure.label for measure in measures)


def _with_interval(gain: Estimate) -> str:
    span, value = interval(gain), show(number(gain.value), "share")
    return f"{value} ({show_interval(span, 'share')})" if span else value


def _by_busy_units(sums: Sums, measure: Measure) -> Table:
    columns = [column("busy_units", "Units busy", "count"), column("calls", "Calls", "count")]
    for method, name in NAMES.items():
        columns.append(column(strategy_key(measure.key, method), name, measure.format))
    rows = [
        (busy, calls, *numbers(sums.when_busy(busy, measure.column)))
        for busy, calls in sums.busy_levels().items()
    ]
    qualifier = ", by units busy (decisive calls)"
    key, heading = f"{measure.key}_by_busy_units", heading_with(measure, qualifier)
    return table_of(key, measure.label + qualifier, columns, rows, heading=heading)


def _by_willingness(curve: Sequence[Point]) -> Table:
    columns = [
        column("strategy", "Strategy"),
        column("willingness", "Willingness (W)"),
        column("moves_per_major_incident", MOVES_LABEL, "number", heading=MOVES_HEADING),
        *(column(m.key, m.label, m.format, heading=m.heading) for m in (MEAN_RESPONSE, LATE_SHARE)),
    ]
    rows = [(NAMES[point.strategy], f"{point.willingness:g}", *point[2:]) for point in curve]
    return table_of("by_willingness", "By willingness (during a major incident)", columns, rows)

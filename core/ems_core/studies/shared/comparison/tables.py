"""The tables of a comparison. Plans are rows, so that any number of them fit on a page."""

from collections.abc import Callable, Sequence

import numpy as np

from ems_core.base.vocabulary import say
from ems_core.base.words import Format, is_range, show, show_interval
from ems_core.results.parts import Cell, Column, Table
from ems_core.results.tabulate import column, table_of
from ems_core.simulation.calls import priorities_of
from ems_core.simulation.measures.summary import Measures
from ems_core.studies.shared import evidence
from ems_core.studies.shared.comparison.data import GROUPED
from ems_core.studies.shared.comparison.labels import measure_column
from ems_core.studies.shared.comparison.plans import TODAY
from ems_core.studies.shared.comparison.verdict import Contest, Entry
from ems_core.studies.shared.evidence import number, numbers
from ems_core.studies.shared.wording import plan_name

Reading = tuple[Column, Callable[[Measures], float]]
PLAN = column("plan", "Plan")
_VERDICT = column("verdict", "Verdict")


def ranking(contest: Contest) -> Table:
    keys = (contest.key, *contest.headlines.keys() & {"availability"}, "moves_per_day")
    rows = [
        (
            entry.name,
            *numbers(map(entry.measures.value, keys)),
            "the baseline" if entry is contest.baseline else contest.verdict(entry, contest.key),
        )
        for entry in contest.ranking
    ]
    columns = [PLAN, *map(measure_column, keys), _VERDICT]
    return table_of("ranking", "The plans, best first", columns, rows)


def differences(contest: Contest) -> Table:
    keys = dict.fromkeys([contest.key, *contest.headlines])
    pairs = [(measure_column(key), entry) for key in keys for entry in contest.entries[1:]]
    columns = [
        column("measure", "Measure"),
        PLAN,
        column("change", "Change"),
        column("interval", "95% interval"),
        _VERDICT,
    ]
    rows = [_difference(contest, measure, entry) for measure, entry in pairs]
    title = f"Change from the baseline ({contest.baseline.name})"
    table = table_of("change_from_baseline", title, columns, rows, detail=True)
    if not any(measure.heading for measure, _ in pairs):
        return table
    return table.changed(row_headings=[measure.heading or measure.label for measure, _ in pairs])


def _difference(contest: Contest, measure: Column, entry: Entry) -> tuple[Cell, ...]:
    change = contest.difference(entry, contest.baseline, measure.key)
    form: Format = "points" if measure.format == "share" else measure.format
    shown, span = show(number(change.value), form), evidence.interval(change)
    if change.value > 0 and form != "points":  # points come with their sign
        shown = f"+{shown}"
    ends = show_interval(span, form) if span and is_range(span, form) else None
    return measure.label, entry.name, shown, ends, contest.verdict(entry, measure.key)


def response_times(contest: Contest) -> Table:
    label, heading = say("Inequality between {zones} (Gini)"), say("{Gini of zones|}")
    readings: list[Reading] = [
        _reading("mean_response_minutes"),
        _reading("median_response_minutes"),
        _percentile("p90_response_minutes", 0.9),
        _percentile("p95_response_minutes", 0.95),
        _percentile("p99_response_minutes", 0.99),
        (column("response_gini", label, "share", heading=heading), lambda m: m.response_gini),
    ]
    return _readings(contest, "response_times", "Response times", readings)


def lateness(contest: Contest, thresholds: Sequence[float]) -> Table:
    """A detail, unless other targets were asked for."""
    readings = [
        _reading("late_share"),
        *(_later_than(position, minutes) for position, minutes in enumerate(thresholds, 1)),
        _reading("compromise_penalty"),
        _reading("logistic_penalty"),
    ]
    table = _readings(contest, "lateness", "Lateness and penalties", readings)
    return table.changed(detail=not thresholds)


def downtime(contest: Contest) -> list[Table]:
    """Only service networks have one."""
    if "availability" not in contest.headlines:
        return []
    failures: Reading = (column("calls", "Failures simulated", "count"), lambda m: m.calls)
    readings = [*map(_reading, evidence.OF_MACHINES), failures]
    return [_readings(contest, "downtime", "Downtime", readings)]


def workload(contest: Contest) -> Table:
    busiest = column("highest_busy_fraction", say("Busiest {unit}"), "share")
    heading = say("{Gini of workload|}")
    gini = column("workload_gini", "Inequality of workload (Gini)", "share", heading=heading)
    moves = column("moves_per_unit_and_day", say("{Move_ups} per {unit} and day"), "rate")
    km = column("km_per_unit_and_day", say("Km per {unit} and day"), "count")
    readings: list[Reading] = [
        _reading("busy_fraction"),
        (busiest, lambda m: m.busy_by_unit.max()),
        (gini, lambda m: m.workload_gini),
        (moves, lambda m: m.value("moves_per_day") / _units(m)),
        (km, lambda m: m.km_per_day / _units(m)),
    ]
    return _readings(contest, "workload", "Workload", readings)


def by_priority(contest: Contest) -> list[Table]:
    """None if every plan has a single priority."""
    if all(len(priorities_of(entry.scenario)) < 2 for entry in contest.entries):
        return []
    ranked = [
        (rank, (name, entry.name, *numbers(values)))
        for entry in contest.entries
        for rank, name, *values in zip(
            priorities_of(entry.scenario),
            evidence.priority_names(entry.scenario),
            *(entry.measures.by("priority", key) for key in GROUPED),
            strict=True,
        )
    ]
    columns = [column("priority", "Priority"), PLAN, *map(measure_column, GROUPED)]
    rows = [row for _, row in sorted(ranked, key=lambda pair: pair[0])]
    return [table_of("by_priority", "By priority", columns, rows, detail=True)]


def plans(contest: Contest) -> Table:
    def row(entry: Entry) -> tuple[Cell, ...]:
        policy = plan_name(entry.plan)
        if policy == TODAY:
            policy = say("Closest {unit}, back to base")
        return entry.name, policy, entry.scenario.name, _units(entry.measures)

    columns = [
        PLAN,
        column("policy", "Policy"),
        column("scenario", "Scenario"),
        column("units", say("{Units}"), "count"),
    ]
    rows = map(row, contest.entries)
    return table_of("plans", "What was compared", columns, rows, detail=True)


def by_unit(contest: Contest) -> Table:
    each = {entry.name: evidence.by_unit(entry.measures) for entry in contest.entries}
    columns = [PLAN, *each[contest.baseline.name].columns]
    rows = [(name, *row) for name, table in each.items() for row in table.rows]
    return table_of("by_unit", say("By {unit}"), columns, rows, detail=True)


def _units(measures: Measures) -> int:
    return len(measures.scenario.fleet)


def _reading(key: str) -> Reading:
    return measure_column(key), lambda measures: measures.value(key)


def _percentile(key: str, share: float) -> Reading:
    return column(key, f"{share:.0%} reached within", "minutes"), lambda m: m.percentile(share)


def _later_than(position: int, minutes: float) -> Reading:
    later = column(f"late_share_threshold_{position}", f"Later than {minutes:g} min", "share")
    return later, lambda measures: measures.share_later_than(np.array([minutes]))[0]


def _readings(contest: Contest, key: str, title: str, readings: Sequence[Reading]) -> Table:
    rows = [(e.name, *numbers(read(e.measures) for _, read in readings)) for e in contest.entries]
    return table_of(key, title, [PLAN, *(own for own, _ in readings)], rows, detail=True)

"""The tables of a comparison. Plans are rows, so that any number of them fit on a page."""

from collections.abc import Callable, Sequence

import numpy as np

from ems_core.base.words import Format, is_range, show, show_interval
from ems_core.results.parts import Cell, Column, Table
from ems_core.results.tabulate import Heading, table_of
from ems_core.simulation.calls import priorities_of
from ems_core.simulation.measures.summary import Measures
from ems_core.studies.shared import evidence
from ems_core.studies.shared.comparison.data import GROUPED
from ems_core.studies.shared.comparison.verdict import MEASURES, Contest, Entry
from ems_core.studies.shared.evidence import number, numbers
from ems_core.studies.shared.wording import plan_name

Reading = tuple[str, Format, Callable[[Measures], float]]
_PLAN: Heading = ("Plan", "text")
_LABELS = MEASURES | evidence.OF_MACHINES


def tables_of(contest: Contest, thresholds: Sequence[float]) -> tuple[Table, ...]:
    times: list[Reading] = [
        *map(_reading, ("mean_response_minutes", "median_response_minutes")),
        *map(_percentile, (0.9, 0.95, 0.99)),
        ("Inequality between zones (Gini)", "share", lambda m: m.response_gini),
    ]
    lateness = [
        _reading("late_share"),
        *map(_later_than, thresholds),
        *map(_reading, ("compromise_penalty", "logistic_penalty")),
    ]
    work: list[Reading] = [
        _reading("busy_fraction"),
        ("Busiest unit", "share", lambda m: m.busy_by_unit.max()),
        ("Inequality of workload (Gini)", "share", lambda m: m.workload_gini),
        ("Move-ups per unit and day", "rate", lambda m: m.value("moves_per_day") / _units(m)),
        ("Km per unit and day", "count", lambda m: m.km_per_day / _units(m)),
    ]
    late = _readings(contest, "Lateness and penalties", lateness)
    details = (
        _differences(contest),
        _readings(contest, "Response times", times),
        late,
        *_downtime(contest),
        _readings(contest, "Workload", work),
        *_by_priority(contest),
        _plans(contest),
        _by_unit(contest),
    )
    asked_for = late if thresholds else None
    return _ranking(contest), *(table.changed(detail=table is not asked_for) for table in details)


def _units(measures: Measures) -> int:
    return len(measures.scenario.fleet)


def _reading(key: str) -> Reading:
    return *_LABELS[key], lambda measures: measures.value(key)


def _percentile(share: float) -> Reading:
    return f"{share:.0%} reached within", "minutes", lambda measures: measures.percentile(share)


def _later_than(minutes: float) -> Reading:
    limit = np.array([minutes])
    return f"Later than {minutes:g} min", "share", lambda m: m.share_later_than(limit)[0]


def _readings(contest: Contest, title: str, readings: Sequence[Reading]) -> Table:
    rows = [(e.name, *numbers(read(e.measures) for *_, read in readings)) for e in contest.entries]
    return table_of(title, [_PLAN, *(reading[:2] for reading in readings)], rows)


def _downtime(contest: Contest) -> list[Table]:
    if "availability" not in contest.headlines:
        return []
    failures: Reading = ("Failures simulated", "count", lambda measures: measures.calls)
    return [_readings(contest, "Downtime", [*map(_reading, evidence.OF_MACHINES), failures])]


def _ranking(contest: Contest) -> Table:
    keys = (contest.key, *contest.headlines.keys() & {"availability"}, "moves_per_day")
    rows = [
        (
            entry.name,
            *numbers(map(entry.measures.value, keys)),
            "the baseline" if entry is contest.baseline else contest.verdict(entry, contest.key),
        )
        for entry in contest.ranking
    ]
    headings: list[Heading] = [_PLAN, *(_LABELS[key] for key in keys), ("Verdict", "text")]
    return table_of("The plans, best first", headings, rows)


def _differences(contest: Contest) -> Table:
    rows = []
    for key in dict.fromkeys([contest.key, *contest.headlines]):
        label, form = _LABELS[key]
        kind: Format = "points" if form == "share" else form
        for entry in contest.entries[1:]:
            change = contest.difference(entry, contest.baseline, key)
            span = evidence.interval(change)
            sign = "+" * (change.value > 0 and kind != "points")
            ends = show_interval(span, kind) if span and is_range(span, kind) else None
            shown = sign + show(number(change.value), kind), ends
            rows.append((label, entry.name, *shown, contest.verdict(entry, key)))
    labels = ("Measure", "Plan", "Change", "95% interval", "Verdict")
    title = f"Change from the baseline ({contest.baseline.name})"
    return table_of(title, [(label, "text") for label in labels], rows)


def _by_priority(contest: Contest) -> list[Table]:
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
    headings: list[Heading] = [("Priority", "text"), _PLAN, *(MEASURES[key] for key in GROUPED)]
    return [table_of("By priority", headings, (r for _, r in sorted(ranked, key=lambda r: r[0])))]


def _plans(contest: Contest) -> Table:
    def row(entry: Entry) -> tuple[Cell, ...]:
        policy = plan_name(entry.plan).replace("Today's plan", "Closest unit, back to base")
        return entry.name, policy, entry.scenario.name, _units(entry.measures)

    headings: list[Heading] = [_PLAN, ("Policy", "text"), ("Scenario", "text"), ("Units", "count")]
    return table_of("What was compared", headings, map(row, contest.entries))


def _by_unit(contest: Contest) -> Table:
    each = {entry.name: evidence.by_unit(entry.measures) for entry in contest.entries}
    columns = (Column(label="Plan"), *each[contest.baseline.name].columns)
    rows = tuple((name, *row) for name, table in each.items() for row in table.rows)
    return Table(title="By unit", columns=columns, rows=rows)

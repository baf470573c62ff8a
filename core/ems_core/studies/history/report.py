"""Recorded response times, summed up by any grouping of the incidents."""

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.history.model import WEEK_HOURS, Records, hour_of_week
from ems_core.history.performance import Responses, Summary
from ems_core.results.parts import Cell, Chart, Column, Series, Table

_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_LONGEST_LIST = 200
_STAGES = (
    ("Call received to unit dispatched", "received", "dispatched"),
    ("Dispatched to en route (turnout)", "dispatched", "en_route"),
    ("En route to on scene (driving)", "en_route", "on_scene"),
    ("On scene to left scene", "on_scene", "left_scene"),
    ("Left scene to at hospital", "left_scene", "at_hospital"),
    ("At hospital to available (handover)", "at_hospital", "available"),
    ("Dispatched to available (busy)", "dispatched", "available"),
)
_SPREAD = (
    Column(label="Median", format="minutes"),
    Column(label="90% reached within", format="minutes"),
)


def plain(values: Floats | Ints) -> tuple[float | None, ...]:
    return tuple(None if np.isnan(value) else float(value) for value in values)


def summary_table(noun: str, names: list[str], summary: Summary, *, detail: bool = True) -> Table:
    columns = [Column(label=words, format="count") for words in ("Incidents", "With an arrival")]
    columns += _SPREAD
    values: list[Floats | Ints] = [
        summary.incidents,
        summary.responded,
        summary.median,
        summary.p90,
    ]
    if np.isfinite(summary.late).any():
        columns.append(Column(label="Calls reached late", format="share"))
        values.append(summary.late)
    return Table(
        title=f"By {noun}",
        columns=(Column(label=noun.capitalize()), *columns),
        rows=tuple(row for row in zip(names, *map(plain, values), strict=True) if row[1]),
        detail=detail,
    )


def kind_tables(records: Records, responses: Responses) -> list[Table]:
    incidents, tables = records.incidents, []
    for noun, words in (
        ("priority", incidents.priority),
        ("call type", incidents.call_type),
        ("first unit's type", records.rows.unit_type[incidents.row]),
        ("first unit's station", records.rows.station[incidents.row]),
    ):
        if 1 < len(words.names) <= _LONGEST_LIST:
            summary = responses.by(words.codes, len(words.names))
            names = [name or "Not given" for name in words.names]
            tables.append(summary_table(noun, names, summary, detail=noun != "priority"))
    return tables


def stage_tables(records: Records) -> list[Table]:
    rows: list[tuple[Cell, ...]] = []
    for words, start, end in _STAGES:
        minutes = (getattr(records.rows, end) - getattr(records.rows, start)) / 60
        if len(minutes := minutes[minutes >= 0]):
            rows.append((words, len(minutes), *np.percentile(minutes, [50, 90]).tolist()))
    spread = _SPREAD[0], _SPREAD[1].changed(label="90% within")
    columns = (Column(label="Stage"), Column(label="Units", format="count"), *spread)
    title = "Where the time goes, over all units sent"
    return [Table(title=title, columns=columns, rows=tuple(rows))] if rows else []


def by_time(records: Records, responses: Responses) -> tuple[list[Chart], Table]:
    hours = hour_of_week(records.incidents.received)
    week, day = responses.by(hours, WEEK_HOURS), responses.by(hours % 24, 24)
    names = [f"{name} {hour:02}:00" for name in _DAYS for hour in range(24)]
    spanned = 3600.0 * np.arange(records.span[0] // 3600, records.span[1] // 3600 + 1)
    seen = np.bincount(hour_of_week(spanned), minlength=WEEK_HOURS)
    rate = _series("Incidents", week.incidents / np.where(seen > 0, seen, np.nan))
    weekly = "Hours from Monday 00:00"
    charts = [
        Chart(
            title=f"Response by hour of the {period}",
            kind="line",
            x_label=axis,
            y_label="Response time",
            x_format="count",
            y_format="minutes",
            series=(_series("Median", summary.median), _series("90% reached within", summary.p90)),
        )
        for period, axis, summary in (("day", "Hour", day), ("week", weekly, week))
        if summary.responded.any()
    ]
    charts.append(
        Chart(
            title="Incidents by hour of the week",
            kind="line",
            x_label=weekly,
            y_label="Incidents an hour",
            x_format="count",
            series=(rate,),
        )
    )
    return charts, summary_table(
        "hour of the week", names if records.dated else _undated(names), week
    )


def _undated(names: list[str]) -> list[str]:
    return [f"Day {hour // 24 + 1}, {name[4:]}" for hour, name in enumerate(names)]


def _series(label: str, values: Floats) -> Series:
    known = np.flatnonzero(np.isfinite(values))
    return Series(label=label, x=known.tolist(), y=values[known].tolist())


def reached_charts(records: Records, minutes: Floats, target: float | None) -> list[Chart]:
    timed, priority = np.isfinite(minutes), records.incidents.priority
    if not timed.any():
        return []
    groups = {"All incidents": timed}
    sizes = np.bincount(priority.codes[timed])
    for code in sorted(np.argsort(-sizes)[:5]) if np.count_nonzero(sizes) > 1 else ():
        if code and sizes[code]:
            groups[f"Priority {priority.names[code]}"] = timed & (priority.codes == code)
    x = np.linspace(0, max(np.percentile(minutes[timed], 97), 1.2 * (target or 1)), 120)
    series = [
        Series(
            label=label,
            x=x.tolist(),
            y=(np.searchsorted(np.sort(minutes[own]), x, "right") / own.sum()).tolist(),
        )
        for label, own in groups.items()
    ]
    chart = Chart(
        title="Share of incidents reached",
        kind="line",
        x_label="Response time",
        y_label="Reached within that time",
        x_format="minutes",
        y_format="share",
        series=tuple(series),
        x_mark=target,
    )
    return [chart]

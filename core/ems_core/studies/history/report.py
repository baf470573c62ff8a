"""Recorded response times in words, figures, tables and maps."""

from typing import Any

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.vocabulary import say
from ems_core.history.choices import CLOCK_STARTS
from ems_core.history.model import WEEK_HOURS, Records, hour_of_week
from ems_core.history.performance import Responses, Summary, minutes_between
from ems_core.results.parts import Cell, Figure, Layer, Table
from ems_core.results.tabulate import column, table_of
from ems_core.studies.history.areas import Areas
from ems_core.studies.history.parameters import HistoryParameters
from ems_core.studies.shared.period import period_words

FEWEST_MAPPED = 5
P90_LABEL, P90_HEADING = "90% reached within", "{90% within|}"
_LATE_LABEL, _LATE_HEADING = "{Calls} reached late", "{Reached late|}"
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_LONGEST_LIST = 200
_STAGES = (
    ("{Call received|Failure reported} to {unit} dispatched", "received", "dispatched"),
    ("Dispatched to en route ({turnout})", "dispatched", "en_route"),
    ("En route to {on_scene} (driving)", "en_route", "on_scene"),
    ("{On_scene} to left {scene|site}", "on_scene", "left_scene"),
    ("Left {scene|site} to at {hospital}", "left_scene", "at_hospital"),
    ("At {hospital} to available (handover)", "at_hospital", "available"),
    ("Dispatched to available (busy)", "dispatched", "available"),
)


def summary_of(records: Records, parameters: HistoryParameters, whole: Summary) -> str:
    subject = say("{count:incidents}", count=len(records.incidents))
    if records.dated:
        first, last = (np.datetime64(int(second), "s").item() for second in records.span)
        subject += f" {period_words(first, last)}"
    if not whole.responded[0]:
        advice = say("Choose the column with the time {on scene|of arrival}")
        if {"on_scene", "response_minutes"} & records.columns.keys():
            advice = "See the rows set aside"
        return f"{subject}, but no response time. {advice}."
    return say(
        "Of {subject}, {arrived:,} had an arrival: half within {median:minutes} and 90% within "
        "{p90:minutes}, from {start} to the first {unit} {on_scene}.",
        subject=subject,
        arrived=whole.responded[0],
        median=float(whole.median[0]),
        p90=float(whole.p90[0]),
        start=say(CLOCK_STARTS[parameters.clock_start]).lower(),
    )


def data_of(records: Records, whole: Summary) -> dict[str, Any]:
    return {
        "rows": records.rows_read,
        "incidents": len(records.incidents),
        "responded": int(whole.responded[0]),
        "median_response_minutes": _plain(whole.median)[0],
        "p90_response_minutes": _plain(whole.p90)[0],
        "dropped": {reason: len(lines) for reason, lines in records.aside.items()},
    }


def figures_of(whole: Summary) -> tuple[Figure, ...]:
    (median,), (p90,), (late,) = map(_plain, (whole.median, whole.p90, whole.late))
    count = int(whole.incidents[0])
    figures = [
        Figure(key="incidents", label=say("{Incidents}"), value=count, format="count"),
        Figure(
            key="median_response_minutes", label="Median response", value=median, format="minutes"
        ),
        Figure(key="p90_response_minutes", label=P90_LABEL, value=p90, format="minutes"),
    ]
    if late is not None:
        label, heading = say(_LATE_LABEL), say(_LATE_HEADING)
        figures.append(
            Figure(key="late_share", label=label, heading=heading, value=late, format="share")
        )
    return tuple(figures)


def tables_of(records: Records, responses: Responses) -> list[Table]:
    return [
        *_kind_tables(records, responses),
        *_stage_tables(records),
        _hour_table(records, responses),
    ]


def area_table(areas: Areas, summary: Summary) -> Table:
    if areas.kind == "zone":
        return _summary_table("by_zone", "zone", say("{zone}"), areas.names, summary)
    return _summary_table("by_square", "square", "square", areas.names, summary)


def layers_of(summary: Summary) -> tuple[Layer, ...]:
    def mapped(values: Floats) -> tuple[float | None, ...]:
        return _plain(np.where(summary.responded >= FEWEST_MAPPED, values, np.nan))

    layers = (
        Layer(
            key="median_response_minutes",
            title="Median response",
            format="minutes",
            values=mapped(summary.median),
        ),
        Layer(
            key="p90_response_minutes",
            title=P90_LABEL,
            format="minutes",
            values=mapped(summary.p90),
        ),
        Layer(
            key="late_share",
            title=say(_LATE_LABEL),
            heading=say(_LATE_HEADING),
            format="share",
            values=mapped(summary.late),
        ),
        Layer(
            key="incidents",
            title=say("{Incidents}"),
            format="count",
            values=_plain(summary.incidents),
        ),
    )
    return tuple(layer for layer in layers if any(value is not None for value in layer.values))


def _kind_tables(records: Records, responses: Responses) -> list[Table]:
    incidents, rows, tables = records.incidents, records.rows, []
    for key, first_key, noun, words in (
        ("by_priority", "priority", "priority", incidents.priority),
        ("by_call_type", "call_type", say("{call} type"), incidents.call_type),
        ("by_unit_type", "unit_type", say("first {unit}'s type"), rows.unit_type[incidents.row]),
        ("by_station", "station", say("first {unit}'s {station}"), rows.station[incidents.row]),
    ):
        if 1 < len(words.names) <= _LONGEST_LIST:
            summary = responses.by(words.codes, len(words.names))
            names = [name or "Not given" for name in words.names]
            detail = key != "by_priority"
            tables.append(_summary_table(key, first_key, noun, names, summary, detail=detail))
    return tables


def _stage_tables(records: Records) -> list[Table]:
    rows: list[tuple[Cell, ...]] = []
    for stage, start, end in _STAGES:
        if len(minutes := minutes_between(records.rows, start, end)):
            rows.append((say(stage), len(minutes), *np.percentile(minutes, [50, 90]).tolist()))
    columns = [
        column("stage", "Stage"),
        column("units", say("{Units}"), "count"),
        column("median_minutes", "Median", "minutes"),
        column("p90_minutes", "90% within", "minutes"),
    ]
    title = say("Where the time goes, over all {units} sent")
    return [table_of("by_stage", title, columns, rows)] if rows else []


def _hour_table(records: Records, responses: Responses) -> Table:
    days = _DAYS if records.dated else [f"Day {number}," for number in range(1, 8)]
    names = [f"{day} {hour:02}:00" for day in days for hour in range(24)]
    week = responses.by(hour_of_week(records.incidents.received), WEEK_HOURS)
    return _summary_table("by_hour_of_week", "hour_of_week", "hour of the week", names, week)


def _summary_table(
    key: str, first_key: str, noun: str, names: list[str], summary: Summary, *, detail: bool = True
) -> Table:
    """A row for each group that has any incident."""
    columns = [
        column(first_key, noun.capitalize()),
        column("incidents", say("{Incidents}"), "count"),
        column("responded", "With an arrival", "count"),
        column("median_response_minutes", "Median", "minutes"),
        column("p90_response_minutes", P90_LABEL, "minutes", heading=say(P90_HEADING)),
    ]
    values: list[Floats | Ints] = [
        summary.incidents,
        summary.responded,
        summary.median,
        summary.p90,
    ]
    if np.isfinite(summary.late).any():
        columns.append(column("late_share", say(_LATE_LABEL), "share", heading=say(_LATE_HEADING)))
        values.append(summary.late)
    rows = (row for row in zip(names, *map(_plain, values), strict=True) if row[1])
    return table_of(key, f"By {noun}", columns, rows, detail=detail)


def _plain(values: Floats | Ints) -> tuple[float | None, ...]:
    return tuple(None if np.isnan(value) else float(value) for value in values)

"""Reads an export from a dispatch system, with a row for each incident or each unit sent."""

from datetime import date

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.files.calls.times import call_moments, first_rows
from ems_core.files.tables.cells import unit_in
from ems_core.files.tables.columns import ask_for
from ems_core.files.tables.long_table import Convert, Labels, LongTable, fingerprints
from ems_core.files.tables.moments.column import DAY, Moments, zone_named
from ems_core.files.tables.moments.spelling import parts_of
from ems_core.history.choices import RecordChoices
from ems_core.history.columns import (
    LABEL_OF,
    LABELS,
    TIMES,
    label_of,
    open_records,
    own_remedies,
    record_columns,
    reworded,
)
from ems_core.history.filters import Filters, coded
from ems_core.history.model import REASONS, Coded, Incidents, Records, Rows
from ems_core.history.places import places_of
from ems_core.history.times import elapsed_of
from ems_core.scenario import Scenario

__all__ = ["Incidents", "Records", "Rows", "read_records"]

_FIRST_MONDAY = 4 * DAY  # of 1970
_TIME_REASONS = {
    "without a time": "no_call_time",
    "with an unreadable date or time": "unreadable_call_time",
    "with a date but no time": "unreadable_call_time",
    "dated far from the rest": "stray_date",
}


class _Sieve:
    """Gives each row that is set aside the first reason that fits it."""

    def __init__(self, calls: LongTable) -> None:
        self._calls = calls
        self._reasons = np.full(len(calls.rows), -1, np.int8)

    @property
    def kept(self) -> Flags:
        kept: Flags = self._reasons < 0
        return kept

    def set_aside(self, reason: str, rows: Flags) -> None:
        self._reasons[rows & self.kept] = list(REASONS).index(reason)

    def lines(self) -> dict[str, Ints]:
        lines = {key: self._calls.rows[self._reasons == n] for n, key in enumerate(REASONS)}
        return {key: rows for key, rows in lines.items() if len(rows)}

    def require_rows(self, dates: str) -> None:
        if not self.kept.any():
            lines = self.lines().items()
            counts = (f"{say(REASONS[reason]).lower()}: {len(rows):,}" for reason, rows in lines)
            raise InputError(
                f"{self._calls.table.label}: no row is left ({'; '.join(counts)}). "
                f"Widen the filters or the days.{dates}"
            )


def read_records(
    choices: RecordChoices, scenario: Scenario | None = None, progress: Progress | None = None
) -> Records:
    """Rows without a usable arrival are in `aside` and stay in `rows`: they were calls too."""
    with own_remedies():
        return _read(choices, scenario, progress or Progress())


def _read(choices: RecordChoices, scenario: Scenario | None, progress: Progress) -> Records:
    notes: list[str] = []
    calls, labels, filters = _cells(choices, notes, progress.part(0, 0.8))
    sieve, count = _Sieve(calls), len(calls.rows)
    progress.report(0.8, "Working out the times")
    call, untimed = call_moments(calls, notes, "received")
    sieve.set_aside("filtered_out", ~filters.kept(calls, notes))
    for words, rows in untimed.items():
        sieve.set_aside(_TIME_REASONS[words], rows)
    timed = ~np.any(list(untimed.values()), axis=0)
    within = _within(calls, call, choices)
    sieve.set_aside("outside_dates", ~within)
    sieve.require_rows(_dates(call, timed))
    progress.check()
    elapsed = elapsed_of(calls, call, sieve.kept, notes)
    progress.check()
    points, zones, crs = places_of(calls, labels["zone"].names, scenario, sieve.kept, notes)
    progress.check()
    progress.report(0.95, say("Gathering the {incidents}"))
    none = Coded(("",), np.zeros(count, np.int64))
    named = {n: coded(labels[n], calls.values[n]) if n in calls else none for n in LABELS}
    received = call.seconds + (0 if call.dated else _FIRST_MONDAY)
    times = {name: received + elapsed.seconds[name] for name in TIMES}
    start = choices.clock_start.replace("-", "_")
    if "response_minutes" in calls and start != "received":
        times["on_scene"] = times[start] + elapsed.seconds["on_scene"]
    first = first_rows(_ids(calls, received, points) * sieve.kept, received)
    sieve.set_aside("duplicate", _duplicates(first, named, times))
    chosen = np.flatnonzero(sieve.kept)
    for reason, rows in elapsed.no_arrival.items():
        sieve.set_aside(reason, rows)
    sieve.set_aside("no_clock_start", np.isnan(times[start]))
    chosen = chosen[np.lexsort((chosen, first[chosen], received[first[chosen]]))]
    unit_rows = Rows(
        line=calls.rows[chosen],
        incident=np.cumsum(np.r_[0, np.diff(first[chosen]) != 0]),
        x=points[chosen, 0],
        y=points[chosen, 1],
        zone=zones[chosen],
        **{name: column[chosen] for name, column in (named | times).items()},  # type: ignore[arg-type]
    )
    sizes = calls.values["units"][chosen] if "units" in calls else np.zeros(len(chosen))
    period = received[timed & within]
    return Records(
        label=calls.table.label,
        rows_read=count,
        rows=unit_rows,
        incidents=_gathered(unit_rows, times[start][chosen], sizes),
        aside=sieve.lines(),
        columns={name: calls.table.name(calls.columns[name]) for name in LABEL_OF if name in calls},
        crs=crs,
        dated=call.dated,
        span=(float(period.min()), float(period.max())),
        notes=tuple(map(reworded, [*notes, *calls.table.notes()])),
    )


def _cells(
    choices: RecordChoices, notes: list[str], progress: Progress
) -> tuple[LongTable, dict[str, Labels], Filters]:
    if choices.time_zone:
        zone_named(choices.time_zone)
    table = open_records(choices, progress.part(0, 0.1))
    columns = record_columns(table)
    for name in (*LABELS, "units", "zone", "entered"):  # no response time depends on these
        if name in columns.questions and name not in choices.columns:
            notes.append(f"Not read: {columns.questions.pop(name)}")
    found = columns.settled()
    stands_in = found.get("received", -1) == found.get("dispatched")
    if stands_in and choices.clock_start == "received" and "received" not in choices.columns:
        notes.append(
            say(
                "No heading says when the {call} was {received|reported}, so the time "
                "of dispatch stands in and responses look shorter. If there is such a column, "
                'choose it under Columns, or with --columns received="…".'
            )
        )
    if (start := choices.clock_start.replace("-", "_")) not in found:
        label = label_of(start)
        reason = f'no heading says "{label}", where the response clock is to start.'
        raise InputError(ask_for(table, start, reason))
    filters = Filters(table, choices.where, found)
    calls = LongTable(table, found | filters.columns)
    labels = {name: Labels() for name in (*LABELS, "zone")}
    converters: dict[str, Convert] = dict.fromkeys((*TIMES, "date"), parts_of)
    converters |= {name: calls.numbers(name) for name in ("x", "y", "units")}
    converters["response_minutes"] = calls.numbers("response_minutes", timed=True)
    converters |= {"incident": fingerprints, "geometry": calls.points("geometry")}
    calls.read({**converters, **labels, **filters.labels}, progress.part(0.1, 1))
    if "response_minutes" in calls and not unit_in(calls.heading("response_minutes")):
        minutes = calls.values["response_minutes"]
        if 2 * (minutes > 60).sum() > np.isfinite(minutes).sum():
            reason = (
                'is very long if read in minutes. Add "(seconds)" or "(minutes)" to the heading.'
            )
            raise calls.error(int((minutes > 60).argmax()), "response_minutes", reason)
    return calls, labels, filters


def _within(calls: LongTable, call: Moments, choices: RecordChoices) -> Flags:
    if (choices.first_day or choices.last_day) and not call.dated:
        raise InputError(f"{calls.table.label} has no dates. Leave the first and last day open.")
    first, last = (
        (date.fromisoformat(day) - date(1970, 1, 1)).days * DAY if day else open_end
        for day, open_end in ((choices.first_day, -np.inf), (choices.last_day, np.inf))
    )
    return (call.seconds >= first) & (call.seconds < last + DAY)


def _dates(call: Moments, timed: Flags) -> str:
    if not (call.dated and timed.any()):
        return ""
    days = (call.seconds[timed] // DAY).astype(np.int64).astype("datetime64[D]")
    return say(" The {calls} run from {first} to {last}.", first=days.min(), last=days.max())


def _ids(calls: LongTable, received: Floats, points: Floats) -> Ints:
    """Without incident numbers, units called at one moment to one place share an incident."""
    if "incident" in calls:
        return calls.values["incident"]
    if "unit" not in calls and "unit_type" not in calls:
        return np.zeros(len(received), np.int64)
    zones = calls.values.get("zone", np.zeros(len(received)))
    return _groups(received, points[:, 0], points[:, 1], zones) + 1


def _groups(*columns: np.ndarray) -> Ints:
    """A number for each row, the same for rows that agree in every column."""
    keys = [np.nan_to_num(column, nan=-1.0) for column in columns]
    order = np.lexsort(keys)
    differs = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    groups = np.empty(len(order), np.int64)
    groups[order] = np.cumsum(np.r_[0, differs])
    return groups


def _duplicates(first: Ints, named: dict[str, Coded], times: dict[str, Floats]) -> Flags:
    """Overlapping exports repeat rows. A unit that is sent twice has other times."""
    same = (times[name] for name in ("dispatched", "on_scene", "available"))
    groups = _groups(first, named["unit"].codes, named["unit_type"].codes, *same)
    again = np.ones(len(groups), bool)
    again[np.unique(groups, return_index=True)[1]] = False
    # Two nameless units that never arrived look alike.
    known: Flags = (named["unit"].codes > 0) | np.isfinite(times["on_scene"])
    return again & known


def _gathered(rows: Rows, starts: Floats, sizes: Floats) -> Incidents:
    edges = np.flatnonzero(np.r_[True, np.diff(rows.incident) != 0])
    arrivals = np.where(np.isnan(starts), np.nan, rows.on_scene)
    first = np.lexsort((arrivals, rows.incident))[edges]
    stated = np.fmax.reduceat(np.where((sizes >= 1) & (sizes <= 500), sizes, 0), edges)
    # Any of an incident's rows may be the one that has its place.
    placed = np.lexsort((np.isnan(rows.x), rows.zone < 0, rows.incident))[edges]
    return Incidents(
        row=first,
        units=np.maximum(np.bincount(rows.incident), stated).astype(np.int64),
        priority=rows.priority[first],
        call_type=rows.call_type[first],
        x=rows.x[placed],
        y=rows.y[placed],
        zone=rows.zone[placed],
        received=np.fmin.reduceat(rows.received, edges),
        clock_start=np.fmin.reduceat(starts, edges),
        first_arrival=arrivals[first],
    )

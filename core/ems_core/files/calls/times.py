"""When each recorded call came in, and which rows are of one call."""

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.files.tables.cells import unit_in
from ems_core.files.tables.columns import ask_for
from ems_core.files.tables.long_table import LongTable
from ems_core.files.tables.moments.column import DAY, Moments, Unclear, moments_of
from ems_core.files.tables.moments.spelling import Form, Parts
from ems_core.files.tables.spec import Reading, TimeUnit


def call_moments(
    calls: LongTable, notes: list[str], time: str = "time"
) -> tuple[Moments, dict[str, Flags]]:
    """From the fields `time` and "date". Also the rows that have no usable time, by reason."""
    table, name = calls.table, "date" if "date" in calls else time
    clocks = calls.values[time] if "date" in calls else None
    unit = None if "date" in calls else unit_in(calls.heading(name))
    moments = column_moments(calls, name, table.spec.reading, unit, clocks)
    seconds, known = moments.seconds, np.isfinite(moments.seconds)
    if 2 * known.sum() < (calls.values[name]["form"] != Form.BLANK).sum() or not known.any():
        first = int(np.argmin(known))
        name = name if calls.values[time]["form"][first] >= Form.NUMBER else time
        reason = "is not a date and time. Write them like 2025-03-31 14:05."
        raise calls.error(first, name, reason)
    if 2 * moments.timed[known].sum() < known.sum():
        reason = f'"{calls.heading(name)}" holds dates, but no time of day.'
        raise InputError(ask_for(table, time, reason))
    if moments.notes:
        notes.append(f"{table.label}: {'; '.join(moments.notes)}.")
    low, middle, high = np.quantile(seconds[known], [0.01, 0.5, 0.99], method="nearest")
    year = 366 * DAY
    stray = (seconds < low - year) | (seconds > high + year)
    return moments, {
        "without a time": calls.values[time]["form"] == Form.BLANK,
        "with an unreadable date or time": ~known,
        # A workbook gives midnight as a bare date.
        "with a date but no time": ~moments.timed & (not table.grid.sheet),
        "dated far from the rest": stray | (moments.dated & (seconds < year) & (middle > 9 * year)),
    }


def column_moments(
    calls: LongTable,
    name: str,
    reading: Reading,
    unit: TimeUnit | None = None,
    clocks: Parts | None = None,
) -> Moments:
    try:
        return moments_of(calls.values[name], reading, unit=unit, clocks=clocks)
    except Unclear as doubt:
        role = calls.table.spec.role
        remedy = f": {doubt.setting} under [reading.{role}]." if doubt.setting else ""
        raise calls.error(doubt.index, name, f"{doubt}{remedy}") from None


def first_rows(ids: Ints, seconds: Floats) -> Ints:
    """For each row, the earliest row of its call. An id of 0 is none.

    Exports often have a row for each unit sent. Ids may start again every day or year.
    """
    order = np.lexsort((seconds, ids))
    again = (np.diff(ids[order]) == 0) & (np.diff(seconds[order]) < DAY / 4)
    starts = np.r_[True, ~again] | (ids[order] == 0)
    first = np.empty(len(ids), np.int64)
    first[order] = order[starts][np.cumsum(starts) - 1]
    return first

"""A fleet file's shifts: one text, or a start and an end, with or without days."""

import re

import numpy as np

from ems_core.files.tables.cells import clean, is_missing
from ems_core.files.tables.moments.column import times_of_day
from ems_core.files.tables.moments.spelling import parts_of
from ems_core.files.tables.records import Records
from ems_core.scenario.week import hours_in

_ALWAYS = re.compile(
    r"(?i)24 ?(h|hrs?|hours?|-hour|[/x] ?7)?|always|all( days?| week)?|every ?day|7 days|continuous"
)
_CLOCK = r"(\d{1,2})(?:[:.h]?([0-5]\d)(?::\d\d)?)? ?(?:([ap])\.?m\.?)?"
_SPAN = re.compile(rf"(?i)(?<![\d:.]){_CLOCK} ?(?:[-–—]|to) ?{_CLOCK}(?: ?(?:h|hrs)\b)?")


def shifts_of(records: Records, notes: list[str]) -> list[str]:
    """Each row's shift as a unit takes it. Blank is always."""
    blank = [""] * len(records)
    name = "shift_start" if "shift_start" in records else "shift"
    spans = _spans(records) if name == "shift_start" else _texts(records, "shift") or blank
    shifts, rounded = [], []
    for index, (days, span) in enumerate(zip(_texts(records, "days") or blank, spans, strict=True)):
        days = _days(days)
        _check(records, index, "days", days)
        hours, exact = whole_hours(span)
        shifts.append(f"{days} {hours}".strip())
        _check(records, index, name, shifts[-1])
        rounded += [] if exact else [index]
    if rounded:
        rows = records.rows_named(rounded)
        notes.append(f"{records.table.label}: shifts were rounded to whole hours in {rows}.")
    return shifts


def whole_hours(text: str) -> tuple[str, bool]:
    """With spans such as "0730-1930" on the nearest hours, and whether they were so already."""
    exact = True

    def hour(hours: str, minutes: str | None, half: str | None) -> str:
        nonlocal exact
        exact &= not int(minutes or 0)
        number = int(hours) % 12 if half else int(hours)
        if half in ("p", "P"):
            number += 12
        if int(minutes or 0) >= 30:
            number += 1
        return f"{number:02}:00"

    text = _SPAN.sub(lambda m: f"{hour(*m.groups()[:3])}-{hour(*m.groups()[3:])}", text)
    return re.sub(r"(?i)\bM ?- ?F\b", "Mon-Fri", text), exact


def is_shift(cell: str) -> bool:
    try:
        hours_in(whole_hours(clean(cell))[0])
    except ValueError:
        return False
    return True


def _texts(records: Records, name: str) -> list[str]:
    cells = map(clean, records.cells(name)) if name in records else ()
    return ["" if is_missing(cell) or _ALWAYS.fullmatch(cell) else cell for cell in cells]


def _days(text: str) -> str:
    return re.sub(r"(?i) ?(?:[;/&+]|\band\b) ?", ", ", whole_hours(text)[0].replace(".", ""))


def _spans(records: Records) -> list[str]:
    names = ("shift_start", "shift_end")
    seconds = times_of_day(parts_of([cell for name in names for cell in records.cells(name)]))
    starts, ends = seconds.reshape(2, -1)
    used = ~np.all([list(map(is_missing, records.cells(name))) for name in names], axis=0)
    for name, times in zip(names, (starts, ends), strict=True):
        reason = "is not a time of day. Write it like 07:00, or leave start and end empty."
        records.refuse(used & np.isnan(times), name, reason)
    return [
        "-".join(f"{time // 3600:02.0f}:{time % 3600 // 60:02.0f}" for time in pair) if on else ""
        for on, pair in zip(used, np.c_[starts, ends].round().tolist(), strict=True)
    ]


def _check(records: Records, index: int, name: str, text: str) -> None:
    try:
        hours_in(text)
    except ValueError as error:
        remedy = f'If the column means something else, set it to none: {name} = ""'
        raise records.error(index, name, f"{error} {remedy} under [columns.fleet].") from None

"""A column of dates and times as seconds by the clock on the wall.

What one cell cannot tell (day or month first, what a bare number counts) is settled over the whole
column, or else refused. `spelling.parts_of` reads the cells.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.files.tables.moments.spelling import Form, Parts, full_year
from ems_core.files.tables.spec import MINUTES_PER, DateOrder, Reading, TimeUnit

DAY = 86_400.0
_SERIAL_1970 = 25_569  # a spreadsheet's number for 1 January 1970
_SERIAL_2100 = 73_051
_PLACES: dict[DateOrder, tuple[int, int, int]] = {  # of the year, the month and the day
    "day-first": (2, 1, 0),
    "month-first": (2, 0, 1),
    "year-first": (0, 1, 2),
}
_EPOCHS = {"seconds": 1.0, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_STRAY = 0.01  # the share of cells that may be slips of the pen


class Unclear(InputError):
    """The column has two readings. `setting`, under `[reading.*]`, would settle it."""

    def __init__(self, index: int, reason: str, setting: str = "") -> None:
        super().__init__(reason)
        self.index = index
        self.setting = setting


@dataclass(frozen=True)
class Moments:
    seconds: Floats  # since 1970 if `dated`, else since the start; NaN where blank or unreadable
    timed: Flags  # the cell had a time of day, not only a date
    dated: bool
    notes: tuple[str, ...]  # what was assumed, each as a clause
    utc: Floats  # NaN where the cell does not tell its offset
    order: DateOrder | None  # in which dates such as 3/4/25 were read


def moments_of(
    parts: Parts, reading: Reading, *, unit: TimeUnit | None = None, clocks: Parts | None = None
) -> Moments:
    """`unit` is what the heading says. `clocks` is a separate column with the time of day."""
    notes: list[str] = []
    form, offsets = parts["form"], parts["offset"].astype(float)
    timed = np.isfinite(parts["seconds"])
    days, order = _days(parts, reading.date_order, notes)
    seconds = DAY * days + np.nan_to_num(parts["seconds"])
    written = int(np.isfinite(seconds).sum())
    dated, numbers = written > 0, form == Form.NUMBER
    if (form == Form.CLOCK).sum() > max(written, numbers.sum()):
        seconds, dated = _across_midnight(parts, notes), False
    elif numbers.any():
        values = parts["seconds"][numbers]
        counted, has_time, kind = _from_numbers(values, reading.time_numbers, unit)
        if kind not in MINUTES_PER or numbers.sum() > written:
            dated = kind not in MINUTES_PER
            seconds = seconds if dated else np.full(len(parts), np.nan)
            seconds[numbers], timed[numbers] = counted, has_time
            offsets[numbers] = 0.0 if kind.startswith("epoch") else np.nan
            notes.append(f"numbers were read as {kind}{'' if dated else ' since Monday 00:00'}")
    if clocks is not None:
        seconds = seconds - seconds % DAY + times_of_day(clocks)
        timed, offsets = np.isfinite(seconds), clocks["offset"].astype(float)
    utc = seconds - offsets
    if dated:
        seconds = _on_the_wall(seconds, offsets, reading.time_zone, notes)
    return Moments(seconds, timed, dated, tuple(notes), utc, order)


def is_time_of_day(parts: Parts) -> Flags:
    """Databases and spreadsheets put a bare time on a day of 1899 or 1900."""
    year = np.where(parts["form"] == Form.DATE, parts["date"][:, 0], parts["date"][:, 2])
    bare: Flags = (parts["form"] == Form.CLOCK) | np.isin(year, (1899, 1900))
    bare |= (parts["form"] == Form.NUMBER) & (parts["seconds"] <= 240_000)
    return bare


def times_of_day(parts: Parts) -> Floats:
    """Seconds since midnight. Numbers are parts of a day, hours, or written as 730 or 73000."""
    seconds: Floats = np.where(is_time_of_day(parts), parts["seconds"], np.nan)
    numbers = (parts["form"] == Form.NUMBER) & np.isfinite(seconds)
    values = seconds[numbers]
    top = np.quantile(values, 0.9, method="higher") if len(values) else 0.0
    if top <= 1:
        seconds[numbers] = np.round(values * DAY, 3)
    elif top <= 24:
        cents = np.round(values % 1 * 100, 6)
        is_clock = np.all((cents % 1 == 0) & (cents < 60)) and np.any(cents % 25)  # 7.30
        seconds[numbers] = values // 1 * 3600 + cents * (60 if is_clock else 36)
    else:
        seconds[numbers] = _packed_clock(values * (100 if top <= 2400 else 1))
    return np.where(seconds <= DAY, seconds, np.nan)


def _packed_clock(values: Floats) -> Floats:
    hour, minute, second = values // 10_000, values // 100 % 100, values % 100
    valid = (hour <= 24) & (minute < 60) & (second < 60)
    return np.where(valid, 3600 * hour + 60 * minute + second, np.nan)


def _civil(year: Ints, month: Ints, day: Ints) -> Floats:
    """Days since 1970, NaN where there is no such date."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first, after = ((months + n).astype("datetime64[D]").astype(np.int64) for n in (0, 1))
    real = (month >= 1) & (month <= 12) & (day >= 1) & (day <= after - first)
    return np.where(real & (year > 1800) & (year < 2200), first + day - 1.0, np.nan)


def _days(
    parts: Parts, stated: DateOrder | None, notes: list[str]
) -> tuple[Floats, DateOrder | None]:
    days = np.full(len(parts), np.nan)
    sure, rows = (np.flatnonzero(parts["form"] == f) for f in (Form.DATE, Form.NUMBERED_DATE))
    days[sure] = _civil(*parts["date"][sure].T.astype(np.int64))
    if not len(rows):
        return days, stated
    written = parts["date"][rows].T.astype(np.int64)
    readings = {
        order: _civil(full_year(written[year]), written[month], written[day])
        for order, (year, month, day) in _PLACES.items()
    }
    order = _checked(readings, stated, rows) if stated else _order(readings, rows)
    days[rows] = readings[order]
    notes.append(f"dates were read {order.replace('-', ' ')}")
    # A spreadsheet set to the other order converts the dates that it can, and leaves the rest.
    converted = parts["date"][sure]
    if len(sure) and converted[:, 2].max() <= 12 < written[_PLACES[order][2]].min():
        turned = days.copy()
        turned[sure] = _civil(*converted[:, [0, 2, 1]].T.astype(np.int64))
        if _span(turned) < _span(days):
            raise Unclear(
                int(sure[0]),
                "seems to have had its day and month swapped by a spreadsheet, which left the "
                "dates after the 12th as text. Use the original export, without saving it again.",
            )
    return days, order


def _span(days: Floats) -> float:
    known = days[np.isfinite(days)]
    return float(np.ptp(known)) if len(known) else 0.0


def _checked(readings: dict[DateOrder, Floats], stated: DateOrder, rows: Ints) -> DateOrder:
    other = np.isfinite(readings["day-first"]) | np.isfinite(readings["month-first"])
    against = other & np.isnan(readings[stated])
    if against.mean() > _STRAY:
        reason = f"cannot be read {stated.replace('-', ' ')}. Correct the dates, or their order"
        setting = f'date_order = "{"month" if stated == "day-first" else "day"}-first"'
        raise Unclear(int(rows[against.argmax()]), reason, setting)
    return stated


def _order(readings: dict[DateOrder, Floats], rows: Ints) -> DateOrder:
    by_day, by_month = (np.isfinite(readings[order]) for order in ("day-first", "month-first"))
    order: DateOrder = "day-first" if by_day.sum() >= by_month.sum() else "month-first"
    days, fits = readings[order], np.isfinite(readings[order])
    setting = 'date_order = "day-first", "month-first" or "year-first"'
    if (against := (by_day | by_month) & ~fits).any():
        reason = (
            "has its day and month in another order than other rows. Correct it, or give the order"
        )
        raise Unclear(int(rows[against.argmax()]), reason, setting)
    for name, other in readings.items():
        both = fits & np.isfinite(other)
        differs = both & (other != days)
        equal = name != "year-first" and both.sum() == fits.sum()
        # One slip of the pen must not turn twelve days into twelve months.
        tighter = both.sum() >= (1 - _STRAY) * fits.sum() and 3 * _span(other) < _span(days)
        if differs.any() and (equal or tighter):
            at = int(differs.argmax())
            one, two = (f"{np.datetime64(int(d[at]), 'D').item():%d %B %Y}" for d in (days, other))
            reason = f"can mean {one.lstrip('0')} or {two.lstrip('0')}. Give the order of dates"
            raise Unclear(int(rows[at]), reason, setting)
    return order


def _across_midnight(parts: Parts, notes: list[str]) -> Floats:
    seconds: Floats = np.where(parts["form"] == Form.CLOCK, parts["seconds"], np.nan)
    known = np.isfinite(seconds)
    if seconds[known].max() <= DAY:
        steps = np.diff(seconds[known], prepend=0.0)
        # Rows may be a little out of order; a long step back is the next day.
        midnights = np.cumsum(steps < -3 * 3600)
        if (steps < 0).mean() > 0.4 and len(steps) > 10:
            reason = "has no date, and the rows are not in order of time. Add a date column."
            raise Unclear(int(known.argmax()), reason)
        seconds[known] += DAY * midnights
    notes.append("times have no dates, so they were read as hours and minutes from a Monday on")
    return seconds


def _from_numbers(
    values: Floats, stated: str | None, unit: TimeUnit | None
) -> tuple[Floats, Flags, str]:
    """Seconds, whether each holds a time of day, and what the numbers were taken for."""
    low, middle = np.quantile(values, [0.1, 0.5], method="lower")
    always = np.ones(len(values), dtype=bool)
    if stated is None:
        for scale in (1e6, 1e4, 1):  # 20240131235900, 202401312359, 20240131
            if 19_700_101 <= low // scale <= middle // scale <= 21_000_101 and not unit:
                day = np.minimum(values // scale, 1e8).astype(np.int64)
                days = _civil(day // 10_000, day // 100 % 100, day % 100)
                clock = _packed_clock(values % scale * (1e6 / scale))
                return DAY * days + clock, always & (scale > 1), "year, month and day"
    if stated == "epoch" or (stated is None and low > 3e8):
        name = next((n for n, size in _EPOCHS.items() if middle < 1e10 * size), "nanoseconds")
        seconds = values / _EPOCHS[name]
        return np.where(seconds < 7e9, seconds, np.nan), always, f"epoch {name}"
    serial = not unit and _SERIAL_1970 < low <= middle < _SERIAL_2100
    if stated == "spreadsheet" or (stated is None and serial):
        seconds = np.round((values - _SERIAL_1970) * DAY, 2)
        timed = always & bool((values % 1).any())
        return np.where(values < _SERIAL_2100, seconds, np.nan), timed, "spreadsheet dates"
    elapsed = next((name for name in MINUTES_PER if name == stated), unit or "minutes")
    return values * (60 * MINUTES_PER[elapsed]), always, elapsed


@lru_cache(maxsize=8)
def zone_named(zone: str) -> str:
    """A time zone as the database spells it."""
    from zoneinfo import available_timezones

    names = {name.casefold(): name for name in available_timezones()}
    name = names.get(zone.strip().casefold().replace(" ", "_"))
    if name is None:
        hint = did_you_mean(zone, names.values()) or ' Give one such as "Europe/Amsterdam".'
        raise InputError(f'"{zone}" is not a time zone.{hint}')
    return name


def _on_the_wall(seconds: Floats, offsets: Floats, zone: str | None, notes: list[str]) -> Floats:
    """Shifts and traffic go by local time, so times that state an offset are brought to it."""
    rows = np.flatnonzero(np.isfinite(offsets) & np.isfinite(seconds))
    if not len(rows):
        return seconds
    if zone is None:
        if np.ptp(offsets[rows]) > 3600:
            reason = "is in another time zone than other rows. Give the local time zone"
            odd = np.abs(offsets[rows] - np.median(offsets[rows])).argmax()
            raise Unclear(int(rows[odd]), reason, 'time_zone = "Europe/Amsterdam"')
        if not offsets[rows].any():
            notes.append("times are in UTC and were kept so; give the time zone if yours differs")
        return seconds
    import pandas as pd

    name = zone_named(zone)
    utc = np.round((seconds[rows] - offsets[rows]) * 1e3).astype(np.int64).astype("datetime64[ms]")
    local = pd.DatetimeIndex(utc, tz="UTC").tz_convert(name).tz_localize(None)
    seconds[rows] = local.to_numpy().astype("datetime64[ms]").astype(np.int64) / 1e3
    notes.append(f"times were converted to {name}")
    return seconds

"""The times of a row, each as true seconds after its call."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Flags, Floats
from ems_core.base.vocabulary import say
from ems_core.base.words import counted
from ems_core.files.calls.times import column_moments
from ems_core.files.tables.cells import unit_in
from ems_core.files.tables.long_table import LongTable
from ems_core.files.tables.moments.column import (
    DAY,
    Moments,
    is_time_of_day,
    times_of_day,
    zone_named,
)
from ems_core.files.tables.moments.spelling import Form
from ems_core.history.columns import TIMES

_HOUR = 3600.0
_LATEST_ARRIVAL = 12 * _HOUR
_LONGEST_JOB = 7 * DAY
_CHANGE_MONTHS = (3, 4, 9, 10, 11)


@dataclass(frozen=True)
class Elapsed:
    seconds: dict[str, Floats]  # by the names in `TIMES`; NaN where absent or impossible
    no_arrival: dict[str, Flags]  # the rows whose arrival cannot be used, by reason


def elapsed_of(calls: LongTable, call: Moments, kept: Flags, notes: list[str]) -> Elapsed:
    """A time that cannot be right counts as not recorded."""
    zone = calls.table.spec.reading.time_zone if call.dated else None
    starts = _instants(call.seconds, call.utc, zone)
    latest = np.zeros(len(kept))
    seconds = {name: np.full(len(kept), np.nan) for name in TIMES[1:]} | {"received": latest}
    blank, unread = np.ones(len(kept), bool), np.zeros(len(kept), bool)
    for name in (name for name in TIMES[1:] if name in calls):
        wall, utc = _moments(calls, name, call)
        seconds[name] = gap = _gap(wall - call.seconds, starts, _instants(wall, utc, zone), latest)
        latest = np.fmax(latest, gap)
        empty = calls.values[name]["form"] == Form.BLANK
        # Systems write a day in 1899, 1900 or 1970 for a time that never came.
        empty |= call.dated & (wall < 2 * DAY) & (call.seconds > 400 * DAY)
        gap[empty] = np.nan
        _require_sense(calls, name, gap, kept & ~empty)
        if name == "on_scene":
            blank, unread = empty, np.isnan(gap)
    if "response_minutes" in calls:
        minutes = calls.values["response_minutes"]
        blank, unread = np.isnan(minutes), ~np.isfinite(minutes)
        seconds["on_scene"] = np.where(unread, np.nan, 60 * minutes)
    arrival = seconds["on_scene"]
    unsure = call.dated & (zone is None) & np.isnan(call.utc)
    reasons = {
        "no_arrival": blank,
        "unreadable_arrival": unread,
        "clock_change": unsure & _across_a_change(call.seconds, seconds),
        # A crew that forgets to press "en route" presses it late, so that says nothing.
        "times_out_of_order": (arrival < 0) | (arrival < seconds["dispatched"]),
        "too_long": arrival > _LATEST_ARRIVAL,
    }
    arrival[np.any(list(reasons.values()), axis=0)] = np.nan
    for name in TIMES[1:]:
        seconds[name][reasons["clock_change"]] = np.nan
    _drop_impossible(calls, seconds, kept, notes)
    return Elapsed(seconds, reasons)


def _moments(calls: LongTable, name: str, call: Moments) -> tuple[Floats, Floats]:
    """By the wall clock, and in UTC where that is stated."""
    parts = calls.values[name]
    nothing = np.full(len(parts), np.nan)
    given = parts["form"] >= Form.NUMBER
    clocks = is_time_of_day(parts) & given
    if "date" not in calls:  # numbers then count what those of the call count
        clocks &= parts["form"] != Form.NUMBER
    clocks &= np.isfinite(parts["seconds"])
    stamps = given & (parts["form"] >= Form.DATE) & ~clocks
    if not given.any():
        return nothing, nothing
    if 2 * clocks.sum() > given.sum() and not (
        stamps.any() and _all_alike(parts["seconds"][clocks])
    ):
        # The first such time after the call, or one a little before it.
        # Read with the call's own, as 0004 by itself could be four o'clock.
        day = times_of_day(np.concatenate([parts, calls.values["received"]]))[: len(parts)]
        day = np.where(parts["form"] == Form.CLOCK, parts["seconds"], day)
        return call.seconds + (day - call.seconds + 2 * _HOUR) % DAY - 2 * _HOUR, nothing
    reading = calls.table.spec.reading.changed(date_order=call.order)
    own = column_moments(calls, name, reading, unit_in(calls.heading(name)))
    # A workbook gives midnight as a bare date.
    usable = own.timed | bool(calls.table.grid.sheet) | (own.seconds < 2 * DAY)
    return np.where(usable, own.seconds, np.nan), np.where(usable, own.utc, np.nan)


def _all_alike(values: Floats) -> bool:
    return bool((values == values[0]).all())


def _instants(wall: Floats, utc: Floats, zone: str | None) -> tuple[Floats, Floats]:
    """The earlier and the later UTC that a time can mean: they differ in an hour that repeats."""
    rows = np.flatnonzero(np.isfinite(wall) & np.isnan(utc) & (wall > 0))
    if zone is None or not len(rows):
        return utc, utc
    import pandas as pd

    quarters, places = np.unique(wall[rows] // 900 * 900, return_inverse=True)
    local = pd.DatetimeIndex(quarters.astype(np.int64).astype("datetime64[s]"))
    early, late = utc.copy(), utc.copy()
    for instants, summer in ((early, True), (late, False)):
        placed = local.tz_localize(
            zone_named(zone), ambiguous=np.full(len(local), summer), nonexistent="NaT"
        )
        ahead = (local - placed.tz_convert(None)).total_seconds().to_numpy()
        instants[rows] = wall[rows] - ahead[places]
    return early, late


def _gap(
    by_wall: Floats, starts: tuple[Floats, Floats], ends: tuple[Floats, Floats], latest: Floats
) -> Floats:
    """The shortest reading that keeps the row's times in order."""
    gaps = [end - start for start in starts for end in ends]
    best = np.fmin.reduce([np.where(gap >= latest - 60, gap, np.nan) for gap in gaps])
    return np.where(np.isfinite(best), best, np.where(np.isfinite(gaps[0]), gaps[0], by_wall))


def _require_sense(calls: LongTable, name: str, gap: Floats, given: Flags) -> None:
    """A column that mostly makes no sense is not what it was taken for."""
    longest = _LATEST_ARRIVAL / 4 if name in TIMES[:5] else DAY / 2
    wrong = given & ~((gap >= -600) & (gap <= longest))
    if wrong.sum() > max(0.6 * given.sum(), 2):
        reason = say(
            'is not a time soon after the {call} in "{heading}", nor are most others. Choose '
            'another column, or none: {field} = "" under [columns.calls].',
            heading=calls.heading("received"),
            field=name,
        )
        raise calls.error(int(wrong.argmax()), name, reason)


def _across_a_change(received: Floats, seconds: dict[str, Floats]) -> Flags:
    """Without a time zone: responses that jump an hour early on a Sunday in spring or autumn."""
    across = np.zeros(len(received), bool)
    arrival = seconds["on_scene"]
    night = (received // DAY % 7 == 3) & (received % DAY < 3 * _HOUR)
    rows = np.flatnonzero(night & (np.abs(arrival) < 2 * _HOUR))
    months = received[rows].astype(np.int64).astype("datetime64[s]").astype("datetime64[M]")
    rows = rows[np.isin(months.astype(np.int64) % 12 + 1, _CHANGE_MONTHS)]
    seen = np.concatenate([(received + gap)[night] // _HOUR for gap in seconds.values()])
    skipped = ~np.isin(received[rows] // _HOUR + 1, seen) & (arrival[rows] > _HOUR)
    across[rows] = skipped | ((arrival[rows] < -_HOUR / 4) & (arrival[rows] > -_HOUR))
    return across


def _drop_impossible(
    calls: LongTable, seconds: dict[str, Floats], kept: Flags, notes: list[str]
) -> None:
    after = {"en_route": "dispatched", "left_scene": "on_scene", "at_hospital": "left_scene"}
    for name in (name for name in TIMES[1:] if name in calls and name != "on_scene"):
        gap = seconds[name]
        wrong = (gap < 0) | (gap > _LONGEST_JOB) | (gap < seconds[after.get(name, "received")])
        if name == "en_route":
            wrong |= gap > seconds["on_scene"]
        if name == "available":
            wrong |= gap < np.fmax(seconds["dispatched"], seconds["on_scene"])
        wrong |= calls.values[name]["form"] == Form.UNREADABLE
        gap[wrong] = np.nan
        if (wrong := wrong & kept).any():
            notes.append(
                f'"{calls.heading(name)}" is unreadable or out of order, and counts as not '
                f"recorded, in {counted(int(wrong.sum()), 'row')} ({calls.rows_named(wrong)})."
            )

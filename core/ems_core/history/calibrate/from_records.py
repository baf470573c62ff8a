"""Turns call records into the log that is fitted."""

from datetime import date, timedelta

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.history.calibrate.log import Jobs, Log
from ems_core.history.model import DAY_SECONDS, Coded, Records
from ems_core.scenario.week import DAY_MINUTES

_LONGEST_JOB = 7 * DAY_MINUTES  # a later time is a slip


def log_of(records: Records, clock: str) -> Log:
    """`clock` names the time at which the response clock starts."""
    every = np.ones(len(records.rows), bool)
    return _log(records, every, every, clock)


def log_with_other_calls(filtered: Records, unfiltered: Records, clock: str) -> Log:
    """The calls that pass a filter, and the others to which the same units went."""
    rows = unfiltered.rows
    wanted = np.isin(rows.line, filtered.rows.line)
    ours = np.isin(rows.unit.codes, rows.unit.codes[wanted]) & (rows.unit.codes > 0)
    used = wanted | (ours & ~np.isin(rows.incident, rows.incident[wanted]))
    return _log(unfiltered, used, wanted, clock)


def _log(records: Records, used: Flags, wanted: Flags, clock: str) -> Log:
    rows, chosen = records.rows, np.flatnonzero(used)
    incidents, edges, call = np.unique(
        rows.incident[chosen], return_index=True, return_inverse=True
    )
    starts = np.fmin.reduceat(getattr(rows, clock)[chosen], edges)
    timed = np.isfinite(starts)
    starts = np.where(timed, starts, np.fmin.reduceat(rows.received[chosen], edges))
    order = np.argsort(starts, kind="stable")

    def after(seconds: Floats) -> Floats:
        minutes = (seconds[chosen] - starts[call]) / 60
        return np.where(timed[call] & (minutes < _LONGEST_JOB), minutes, np.nan)

    arrived = np.where(np.isnan(getattr(rows, clock)[chosen]), np.nan, after(rows.on_scene))
    first = chosen[np.lexsort((arrived, call))[edges]]
    units, unit_ids = _in_use(rows.unit[chosen])
    priorities, priority_names = _in_use(rows.priority[first])
    monday = (int(starts.min() // DAY_SECONDS) - 4) // 7 * 7 + 4  # 1970 began on a Thursday
    return Log(
        monday=date(1970, 1, 1) + timedelta(monday),
        minutes=(starts[order] - monday * DAY_SECONDS) / 60,
        zones=records.incidents.zone[incidents][order],
        priorities=priorities[order],
        wanted=wanted[first][order],
        jobs=Jobs(
            call=np.argsort(order)[call],
            unit=units,
            dispatched=after(rows.dispatched),
            en_route=after(rows.en_route),
            arrived=arrived,
            left=after(rows.left_scene),
            at_hospital=after(rows.at_hospital),
            available=after(rows.available),
        ),
        priority_names=priority_names,
        unit_ids=unit_ids,
        unit_stations=_commonest(rows.station[chosen], units, len(unit_ids)),
        unit_types=_commonest(rows.unit_type[chosen], units, len(unit_ids)),
    )


def _in_use(words: Coded) -> tuple[Ints, tuple[str, ...]]:
    """Codes from 0 for the words that occur, and -1 for none."""
    codes = np.unique(words.codes[words.codes > 0])
    places = np.where(words.codes > 0, np.searchsorted(codes, words.codes), -1)
    return places, tuple(words.names[code] for code in codes)


def _commonest(words: Coded, units: Ints, count: int) -> tuple[str, ...]:
    known, size = (units >= 0) & (words.codes > 0), len(words.names)
    pairs, times = np.unique(units[known] * size + words.codes[known], return_counts=True)
    found = dict(divmod(pair, size) for pair in pairs[np.argsort(times, kind="stable")].tolist())
    return tuple(words.names[found.get(unit, 0)] for unit in range(count))

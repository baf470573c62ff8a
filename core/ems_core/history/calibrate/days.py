"""The hours that call records cover, which turn counts of calls into rates."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.history.calibrate.log import Log
from ems_core.scenario.week import HOURS

_MISSED_CALLS = 12  # so many calls expected and none seen: the records have a hole


@dataclass(frozen=True)
class Cover:
    first: date
    last: date
    hours: Floats  # how often each hour of the week is on record
    holidays: tuple[date, ...]  # left out on request
    holes: tuple[date, ...]  # left out for having no calls

    @property
    def days(self) -> float:
        return float(self.hours.sum()) / 24


def without_days(log: Log, dates: Collection[date]) -> Log:
    return log.only(~np.isin(log.days, [(day - log.monday).days for day in dates]))


def cover_of(log: Log, holidays: Collection[date]) -> Cover:
    """From the hour of the first call to that of the last, less holidays and holes."""
    days, seen = np.arange(log.days[0], log.days[-1] + 1), np.unique(log.days)
    off = np.isin(days, [(day - log.monday).days for day in holidays])
    usual = len(log) / len(seen)
    gaps = np.diff(seen, append=seen[-1] + 1) - 1
    empty_run = gaps[np.searchsorted(seen, days, side="right") - 1] * ~np.isin(days, seen)
    # With few calls a day, those on the days that have any overstate the rate.
    rate = usual if usual > 3 else len(log) / len(days)
    holes = (empty_run * rate >= _MISSED_CALLS) & ~off
    hours = np.arange(int(log.minutes[0] // 60), int(log.minutes[-1] // 60) + 1)
    hours = hours[~np.isin(hours // 24, days[off | holes])]
    return Cover(
        log.date_of(days[0]),
        log.date_of(days[-1]),
        np.bincount(hours % HOURS, minlength=HOURS).astype(float),
        tuple(map(log.date_of, days[off])),
        tuple(map(log.date_of, days[holes])),
    )

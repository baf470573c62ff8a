"""Recorded response times, summed up by any grouping of the incidents."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.history.model import WEEK_HOURS, Records, Rows, hour_of_week

_ON_TIME = 1e-6  # minutes: rounding does not make a response late


@dataclass(frozen=True)
class Summary:
    """An entry for each group; NaN where it has no response time."""

    incidents: Ints
    responded: Ints
    median: Floats
    p90: Floats
    late: Floats


@dataclass(frozen=True)
class Responses:
    minutes: Floats  # for each incident; NaN without an arrival
    late: Floats  # 1 or 0; NaN without an arrival or a target

    @property
    def overall(self) -> Summary:
        return self.by(np.zeros(len(self.minutes), np.int64), 1)

    def by(self, groups: Ints, count: int) -> Summary:
        """A group of -1 is none. Percentiles are interpolated, as a spreadsheet's are."""
        timed = (groups >= 0) & np.isfinite(self.minutes)
        own, minutes = groups[timed], self.minutes[timed]
        sizes = np.bincount(own, minlength=count)
        ordered = np.r_[minutes[np.lexsort((minutes, own))], 0.0]

        def percentile(share: float) -> Floats:
            at = np.cumsum(sizes) - sizes + share * (sizes - 1)
            return np.where(sizes > 0, np.interp(at, np.arange(len(ordered)), ordered), np.nan)

        late = np.bincount(own, self.late[timed], count) / np.where(sizes > 0, sizes, np.nan)
        incidents = np.bincount(groups[groups >= 0], minlength=count)
        return Summary(incidents, sizes, percentile(0.5), percentile(0.9), late)


def responses_of(records: Records, targets: Floats) -> Responses:
    """`targets` has each incident's, in minutes; NaN for none."""
    minutes = records.incidents.response_minutes
    return Responses(minutes, np.where(np.isnan(targets), np.nan, minutes > targets + _ON_TIME))


def incidents_per_hour(records: Records) -> Floats:
    """By hour of the week; NaN for an hour that the records do not span."""
    first, last = records.span
    spanned = 3600.0 * np.arange(first // 3600, last // 3600 + 1)
    seen = np.bincount(hour_of_week(spanned), minlength=WEEK_HOURS)
    incidents = np.bincount(hour_of_week(records.incidents.received), minlength=WEEK_HOURS)
    return incidents / np.where(seen > 0, seen, np.nan)


def minutes_between(rows: Rows, start: str, end: str) -> Floats:
    """For the rows that have both times, in that order."""
    minutes: Floats = (getattr(rows, end) - getattr(rows, start)) / 60
    return minutes[minutes >= 0]

"""Recorded response times, summed up by any grouping of the incidents."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints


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

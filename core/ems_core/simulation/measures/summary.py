"""What a simulation measured, with 95% intervals from its independent batches."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ems_core.base.arrays import Floats
from ems_core.scenario import Scenario
from ems_core.simulation.kernels import tally as columns
from ems_core.simulation.measures.tallies import (
    GROUPINGS,
    UNIT_AT_WORK,
    UNIT_BUSY,
    UNIT_KM,
    Tally,
    bin_minutes,
    group_offsets,
    percentiles,
)

_BUSY, _AT_WORK, _DOWN, _BEYOND, _LENGTH, _MEDIAN, _P90 = range(-7, 0)
_DAY = 24 * 60
_DIGITS = 10  # of a busy share, whose many small spells add up with rounding errors
RATIOS = {
    "late_share": (columns.LATE, columns.CALLS),
    "mean_response_minutes": (columns.MINUTES, columns.ANSWERED),
    "moves_per_call": (columns.MOVES, columns.CALLS),
    "waited_share": (columns.WAITED, columns.CALLS),
    "lost_share": (columns.LOST, columns.CALLS),
    "compromise_penalty": (columns.EXTRA, columns.CALLS),
    "logistic_penalty": (columns.EXTRA + 1, columns.CALLS),
}
_PERCENTILES = {"median_response_minutes": (0.5, _MEDIAN), "p90_response_minutes": (0.9, _P90)}


class Estimate(NamedTuple):
    value: float  # NaN if there is nothing to measure
    low: float
    high: float

    @property
    def excludes_zero(self) -> bool:
        return self.low > 0 or self.high < 0


@dataclass(frozen=True)
class Measures:
    scenario: Scenario
    tally: Tally
    seconds: float
    shortened: bool = False  # to fit a time limit, perhaps in the warm-up too

    @property
    def calls(self) -> int:
        return round(float(self.tally.sums[0, columns.CALLS]))

    @property
    def days(self) -> float:
        return max(float(self._batches[:, _LENGTH].sum()), 1e-9) / _DAY

    def value(self, name: str) -> float:
        return self._linearised(name)[0]

    def estimate(self, name: str) -> Estimate:
        value, low, high = with_interval(*self._linearised(name))
        if name == "availability":
            return Estimate(value, max(low, 0.0), min(high, 1.0))
        if not name.endswith(("_share", "_fraction")):
            return Estimate(value, max(low, 0.0), high)
        unseen = 3 / max(self.calls, 3)  # what none in so many calls still leaves possible
        return Estimate(value, float(np.clip(low, 0, 1 - unseen)), float(np.clip(high, unseen, 1)))

    def minus(self, other: "Measures", name: str) -> Estimate:
        """The difference on the same calls, batch by batch."""
        (own, errors), (theirs, their_errors) = self._linearised(name), other._linearised(name)
        shared = min(len(errors), len(their_errors))
        return with_interval(own - theirs, errors[:shared] - their_errors[:shared])

    def weighted(self, weights: Mapping[str, float]) -> tuple[float, Floats]:
        """A weighted sum of measures, and each batch's error around it."""
        values, errors = zip(*map(self._linearised, weights), strict=True)
        factors = np.array(list(weights.values()))
        return float(factors @ np.nan_to_num(values)), factors @ np.array(errors)

    def by(self, grouping: str, name: str, merge: Floats | None = None) -> Floats:
        """A measure for each zone, hour, priority or number available; NaN without calls.

        `merge` has a row for each group wanted, with 1 for the groups that it unites.
        """
        place = GROUPINGS.index(grouping)
        rows = slice(*group_offsets(self.scenario)[place : place + 2])
        sums = (self.tally.coarse if name in _PERCENTILES else self.tally.sums)[rows]
        sums = sums if merge is None else merge @ sums
        if name in _PERCENTILES:
            marks: Floats = percentiles(sums, columns.COARSE_PER_ROOT, _PERCENTILES[name][:1])[0]
            return marks * bin_minutes(self.scenario)
        if name == "calls":
            return np.array(sums[:, columns.CALLS], dtype=float)
        above, below = (sums[:, column] for column in RATIOS[name])
        ratios: Floats = above / np.where(below > 0, below, np.nan)
        return ratios

    def percentile(self, share: float) -> float:
        mark = percentiles(self.tally.fine, columns.FINE_PER_ROOT, [share])[0]
        return float(mark) * bin_minutes(self.scenario)

    def share_later_than(self, minutes: Floats) -> Floats:
        """Calls that nobody answered are later than any threshold."""
        edges = (np.arange(columns.FINE_BINS + 1) / columns.FINE_PER_ROOT) ** 2
        edges *= bin_minutes(self.scenario)
        later: Floats = (
            1 - np.interp(minutes, edges, np.r_[0, self.tally.fine.cumsum()]) / self.calls
        )
        return later

    def per_unit_and_day(self, column: int) -> Floats:
        return self.tally.by_unit[:, column] / self.days

    @property
    def availability_by_machine(self) -> Floats:
        """The share of time that each machine of a service network works."""
        return 1 - self.tally.down / (self.days * _DAY)

    @property
    def km_per_day(self) -> float:
        return float(self.per_unit_and_day(UNIT_KM).sum())

    @property
    def busy_by_unit(self) -> Floats:
        """As a share of its time at work: its shifts, and any overtime to finish a job."""
        busy, at_work = self.tally.by_unit[:, [UNIT_BUSY, UNIT_AT_WORK]].T
        shares: Floats = (busy / np.maximum(at_work, 1e-9)).round(_DIGITS)
        return shares

    @property
    def response_gini(self) -> float:
        """Of the zones' mean response times, each weighed by its calls."""
        minutes = self.by("zone", "mean_response_minutes")
        seen = np.isfinite(minutes)
        return gini(minutes[seen], self.by("zone", "calls")[seen])

    @property
    def workload_gini(self) -> float:
        return gini(self.busy_by_unit, np.ones(len(self.scenario.fleet)))

    @cached_property
    def _batches(self) -> Floats:
        return np.array(self.tally.batches)

    def _linearised(self, name: str) -> tuple[float, Floats]:
        """The pooled value, and each batch's error around it."""
        batches = self._batches
        if name in _PERCENTILES:
            share, column = _PERCENTILES[name]
            value = self.percentile(share)
            return value, np.nan_to_num(batches[:, column] - value)
        if name == "busy_fraction":
            value, errors = ratio(batches[:, _BUSY], batches[:, _AT_WORK])
            return round(value, _DIGITS), errors
        if name == "machines_down":  # this and the next two are for service networks
            return ratio(batches[:, _DOWN], batches[:, _LENGTH])
        if name == "availability":
            in_all = len(self.scenario.zones) * batches[:, _LENGTH]
            return ratio(in_all - batches[:, _DOWN], in_all)
        if name == "minutes_beyond_target":
            return ratio(batches[:, _BEYOND], batches[:, columns.ANSWERED])
        if name == "moves_per_day":
            return ratio(batches[:, columns.MOVES], batches[:, _LENGTH] / _DAY)
        return ratio(*(batches[:, column] for column in RATIOS[name]))


def ratio(above: Floats, below: Floats) -> tuple[float, Floats]:
    """The ratio of the sums, and each batch's error by the delta method."""
    if below.sum() <= 0:
        return np.nan, np.zeros(len(above))
    value = float(above.sum() / below.sum())
    return value, (above - value * below) / below.mean()


def gini(values: Floats, weights: Floats) -> float:
    """0 when all values are equal, and towards 1 when one holds everything."""
    order = np.argsort(values)
    shares, held = weights[order] / (weights.sum() or 1.0), (values * weights)[order]
    if held.sum() <= 0:
        return 0.0
    lorenz = np.r_[0, np.cumsum(held)] / held.sum()
    return max(float(1 - shares @ (lorenz[1:] + lorenz[:-1])), 0.0)


def with_interval(value: float, errors: Floats) -> Estimate:
    if len(errors) < 2:
        return Estimate(value, np.nan, np.nan)
    half = float(stdtrit(len(errors) - 1, 0.975) * errors.std(ddof=1) / np.sqrt(len(errors)))
    return Estimate(value, value - half, value + half)

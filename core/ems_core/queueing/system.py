"""What the queueing models know of a region, and what they say of a plan."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.scenario import TOLERANCE_MINUTES


@dataclass(frozen=True)
class System:
    """One kind of unit and steady demand. A plan is a count of units for each station."""

    rates: Floats  # calls a minute, by zone
    response: Floats  # stations x zones: from dispatch to arrival; infinite if unreachable
    work: Floats  # by zone: mean minutes from arrival until the job is done
    back: Floats  # stations x zones: the drive back that keeps a unit busy; 0 if it does not
    targets: Floats  # by zone
    queued: bool = False  # a call that finds no unit waits, rather than being lost
    in_time: Floats | None = None  # stations x zones: chances, if finer than `covers`
    most_strain: float = np.inf  # a passing peak queues as if calls over capacity were at most this

    @cached_property
    def shares(self) -> Floats:
        shares: Floats = self.rates / self.rates.sum()
        return shares

    @cached_property
    def covers(self) -> Flags:
        return self.response <= self.targets + TOLERANCE_MINUTES

    @cached_property
    def chances(self) -> Floats:
        """Stations x zones: how often a unit that is sent at once arrives within target."""
        return self.covers.astype(float) if self.in_time is None else self.in_time

    @cached_property
    def busy_minutes(self) -> Floats:
        """Stations x zones: how long a call keeps a unit."""
        return self.response + self.work + self.back

    @cached_property
    def nearest_first(self) -> Ints:
        """Zones x stations, in the order of dispatch; of two as near, the one listed first."""
        usable = np.where(np.isfinite(self.busy_minutes), self.response, np.inf)
        return np.ascontiguousarray(np.argsort(usable.T, axis=1, kind="stable"), np.int64)


@dataclass(frozen=True)
class Evaluation:
    """Units are in the order of `np.repeat(range(stations), plan)`."""

    stations: Ints  # by unit
    busy: Floats  # by unit
    response: Floats  # by zone: the mean over the calls that are answered
    lost: Floats  # by zone: the share of calls that get no unit
    covered: Floats  # by zone: the share of all calls reached within target
    in_week: tuple[float, float] | None = None  # mean units at work and on duty, if those vary

    @property
    def at_work(self) -> float:
        """The mean number of busy units."""
        return self.in_week[0] if self.in_week else float(self.busy.sum())

    @property
    def busy_fraction(self) -> float:
        return self.at_work / self.in_week[1] if self.in_week else float(self.busy.mean())

    def mean_response(self, system: System) -> float:
        answered = system.rates * (1 - self.lost)
        known = answered > 0
        return float(np.average(self.response[known], weights=answered[known]))

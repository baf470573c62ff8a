"""When the first of two units arrives, if driving times are built of exponential stages.

After Appelman, chapter 3. Every such time is of phase type, and so are sums, mixtures and minima
of them. One matrix formula thus replaces the thesis's closed forms, which divide by zero when two
rates are equal.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy.linalg import block_diag, expm

from ems_core.base.arrays import Floats

_NO_TIME = 1e-7  # minutes


@dataclass(frozen=True)
class Time:
    """How long a Markov chain takes to leave its stages. What `start` lacks of 1 takes no time."""

    start: Floats
    rates: Floats

    @property
    def mean(self) -> float:
        return float(self.start @ np.linalg.solve(-self.rates, np.ones(len(self.start))))

    def stages_at(self, minutes: float) -> Floats:
        stages: Floats = self.start @ expm(self.rates * minutes) if len(self.start) else self.start
        return stages

    def beyond(self, minutes: Floats) -> Floats:
        """The chance of taking longer than each of these."""
        chances, stages, now = (minutes < 0).astype(np.float64), self.start, 0.0
        steps: dict[float, Floats] = {}  # an even grid needs only a few matrix exponentials
        for at in np.argsort(minutes):
            if minutes[at] >= 0 and len(stages):
                gap, now = round(minutes[at] - now, 11), minutes[at]
                if gap not in steps:
                    steps[gap] = expm(self.rates * gap)
                stages = stages @ steps[gap]
                chances[at] = stages.sum()
        return np.clip(chances, 0, 1)

    def then(self, other: "Time") -> "Time":
        """The sum of two independent times."""
        size, rates = len(self.start), block_diag(self.rates, other.rates)
        rates[:size, size:] = np.outer(-self.rates.sum(axis=1), other.start)
        return Time(np.r_[self.start, (1 - self.start.sum()) * other.start], rates)

    def or_sooner(self, other: "Time") -> "Time":
        """The minimum of two independent times."""
        mine, theirs = np.eye(len(self.start)), np.eye(len(other.start))
        rates = np.kron(self.rates, theirs) + np.kron(mine, other.rates)
        start = np.kron(self.start, other.start)
        return Time(start.astype(np.float64), rates.astype(np.float64))


INSTANT = Time(np.zeros(0), np.zeros((0, 0)))


def exponential(mean: float) -> Time:
    return Time(np.ones(1), np.array([[-1 / mean]])) if mean > _NO_TIME else INSTANT


def mixture(chances: Sequence[float], times: Sequence[Time]) -> Time:
    start = np.concatenate([p * time.start for p, time in zip(chances, times, strict=True)])
    return Time(start, block_diag(*(time.rates for time in times)))


def in_turn(times: Sequence[Time]) -> Time:
    return reduce(Time.then, times, INSTANT)


class FirstArrival:
    """Two units set off after fixed delays, and drive their own legs and then a shared one."""

    def __init__(
        self, own_a: Time, own_b: Time, shared: Time = INSTANT, delays: tuple[float, float] = (0, 0)
    ) -> None:
        early, late = (own_a, own_b) if delays[0] <= delays[1] else (own_b, own_a)
        self._first, self._second = sorted(delays)
        self._alone = early.then(shared)
        # When the second sets off, the first is on its own leg, on the shared one, or there.
        stages = self._alone.stages_at(self._second - self._first)
        on_own, on_shared = np.split(stages, [len(early.start)])
        race = Time(on_own, early.rates).or_sooner(late)
        at_once = on_own.sum() - race.start.sum()
        start = np.r_[race.start, on_shared + at_once * shared.start]
        self._both = Time(start, race.then(shared).rates)
        head_start = self._alone.mean - Time(stages, self._alone.rates).mean
        self.mean = self._first + head_start + self._both.mean

    def beyond(self, minutes: Floats) -> Floats:
        """The chance that neither has arrived after each of these."""
        chances, early = self._both.beyond(minutes - self._second), minutes < self._second
        chances[early] = self._alone.beyond(minutes[early] - self._first)
        return chances

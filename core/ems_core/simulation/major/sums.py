"""What strategies did on the same calls: on all, and on the subsets that tell them apart."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.simulation.measures.summary import Estimate, ratio, with_interval

ALL, DURING, DECISIVE = range(3)
CALLS, ANSWERED, MINUTES, LATE, COMPROMISE, LOGISTIC, THRESHOLDS = range(7)
CURVE_MINUTES = np.arange(0, 60.01, 1 / 12)


@dataclass
class Sums:
    """The last plan is the baseline, under which busy units and major incidents are counted."""

    batches: list[Floats]  # each subsets x plans x columns
    moves: list[Floats]  # each plan's move-ups, then the major incidents
    by_busy: Floats  # busy units x plans x columns, of the decisive calls
    later: Floats  # plans x `CURVE_MINUTES`: the decisive calls reached later

    def add(self, other: "Sums") -> None:
        self.batches += other.batches
        self.moves += other.moves
        self.by_busy += other.by_busy
        self.later += other.later

    def calls(self, subset: int) -> int:
        return round(sum(batch[subset, 0, CALLS] for batch in self.batches))

    @property
    def major_incidents(self) -> int:
        return round(sum(batch[-1] for batch in self.moves))

    def moves_per_incident(self, plan: int) -> Estimate:
        moves = np.array(self.moves)
        return with_interval(*ratio(moves[:, plan], moves[:, -1]))

    def estimate(self, subset: int, plan: int, column: int) -> Estimate:
        value, low, high = with_interval(*self._linearised(subset, plan, column))
        return Estimate(value, max(low, 0.0), high if column == MINUTES else min(high, 1.0))

    def gain(self, subset: int, plan: int, column: int) -> Estimate:
        """How much lower than under the last plan, as a share of that; paired batch by batch."""
        own, errors = self._linearised(subset, plan, column)
        base, base_errors = self._linearised(subset, -1, column)
        if not base > 0:
            return Estimate(np.nan, np.nan, np.nan)
        return with_interval(1 - own / base, (own / base * base_errors - errors) / base)

    def busy_levels(self) -> dict[int, int]:
        """The decisive calls that found each number of units busy, where there were any."""
        return {busy: round(n) for busy, n in enumerate(self.by_busy[:, 0, CALLS].tolist()) if n}

    def when_busy(self, busy: int, column: int) -> Floats:
        """Each plan's mean over the decisive calls that found so many units busy."""
        own = self.by_busy[busy]
        return mean_of(own[:, column], own[:, _counted_in(column)])

    def _linearised(self, subset: int, plan: int, column: int) -> tuple[float, Floats]:
        rows = np.array([batch[subset, plan] for batch in self.batches])
        return ratio(rows[:, column], rows[:, _counted_in(column)])


def mean_of(totals: Floats, counts: Floats) -> Floats:
    """NaN where nothing was counted."""
    means: Floats = totals / np.where(counts > 0, counts, np.nan)
    return means


def _counted_in(column: int) -> int:
    """A call that nobody answered is late, but has no response time."""
    return ANSWERED if column == MINUTES else CALLS

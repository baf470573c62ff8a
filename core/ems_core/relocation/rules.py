"""What a compliance table may look like. Tables here are arrays of levels x stations."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from ems_core.base.arrays import Flags, Ints


@dataclass(frozen=True)
class Rules:
    levels: int
    capacities: Ints  # 0 where a station is closed or barred
    max_changes: int = 0
    pinned: tuple[int, ...] = ()  # filled first, in this order
    near: Flags | None = None  # stations x stations: which posts may be swapped for each other

    @property
    def least(self) -> Ints:
        """The fewest units at each station on each level."""
        least = np.zeros((self.levels, len(self.capacities)), dtype=np.int64)
        for rank, station in enumerate(self.pinned):
            least[rank:, station] += 1
        return least

    def allows(self, counts: Ints) -> bool:
        steps = counts[:-1] - counts[1:]
        changes = np.maximum(steps, 0).sum(axis=1)
        return bool(
            (counts >= self.least).all()
            and (counts <= self.capacities).all()
            and (changes <= self.max_changes).all()
            and all(self._within_reach(step) for step in steps[changes > 0])
        )

    def _within_reach(self, step: Ints) -> bool:
        """Whether each post filled on going down has a post given up nearby."""
        if self.near is None:
            return True
        stations = np.arange(len(step))
        filled = np.repeat(stations, np.maximum(step, 0))
        given_up = np.repeat(stations, np.maximum(-step, 0))
        far = ~self.near[np.ix_(filled, given_up)]
        return not far[linear_sum_assignment(far)].any()

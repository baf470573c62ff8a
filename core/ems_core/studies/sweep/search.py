"""Which fleet sizes to simulate at one level of demand, and what they say of the size needed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ems_core.simulation.measures.summary import Estimate

_EITHER_SIDE = 3
_MOST_SHOWN = 25


@dataclass(frozen=True)
class Point:
    units: int
    on_time: Estimate | None = None  # None: the fleet cannot carry the load
    data: dict[str, Any] = field(default_factory=dict)  # the JSON of `simulate`


@dataclass
class Level:
    """The generators yield the sizes to try, and expect each in `points` before they go on."""

    factor: float
    calls_per_hour: float
    goal: float
    low: int
    high: int
    points: dict[int, Point] = field(default_factory=dict)

    def search(self, start: int) -> Iterator[int]:
        """Steps that double until the goal is passed, then halving: more units do not hurt."""
        short, enough = self.low - 1, self.high + 1
        size, step = min(max(start, self.low), self.high), 1
        while enough - short > 1:
            yield size
            if self.meets(size):
                enough = size
            else:
                short = size
            if enough > self.high:
                size = min(short + step, self.high)
            elif short < self.low:
                size = max(enough - step, self.low)
            else:
                size = (short + enough) // 2
            step *= 2

    def surroundings(self, whole_range: bool) -> Iterator[int]:
        """The sizes that make the chart, and that show how sure the answer is."""
        if whole_range:
            sizes = np.linspace(self.low, self.high, _MOST_SHOWN)
            yield from np.unique(sizes.round().astype(int)).tolist()
        if (needed := self.needed) is None:
            return
        for way in (-1, 1):
            for size in range(needed + way, needed + way * _MOST_SHOWN // 2, way):
                if not self.low <= size <= self.high:
                    break
                yield size
                if abs(size - needed) >= _EITHER_SIDE and not self.in_doubt(size):
                    break

    @property
    def tried(self) -> list[Point]:
        return [self.points[size] for size in sorted(self.points)]

    @property
    def simulated(self) -> list[tuple[int, Estimate]]:
        return [(point.units, point.on_time) for point in self.tried if point.on_time]

    def meets(self, size: int) -> bool:
        on_time = self.points[size].on_time
        return on_time is not None and on_time.value >= self.goal

    def in_doubt(self, size: int) -> bool:
        on_time = self.points[size].on_time
        return on_time is not None and on_time.low < self.goal <= on_time.high

    @property
    def needed(self) -> int | None:
        return next((size for size, found in self.simulated if found.value >= self.goal), None)

    @property
    def possibly_enough(self) -> int | None:
        return next((size for size, found in self.simulated if found.high >= self.goal), None)

    @property
    def surely_enough(self) -> int | None:
        return next((size for size, found in self.simulated if found.low >= self.goal), None)

"""Which fleet sizes to simulate at each level of demand, and what they say of the size needed."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from math import ceil
from typing import Any

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.vocabulary import say
from ems_core.location.fleet import FleetSizes
from ems_core.queueing.load import offered_load
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Estimate

_EITHER_SIDE = 3
_MOST_SHOWN = 25
_USUAL_POINTS, _RANGE_POINTS = 10, 30  # for each level, to show progress by


@dataclass(frozen=True)
class Point:
    units: int
    on_time: Estimate | None = None  # None: the fleet cannot carry the load
    data: dict[str, Any] = field(
        default_factory=dict
    )  # any other figures, which the search ignores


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


def level_of(
    scenario: Scenario,
    fleets: FleetSizes,
    factor: float,
    goal: float,
    smallest: int | None,
    largest: int | None,
) -> Level:
    """At `factor` times today's demand, with the sizes that are possible and worth trying."""
    scaled = with_demand(scenario, factor)
    low = max(smallest or 1, fleets.fewest)
    # Beyond this, every station has spare units and more of them change nothing.
    plenty = ceil(3 * offered_load(scaled) + 3 * (scenario.capacities > 0).sum() + 10)
    high = min(largest or max(plenty, 2 * fleets.today, low), fleets.most)
    if low > high:
        fleets.of_size(low if low > fleets.most else high)  # raises, and says why
    return Level(factor, scaled.settings.demand.calls_per_hour, goal, low, high)


def with_demand(scenario: Scenario, factor: float) -> Scenario:
    if factor == 1:
        return scenario
    demand = scenario.settings.demand
    scaled = demand.changed(calls_per_hour=factor * demand.calls_per_hour)
    return scenario.changed(settings=scenario.settings.changed(demand=scaled))


def sweep(
    levels: list[Level],
    fleets: FleetSizes,
    whole_range: bool,
    measure: Callable[[Scenario, Level, Deadline], Point],
    deadline: Deadline,
) -> bool:
    """Fills in the levels' points, and returns whether it got to the end.

    Past the deadline it goes on until some size has been simulated.
    """
    each = _RANGE_POINTS if whole_range else _USUAL_POINTS
    expected = sum(min(level.high - level.low + 1, each) for level in levels)
    with suppress(Cancelled):
        for done, (level, size) in enumerate(_to_try(levels, fleets.today, whole_range)):
            if deadline.over and any(one.simulated for one in levels):
                return False
            deadline.progress.check()
            total = max(expected, done + 2)
            text = say(
                "Simulating {size:units} at {factor:g} × {demand}", size=size, factor=level.factor
            )
            time = deadline.part(1, deadline.progress.part(done / total, (done + 1) / total, text))
            variant = with_demand(fleets.of_size(size), level.factor)
            level.points[size] = measure(variant, level, time)
        return True
    return False


def _to_try(levels: list[Level], today: int, whole_range: bool) -> Iterator[tuple[Level, int]]:
    """Every level's answer before any level's chart, so that an early stop keeps the most."""
    for level in levels:
        yield from ((level, size) for size in level.search(today))
    for level in levels:
        sizes = level.surroundings(whole_range)
        yield from ((level, size) for size in sizes if size not in level.points)

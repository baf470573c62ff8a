"""The choice behind a move-up: which units leave their stations, and which stations they fill.

Each unit that may leave and each empty station is a *slot*, and a set of slots is a bit mask.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats

Row = tuple[int, int]  # a mask, and how many units must be in it


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Pick(NamedTuple):
    """The slots that change: as many units that leave as stations that are filled."""

    leave: tuple[int, ...]  # places in `Choice.sources`
    fill: tuple[int, ...]  # places in `Choice.targets`


@dataclass(frozen=True)
class Choice:
    """Maximise the gains of the filled stations, less the losses and the costs of the pairs.

    Slots are the sources, by rising loss, and then the targets, by falling gain. The units of
    one station leave in their order here.
    """

    sources: list[int]  # a station for each unit that may leave
    targets: list[int]  # the empty stations
    losses: list[float]
    gains: list[float]
    pair_costs: Floats | None  # sources x targets, 0 or more; infinity where there is no road
    staying: Sequence[int]  # by station

    def rows(self, by_station: Iterable[Row]) -> list[Row]:
        """Rows over stations as rows over slots, less what the staying units supply."""
        slots: dict[int, int] = {}
        for slot, station in enumerate(self.sources + self.targets):
            slots[station] = slots.get(station, 0) | 1 << slot
        fixed = sum(1 << station for station, units in enumerate(self.staying) if units)
        needs: dict[int, int] = {}
        for stations, units in by_station:
            if stations & fixed:
                units -= sum(self.staying[station] for station in bits(stations & fixed))
            if units > 0:
                mask = sum(slots.get(station, 0) for station in bits(stations))
                needs[mask] = max(needs.get(mask, 0), units)
        return sorted(needs.items(), key=lambda row: row[0].bit_count())

    def value(self, pick: Pick) -> float:
        """Minus infinity if the units cannot all get there."""
        value = sum(self.gains[j] for j in pick.fill) - sum(self.losses[i] for i in pick.leave)
        if self.pair_costs is None or not pick.fill:
            return value
        from scipy.optimize import linear_sum_assignment

        costs = self.pair_costs[list(pick.leave)][:, list(pick.fill)]
        try:
            return value - float(costs[linear_sum_assignment(costs)].sum())
        except ValueError:
            return -np.inf

    def meets(self, pick: Pick, rows: Iterable[Row]) -> bool:
        count = len(self.sources)
        staffed = (1 << count) - 1 - sum(1 << i for i in pick.leave)
        staffed += sum(1 << count + j for j in pick.fill)
        return all((staffed & mask).bit_count() >= units for mask, units in rows)

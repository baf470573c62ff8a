"""What a move-up method answers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Ints

Counts = Sequence[int] | Ints  # units by station


class Move(NamedTuple):
    origin: int  # stations, by position
    destination: int
    minutes: float  # without sirens


class Coverage(NamedTuple):
    """How the next call would be served, once all moves are made."""

    covered_share: float  # of calls, within target
    mean_response_minutes: float | None  # over the zones that a unit can reach
    uncovered_neighbourhoods: int  # at the size that was asked for


@dataclass(frozen=True)
class Decision:
    moves: tuple[Move, ...]
    neighbourhood: int  # the size at which every zone is covered after the moves; 0 if none is
    objective: float  # (2.1), or for Kolesar-Walker (2.26), which is a cost
    reason: str = ""  # why nothing moves
    gain: float = 0.0  # the change in the risk-weighted share of calls whose own station is staffed
    optimal: bool = True  # False if the time ran out first
    coverage: Coverage | None = None  # given by `by_number_of_moves`

    def after(self, available: Counts) -> list[int]:
        return moved(available, self.moves)


def moved(available: Counts, moves: Iterable[Move]) -> list[int]:
    """Units by station once the moves are made."""
    units = [int(count) for count in available]
    for origin, destination, _ in moves:
        units[origin] -= 1
        units[destination] += 1
    return units


def without(available: Ints, stations: Sequence[int]) -> Ints:
    """Units by station once one has gone for each time that `stations` names it."""
    return available - np.bincount(np.array(stations, np.int64), minlength=len(available))

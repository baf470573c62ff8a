"""The dispatch problem of D. Usanov, Emergency Response Networks (2020), chapter 3, as arrays."""

from collections.abc import Callable
from dataclasses import dataclass

from ems_core.base.arrays import Floats, Ints

# From the available units by station, to the stations that send for each zone (zones x `sent`).
Choose = Callable[[Ints], Ints]


@dataclass(frozen=True)
class DispatchModel:
    """Station number `outside`, one past the last, is help from outside: always available."""

    rates: Floats  # incidents a minute, by zone
    return_rate: float  # a minute, for each busy unit
    units: Ints  # by station
    minutes: Floats  # stations x zones: the mean response, by which closest-first ranks
    # The chance that the first arrival is late. With one unit sent: zones x (stations + 1).
    # With two: zones x (stations + 1) x (stations + 1), symmetric.
    late: Floats

    @property
    def sent(self) -> int:
        return self.late.ndim - 1

    @property
    def outside(self) -> int:
        return len(self.units)


@dataclass(frozen=True)
class DispatchPlan:
    choose: Choose
    late_share: float | None  # exact, where that can be had
    status: str = "optimal"  # or "heuristic", "time-limit", "cancelled"

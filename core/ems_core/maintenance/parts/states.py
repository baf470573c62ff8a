"""The states and actions of the exact model.

A state is numbered `conditions * stocks + stock`, the conditions being digits to base N + 1. Wear,
failure and restocking all lead to a lower number, which the solver's sweeps rely on.
"""

from itertools import combinations, permutations
from math import comb

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted
from ems_core.maintenance.parts.network import CENTRAL, NONE, Network, PolicyClass, Tally

MOST_STATES = 600_000
_MOST_STOCKS = 20_000
_MOST_WAREHOUSES = 10


def stock_count(network: Network) -> int:
    """The ways in which the parts can lie on the shelves or be on order."""
    bars = 2 * network.warehouses - 1
    return comb(int(network.stock.sum()) + bars, bars)


def state_count(network: Network) -> int:
    return stock_count(network) * int((network.levels + 1) ** network.machines)


def fits(network: Network, most: int = MOST_STATES) -> bool:
    if network.warehouses > _MOST_WAREHOUSES or stock_count(network) > _MOST_STOCKS:
        return False
    return state_count(network) <= most


class States:
    def __init__(self, network: Network, progress: Progress) -> None:
        require_fit(network)
        self.network = network
        self.count = state_count(network)
        size, parts = network.warehouses, int(network.stock.sum())
        self._ranks = np.array(
            [[comb(total + k, k + 1) for total in range(parts + 1)] for k in range(2 * size - 1)]
        )
        bars = np.array(list(combinations(range(parts + 2 * size - 1), 2 * size - 1)))
        stocks = np.diff(bars, axis=1, prepend=-1, append=parts + 2 * size - 1) - 1
        self._stocks: Ints = stocks[np.argsort(self._number(stocks))]
        self.on_order, self.shelves = self._stocks[:, :size], self._stocks[:, size:]
        today = self._number(np.r_[0 * network.stock, network.stock][None])
        self.start = self.count - len(stocks) + int(today[0])
        pairs = list(permutations(range(size), 2))
        # Of equally good actions the first is taken, so the simplest come first.
        self.actions = [
            (NONE, NONE, NONE),
            *((x, NONE, NONE) for x in range(size)),
            (CENTRAL, NONE, NONE),
            *((x, y, x) for x, y in pairs),
            *((NONE, y, z) for y, z in pairs),
        ]
        after = []
        for action in self.actions:
            progress.check()
            after.append(self._after(*action))
        self.after: Ints = np.array(after)  # actions x stocks; -1 where it is impossible
        # Machines x (failed, working) x actions x the things in a tally.
        self.tallies: Floats = np.array(
            [
                [[_tally(action, late, failed) for action in self.actions] for failed in (1, 0)]
                for late in network.late_minutes.T
            ],
            dtype=float,
        )
        self.costs: Floats = self.tallies @ network.prices

    def stride(self, machine: int) -> int:
        return len(self.shelves) * int((self.network.levels + 1) ** machine)

    def condition(self, machine: int) -> Ints:
        return np.arange(self.count) // self.stride(machine) % (self.network.levels + 1)

    def shape(self, machine: int) -> tuple[int, ...]:
        """Views the states as (later machines, this one's condition, earlier machines, stock)."""
        conditions = self.network.levels + 1
        return (-1, conditions, conditions**machine, len(self.shelves))

    def restocked(self, warehouse: int) -> Ints:
        """The stock after an order arrives; -1 where there is none."""
        return self._moved([(warehouse, self.network.warehouses + warehouse)])

    def allowed(self, policy: PolicyClass, machine: int, condition: int) -> list[int]:
        """(6.1) and (6.2), for a machine that has just reached `condition`."""
        may_replace = policy.replaces and condition < self.network.levels
        way = np.isfinite(self.network.minutes[:, machine])
        return [
            at
            for at, (source, donor, _) in enumerate(self.actions)
            if (donor == NONE or policy.moves)
            and (source < 0 or way[source])
            and (source != NONE if condition == 0 else source == NONE or may_replace)
        ]

    def _number(self, stocks: Ints) -> Ints:
        totals = stocks.cumsum(axis=1)[:, :-1]
        numbers: Ints = self._ranks[np.arange(totals.shape[1]), totals].sum(axis=1)
        return numbers

    def _after(self, source: int, donor: int, receiver: int) -> Ints:
        shelf = self.network.warehouses
        steps = []
        if source >= 0:
            steps.append((shelf + source, source))
        if donor >= 0:
            steps.append((shelf + donor, shelf + receiver))
        return self._moved(steps)

    def _moved(self, steps: list[tuple[int, int]]) -> Ints:
        stocks, possible = self._stocks.copy(), np.ones(len(self._stocks), dtype=bool)
        for origin, destination in steps:
            possible &= stocks[:, origin] > 0
            stocks[possible, origin] -= 1
            stocks[possible, destination] += 1
        return np.where(possible, self._number(stocks), -1)


def _tally(action: tuple[int, int, int], late_minutes: Floats, failed: int) -> Tally:
    source, moves = action[0], float(action[1] != NONE)
    if source == CENTRAL:
        return Tally(central_repairs=failed, central_early=1 - failed)
    if source == NONE or not np.isfinite(late_minutes[source]):
        return Tally(moves=moves)
    late = failed * late_minutes[source]
    return Tally(failed, 1 - failed, moves=moves, late=float(late > 0), late_minutes=late)


def require_fit(network: Network) -> None:
    if fits(network):
        return
    count = state_count(network)
    raise InputError(
        f"{counted(network.machines, 'machine')} with {counted(network.levels, 'condition level')}"
        f", {counted(network.warehouses, 'warehouse')} and "
        f"{counted(int(network.stock.sum()), 'part')} give "
        f"{f'{count:,}' if count < 10**12 else 'over a trillion'} states. The exact method takes "
        f"{MOST_STATES:,}, with at most {_MOST_WAREHOUSES} warehouses and {_MOST_STOCKS:,} ways "
        "to divide the stock. Use the tuned rule, or choose fewer machines, warehouses or parts."
    )

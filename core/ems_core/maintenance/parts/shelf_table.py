"""The optimum cut down to a table that looks only at one machine and at the shelves."""

from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.maintenance.parts.exact import Solution, options, tie_of
from ems_core.maintenance.parts.network import PolicyName
from ems_core.maintenance.parts.states import States


class ShelfTable(NamedTuple):
    shelves: Ints  # the different contents of the shelves
    shelf_of: Ints  # each stock's row in `shelves`
    actions: Ints  # machines x conditions x shelves

    @property
    def by_stock(self) -> Ints:
        return self.actions[:, :, self.shelf_of]


def shelf_table(states: States, name: PolicyName, solution: Solution) -> ShelfTable:
    """Each row takes the action that is best on average over the states which it stands for."""
    shelves, shelf_of = np.unique(states.shelves, axis=0, return_inverse=True)
    size = (states.network.machines, states.network.levels + 1, len(shelves))
    actions = np.zeros(size, dtype=np.int64)
    tie = tie_of(states, solution.values)
    # A row that the optimum never meets weighs its states alike.
    weights = solution.decisions + 1e-12 * solution.decisions.max()
    for machine, condition in np.ndindex(*size[:2]):
        own = weights[machine].reshape(states.shape(machine))[:, condition]
        total = np.bincount(shelf_of, own.sum(axis=(0, 1)))
        best = np.full(len(shelves), np.inf)
        for action, cost in options(states, name, solution.values, machine, condition):
            mean = np.bincount(shelf_of, (own * cost).sum(axis=(0, 1))) / total
            better = mean < best - tie
            best[better], actions[machine, condition, better] = mean[better], action
    return ShelfTable(shelves, shelf_of, actions)

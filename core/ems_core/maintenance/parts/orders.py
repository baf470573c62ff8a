"""A shelf table as a short list of orders, and where the optimum departs from it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.maintenance.parts.exact import Solution, spread
from ems_core.maintenance.parts.network import NONE
from ems_core.maintenance.parts.shelf_table import ShelfTable
from ems_core.maintenance.parts.states import States

_NEVER = 1e-9  # of all decisions: rounding


class Order(NamedTuple):
    machine: int
    condition: int
    fewest: list[int]  # on each shelf
    most: list[int | None]
    action: tuple[int, int, int]
    yearly: float


class Departure(NamedTuple):
    machine: int  # the one that has just changed
    conditions: list[int]  # of all machines
    shelves: Ints
    on_order: Ints
    action: tuple[int, int, int]
    yearly: float


def orders_of(states: States, table: ShelfTable, decisions: Floats) -> list[Order]:
    """The table with like rows joined, less those that do nothing or never come up."""
    orders, size = [], states.network.warehouses
    for machine, condition in np.ndindex(*table.actions.shape[:2]):
        own = decisions[machine].reshape(states.shape(machine))[:, condition]
        yearly = np.bincount(table.shelf_of, own.sum(axis=(0, 1)))
        actions, every = table.actions[machine, condition], np.arange(len(yearly))
        least = _NEVER * decisions[machine].sum()
        for rows, fewest, most in _boxes(table.shelves, actions, every, [0] * size, [None] * size):
            action, often = states.actions[actions[rows[0]]], float(yearly[rows].sum())
            if action != (NONE, NONE, NONE) and often > least:
                orders.append(Order(machine, condition, fewest, most, action, often))
    return orders


def departures(
    states: States, table: ShelfTable, solution: Solution, most: int
) -> tuple[list[Departure], int]:
    """The commonest states in which the optimum departs from the table, and how many there are."""
    often = np.where(spread(states, table.by_stock) != solution.policy, solution.decisions, 0)
    found = np.flatnonzero(often > _NEVER * solution.decisions.sum())
    levels, commonest = states.network.levels, []
    for at in found[np.argsort(-often.ravel()[found], kind="stable")][:most].tolist():
        machine, state = divmod(at, states.count)
        stock = state % len(states.shelves)
        commonest.append(
            Departure(
                machine=machine,
                conditions=[state // states.stride(j) % (levels + 1) for j in range(len(often))],
                shelves=states.shelves[stock],
                on_order=states.on_order[stock],
                action=states.actions[solution.policy[machine, state]],
                yearly=float(often[machine, state]),
            )
        )
    return commonest, len(found)


def _boxes(
    shelves: Ints, actions: Ints, rows: Ints, fewest: list[int], most: list[int | None]
) -> Iterator[tuple[Ints, list[int], list[int | None]]]:
    """Splits `rows` on one shelf's count at a time, until each part has a single action."""
    if len(np.unique(actions[rows])) == 1:
        yield rows, fewest, most
        return

    def mixture(split: tuple[int, int]) -> float:
        above = shelves[rows, split[0]] > split[1]
        counts = (np.bincount(actions[rows[side]]) for side in (above, ~above))
        return sum(float(own.sum() - (own**2).sum() / own.sum()) for own in counts)

    splits = [(at, int(n)) for at, own in enumerate(shelves[rows].T) for n in np.unique(own)[:-1]]
    at, count = min(splits, key=mixture)
    above = shelves[rows, at] > count
    raised, lowered = fewest.copy(), most.copy()
    raised[at], lowered[at] = count + 1, count
    yield from _boxes(shelves, actions, rows[above], raised, most)
    yield from _boxes(shelves, actions, rows[~above], fewest, lowered)

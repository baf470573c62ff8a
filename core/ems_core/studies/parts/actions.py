"""The exact optimum as orders for a stores planner."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.maintenance.parts.build import Selection
from ems_core.maintenance.parts.exact import Solution, spread
from ems_core.maintenance.parts.network import CENTRAL, NONE
from ems_core.maintenance.parts.shelf_table import ShelfTable
from ems_core.maintenance.parts.states import States
from ems_core.results.parts import Column, Table

_NEVER = 1e-9  # of all decisions: rounding
_MOST_EXCEPTIONS = 100


class Order(NamedTuple):
    machine: int
    condition: int
    fewest: list[int]  # on each shelf
    most: list[int | None]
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


def order_data(selection: Selection, order: Order) -> dict[str, Any]:
    ids = [place.id for place in selection.warehouses]
    source, donor, receiver = order.action
    return {
        "machine": selection.machines[order.machine].id,
        "level": selection.network.levels + 1 - order.condition if order.condition else None,
        "shelves": {id: [order.fewest[at], order.most[at]] for at, id in enumerate(ids)},
        "replace": source != NONE,
        "warehouse": ids[source] if source >= 0 else None,
        "move": {"from": ids[donor], "to": ids[receiver]} if donor >= 0 else None,
        "per_year": order.yearly,
    }


def orders_table(selection: Selection, orders: list[Order]) -> Table:
    def shelves(order: Order) -> str:
        ranges = zip(selection.warehouses, map(_range, order.fewest, order.most), strict=True)
        return ",\n".join(f"{place.label}: {held}" for place, held in ranges if held) or "Anything"

    levels = selection.network.levels
    rows = [
        (
            f"{selection.machines[order.machine].label} {_event(order.condition, levels)}",
            shelves(order),
            _doing(selection, order.action, order.condition),
        )
        for order in orders
    ]
    rows.append(("Any other failure", "Anything", "Repair from the closest that has a part"))
    rows.append(("Any other change", "Anything", "Do nothing"))
    return Table(
        title="What to do",
        columns=tuple(Column(label=label) for label in ("When", "If the shelves hold", "Do this")),
        rows=tuple(rows),
        leading=True,
        whole=True,
    )


def exceptions_table(
    selection: Selection, states: States, table: ShelfTable, solution: Solution
) -> Table:
    """Where the optimum departs from the table, most frequent first."""
    often = np.where(spread(states, table.by_stock) != solution.policy, solution.decisions, 0)
    found = np.flatnonzero(often > _NEVER * solution.decisions.sum())
    levels, rows = states.network.levels, []
    for at in found[np.argsort(-often.ravel()[found], kind="stable")][:_MOST_EXCEPTIONS].tolist():
        machine, state = divmod(at, states.count)
        conditions = [state // states.stride(j) % (levels + 1) for j in range(len(often))]
        stock, action = state % len(states.shelves), states.actions[solution.policy[machine, state]]
        rows.append(
            (
                selection.machines[machine].label,
                _event(conditions[machine], levels),
                " / ".join(str(levels + 1 - own) if own else "down" for own in conditions),
                " / ".join(map(str, states.shelves[stock])),
                " / ".join(map(str, states.on_order[stock])),
                _doing(selection, action, conditions[machine]),
                float(often[machine, state]),
            )
        )
    labels = ("Machine", "When it", "All machines' levels", "On the shelves", "On order", "Do this")
    cut = f": the commonest {len(rows)} of {len(found):,}" if len(found) > len(rows) else ""
    return Table(
        title=f"Exceptions{cut}",
        columns=(*(Column(label=x) for x in labels), Column(label="Times a year", format="number")),
        rows=tuple(rows),
        detail=True,
    )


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


def _range(fewest: int, most: int | None) -> str:
    if most is None:
        return f"{fewest} or more" if fewest else ""
    return str(most or "none") if fewest == most else f"{fewest} to {most}"


def _event(condition: int, levels: int) -> str:
    if condition == levels:
        return "is repaired"
    return f"wears to level {levels + 1 - condition}" if condition else "fails"


def _doing(selection: Selection, action: tuple[int, int, int], condition: int) -> str:
    source, donor, receiver = action
    names = {CENTRAL: "central stock", **{n: w.label for n, w in enumerate(selection.warehouses)}}
    if source == NONE:
        return "Do nothing" if donor < 0 else f"Move one from {names[donor]} to {names[receiver]}"
    refill = f"; refill it from {names[donor]}" if donor >= 0 else ""
    return f"{'Replace early' if condition else 'Repair'} from {names[source]}{refill}"

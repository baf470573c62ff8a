"""The exact optimum as orders for a stores planner."""

from typing import Any

from ems_core.maintenance.parts.build import Selection
from ems_core.maintenance.parts.network import CENTRAL, NONE
from ems_core.maintenance.parts.orders import Departure, Order
from ems_core.results.parts import Table
from ems_core.results.tabulate import column, table_of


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
        key="orders",
        title="What to do",
        columns=(
            column("when", "When"),
            column("shelves", "If the shelves hold"),
            column("action", "Do this"),
        ),
        rows=tuple(rows),
        leading=True,
        whole=True,
    )


def exceptions_table(selection: Selection, commonest: list[Departure], total: int) -> Table:
    """Where the optimum departs from the table, most frequent first."""
    levels = selection.network.levels
    rows = [
        (
            selection.machines[one.machine].label,
            _event(one.conditions[one.machine], levels),
            " / ".join(str(levels + 1 - own) if own else "down" for own in one.conditions),
            " / ".join(map(str, one.shelves)),
            " / ".join(map(str, one.on_order)),
            _doing(selection, one.action, one.conditions[one.machine]),
            one.yearly,
        )
        for one in commonest
    ]
    columns = [
        column("machine", "Machine"),
        column("when", "When it"),
        column("levels", "All machines' levels"),
        column("shelves", "On the shelves"),
        column("on_order", "On order"),
        column("action", "Do this"),
        column("per_year", "Times a year", "number"),
    ]
    title = "Exceptions"
    if total > len(rows):
        title += f": the commonest {len(rows)} of {total:,}"
    return table_of("exceptions", title, columns, rows, detail=True)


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

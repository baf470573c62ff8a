"""The tuned rule as orders for a stores planner."""

import numpy as np

from ems_core.base.words import counted
from ems_core.maintenance.parts.build import Selection
from ems_core.maintenance.parts.kernels.rule import Rule
from ems_core.maintenance.parts.network import DAY
from ems_core.maintenance.parts.rule import layout_of, on_lists
from ems_core.results.parts import Cell, Table
from ems_core.results.tabulate import column


def rule_table(selection: Selection, rule: Rule, key: str, title: str, *, leading: bool) -> Table:
    levels = selection.network.levels

    def wears(condition: int) -> str:
        text = f"A machine wears to level {levels + 1 - condition}"
        return f"{text} or worse" if condition > 1 else text

    fails, which = "A machine fails,\n", "fullest" if rule.fullest else "closest"
    rows = [
        (f"{fails}and a warehouse in time has a part", f"Repair from the {which} of them"),
        (f"{fails}and only late ones on its list have", "Repair from the first of them"),
        (f"{fails}and none on its list has", "Repair from central stock"),
    ]
    late = layout_of(selection.network).late_minutes > 0
    if not (on_lists(selection.network, rule) & late).any():
        del rows[1]
    if rule.replace_at:
        stock = f"and all shelves hold {counted(rule.replace_stock, 'part')} or more"
        rows.append((f"{wears(rule.replace_at)},\n{stock}", "Replace early, from the fullest"))
    if rule.forward_at:
        bare = "is not replaced, and has no part in time"
        move = "Move one to its closest warehouse from the fullest, if that has "
        move += f"{max(rule.forward_from, 2)} or more"
        if rule.forward_from == 1:
            move += " or its own machines are all less worn"
        rows.append((f"{wears(rule.forward_at)},\n{bare}", move))
    if rule.refill_from:
        enough = f"if that has {rule.refill_from} or more"
        enough = enough if rule.refill_from > 1 else "unless it was itself the fullest"
        rows.append(("A warehouse uses its last part", f"Refill it from the fullest, {enough}"))
    if len(selection.warehouses) > 1 and rule._replace(dearest=0) != Rule():
        order = np.argsort(layout_of(selection.network).quiet)
        names = ", then ".join(selection.warehouses[at].label for at in order)
        least = "Take the one whose most worn machine (of those closest to it) is least worn"
        rows.append(("Several are the fullest", f"{least}. If still equal: {names}"))
    return Table(
        key=key,
        title=title,
        columns=(column("when", "When"), column("action", "Do this")),
        rows=tuple(rows),
        leading=leading,
        whole=True,
    )


def lists_table(selection: Selection, rule: Rule) -> Table:
    """Each machine's list of warehouses, closest first."""
    network, layout = selection.network, layout_of(selection.network)
    usable = on_lists(network, rule)
    rows: list[tuple[Cell, ...]] = []
    for machine, place in enumerate(selection.machines):
        lists: tuple[list[str], list[str]] = ([], [])
        for at in layout.closest[machine][usable[machine, layout.closest[machine]]]:
            lists[int(layout.late_minutes[machine, at] > 0)].append(selection.warehouses[at].label)
        life = float(network.life_minutes[machine] / DAY)
        rows.append((place.label, *(", ".join(names) or "none" for names in lists), life))
    return Table(
        key="warehouse_lists",
        title="Each machine's list",
        columns=(
            column("machine", "Machine"),
            column("warehouses_in_time", "In time, closest first"),
            column("warehouses_late", "Late, in this order"),
            column("life_days", "A part lasts (days)", "rate"),
        ),
        rows=tuple(rows),
        whole=True,
    )

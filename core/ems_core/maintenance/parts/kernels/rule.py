"""The threshold rule and its simulator, compiled.

The helpers allocate nothing, and go without reference counting (`_nrt`), which is slow.
"""

from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.compiling import compiled

_NONE, _CENTRAL = -1, -2  # as in `network`; the compiler's cache follows this file alone


class Rule(NamedTuple):
    """The defaults are closest-first. A threshold of 0 means never."""

    fullest: int = 0  # 1: of the warehouses that are in time, take the fullest, not the closest
    dearest: int = 0  # go central if a repair would cost more than this percentage of that
    replace_at: int = 0  # replace a machine that wears to this condition or below...
    replace_stock: int = 1  # ...if all shelves together hold at least this many
    refill_from: int = 0  # refill an emptied shelf from one that holds at least this many
    forward_at: int = 0  # bring a part within reach of a machine at this condition or below...
    forward_from: int = 1  # ...from a shelf that holds at least this many


class Layout(NamedTuple):
    closest: Ints  # machines x warehouses, in order
    late_minutes: Floats  # machines x warehouses; infinite where there is no way
    percent: Floats  # machines x warehouses: a repair's cost, of a central delivery's
    quiet: Ints  # each warehouse's rank, from the one with the fewest failures nearby
    stock: Ints
    wears: Floats  # by condition: the chance that a tick ends it
    fails: Floats  # by condition: the chance that a tick is a failure
    restock_minutes: float
    down_minutes: float


class Ticks(NamedTuple):
    """Moments at which a machine may wear, drawn beforehand so that all rules meet the same."""

    minute: Floats
    machine: Ints  # one past the last: start again from today's stock
    chance: Floats
    restock: Floats  # with mean 1
    down: Floats
    warm_up: int


@compiled(_nrt=False)
def _fullest(shelves: Ints, worst: Ints, layout: Layout, machine: int, most: float) -> int:
    """The fullest shelf at most `most` minutes late; of equals the least worn, then quietest."""
    best = _NONE
    for at in range(len(shelves)):
        if shelves[at] == 0 or layout.late_minutes[machine, at] > most:
            continue
        more = 1 if best < 0 else shelves[at] - shelves[best]
        if more == 0:
            more = worst[at] - worst[best]
        if more > 0 or (more == 0 and layout.quiet[at] < layout.quiet[best]):
            best = at
    return best


@compiled(_nrt=False)
def _decide(
    layout: Layout, rule: Rule, shelves: Ints, worst: Ints, machine: int, condition: int
) -> tuple[int, int, int]:
    """The action when `machine` has just worn to `condition`, or failed.

    `worst` is the lowest condition among the other working machines closest to each warehouse.
    """
    late, source = layout.late_minutes, _NONE
    if condition == 0:
        if rule.fullest:
            source = _fullest(shelves, worst, layout, machine, 0.0)
        for rank in range(len(shelves)):
            if source < 0 and shelves[layout.closest[machine, rank]] > 0:
                source = layout.closest[machine, rank]
        if source < 0 or late[machine, source] == np.inf:
            return _CENTRAL, _NONE, _NONE
        if rule.dearest and layout.percent[machine, source] > rule.dearest:
            return _CENTRAL, _NONE, _NONE
    elif condition <= rule.replace_at and shelves.sum() >= rule.replace_stock:
        source = _fullest(shelves, worst, layout, machine, 1e300)
    if source >= 0:
        if rule.refill_from and shelves[source] == 1:
            donor = _fullest(shelves, worst, layout, machine, np.inf)
            if donor != source and shelves[donor] >= rule.refill_from:
                return source, donor, source
        return source, _NONE, _NONE
    home = layout.closest[machine, 0]
    wanted = condition <= rule.forward_at and late[machine, home] == 0
    if wanted and _fullest(shelves, worst, layout, machine, 0.0) < 0:
        donor = _fullest(shelves, worst, layout, machine, np.inf)
        spare = donor >= 0 and (shelves[donor] > 1 or worst[donor] > condition)
        if spare and shelves[donor] >= rule.forward_from:
            return _NONE, donor, home
    return _NONE, _NONE, _NONE


@compiled()
def tabulate(
    layout: Layout, rule: Rule, shelves: Ints, numbers: Ints, machine: int, actions: Ints
) -> None:
    """Fills one machine's `actions` by state; `numbers` gives each action's number."""
    base, worst = len(layout.wears), layout.stock.copy()
    for block in range(len(actions) // len(shelves)):
        worst.fill(base - 1)
        digits, condition = block, 0
        for other in range(len(layout.closest)):
            own, home = digits % base, layout.closest[other, 0]
            digits //= base
            if other == machine:
                condition = own
            elif own > 0:
                worst[home] = min(worst[home], own)
        for row in range(len(shelves) if condition < base - 1 else 0):
            x, y, z = _decide(layout, rule, shelves[row], worst, machine, condition)
            actions[block * len(shelves) + row] = numbers[x, y, z]


@compiled()
def run(layout: Layout, rule: Rule, ticks: Ticks) -> Floats:
    """The `Tally` of the ticks after the warm-up."""
    machines, new = len(layout.closest), len(layout.wears) - 1
    shelves, conditions = layout.stock.copy(), np.full(machines, new)
    up_at, worst = np.zeros(machines), layout.stock.copy()
    worn = np.zeros((len(shelves), new + 1), np.int64)  # machines by condition; "new" is unused
    due, due_at = np.empty(shelves.sum()), np.empty(shelves.sum(), np.int64)
    orders, soonest, tally = 0, np.inf, np.zeros(7)
    for tick in range(len(ticks.minute)):
        now, machine = ticks.minute[tick], ticks.machine[tick]
        if tick == ticks.warm_up:
            tally.fill(0)
        if machine == machines:
            for at in range(len(shelves)):
                shelves[at] = layout.stock[at]
            conditions.fill(new)
            up_at.fill(0)
            worn.fill(0)
            orders = 0
            continue
        if now < up_at[machine] or ticks.chance[tick] >= layout.wears[conditions[machine]]:
            continue
        failed = ticks.chance[tick] < layout.fails[conditions[machine]]
        worn[layout.closest[machine, 0], conditions[machine]] -= 1
        conditions[machine] = condition = 0 if failed else conditions[machine] - 1
        if condition > rule.replace_at and condition > rule.forward_at:
            worn[layout.closest[machine, 0], condition] += 1
            continue
        for at in range(len(shelves)):
            worst[at] = 1
            while worst[at] < new and worn[at, worst[at]] == 0:
                worst[at] += 1
        if soonest <= now:
            soonest = np.inf
            for at in range(orders - 1, -1, -1):
                if due[at] <= now:
                    shelves[due_at[at]] += 1
                    orders -= 1
                    due[at], due_at[at] = due[orders], due_at[orders]
                else:
                    soonest = min(soonest, due[at])
        source, donor, receiver = _decide(layout, rule, shelves, worst, machine, condition)
        if source != _NONE:
            conditions[machine] = new
            tally[2 * (source == _CENTRAL) + (not failed)] += 1
        worn[layout.closest[machine, 0], conditions[machine]] += 1
        if failed:
            up_at[machine] = now + layout.down_minutes * ticks.down[tick]
        if source >= 0:
            shelves[source] -= 1
            due[orders], due_at[orders] = now + layout.restock_minutes * ticks.restock[tick], source
            soonest = min(soonest, due[orders])
            orders += 1
            if failed and layout.late_minutes[machine, source] > 0:
                tally[5] += 1
                tally[6] += layout.late_minutes[machine, source]
        if donor >= 0:
            shelves[donor] -= 1
            shelves[receiver] += 1
            tally[4] += 1
    return tally

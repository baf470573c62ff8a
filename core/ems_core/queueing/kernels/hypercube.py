"""One Gauss-Seidel sweep over the hypercube's states. Bit u of a state says that unit u is busy.

No transition is stored. States are taken in blocks that share their high bits, and a block's
dispatch rates are made afresh by a sum over the subsets of its low bits.
"""

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.compiling import compiled


@compiled()
def _fill_rates(rates: Floats, orders: Ints, calls: Floats, base: int, low: int) -> None:
    """rates[state, u]: the calls a minute that find every unit busy that they prefer to u."""
    rates[:] = 0.0
    for zone in range(len(orders)):
        ahead = 0
        for rank in range(orders.shape[1]):
            unit = orders[zone, rank]
            if unit < 0:
                break
            rates[ahead, unit] += calls[zone]
            if unit < low:
                ahead |= 1 << unit
            elif not base >> unit & 1:
                break
    flat = rates.reshape(-1)
    for bit in range(low):
        width = rates.shape[1] << bit
        for start in range(0, len(flat), 2 * width):
            without, within = flat[start : start + width], flat[start + width : start + 2 * width]
            for at in range(width):
                within[at] += without[at]


@compiled()
def sweep(
    chances: Floats,
    orders: Ints,
    calls: Floats,
    paces: Floats,
    low: int,
    first: int,
    last: int,
    levels: Floats,
) -> None:
    """Balance states `first` to `last`. Adds the flows up and down, by busy units, to `levels`."""
    rates = np.empty((1 << low, len(paces)))
    for base in range(first, last, 1 << low):
        _fill_rates(rates, orders, calls, base, low)
        for offset in range(1 << low):
            state = base + offset
            inflow, up, down, level = 0.0, 0.0, 0.0, 0
            for unit in range(len(paces)):
                busy = state >> unit & 1
                rate, pace = rates[offset, unit], paces[unit]
                inflow += chances[state ^ (1 << unit)] * (rate if busy else pace)
                up += 0.0 if busy else rate
                down += pace if busy else 0.0
                level += busy
            chance = inflow / (up + down)
            chances[state] = chance
            levels[0, level] += chance
            levels[1, level] += chance * up
            levels[2, level] += chance * down

"""Where available units go after the number of them has changed."""

from ems_core.simulation.kernels.compliance import follow_table
from ems_core.simulation.kernels.covering import (
    move_for_coverage,
    post_for_coverage,
)
from ems_core.simulation.kernels.jit import large_kernel
from ems_core.simulation.kernels.moving_up import keep_cover
from ems_core.simulation.kernels.records import (
    AVAILABLE,
    DMEXCLP,
    MOVE_UP,
    NONE,
    TABLE,
    Policy,
    Roads,
    State,
)
from ems_core.simulation.kernels.unpreparedness import move_for_preparedness


@large_kernel
def give_orders(
    roads: Roads, policy: Policy, state: State, kind: int, now: float, live: bool | None = True
) -> None:
    """Set `order` for the units of one type. Every available one has an order afterwards.

    With `live` None, the policies that need no table are left out, which halves the compiling.
    """
    if policy.rules.relocation == TABLE:
        follow_table(roads, policy, state, kind, now)
    if policy.rules.relocation == MOVE_UP:
        keep_cover(roads, policy, state, kind, now)
    if live is not None and policy.rules.relocation >= DMEXCLP:
        _decide_live(roads, policy, state, kind, now)
    for unit in state.units:
        if (unit.order == NONE) & (unit.status == AVAILABLE) & (unit.type == kind):
            unit.order = unit.home


@large_kernel
def _decide_live(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> None:
    """Post each freed unit; if there is none, a unit has just left, so consider one move."""
    any_freed = False
    for number in range(len(state.units) + 1):
        freed = number if number < len(state.units) else NONE
        if freed == NONE:
            if any_freed or not policy.rules.move_level:
                return
        else:
            unit = state.units[freed]
            if unit.status != AVAILABLE or unit.type != kind or unit.order != NONE:
                continue
            any_freed = True
            if unit.stays:
                unit.order = unit.home
                continue
        if policy.rules.relocation != DMEXCLP:
            move_for_preparedness(roads, policy, state, kind, freed, now)
        elif freed == NONE:
            move_for_coverage(roads, policy, state, kind, now)
        else:
            post_for_coverage(roads, policy, state, state.units[freed], now)

"""When move-ups are decided on, and how long they last. `simulation.move_ups` decides on them.

D. Usanov, Emergency Response Networks (2020), sections 2.4 and 2.6.1.
"""

from ems_core.simulation.kernels.jit import large_kernel
from ems_core.simulation.kernels.readiness import can_be_moved, needs_post
from ems_core.simulation.kernels.records import (
    AVAILABLE,
    NONE,
    OFF_DUTY,
    Array,
    Policy,
    Record,
    Roads,
    State,
)


@large_kernel
def needs_move_ups(
    roads: Roads, rules: Record, units: Array, first: int, stop: int, available: int, now: float
) -> bool:
    """Whether the incident of these requests is major, or has left few units.

    If so, it marks the incident's units, and those that the planner may not move.
    """
    if stop - first < rules.major_units and available > rules.few_units:
        return False
    for unit in units:
        unit.held = not can_be_moved(roads, unit, now)
        if unit.request >= first:
            unit.major = unit.request
    return True


@large_kernel
def keep_cover(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> None:
    """A freed unit returns to the station it covers, or else home. That may relieve another."""
    units, covering, major = state.units, False, False
    for unit in units:
        if unit.type == kind:
            if unit.status == OFF_DUTY:
                unit.cover = NONE
            elif needs_post(unit, kind):
                unit.order = unit.home if unit.cover == NONE else unit.cover
            covering |= unit.cover != NONE
            major |= (unit.request != NONE) & (unit.request == unit.major)
    while covering:
        covering = False
        for number in range(len(units)):
            unit = units[number]
            if unit.type != kind or unit.cover == NONE:
                continue
            if unit.status == AVAILABLE and not can_be_moved(roads, unit, now):
                continue
            if _is_relieved(units, number, major):
                unit.cover, covering = NONE, True
                if unit.status == AVAILABLE:
                    unit.order = unit.home


@large_kernel
def _is_relieved(units: Array, number: int, major: bool) -> bool:
    """By another unit posted there; or, the major incidents being over, by none being due back."""
    unit, awaited = units[number], major
    for at in range(len(units)):
        other = units[at]
        if at != number and other.type == unit.type:
            if other.order == unit.cover:
                return True
            awaited |= (other.home == unit.cover) & (other.request != NONE)
    return not awaited

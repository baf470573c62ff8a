"""When move-ups are decided on. `policies.move_ups` decides on them.

D. Usanov, Emergency Response Networks (2020), sections 2.4 and 2.6.1.
"""

from ems_core.simulation.kernels.marks import large_kernel
from ems_core.simulation.kernels.readiness import can_be_moved
from ems_core.simulation.kernels.records import (
    Array,
    Record,
    Roads,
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

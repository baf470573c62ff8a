"""Whether a unit can respond, and whether it can be moved. Both engines and the policies ask here.

A learned policy is the exception: it weighs situations that have not happened, in `deciding`.

The checks use `&` and not `and`, as the loops that call them are faster without a branch.
"""

from ems_core.simulation.kernels.marks import kernel
from ems_core.simulation.kernels.records import AVAILABLE, NONE, RESPONDING, WORKING, Record, Roads


@kernel
def can_respond(unit: Record, request: Record, now: float, busy: bool = False) -> bool:
    """Whether the unit may be given this request now: it is available, and of a type that will do.

    With `busy`, it is asked of a unit on a job, which would be diverted or waited for.
    """
    ready = is_busy(unit) if busy else unit.status == AVAILABLE
    return bool(ready & (request.types >> unit.type & 1))


@kernel
def can_be_moved(roads: Roads, unit: Record, now: float) -> bool:
    """Whether a policy may order the unit to another post now.

    An engineer who must finish the trip to a base is not relocated meanwhile: D. Usanov, Emergency
    Response Networks (2020), section 4.3.1.
    """
    drives_on = roads.settings.moves_standing & (unit.post != NONE) & (now < unit.arrives)
    return bool((unit.status == AVAILABLE) & (not unit.stays) & (not drives_on))


@kernel
def is_busy(unit: Record) -> bool:
    return bool((unit.status == RESPONDING) | (unit.status == WORKING))


@kernel
def takes_posts(unit: Record, kind: int) -> bool:
    """Whether it is one of the available units that a policy for this type shares out."""
    return bool((unit.status == AVAILABLE) & (unit.type == kind) & (not unit.stays))


@kernel
def needs_post(unit: Record, kind: int) -> bool:
    """Whether it is of this type, and has just come free or on duty."""
    return bool((unit.order == NONE) & (unit.status == AVAILABLE) & (unit.type == kind))

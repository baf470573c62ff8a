"""Where available units go after the number of them has changed."""

from ems_core.simulation.kernels.calling import relocate
from ems_core.simulation.kernels.marks import large_kernel
from ems_core.simulation.kernels.readiness import needs_post
from ems_core.simulation.kernels.records import (
    Policy,
    Roads,
    State,
)


@large_kernel
def give_orders(roads: Roads, policy: Policy, state: State, kind: int, now: float) -> None:
    """Set `order` for the units of one type. Freed ones that the policy leaves alone go home."""
    if policy.rules.relocates:
        relocate(policy.kernels.relocate, roads, policy, state, kind, now)
    for unit in state.units:
        if needs_post(unit, kind):
            unit.order = unit.home

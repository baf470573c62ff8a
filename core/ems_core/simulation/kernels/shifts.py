"""Going on and off duty, for every engine. What a unit does next is for the engine to say."""

from math import inf

from ems_core.simulation.kernels.marks import kernel
from ems_core.simulation.kernels.records import AVAILABLE, NONE, OFF_DUTY, Policy, Record, World
from ems_core.simulation.kernels.roads import hour_of

# What a change of shift does to a unit, which is also what it adds to the number available.
CAME_ON, UNCHANGED, WENT_OFF = 1, 0, -1


@kernel
def change_duty(world: World, unit: Record, number: int, now: float) -> int:
    """Units come on duty at home. Available ones go off at once, busy ones after their job."""
    on_duty = world.on_duty[hour_of(now), number]
    if unit.status == AVAILABLE and not on_duty:
        unit.status, unit.post, unit.order = OFF_DUTY, NONE, NONE
        return WENT_OFF
    if unit.status == OFF_DUTY and on_duty:
        unit.status, unit.departs, unit.arrives = AVAILABLE, now, now
        unit.start = unit.goal = world.roads.settings.zones + unit.home
        return CAME_ON
    return UNCHANGED


@kernel
def end_job(world: World, unit: Record, number: int, outcome: Record, now: float) -> None:
    """The unit is available again, unless its shift has ended meanwhile."""
    outcome.busy += now - outcome.sent
    unit.request = NONE
    unit.status = AVAILABLE if world.on_duty[hour_of(now), number] else OFF_DUTY


@kernel
def next_change(policy: Policy, now: float) -> float:
    """When the shift or the period changes after the change at `now`."""
    hours = policy.hours[hour_of(now)].until_change
    return float(now + 60 * hours) if hours else inf

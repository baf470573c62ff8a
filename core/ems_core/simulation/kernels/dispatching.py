"""Which unit answers a request: the closest, unless the plan's dispatch policy says otherwise."""

from math import inf

from ems_core.simulation.kernels.calling import after_work, choose
from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.readiness import can_respond
from ems_core.simulation.kernels.records import (
    NONE,
    RESPONDING,
    Array,
    Policy,
    Record,
    Roads,
    State,
    World,
)
from ems_core.simulation.kernels.roads import (
    response_minutes,
    slowness,
    way_to_zone,
)


@kernel
def minutes_if_able(roads: Roads, unit: Record, request: Record, now: float) -> float:
    """Its response time, or infinity if it cannot respond."""
    return response_minutes(roads, unit, request, now) if can_respond(unit, request, now) else inf


@kernel
def list_able(units: Array, request: Record, now: float, able: Array) -> int:
    """List the units that can respond, without a branch to mispredict."""
    count = 0
    for number in range(len(units)):
        able[count] = number
        count += can_respond(units[number], request, now)
    return count


@kernel
def choose_unit(
    world: World, policy: Policy, requests: Array, state: State, index: int, now: float
) -> int:
    """An available unit, one to divert, a busy one to wait for, or NONE."""
    request = requests[index]
    if not world.zones[request.zone].reachable:
        return NONE
    pace = slowness(world.roads, request.sirens, now)
    units, able, drives = state.units, state.scratch.counts[0], world.roads.from_site[request.zone]
    chosen, soonest = NONE, inf
    for at in range(list_able(units, request, now, able)):
        number = able[at]
        unit = units[number]
        if now >= unit.arrives and unit.post != NONE:  # the usual case, the short way
            minutes = unit.turnout + pace * drives[unit.post]
        else:
            waiting, drive = way_to_zone(world.roads, unit, request.zone, now)
            minutes = waiting + pace * drive
        chosen, soonest = number if minutes < soonest else chosen, min(minutes, soonest)
    if chosen != NONE and policy.kernels.choose:
        chosen = choose(policy.kernels.choose, world.roads, policy, state, request, now)
        soonest = response_minutes(world.roads, units[chosen], request, now)
    if policy.rules.divert or policy.rules.waits:
        return _sooner_if_busy(world, policy, requests, state, index, now, chosen, soonest)
    return chosen


@large_kernel
def _sooner_if_busy(
    world: World,
    policy: Policy,
    requests: Array,
    state: State,
    index: int,
    now: float,
    chosen: int,
    soonest: float,
) -> int:
    """A busy unit that beats `chosen`: by turning from a less urgent call, or by finishing."""
    request = requests[index]
    may_wait = policy.rules.waits and chosen != NONE
    for number in range(len(state.units)):
        unit = state.units[number]
        if not can_respond(unit, request, now, True):
            continue
        if is_diverted(policy.rules, requests, unit, index):
            minutes = response_minutes(world.roads, unit, request, now)
        elif may_wait and unit.promised == NONE:
            minutes = after_work(policy.kernels.after_work, world, state, number, request, now)
        else:
            continue
        if minutes < soonest:
            chosen, soonest = number, minutes
    return chosen


@kernel
def is_diverted(rules: Record, requests: Array, unit: Record, index: int) -> bool:
    """Whether a busy unit that is chosen turns round at once, rather than being waited for."""
    on_its_way = rules.divert and unit.status == RESPONDING
    return bool(on_its_way and requests[unit.request].priority > requests[index].priority)


@large_kernel
def promise_to_take(
    world: World, policy: Policy, requests: Array, state: State, number: int, now: float
) -> int:
    """The busy unit whose promised request a newly free unit reaches sooner, or NONE."""
    unit, holder, oldest = state.units[number], NONE, len(requests)
    for other in range(len(state.units)):
        index = state.units[other].promised
        if index != NONE and index < oldest and can_respond(unit, requests[index], now):
            request = requests[index]
            promised = after_work(policy.kernels.after_work, world, state, other, request, now)
            if response_minutes(world.roads, unit, request, now) < promised:
                holder, oldest = other, index
    return holder

"""Which unit answers a request.

The five rules are DP1 to DP5 of D. Usanov, Emergency Response Networks (2020), section 4.4.
"""

from math import inf

from ems_core.simulation.kernels.covering import count_reach, coverage_lost, weigh_working
from ems_core.simulation.kernels.jit import kernel, large_kernel
from ems_core.simulation.kernels.readiness import can_respond
from ems_core.simulation.kernels.records import (
    BEST_COVERAGE,
    BEST_EXPECTED_COVERAGE,
    NONE,
    RESPONDING,
    WAIT_KNOWN,
    WAIT_UNKNOWN,
    WORKING,
    Array,
    Policy,
    Record,
    Roads,
    State,
    World,
)
from ems_core.simulation.kernels.roads import (
    minutes_between,
    response_minutes,
    slowness,
    source_of,
    way_to_zone,
)

_CAUTION = 0.8  # unknown work is taken at this percentile of what is left of it
_TIE = 1e-12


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
    request, rule = requests[index], policy.rules.dispatch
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
    if chosen != NONE and rule in (BEST_COVERAGE, BEST_EXPECTED_COVERAGE):
        chosen, soonest = _least_missed(world.roads, policy, request, state, now)
    if policy.rules.divert or rule >= WAIT_UNKNOWN:
        return _sooner_if_busy(world, policy.rules, requests, state, index, now, chosen, soonest)
    return chosen


@large_kernel
def _least_missed(
    roads: Roads, policy: Policy, request: Record, state: State, now: float
) -> tuple[int, float]:
    """Of the units in time, or else of all, the one that leaves most covered; then the closest."""
    reach = state.scratch.numbers[0]
    count_reach(roads, policy.covers, state.units, request.types, reach)
    weigh_working(policy, state, now)
    left = request.target - request.delay - (now - request.minute) + 1e-9
    chosen, soonest, least, in_time = NONE, inf, inf, False
    for number in range(len(state.units)):
        unit = state.units[number]
        if not can_respond(unit, request, now):
            continue
        minutes = response_minutes(roads, unit, request, now)
        if minutes == inf or (in_time and minutes > left):
            continue
        busy = policy.busy[unit.type] * (policy.rules.dispatch == BEST_EXPECTED_COVERAGE)
        lost = 0.0
        if unit.order != NONE:
            lost = coverage_lost(policy, state, source_of(roads, unit), unit.type, busy)
        better = lost < least - _TIE or (lost < least + _TIE and minutes < soonest)
        if better or (minutes <= left and not in_time):
            chosen, soonest, least, in_time = number, minutes, lost, minutes <= left
    return chosen, soonest


@large_kernel
def _sooner_if_busy(
    world: World,
    rules: Record,
    requests: Array,
    state: State,
    index: int,
    now: float,
    chosen: int,
    soonest: float,
) -> int:
    """A busy unit that beats `chosen`: by turning from a less urgent call, or by finishing."""
    request = requests[index]
    may_wait = rules.dispatch >= WAIT_UNKNOWN and chosen != NONE
    for number in range(len(state.units)):
        unit = state.units[number]
        if not can_respond(unit, request, now, True):
            continue
        if is_diverted(rules, requests, unit, index):
            minutes = response_minutes(world.roads, unit, request, now)
        elif may_wait and unit.promised == NONE:
            minutes = _minutes_after_work(world, rules, state, number, request, now)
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
    world: World, rules: Record, requests: Array, state: State, number: int, now: float
) -> int:
    """The busy unit whose promised request a newly free unit reaches sooner, or NONE."""
    unit, holder, oldest = state.units[number], NONE, len(requests)
    for other in range(len(state.units)):
        index = state.units[other].promised
        if index != NONE and index < oldest and can_respond(unit, requests[index], now):
            promised = _minutes_after_work(world, rules, state, other, requests[index], now)
            if response_minutes(world.roads, unit, requests[index], now) < promised:
                holder, oldest = other, index
    return holder


@large_kernel
def _minutes_after_work(
    world: World, rules: Record, state: State, number: int, request: Record, now: float
) -> float:
    """When a busy unit is expected at the request, going there straight after its job."""
    roads, unit = world.roads, state.units[number]
    place = unit.goal
    if unit.status == WORKING and rules.dispatch == WAIT_KNOWN:
        left = state.events[number] - now
    elif unit.status == WORKING and now >= unit.departs:
        left = max(unit.arrives - now, 0.0) + _work_left(world.work[1], now - unit.arrives)
    else:
        working = unit.status == WORKING
        place = unit.start if working else unit.goal
        left = _work_left(world.work[0], now - unit.since if working else 0.0)
        left += 0.0 if working else unit.arrives - now
        if roads.settings.often_transported:
            scene, place = place, world.zones[place].hospital
            left += roads.to_site[scene, place - roads.settings.zones]
            left += world.work[1, world.work.shape[1] // 2]
    drive = minutes_between(roads, place, request.zone) * slowness(roads, request.sirens, now)
    return float(left + drive)


@kernel
def _work_left(times: Array, spent: float) -> float:
    passed = 0
    while passed < len(times) - 1 and times[passed] < spent:
        passed += 1
    return float(max(times[passed + int(_CAUTION * (len(times) - passed))] - max(spent, 0.0), 0.0))

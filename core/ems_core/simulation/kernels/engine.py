"""The compiled engine. `engines.reference` is the same world, written for reading."""

from math import inf

from ems_core.simulation.kernels.dispatching import (
    choose_unit,
    is_diverted,
    minutes_if_able,
    promise_to_take,
)
from ems_core.simulation.kernels.jit import entry
from ems_core.simulation.kernels.machines import (
    begin_repair,
    break_down,
    give_up,
    is_down,
    pass_over,
)
from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.moving_up import needs_move_ups
from ems_core.simulation.kernels.pointers import by_reference
from ems_core.simulation.kernels.readiness import is_busy
from ems_core.simulation.kernels.records import (
    AFTER_CALL,
    AVAILABLE,
    BEFORE_CALL,
    NONE,
    PATIENCE_MINUTES,
    RESPONDING,
    RUNNING,
    WORKING,
    Array,
    Policy,
    Probes,
    Record,
    Roads,
    State,
    World,
)
from ems_core.simulation.kernels.relocating import give_orders
from ems_core.simulation.kernels.risk import late_risk
from ems_core.simulation.kernels.roads import (
    begin_trip,
    minutes_to_post,
    slowness,
    source_of,
    way_to_zone,
    with_luck,
)
from ems_core.simulation.kernels.shifts import CAME_ON, change_duty, end_job, next_change
from ems_core.simulation.kernels.waiting import is_needed, join_queue, leave_queue


@entry
def advance(
    world: World,
    policy: Policy,
    probes: Probes,
    requests: Array,
    state: State,
    until: int,
) -> None:
    """Run up to request `until`, or to the very end if that is past the last one.

    At the same instant, units go first and in order, then a change of shift, then a call.

    It returns early, with `clock.paused` set, where Python has a decision to make: before request
    `clock.hold`, and after an incident that may need move-ups. Calling it again carries on, and
    carries out any orders given after the incident.
    """
    world, policy, state = by_reference(world), by_reference(policy), by_reference(state)
    clock, total = state.clock, len(requests)
    last_change = requests[total - 1].minute + PATIENCE_MINUTES
    resumed, clock.paused = clock.paused == AFTER_CALL, RUNNING
    while resumed or clock.next < until or until > total:
        number, now = 0, clock.soonest
        call = requests[clock.next].minute if clock.next < total else inf
        change = clock.change if clock.change < last_change else inf
        if resumed:
            now, resumed = requests[clock.latest].minute, False
            changed = int((1 << world.roads.settings.types) - 1)
        elif now <= min(call, change):
            number = soonest_unit(state)
            if state.events[number] > now:
                continue
            if now == inf:
                return
            if state.units[number].status == RESPONDING:
                arrive(world, requests, state, number, now)
                continue
            changed = _come_free(world, policy, requests, state, number, now)
        elif change <= call:
            now, changed = change, _change_shift(world, policy, requests, state, change)
        elif clock.next == clock.hold:
            clock.paused, clock.hold = BEFORE_CALL, NONE
            return
        elif world.roads.settings.finite and is_down(state, requests[clock.next].zone, call):
            pass_over(requests, state)
            continue
        else:
            now, changed = call, _take_incident(world, policy, probes, requests, state, call)
            if policy.rules.moves_up and needs_move_ups(
                world.roads,
                policy.rules,
                state.units,
                clock.latest,
                clock.next,
                clock.available,
                now,
            ):
                clock.paused = AFTER_CALL
                return
        for kind in range(world.roads.settings.types if changed else 0):
            if changed >> kind & 1:
                give_orders(world.roads, policy, state, kind, now)
                carry_out_orders(world.roads, state, now)


@kernel
def soonest_unit(state: State) -> int:
    """Also brings `clock.soonest` up to date, which between scans may only be too early."""
    number, first, second = 0, inf, inf
    for other, minute in enumerate(state.events):
        second = min(second, max(first, minute))
        number, first = other if minute < first else number, min(first, minute)
    state.clock.soonest = second if first == state.clock.soonest else first
    return number


@kernel
def expect(state: State, number: int, minute: float) -> None:
    state.events[number], state.clock.soonest = minute, min(state.clock.soonest, minute)


@kernel
def _take_incident(
    world: World, policy: Policy, probes: Probes, requests: Array, state: State, now: float
) -> int:
    """Like the other events, returns a bit for each unit type that may need relocating."""
    clock, changed = state.clock, 0
    first = clock.latest = clock.next
    state.outcomes[first].available = clock.available
    if probes.zones.shape[1]:
        state.outcomes[first].risk = late_risk(world.roads, probes, state, requests[first])
    if world.roads.settings.finite:
        break_down(requests, state, int(first))
    while clock.next < len(requests) and requests[clock.next].first == first:
        changed |= _place(world, policy, requests, state, int(clock.next), now)
        clock.next += 1
    return changed if policy.rules.relocates else 0


@large_kernel
def _place(
    world: World, policy: Policy, requests: Array, state: State, index: int, now: float
) -> int:
    """Find a unit for a request, and then for any request that this takes a unit from."""
    while is_needed(requests, state, index, now):
        number = choose_unit(world, policy, requests, state, index, now)
        if number == NONE:
            if world.roads.settings.queue and world.zones[requests[index].zone].reachable:
                join_queue(requests, state, index)
            else:
                give_up(world.roads.settings, requests, state, index, now)
            break
        unit = state.units[number]
        if unit.status != AVAILABLE and not is_diverted(policy.rules, requests, unit, index):
            if policy.rules.nearest:  # it will choose among all that wait by then
                join_queue(requests, state, index)
            else:
                unit.promised = index
            break
        bumped = int(unit.request)
        if bumped != NONE:
            left = state.outcomes[bumped]
            state.outcomes[index].detour = left.detour + now - left.sent
            left.unit, left.detour = NONE, 0.0
        send(world, policy.rules, requests, state, number, index, now)
        if bumped == NONE:
            return int(1 << unit.type)
        index = bumped
    return 0


@large_kernel
def send(
    world: World, rules: Record, requests: Array, state: State, number: int, index: int, now: float
) -> None:
    roads, unit, request = world.roads, state.units[number], requests[index]
    waiting, drive = way_to_zone(roads, unit, request.zone, now)
    drive = with_luck(roads, drive * slowness(roads, request.sirens, now), request.luck)
    departs = now + request.delay + waiting
    km = begin_trip(roads, unit, int(request.zone), now, departs, departs + drive)
    _count(state, unit, km, 0, now)
    state.clock.available -= unit.status == AVAILABLE
    unit.status, unit.request, unit.post, unit.order = RESPONDING, index, NONE, NONE
    unit.crewed = now + waiting
    state.outcomes[index].unit, state.outcomes[index].sent = number, now
    shared = request.first != index or (
        index + 1 < len(requests) and requests[index + 1].first == index
    )
    if shared or rules.divert or rules.waits:
        expect(state, number, unit.arrives)
    else:  # nothing can come between, so the whole job is worked out now
        arrive(world, requests, state, number, unit.arrives)


@large_kernel
def arrive(world: World, requests: Array, state: State, number: int, now: float) -> None:
    """Work until the incident ends, which the first arrival fixes; then perhaps transport."""
    roads, unit = world.roads, state.units[number]
    request = requests[unit.request]
    incident = state.outcomes[request.first]
    if incident.ends == inf:
        incident.ends = now + request.on_scene
        if roads.settings.finite:
            begin_repair(state, request, incident.ends)
    state.outcomes[unit.request].arrived = now
    leaves = max(incident.ends, now)
    goal, drive = int(request.zone), 0.0
    if request.handover >= 0:
        goal = int(world.zones[request.zone].hospital)
        drive = roads.to_site[request.zone, goal - roads.settings.zones]
        drive = with_luck(roads, drive * slowness(roads, True, leaves), request.hospital_luck)
    _count(state, unit, begin_trip(roads, unit, goal, now, leaves, leaves + drive), 0, now)
    unit.status, unit.since = WORKING, now
    expect(state, number, unit.arrives + max(request.handover, 0.0))


@kernel
def _come_free(
    world: World, policy: Policy, requests: Array, state: State, number: int, now: float
) -> int:
    unit = state.units[number]
    end_job(world, unit, number, state.outcomes[unit.request], now)
    state.events[number] = inf
    state.clock.available += unit.status == AVAILABLE
    changed = 0
    if state.clock.waiting or policy.rules.waits:
        changed = _find_work(world, policy, requests, state, number, now)
        if policy.rules.nearest and policy.rules.waits:
            changed |= _offer_again(world, policy, requests, state, unit, now)
    if policy.rules.relocates:
        return int(changed | (unit.status == AVAILABLE) << unit.type)
    if unit.status == AVAILABLE:
        post(world.roads, state, unit, unit.home, now)
    return 0


@large_kernel
def _find_work(
    world: World, policy: Policy, requests: Array, state: State, number: int, now: float
) -> int:
    """Take the promised request unless a more urgent one waits; else the queue's, or another's."""
    unit = state.units[number]
    index = promised = int(unit.promised)
    unit.promised = NONE
    if unit.status == AVAILABLE:
        below = len(state.queue) if promised == NONE else requests[promised].priority
        waiting = leave_queue(world.roads, policy.rules, requests, state, unit, below, now)
        if waiting != NONE:
            index = waiting
        elif promised == NONE and policy.rules.waits:
            holder = promise_to_take(world, policy, requests, state, number, now)
            if holder != NONE:
                index, state.units[holder].promised = state.units[holder].promised, NONE
        needed = index != NONE and is_needed(requests, state, index, now)
        if needed and minutes_if_able(world.roads, unit, requests[index], now) < inf:
            send(world, policy.rules, requests, state, number, index, now)
            if index == promised:
                return 0
    return 0 if promised == NONE else _place(world, policy, requests, state, promised, now)


@large_kernel
def _offer_again(
    world: World, policy: Policy, requests: Array, state: State, unit: Record, now: float
) -> int:
    """If the unit that came free took nothing, requests that waited for it must look elsewhere."""
    changed = 0
    for priority in range(0 if is_busy(unit) else len(state.queue)):
        line = state.queue[priority]
        index, line[0], line[1] = int(line[0]), NONE, NONE
        while index != NONE:
            behind = int(state.outcomes[index].behind)
            state.clock.waiting -= 1
            changed |= _place(world, policy, requests, state, index, now)
            index = behind
    return changed


@kernel
def _change_shift(world: World, policy: Policy, requests: Array, state: State, now: float) -> int:
    for number in range(len(state.units)):
        change = change_duty(world, state.units[number], number, now)
        state.clock.available += change
        if change == CAME_ON:
            _find_work(world, policy, requests, state, number, now)
    state.clock.change = next_change(policy, now)
    return int((1 << world.roads.settings.types) - 1)


@kernel
def carry_out_orders(roads: Roads, state: State, now: float) -> None:
    for unit in state.units:
        if unit.order != unit.post:
            post(roads, state, unit, unit.order, now)


@kernel
def post(roads: Roads, state: State, unit: Record, station: int, now: float) -> None:
    arrives = now + minutes_to_post(roads, unit, station, now)
    km = begin_trip(roads, unit, roads.settings.zones + station, now, now, arrives)
    _count(state, unit, km, int(unit.post != NONE), now)
    unit.post = unit.order = station
    unit.turnout = roads.turnout[source_of(roads, unit)]


@kernel
def _count(state: State, unit: Record, km: float, moves: int, now: float) -> None:
    state.outcomes[state.clock.latest].moves += moves
    if state.clock.counted_from <= now < state.clock.counted_to:
        unit.km += km
        unit.moves += moves

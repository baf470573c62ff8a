"""The compiled engine under a learned policy, which also decides when an engineer reaches a base.

It is an entry of its own, so that no other run has to compile it. Trips and jobs are those of
`engine`; `engines.learned` is its readable twin.
"""

from math import inf

from ems_core.simulation.kernels.deciding import decide, observe
from ems_core.simulation.kernels.engine import arrive, expect, post, send, soonest_unit
from ems_core.simulation.kernels.jit import entry
from ems_core.simulation.kernels.machines import break_down, give_up, is_down, pass_over
from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.pointers import by_reference
from ems_core.simulation.kernels.records import (
    AVAILABLE,
    NONE,
    PATIENCE_MINUTES,
    RESPONDING,
    Array,
    Policy,
    State,
    World,
)
from ems_core.simulation.kernels.shifts import CAME_ON, WENT_OFF, change_duty, end_job, next_change
from ems_core.simulation.kernels.situation import AT_BASE, FAILURE, REPAIRED, Learner


@entry
def advance_learned(
    world: World, policy: Policy, requests: Array, state: State, learner: Learner, events: int
) -> bool:
    """Run at most so many events. True once there are none left."""
    world, policy = by_reference(world), by_reference(policy)
    state, learner = by_reference(state), by_reference(learner)
    clock, total = state.clock, len(requests)
    last_change = requests[total - 1].minute + PATIENCE_MINUTES
    for _ in range(events):
        now = clock.soonest
        call = requests[clock.next].minute if clock.next < total else inf
        change = clock.change if clock.change < last_change else inf
        if now <= min(call, change):
            number = soonest_unit(state)
            if state.events[number] > now:
                continue
            if now == inf:
                return True
            _unit_event(world, policy, requests, state, learner, number, now)
        elif change <= call:
            _change_shift(world, policy, state, change)
            _ask_those_standing(world, policy, requests, state, learner, change)
        elif is_down(state, requests[clock.next].zone, call):
            pass_over(requests, state)
        else:
            _fail(world, policy, requests, state, learner, call)
    return False


@kernel
def _fail(
    world: World, policy: Policy, requests: Array, state: State, learner: Learner, now: float
) -> None:
    clock, index = state.clock, int(state.clock.next)
    machine = int(requests[index].zone)
    clock.latest, clock.next, state.outcomes[index].available = index, index + 1, clock.available
    break_down(requests, state, index)
    if world.zones[machine].reachable:
        learner.now.machines[machine].request = index
        clock.waiting += 1
        _act(world, policy, requests, state, learner, FAILURE, machine, now)
    else:
        give_up(world.roads.settings, requests, state, index, now)


@kernel
def _unit_event(
    world: World,
    policy: Policy,
    requests: Array,
    state: State,
    learner: Learner,
    number: int,
    now: float,
) -> None:
    unit, state.events[number] = state.units[number], inf
    if unit.status == RESPONDING:
        arrive(world, requests, state, number, now)
    elif unit.status == AVAILABLE:
        if state.clock.waiting:
            _act(world, policy, requests, state, learner, AT_BASE, number, now)
    else:
        end_job(world, unit, number, state.outcomes[unit.request], now)
        if unit.status == AVAILABLE:
            state.clock.available += 1
            _act(world, policy, requests, state, learner, REPAIRED, number, now)
        else:
            _ask_those_standing(world, policy, requests, state, learner, now)


@large_kernel
def _act(
    world: World,
    policy: Policy,
    requests: Array,
    state: State,
    learner: Learner,
    event: int,
    subject: int,
    now: float,
) -> None:
    machines = learner.now.machines
    observe(learner.now.engineers, machines, requests, state.units, now)
    option = learner.options[decide(learner, event, subject)[0]]
    if option.engineer != NONE:
        index, machines[option.machine].request = int(machines[option.machine].request), NONE
        state.clock.waiting -= 1
        send(world, policy.rules, requests, state, int(option.engineer), index, now)
    if option.mover != NONE:
        _drive_to_base(world, state, int(option.mover), int(option.base), now)


@large_kernel
def _drive_to_base(world: World, state: State, number: int, base: int, now: float) -> None:
    post(world.roads, state, state.units[number], base, now)
    expect(state, number, state.units[number].arrives)


@large_kernel
def _ask_those_standing(
    world: World, policy: Policy, requests: Array, state: State, learner: Learner, now: float
) -> None:
    """A machine may have been waiting for someone who is now off duty."""
    for number in range(len(state.units)):
        unit = state.units[number]
        if state.clock.waiting and unit.status == AVAILABLE and unit.arrives <= now:
            _act(world, policy, requests, state, learner, AT_BASE, number, now)


@kernel
def _change_shift(world: World, policy: Policy, state: State, now: float) -> None:
    for number in range(len(state.units)):
        change = change_duty(world, state.units[number], number, now)
        state.clock.available += change
        if change == CAME_ON:
            _drive_to_base(world, state, number, int(state.units[number].home), now)
        elif change == WENT_OFF:
            state.events[number] = inf
    state.clock.change = next_change(policy, now)

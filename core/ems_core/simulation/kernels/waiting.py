"""The requests that wait for a unit: a linked list for each priority."""

from math import inf

from ems_core.simulation.kernels.dispatching import minutes_if_able
from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.records import NONE, Array, Record, Roads, State


@kernel
def is_needed(requests: Array, state: State, index: int, now: float) -> bool:
    """Further units are not sent to an incident that has ended, unless to carry the patient."""
    return bool(now < state.outcomes[requests[index].first].ends or requests[index].handover >= 0)


@large_kernel
def join_queue(requests: Array, state: State, index: int) -> None:
    """Keeps each priority in the order of calling, also for a request that lost its unit."""
    line, outcomes = state.queue[requests[index].priority], state.outcomes
    ahead, behind = (line[1], NONE) if line[1] < index else (NONE, line[0])
    while behind != NONE and behind < index:
        ahead, behind = behind, outcomes[behind].behind
    outcomes[index].behind = behind
    if ahead == NONE:
        line[0] = index
    else:
        outcomes[ahead].behind = index
    line[1] = max(line[1], index)
    state.clock.waiting += 1


@large_kernel
def leave_queue(
    roads: Roads, rules: Record, requests: Array, state: State, unit: Record, below: int, now: float
) -> int:
    """The oldest or nearest request of a priority under `below` that the unit can answer."""
    for priority in range(below):
        line = state.queue[priority]
        ahead, index = NONE, int(line[0])
        chosen, before, soonest = NONE, NONE, inf
        while index != NONE and (chosen == NONE or rules.nearest):
            behind = int(state.outcomes[index].behind)
            if not is_needed(requests, state, index, now):
                _unlink(state, line, ahead, index)
                index = behind
                continue
            minutes = minutes_if_able(roads, unit, requests[index], now)
            if minutes < soonest:
                chosen, before, soonest = index, ahead, minutes
            ahead, index = index, behind
        if chosen != NONE:
            _unlink(state, line, before, chosen)
            return chosen
    return NONE


@kernel
def _unlink(state: State, line: Array, ahead: int, index: int) -> None:
    behind = state.outcomes[index].behind
    if ahead == NONE:
        line[0] = behind
    else:
        state.outcomes[ahead].behind = behind
    if behind == NONE:
        line[1] = ahead
    state.clock.waiting -= 1

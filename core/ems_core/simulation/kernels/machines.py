"""The finite source: in a service network only working machines fail.

Failures are drawn as if every machine always worked, and one that falls on a machine that is down
does not happen. That is exact, as a Poisson stream has no memory, and plans share their draws.
"""

from math import inf

from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.records import NO_FAILURE, Array, Record, State


@kernel
def is_down(state: State, zone: int, now: float) -> bool:
    return bool(now < state.working_from[zone])


@kernel
def pass_over(requests: Array, state: State) -> None:
    """The next incident does not happen."""
    clock, first = state.clock, state.clock.next
    while clock.next < len(requests) and requests[clock.next].first == first:
        state.outcomes[clock.next].available = NO_FAILURE
        clock.next += 1


@kernel
def break_down(requests: Array, state: State, first: int) -> None:
    """The machine is down until someone arrives, which fixes when its repair ends."""
    zone, stop = requests[first].zone, first + 1
    while stop < len(requests) and requests[stop].first == first:
        stop += 1
    state.working_from[zone], state.wanted[zone] = inf, stop - first


@large_kernel
def give_up(settings: Record, requests: Array, state: State, index: int, now: float) -> None:
    """Nobody takes this request. Once that holds for all of its failure, an outsider repairs it."""
    first = int(requests[index].first)
    request = requests[first]
    if settings.finite and state.outcomes[first].ends == inf:
        state.wanted[request.zone] -= 1
        if not state.wanted[request.zone]:
            arrives = max(request.minute + (settings.outside or request.target), now)
            state.repaired[first] = state.working_from[request.zone] = arrives + request.on_scene


@kernel
def begin_repair(state: State, request: Record, ends: float) -> None:
    state.repaired[request.first] = state.working_from[request.zone] = ends

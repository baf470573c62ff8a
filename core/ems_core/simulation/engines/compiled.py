"""Runs a stream of calls through the compiled engine."""

from collections.abc import Callable, Iterable
from time import perf_counter

import numpy as np
from numba._dispatcher import compute_fingerprint

from ems_core.base.progress import Progress
from ems_core.simulation.calls import Stream
from ems_core.simulation.kernels import records
from ems_core.simulation.kernels.board.engine import advance_moving_up
from ems_core.simulation.kernels.calling import UNLINKED, addresses
from ems_core.simulation.kernels.engine import advance
from ems_core.simulation.kernels.jit import bound
from ems_core.simulation.kernels.learned import advance_learned
from ems_core.simulation.kernels.records import (
    NONE,
    Array,
    Kernels,
    Policy,
    Probes,
    Scratch,
    State,
    World,
)
from ems_core.simulation.policies.learner import learner_for
from ems_core.simulation.policies.move_ups import MoveUps
from ems_core.simulation.policies.operation import Operation
from ems_core.simulation.world import NO_PROBES, record

_SLICE_SECONDS = 0.1  # Cancel is looked at between slices
_SLICE_SIZE = 4_000_000  # the most events x machines x engineers under a learned policy
_LEAD_HOURS = 2  # for units to reach their posts before the first call
_LINKED: dict[tuple[bytes, Kernels], tuple[Kernels, Callable[..., None]]] = {}


def fresh_state(operation: Operation, stream: Stream) -> State:
    """Every unit off duty at home, with a change of shift about to bring them on."""
    policy, requests = operation.policy, stream.requests
    outcomes = np.zeros(len(requests), records.OUTCOME)
    outcomes["arrived"] = outcomes["ends"] = np.inf
    outcomes["unit"] = NONE
    minutes = requests["minute"]
    clock = record(
        records.CLOCK,
        hold=NONE,
        start=stream.start,
        stop=stream.stop,
        change=60 * (minutes[0] // 60 - _LEAD_HOURS),
        counted_from=minutes[stream.start],
        counted_to=minutes[stream.stop] if stream.stop < len(minutes) else np.inf,
    )
    units = len(operation.units)
    side = max(units, len(policy.room)) + 2
    scratch = Scratch(
        grid=np.empty((units + 2, side)),
        links=np.empty((units + 2, side), np.int64),
        numbers=np.empty((3, max(side, len(policy.covers)))),
        counts=np.empty((7, side), np.int64),
    )
    queue = np.full((requests["priority"].max() + 1, 2), NONE)
    machines = len(policy.rates)
    return State(
        clock=clock,
        units=operation.units.copy(),
        events=np.full(units, np.inf),
        outcomes=outcomes,
        queue=queue,
        scratch=scratch,
        weights=policy.cover_weights.copy(),
        working_from=np.full(machines, -np.inf),
        wanted=np.zeros(machines, np.int64),
        repaired=np.full(len(requests) if machines else 0, np.inf),
    )


def run_compiled(
    world: World,
    operation: Operation,
    stream: Stream,
    progress: Progress,
    probes: Probes = NO_PROBES,
    *,
    ask_before: Iterable[int] = (),
    ask: Callable[[State, int], Callable[[], None] | None] | None = None,
) -> State:
    """`ask` is called just before each incident whose first request is in `ask_before` (rising).

    It sees the state as that call finds it, and may change the call's requests in place. If it
    returns a function, that is called as soon as the incident has been given its units.
    """
    state = fresh_state(operation, stream)
    if operation.network:
        return _run_learned(world, operation, stream, state, progress)
    given, resume = linked_engine(world, operation.policy, probes, stream.requests, state)
    clock, holds = state.clock, iter(ask_before)
    clock["hold"] = next(holds, NONE)
    move_ups = None if ask else operation.move_ups
    board = move_ups and move_ups.borrow_board()
    until, step = 0, 500
    while until <= len(stream.requests):
        until, began = until + step, perf_counter()
        while True:
            progress.check()
            if board:
                advance_moving_up(*given, until, board)
            else:
                resume(*given, until)
            if clock["paused"] == records.AFTER_CALL and operation.move_ups:
                _move_up(operation.move_ups, stream, state)
            elif clock["paused"] == records.BEFORE_CALL and ask:
                after = ask(state, int(clock["next"]))
                clock["hold"] = next(holds, NONE)
                if after:
                    resume(*given, int(clock["next"]) + 1)
                    after()
                    if clock["paused"] == records.AFTER_CALL and operation.move_ups:
                        _move_up(operation.move_ups, stream, state)
            else:
                break
        step = int(step * _SLICE_SECONDS / max(perf_counter() - began, 1e-4)) + 1
        board = move_ups and (board or move_ups.borrow_board())  # it may be ready by now
    if move_ups and board:
        move_ups.give_back(board)
    return state


def linked_engine(
    world: World, policy: Policy, probes: Probes, requests: Array, state: State
) -> tuple[tuple[World, Policy, Probes, Array, State], Callable[..., None]]:
    """The arguments of `advance`, with the addresses of the policy's kernels, and `advance` itself.

    Working out their types takes longer than a short run, so it is done once for each kind.
    """
    probes = probes._replace(zones=probes.zones.copy())
    unlinked = policy._replace(kernels=UNLINKED)
    arguments = (world, unlinked, probes, requests, state, 0)
    key = compute_fingerprint(arguments), policy.kernels
    if key not in _LINKED:
        kernels = addresses(policy.kernels, (world, unlinked, state), requests)
        _LINKED[key] = kernels, bound(advance, *arguments)
    kernels, engine = _LINKED[key]
    return (world, policy._replace(kernels=kernels), probes, requests, state), engine


def _run_learned(
    world: World, operation: Operation, stream: Stream, state: State, progress: Progress
) -> State:
    assert operation.network is not None
    learner = learner_for(operation.network, operation.units, stream)
    policy = operation.policy._replace(kernels=UNLINKED)  # it takes every decision itself
    given = (world, policy, stream.requests, state, learner)
    # Some events take no time and others a long one, so timing alone would misjudge a slice.
    size = len(operation.network.rates) * len(operation.units)
    most = max(_SLICE_SIZE // size // (1 + int(operation.network.terms["samples"])), 1)
    events, resume = 1, bound(advance_learned, *given, 0)
    while True:
        began = perf_counter()
        progress.check()
        if resume(*given, events):
            return state
        growth = min(_SLICE_SECONDS / max(perf_counter() - began, 1e-4), 4)
        events = min(int(events * growth) + 1, most)


def _move_up(move_ups: MoveUps, stream: Stream, state: State) -> None:
    units, first = state.units, int(state.clock["latest"])
    zone = int(stream.requests["zone"][first])
    orders = move_ups.orders(units["order"], units["held"], units["request"] >= first, zone)
    for number, station, cover in orders:
        units["order"][number], units["cover"][number] = station, cover
    if stream.start <= first < stream.stop:
        state.clock["move_ups"] += len(orders)

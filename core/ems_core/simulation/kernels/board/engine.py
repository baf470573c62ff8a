"""The compiled engine, deciding on move-ups without a pause for Python.

It is an entry of its own, so that no other run has to compile it. It gives the orders that
`policies.move_ups` would, and leaves the rare hard decision to that.
"""

from ems_core.simulation.kernels.board.choice import best_moves
from ems_core.simulation.kernels.board.layout import CURRENT_PRACTICE, MOST_SLOTS, TOO_HARD, Board
from ems_core.simulation.kernels.engine import advance
from ems_core.simulation.kernels.jit import entry
from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.pointers import by_reference
from ems_core.simulation.kernels.records import (
    AFTER_CALL,
    NONE,
    Array,
    Policy,
    Probes,
    State,
    World,
)


@entry
def advance_moving_up(
    world: World,
    policy: Policy,
    probes: Probes,
    requests: Array,
    state: State,
    until: int,
    board: Board,
) -> None:
    """`advance`, which here pauses after an incident only if its move-ups are too hard."""
    board, clock = by_reference(board), state.clock
    while True:
        advance(world, policy, probes, requests, state, until)
        if clock.paused != AFTER_CALL:
            return
        first = clock.latest
        moves = _move_up(board, state.units, first, requests[first].zone)
        if moves == TOO_HARD:
            return
        if clock.start <= first < clock.stop:
            clock.move_ups += moves


@large_kernel
def _move_up(board: Board, units: Array, first: int, zone: int) -> int:
    """No order is given until every type that was sent has been decided on."""
    sent = total = 0
    for number in range(len(units)):
        board.orders[number] = NONE
        sent |= int(units[number].request >= first) << units[number].type
    for kind in range(len(board.demand)):
        if sent >> kind & 1:
            moves = _decide(board, units, kind, zone)
            if moves == TOO_HARD:
                return TOO_HARD
            total += moves
    for number in range(len(units) if total else 0):
        unit, station = units[number], board.orders[number]
        if station != NONE:
            unit.order, unit.cover = station, NONE if station == unit.home else station
    return total


@kernel
def _decide(board: Board, units: Array, kind: int, zone: int) -> int:
    key, stations, free = board.key, len(board.key), 0
    for station in range(stations):
        key[station] = 0
    for unit in units:
        if unit.type == kind and unit.order != NONE:
            key[unit.order] = key[unit.order] | 1 if unit.held else key[unit.order] + 2
            free += not unit.held
    if not free:
        return 0
    if board.terms.method == CURRENT_PRACTICE:
        return _usual_move(board, units, kind, zone, free)
    if free > MOST_SLOTS:
        return TOO_HARD
    known = board.memory[_remembered(board, kind)]
    count, moves = int(known[stations + 1]), known[stations + 2 :]
    given = 0
    for _ in range(count):  # by rising destination, which settles which of two units goes where
        at = NONE
        for other in range(count):
            if not given >> other & 1 and (at == NONE or moves[2 * other + 1] < moves[2 * at + 1]):
                at = other
        given |= 1 << at
        _order(board, units, kind, int(moves[2 * at]), int(moves[2 * at + 1]))
    return count


@kernel
def _remembered(board: Board, kind: int) -> int:
    """Each state has one row of the memory, which it takes over from any other."""
    key, stations, mixed = board.key, len(board.key), kind
    for station in range(stations):
        mixed = (mixed * 1_000_003 + key[station]) & 0xFF_FFFF_FFFF
    place = int((mixed ^ mixed >> 20) % len(board.memory))
    row = board.memory[place]
    same = row[stations] == kind + 1
    for station in range(stations):
        same &= row[station] == key[station]
        row[station] = key[station]
    if not same:
        board.choice.kind = kind
        row[stations], row[stations + 1] = kind + 1, best_moves(board, row[stations + 2 :])
    return place


@kernel
def _usual_move(board: Board, units: Array, kind: int, zone: int, free: int) -> int:
    """The first unit of the farthest third fills the incident's own station."""
    target, ahead = int(board.areas[kind, zone]), 2 * (free // 3)
    if board.key[target] or not board.posts[kind, target]:
        return 0
    for station in board.by_distance[kind, zone]:
        ahead -= board.key[station] // 2
        if ahead < 0:
            _order(board, units, kind, int(station), target)
            break
    return 1


@large_kernel
def _order(board: Board, units: Array, kind: int, origin: int, station: int) -> None:
    for number in range(len(units)):
        unit = units[number]
        free = unit.type == kind and not unit.held and board.orders[number] == NONE
        if free and unit.order == origin:
            board.orders[number] = station
            return

"""`relocation.move_up.state`, for the state in `board.key`."""

from math import inf

from ems_core.simulation.kernels.board.layout import (
    INFEASIBLE,
    KOLESAR_WALKER,
    MODEL,
    MOST_SLOTS,
    TOO_HARD,
    Board,
    count_bits,
    lowest,
)
from ems_core.simulation.kernels.board.search import assign, can_assign, search
from ems_core.simulation.kernels.marks import kernel, large_kernel
from ems_core.simulation.kernels.records import Array

_LEAST_PRICE = 1e-9


@large_kernel
def best_moves(board: Board, moves: Array) -> int:
    """Writes each move's two stations, and returns the number of moves or TOO_HARD."""
    if not _lay_out(board):
        return TOO_HARD
    most = _by_cost(board) if board.terms.method == KOLESAR_WALKER else 2.0
    board.choice.price = max(min(board.terms.price, most), _LEAST_PRICE)
    for station in range(len(board.key)):
        board.slots_at[station] = 0
    for slot in range(board.choice.slots):
        board.slots_at[board.station[slot]] |= 1 << slot
    staffed, size = INFEASIBLE, 0
    while staffed == INFEASIBLE:  # after the largest size comes one without rows
        staffed, size = search(board, _list_rows(board, size)), size + 1
    return TOO_HARD if staffed == TOO_HARD else _pair_up(board, staffed, moves)


@kernel
def _lay_out(board: Board) -> bool:
    """The slots, with their worth in the move-up model. False if there are too many."""
    choice, key = board.choice, board.key
    choice.slots = 0
    for group in range(3):  # spare units, last units, empty stations
        first = choice.slots
        for station in range(len(key)):
            last = key[station] > 0 and key[station] % 2 == 0
            count, worth = key[station] // 2 - int(last), 0.0
            if group == 1:
                count, worth = int(last), -board.demand[choice.kind, station]
            elif group == 2:
                count = int(key[station] == 0 and board.posts[choice.kind, station])
                worth = board.demand[choice.kind, station]
            if choice.slots + count > MOST_SLOTS:
                return False
            for _ in range(count):
                board.station[choice.slots], board.worth[choice.slots] = station, worth
                choice.slots += 1
        if group == 1:
            choice.spare, choice.units = first, choice.slots
        if group == 1 or board.terms.method == MODEL:
            _sort(board, first, choice.slots)
    return True


@large_kernel
def _sort(board: Board, first: int, stop: int) -> None:
    """By falling worth; equals keep their order."""
    station, worth = board.station, board.worth
    for at in range(first + 1, stop):
        while at > first and worth[at - 1] < worth[at]:
            worth[at - 1], worth[at] = worth[at], worth[at - 1]
            station[at - 1], station[at] = station[at], station[at - 1]
            at -= 1


@kernel
def _by_cost(board: Board) -> float:
    """Makes a slot's worth minus its least cost. Returns a price that outweighs any cost."""
    choice, station, worth = board.choice, board.station, board.worth
    costs, most, dearest = board.costs[choice.kind], 2.0, 0.0
    for i in range(choice.units):
        least = inf
        for j in range(choice.units, choice.slots):
            least = min(least, costs[station[i], station[j]])
        worth[i] = -least if least < inf else 0.0
        most -= worth[i]
    for j in range(choice.units, choice.slots):
        least, largest = inf, 0.0
        for i in range(choice.units):
            cost = costs[station[i], station[j]] + worth[i]
            least, largest = min(least, cost), max(largest, cost)
        worth[j] = -least if least < inf else 0.0
        most, dearest = most - worth[j], max(dearest, largest + worth[j])
    _sort(board, 0, choice.units)
    _sort(board, choice.units, choice.slots)
    return float(most + (choice.slots - choice.units) * dearest)


@kernel
def _list_rows(board: Board, size: int) -> int:
    """The neighbourhoods without a unit that stays, as masks of slots, the smallest first."""
    fixed, total, spans, rows = 0, 0, board.spans[board.choice.kind], board.rows
    for station in range(len(board.key)):
        fixed |= (board.key[station] & 1) << station
    counts = 0  # a bit for each size of row that there is
    for at in range(spans[size], spans[size + 1]):
        stations, slots = board.neighbourhoods[at], 0
        if not stations & fixed:
            while stations:
                slots |= board.slots_at[lowest(stations)]
                stations &= stations - 1
            rows[1, total], total, counts = slots, total + 1, counts | 1 << count_bits(slots)
    placed = 0
    while counts:
        for at in range(total):
            if count_bits(rows[1, at]) == lowest(counts):
                rows[0, placed], placed = rows[1, at], placed + 1
        counts &= counts - 1
    return total


@kernel
def _pair_up(board: Board, staffed: int, moves: Array) -> int:
    """The model does not mind which spare units go, so the drives decide that too."""
    choice, station = board.choice, board.station
    units, spare = (1 << choice.units) - 1, (1 << choice.spare) - 1
    pool, fill = units & ~staffed, staffed & ~units
    if not fill:
        return 0
    if board.terms.method == MODEL and not pool & ~spare:
        pool = spare
    count, columns = count_bits(fill), count_bits(pool)
    if not can_assign(count, columns):
        return TOO_HARD
    turned = columns > count  # the shorter side gives the rows
    down, across = (fill, pool) if turned else (pool, fill)
    drives = board.drives[choice.kind]
    for row in range(count):
        a = station[_nth(down, row)]
        for column in range(columns):
            b = station[_nth(across, column)]
            board.grid[row, column] = drives[b, a] if turned else drives[a, b]
    assign(board, count, columns, True)
    for row in range(count):
        moves[2 * row + turned] = station[_nth(down, row)]
        moves[2 * row + 1 - turned] = station[_nth(across, board.tried[1, row])]
    return count


@large_kernel
def _nth(mask: int, place: int) -> int:
    for _ in range(place):
        mask &= mask - 1
    return lowest(mask)

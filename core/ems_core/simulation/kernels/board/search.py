"""`relocation.move_up.search` and `assignment`, step for step, so that ties fall the same way."""

from math import inf

from ems_core.simulation.kernels.board.layout import (
    INFEASIBLE,
    KOLESAR_WALKER,
    MOST_MOVES,
    TOO_HARD,
    Board,
    count_bits,
    lowest,
)
from ems_core.simulation.kernels.marks import kernel, large_kernel

_MOST_WORK = 1_500_000  # counted no lower than there, so what ends here ends there
_MOST_TRIED = 5040
_TIE = 1e-12
_STAFFED, _FREE, _UNMET = range(3)


@large_kernel
def search(board: Board, total: int) -> int:
    """The best staffed slots that meet the first `total` of `board.rows[0]`."""
    choice, frames, rows = board.choice, board.frames, board.rows
    units = (1 << choice.units) - 1
    best, best_value, work, depth = INFEASIBLE, -inf, 0, 1
    frames[0, _UNMET] = total
    _enter(board, 1, units, (1 << choice.slots) - 1, 0.0, 0)
    entered = True
    while depth:
        staffed, free = frames[depth, _STAFFED], frames[depth, _FREE]
        value, unmet = board.values[depth], frames[depth, _UNMET]
        owed = count_bits(staffed) - choice.units
        if entered and not unmet and not owed:
            found = _value_of(board, staffed)
            if found == inf:
                return TOO_HARD
            if found > best_value + _TIE:
                best, best_value = staffed, found
        work += 60 + unmet + total // 4
        if work > _MOST_WORK:
            return TOO_HARD
        empty = free & ~units
        needed, taken, tightest, fewest = 0, 0, 0, 64
        for at in range(unmet):
            options = rows[depth, at] & empty
            if count_bits(options) < fewest:
                tightest, fewest = options, count_bits(options)
            if not options & taken:
                needed, taken = needed + 1, taken | options
        among = tightest if tightest else free & units if owed else empty
        entered = fewest > 0 and among != 0
        if not entered or value + _hope(board, free, owed, needed) <= best_value + _TIE:
            depth, entered = depth - 1, False
            continue
        bit, slot = among & -among, lowest(among)
        frames[depth, _FREE], value = free ^ bit, value + board.worth[slot]
        if bit & units:
            frames[depth, _FREE] &= ~board.slots_at[board.station[slot]]
            _enter(board, depth + 1, staffed ^ bit, free ^ bit, value, 0)
        else:
            _enter(board, depth + 1, staffed ^ bit, free ^ bit, value - choice.price, depth)
        depth += 1
    return int(best)


@large_kernel
def _enter(board: Board, depth: int, staffed: int, free: int, value: float, source: int) -> None:
    """Only rows that are unmet at the depth `source` can be unmet here."""
    frames, rows, unmet = board.frames, board.rows, 0
    for at in range(frames[source, _UNMET]):
        rows[depth, unmet] = rows[source, at]
        unmet += rows[source, at] & staffed == 0
    frames[depth, _STAFFED], frames[depth, _FREE], frames[depth, _UNMET] = staffed, free, unmet
    board.values[depth] = value


@kernel
def _hope(board: Board, free: int, owed: int, needed: int) -> float:
    units = free & (1 << board.choice.units) - 1
    empty, hope = free ^ units, 0.0
    if count_bits(units) < owed + needed or count_bits(empty) < needed:
        return -inf
    for _ in range(owed):
        hope, units = hope + board.worth[lowest(units)], units & (units - 1)
    while units and empty:
        step = board.worth[lowest(units)] + board.worth[lowest(empty)] - board.choice.price
        if needed <= 0 and step <= 0:
            break
        hope, needed = hope + step, needed - 1
        units, empty = units & (units - 1), empty & (empty - 1)
    return hope


@large_kernel
def _value_of(board: Board, staffed: int) -> float:
    """Infinity if it is too hard."""
    choice, worth = board.choice, board.worth
    units = (1 << choice.units) - 1
    leave, fill = units & ~staffed, staffed & ~units
    moves, value = count_bits(fill), _summed(board, fill) + _summed(board, leave)
    if board.terms.method == KOLESAR_WALKER and moves:
        if moves > MOST_MOVES:
            return inf
        for row in range(moves):
            i, ends = lowest(leave), fill
            for column in range(moves):
                j, ends = lowest(ends), ends & (ends - 1)
                cost = board.costs[choice.kind, board.station[i], board.station[j]]
                board.grid[row, column] = cost + worth[i] + worth[j]
            leave &= leave - 1
        value -= assign(board, moves, moves, False)
    return float(value - choice.price * moves)


@kernel
def _summed(board: Board, slots: int) -> float:
    total = 0.0
    while slots:
        total, slots = total + board.worth[lowest(slots)], slots & (slots - 1)
    return total


@kernel
def can_assign(rows: int, columns: int) -> bool:
    orders = 1
    for row in range(min(rows, MOST_MOVES + 1)):
        orders *= columns - row
    return orders <= _MOST_TRIED


@large_kernel
def assign(board: Board, rows: int, columns: int, bottleneck: bool) -> float:
    """The least total of `board.grid`; with `bottleneck`, among those of the least largest cost.

    Each row's column is left in `board.tried[1]`. No cost may be negative.
    """
    tried, partial = board.tried, board.partial
    least_largest, least_total, row, used = inf, inf, 0, 0
    tried[0, 0], partial[0, 0], partial[0, 1] = -1, 0.0, 0.0
    while row >= 0:
        column = tried[0, row] = tried[0, row] + 1
        if column == columns:
            row -= 1
            used ^= 1 << tried[0, row] if row >= 0 else 0
        elif not used >> column & 1:
            cost = board.grid[row, column]
            largest = max(partial[row, 0], cost) if bottleneck else 0.0
            total = partial[row, 1] + cost
            if largest > least_largest or (largest == least_largest and total >= least_total):
                continue
            if row + 1 < rows:
                row, used = row + 1, used | 1 << column
                tried[0, row], partial[row, 0], partial[row, 1] = -1, largest, total
            else:
                least_largest, least_total = largest, total
                for at in range(rows):
                    tried[1, at] = tried[0, at]
    return least_total

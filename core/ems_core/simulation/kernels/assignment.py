"""The least-cost assignment, which SciPy cannot supply inside a kernel."""

from math import inf

from ems_core.simulation.kernels.marks import large_kernel
from ems_core.simulation.kernels.records import NONE, Array, Scratch


@large_kernel
def assign(scratch: Scratch, rows: int, columns: int, owner: Array) -> None:
    """Set `owner` to each column's row in `scratch.grid`, or NONE. Needs `rows` <= `columns`.

    The Hungarian method, by shortest augmenting paths. Uses the rows of `numbers` up to 2 and
    of `counts` from 5.
    """
    row_price, column_price, slack = scratch.numbers[0], scratch.numbers[1], scratch.numbers[2]
    before, seen = scratch.counts[5], scratch.counts[6]
    for column in range(columns + 1):
        row_price[column], column_price[column], owner[column] = 0.0, 0.0, NONE
    for row in range(rows):
        current, owner[columns] = columns, row  # a spare column holds the new row
        for column in range(columns + 1):
            slack[column], seen[column] = inf, 0
        while owner[current] != NONE:
            seen[current], held = 1, owner[current]
            step, following = inf, 0
            for column in range(columns):
                if not seen[column]:
                    cost = scratch.grid[held, column] - row_price[held] - column_price[column]
                    if cost < slack[column]:
                        slack[column], before[column] = cost, current
                    if slack[column] < step:
                        step, following = slack[column], column
            for column in range(columns + 1):
                if seen[column]:
                    row_price[owner[column]] += step
                    column_price[column] -= step
                else:
                    slack[column] -= step
            current = following
        while current != columns:
            owner[current] = owner[before[current]]
            current = before[current]

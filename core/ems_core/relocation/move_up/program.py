"""Solves a `Choice` as a mixed-integer program, when the search finds it too large."""

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.relocation.move_up.choice import Choice, Pick, Row, bits
from ems_core.solver import Builder, solve

_SCALE = 1e4  # lifts a small station's share of calls clear of the solver's tolerances


def solve_program(
    choice: Choice, rows: list[Row], price: float, moves: int | None, deadline: Deadline
) -> tuple[Pick | None, bool]:
    """The best pick found, and whether that is proven (for None: that there is none)."""
    build, count = Builder(), len(choice.sources)
    leave = build.variables(-_SCALE * np.array(choice.losses), 1, whole=True)
    fill = build.variables(_SCALE * (np.array(choice.gains) - price), 1, whole=True)
    balance = build.constraints(0, 0)
    build.add(balance, leave)
    build.add(balance, fill, -1)
    if moves is not None:
        build.add(build.constraints(moves, moves), fill)
    for mask, units in rows:
        slots = np.fromiter(bits(mask), dtype=np.int64)
        row = build.constraints(units - int((slots < count).sum()))
        build.add(row, slots, np.where(slots < count, -1, 1))
    for i, station in enumerate(choice.sources):
        if station in choice.sources[i + 1 :]:
            in_order = build.constraints(0)
            build.add(in_order, [i, choice.sources.index(station, i + 1)], [1, -1])
    if choice.pair_costs is not None:
        starts, ends = np.nonzero(np.isfinite(choice.pair_costs))
        drives = build.variables(-_SCALE * choice.pair_costs[starts, ends], 1)
        for changed, side in ((leave, starts), (fill, ends)):
            flow = build.constraints(np.zeros(len(changed)), 0)
            build.add(flow, changed, -1)
            build.add(flow[side], drives)
    solution = solve(build.program(), deadline)
    if solution.values is None:
        return None, solution.bound == -np.inf
    left, filled = (np.flatnonzero(solution.values[part] > 0.5).tolist() for part in (leave, fill))
    return Pick(tuple(left), tuple(filled)), solution.optimal

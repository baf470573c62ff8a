"""Move-up planners as the arrays that the compiled planner reads."""

from collections.abc import Sequence

import numpy as np

from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.simulation.kernels.board import layout
from ems_core.simulation.kernels.board.layout import MOST_MOVES, MOST_SLOTS, Board
from ems_core.simulation.kernels.records import Array
from ems_core.simulation.world import fixed, record

_METHODS = {
    "model": layout.MODEL,
    "kolesar-walker": layout.KOLESAR_WALKER,
    "current-practice": layout.CURRENT_PRACTICE,
}
_MOST_REMEMBERED = 32_749  # a prime
_DEEPEST = MOST_SLOTS + 2


def fits_board(planners: Sequence[MoveUpPlanner], method: str) -> bool:
    """Not a large region, or one where some stations have no road between them."""
    drives = planners[0].move_minutes
    return method in _METHODS and len(drives) <= MOST_SLOTS and bool(np.isfinite(drives).all())


def board_of(planners: Sequence[MoveUpPlanner], method: str, units: int) -> Board:
    """From a planner for each unit type. It serves one run at a time."""
    stations, willingness = len(planners[0].posts), planners[0].settings.willingness
    usual, by_cost = method == "current-practice", method == "kolesar-walker"
    zones = slice(None if usual else 0)
    spans, masks = _neighbourhoods([] if usual else planners, stations)
    price = (1 - willingness) / max(willingness, 1e-300)
    return Board(
        terms=record(layout.TERMS, price=price, method=_METHODS[method]),
        demand=fixed([own.area_shares for own in planners]),
        posts=fixed([own.posts for own in planners], bool),
        drives=fixed([own.move_minutes for own in planners]),
        costs=fixed([own.kolesar_walker_costs for own in planners] if by_cost else [[[]]]),
        spans=spans,
        areas=fixed([own.service_areas[zones] for own in planners], np.int8),
        by_distance=fixed(
            [own.minutes[:, zones].T.argsort(kind="stable") for own in planners], np.int8
        ),
        neighbourhoods=masks,
        choice=record(layout.CHOICE),
        key=np.zeros(stations, np.int64),
        station=np.zeros(MOST_SLOTS, np.int64),
        worth=np.zeros(MOST_SLOTS),
        slots_at=np.zeros(stations, np.int64),
        rows=np.zeros((_DEEPEST, np.diff(spans).max(initial=0) + 1), np.int64),
        frames=np.zeros((_DEEPEST, 3), np.int64),
        values=np.zeros(_DEEPEST),
        grid=np.zeros((MOST_MOVES, MOST_SLOTS)),
        tried=np.zeros((2, MOST_MOVES), np.int64),
        partial=np.zeros((MOST_MOVES, 2)),
        orders=np.zeros(units, np.int64),
        memory=np.zeros((1 if usual else _MOST_REMEMBERED, stations + 2 + 2 * MOST_MOVES), np.int8),
    )


def _neighbourhoods(planners: Sequence[MoveUpPlanner], stations: int) -> tuple[Array, Array]:
    spans = np.zeros((len(planners), stations + 2), np.int64)
    masks: list[int] = []
    for own, planner in zip(spans, planners, strict=True):
        own[:], near = len(masks), planner.neighbourhoods
        for place, size in enumerate(range(near.first, near.last + 1), 1):
            masks += [mask for mask, _ in near.rows(size)]
            own[place:] = len(masks)
    return fixed(spans, np.int64), fixed(masks, np.int64)

"""The move-up model and Kolesar-Walker for one state of the fleet (Usanov 2020, section 2.4)."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Flags, Floats
from ems_core.base.deadline import Deadline
from ems_core.relocation.move_up.assignment import bottleneck_assignment
from ems_core.relocation.move_up.choice import Choice, Pick, Row
from ems_core.relocation.move_up.decision import Move
from ems_core.relocation.move_up.neighbourhoods import Neighbourhoods
from ems_core.relocation.move_up.program import solve_program
from ems_core.relocation.move_up.search import Search

_LEAST_PRICE = 1e-9  # even at W = 1, no move is made for nothing


@dataclass(frozen=True)
class Region:
    near: Neighbourhoods
    posts: Flags
    demand: list[float]  # d: each service area's risk-weighted share of calls
    drives: Floats  # minutes between stations


@dataclass(frozen=True)
class Answer:
    moves: tuple[Move, ...]
    size: int  # 0 if no size can be covered
    value: float  # the gain in coverage, or minus Kolesar-Walker's cost
    optimal: bool


class State:
    """`costs` are Kolesar-Walker's, between stations; without them it is the move-up model."""

    def __init__(
        self,
        region: Region,
        available: tuple[int, ...],
        staying: tuple[int, ...],
        costs: Floats | None,
        deadline: Deadline,
    ) -> None:
        self._region, self._available, self._deadline = region, available, deadline
        self._by_cost, self._proven = costs is not None, True
        self._rows_by_size: dict[int, list[Row]] = {}
        # A station's last unit comes after its others, and only it takes the coverage along.
        units = [
            (region.demand[station] if left == 1 else 0.0, left == 1, station)
            for station, count in enumerate(available)
            for left in range(count, staying[station], -1)
        ]
        units.sort()
        sources = [station for _, _, station in units]
        empty = [s for s in np.flatnonzero(region.posts).tolist() if not available[s]]
        self._spare = sum(not last for _, last, _ in units)
        if costs is None:
            empty.sort(key=lambda station: -region.demand[station])
            no_road = np.isinf(region.drives[sources][:, empty])
            pairs = np.where(no_road, np.inf, 0.0) if no_road.any() else None
            losses, gains = [unit[0] for unit in units], [region.demand[s] for s in empty]
            self.choice = Choice(sources, empty, losses, gains, pairs, staying)
        else:
            self.choice = _choice_by_cost(sources, empty, costs, staying)

    def best(self, willingness: float, moves: int | None = None) -> Answer | None:
        """At the smallest size that can be covered. None if `moves` moves cannot be made."""
        price, near = self._price(willingness) if moves is None else 0.0, self._region.near
        # What one size allows, every larger one does too: so stride up, then halve back.
        failed, size, stride = near.first - 1, near.first, 1
        while (pick := self._solve(size, price, moves)) is None and size < near.last:
            failed, size, stride = size, min(size + stride, near.last), 2 * stride
        if pick is None:
            failed, size, pick = 0, 0, self._solve(0, price, moves)
        while size - failed > 1:
            middle = (failed + size) // 2
            if (found := self._solve(middle, price, moves)) is None:
                failed = middle
            else:
                size, pick = middle, found
        if pick is None:
            return None
        return Answer(self._assign(pick, size), size, self.choice.value(pick), self._proven)

    def _price(self, willingness: float) -> float:
        """(1 - W) / W, capped where it outweighs any gain, so that gains still break ties."""
        choice, most = self.choice, 2.0
        if self._by_cost and choice.pair_costs is not None:
            pairs = choice.pair_costs[np.isfinite(choice.pair_costs)]
            most += (
                sum(choice.losses) - sum(choice.gains) + len(choice.gains) * pairs.max(initial=0)
            )
        return max(min((1 - willingness) / max(willingness, 1e-300), most), _LEAST_PRICE)

    def _rows(self, size: int) -> list[Row]:
        if size not in self._rows_by_size:
            rows, left = self._region.near.rows(size) if size else [], sum(self._available)
            self._rows_by_size[size] = self.choice.rows((m, min(b, left)) for m, b in rows)
        return self._rows_by_size[size]

    def _solve(self, size: int, price: float, moves: int | None) -> Pick | None:
        choice, rows = self.choice, self._rows(size)
        search = Search(choice, rows, price, moves)
        if search.run(0.05 if self._deadline.over else 1.0):
            return search.best
        pick, proven = solve_program(choice, rows, price, moves, self._deadline.part(0.5))
        self._proven &= proven
        found = [p for p in (pick, search.best) if p is not None]
        return max(found, key=lambda p: choice.value(p) - price * len(p.fill), default=None)

    def _assign(self, pick: Pick, size: int) -> tuple[Move, ...]:
        """The model does not mind which spare units go, so the drives decide that too."""
        choice = self.choice
        ends = [choice.targets[j] for j in pick.fill]
        pools = [list(pick.leave)]
        if not self._by_cost and 0 < len(pick.leave) < self._spare > max(pick.leave):
            pools.insert(0, list(range(self._spare)))
        for pool in pools:
            drives = self._region.drives[[choice.sources[i] for i in pool]][:, ends]
            rows, columns = bottleneck_assignment(drives)
            if choice.meets(Pick(tuple(pool[r] for r in rows), pick.fill), self._rows(size)):
                break
        moves = (
            Move(choice.sources[pool[row]], ends[column], float(drives[row, column]))
            for row, column in zip(rows, columns, strict=True)
        )
        return tuple(sorted(moves))


def _choice_by_cost(
    sources: list[int], empty: list[int], costs: Floats, staying: tuple[int, ...]
) -> Choice:
    """Takes each unit's and each station's least cost out of the pairs, to bound the search."""
    pairs = costs[sources][:, empty]
    losses = np.nan_to_num(pairs.min(axis=1, initial=np.inf), posinf=0.0)
    pairs = pairs - losses[:, None]
    extras = np.nan_to_num(pairs.min(axis=0, initial=np.inf), posinf=0.0)
    down, across = np.argsort(losses, kind="stable"), np.argsort(extras, kind="stable")
    return Choice(
        [sources[i] for i in down],
        [empty[j] for j in across],
        losses[down].tolist(),
        (-extras[across]).tolist(),
        (pairs - extras)[down][:, across],
        staying,
    )

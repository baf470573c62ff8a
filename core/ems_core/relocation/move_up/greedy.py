"""Move-ups chosen one at a time, for simulating regions where an exact answer takes seconds."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.relocation.move_up.assignment import bottleneck_assignment
from ems_core.relocation.move_up.decision import Counts, Decision, Move
from ems_core.relocation.move_up.planner import MoveUpPlanner

_Pairs = list[tuple[int, int]]


class GreedyPlanner(MoveUpPlanner):
    """It may need more moves than the best answer, or settle for a larger neighbourhood.

    Its decisions hold only the moves, and the size that the two models cover with them.
    """

    def decide(
        self,
        available: Counts,
        *,
        staying: Counts | None = None,
        zone: int | None = None,
        sent: Sequence[int] = (),
        method: str = "model",
    ) -> Decision:
        units, stay = self._counts(available, staying)
        if method == "current-practice":
            return Decision(self._usual_move(units, stay, zone, sent), 0, 0.0)
        sizes = range(self._near.first, self._near.last + 1) if any(units) else ()
        for size in sizes:
            pairs = self._cover(np.array(units), np.array(stay), size, method == "kolesar-walker")
            if pairs is not None:
                return Decision(self._assigned(pairs), size, 0.0, optimal=False)
        return Decision((), 0, 0.0, optimal=False)

    @cached_property
    def _grids(self) -> dict[int, tuple[Floats, Ints]]:
        return {}

    def _grid(self, size: int) -> tuple[Floats, Ints]:
        """Stations x neighbourhoods, and the units that each of those needs."""
        if size not in self._grids:
            rows, count = self._near.rows(size), len(self.posts)
            packed = b"".join(mask.to_bytes(-(-count // 8), "little") for mask, _ in rows)
            flags = np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little")
            inside = flags.reshape(len(rows), -(-count // 8) * 8)[:, :count].T
            self._grids[size] = inside.astype(np.int16, order="C"), np.array([n for _, n in rows])
        return self._grids[size]

    def _cover(self, units: Ints, stay: Ints, size: int, by_cost: bool) -> _Pairs | None:
        """Fills the station that covers most, with the unit that is missed least."""
        inside, needs = self._grid(size)
        over = units @ inside - np.minimum(needs, units.sum())  # units to spare in each
        empty, pairs = self.posts & (units == 0), []
        worth = self.area_shares
        if by_cost:
            worth = -self.kolesar_walker_costs[units > stay].min(axis=0, initial=np.inf)
        while (over < 0).any():
            covers = inside[:, over < 0].sum(axis=1) * empty
            target = int(np.lexsort((-worth, -covers))[0])
            if not covers[target]:
                return None
            empty[target] = False
            uncovers = inside[:, over + inside[target] <= 0].sum(axis=1)
            costs = self._costs(units, stay, target, by_cost)
            origin = int(np.lexsort((costs, np.where(np.isinf(costs), np.inf, uncovers)))[0])
            if np.isfinite(costs[origin]) and uncovers[origin] < covers[target]:
                over += inside[target] - inside[origin]
                units[origin] -= 1
                pairs.append((origin, target))
        willing = 0.0 if by_cost else self.settings.willingness
        for target in sorted(np.flatnonzero(empty).tolist(), key=lambda s: -self.area_shares[s]):
            if willing * self.area_shares[target] <= 1 - willing:
                break
            needed = inside[:, over + inside[target] <= 0].any(axis=1)
            costs = np.where(needed, np.inf, self._costs(units, stay, target, by_cost))
            origin = int(costs.argmin())
            if self.area_shares[target] - costs[origin] > (1 - willing) / willing:
                over += inside[target] - inside[origin]
                units[origin] -= 1
                pairs.append((origin, target))
        return pairs

    def _costs(self, units: Ints, stay: Ints, target: int, by_cost: bool) -> Floats:
        """Of sending a unit from each station; infinity where none can come."""
        costs = self.kolesar_walker_costs[:, target] if by_cost else self.area_shares * (units == 1)
        return np.where((units > stay) & np.isfinite(self.move_minutes[:, target]), costs, np.inf)

    def _assigned(self, pairs: _Pairs) -> tuple[Move, ...]:
        origins, targets = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
        drives = self.move_minutes[origins][:, targets]
        chosen = zip(*bottleneck_assignment(drives), strict=True)
        return tuple(sorted(Move(origins[i], targets[j], float(drives[i, j])) for i, j in chosen))

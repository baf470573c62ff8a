"""The case that stands for a service area and an incident size on a move-up card.

Who responds differs within an area. The card takes the responders that the largest share of the
area's calls would get, which makes it exact as often as a single row can be.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.relocation.move_up.decision import without
from ems_core.relocation.move_up.planner import Coverage, Decision, MoveUpPlanner

_Sent = tuple[int, ...]  # a station for each unit, in ascending order


@dataclass(frozen=True)
class Case:
    size: int
    zone: int  # the busiest of those that get these responders
    responders: tuple[tuple[int, int, float], ...]  # station, units, mean response; soonest first
    decision: Decision
    before: Coverage
    after: Coverage
    exact_share: float  # of the area's calls, which get these responders
    others: dict[_Sent, float]  # the other sets of responders, with their shares


@dataclass
class Row:
    """A case on the card of one unit type and service area."""

    planner: MoveUpPlanner
    area: int  # its station
    zones: Ints
    case: Case
    same_moves: float | None = None  # `same_moves_share`, once that is known

    @property
    def share(self) -> float:
        """The area's, of all calls."""
        return float(self.planner.scenario.demand_shares[self.zones].sum())


def reachable(planner: MoveUpPlanner) -> Flags:
    return np.isfinite(planner.response_minutes(planner.at_home))


def areas_of(planner: MoveUpPlanner) -> dict[int, Ints]:
    """The zones by the station whose service area they are in."""
    areas = np.where(reachable(planner), planner.service_areas, -1)
    return {int(area): np.flatnonzero(areas == area) for area in np.unique(areas) if area >= 0}


def cases_of(planner: MoveUpPlanner, zones: Ints, sizes: Sequence[int]) -> Iterator[Case]:
    """Sizes beyond the first that takes every unit would only repeat it, and are left out."""
    demand = planner.scenario.demand_shares[zones]
    weights = demand / demand.sum() if demand.any() else np.full(len(zones), 1 / len(zones))
    orders = [planner.respond(zone, max(sizes)) for zone in zones.tolist()]
    for size in sizes:
        groups: dict[_Sent, list[int]] = {}
        for at, order in enumerate(orders):
            groups.setdefault(tuple(sorted(order[:size])), []).append(at)
        shares = {sent: min(float(weights[rows].sum()), 1.0) for sent, rows in groups.items()}
        sent = max(shares, key=shares.__getitem__)
        rows, exact = groups[sent], shares.pop(sent)
        left = without(planner.at_home, sent)
        decision = planner.decide(left)
        yield Case(
            size,
            int(zones[rows][weights[rows].argmax()]),
            _responders(planner, sent, zones[rows], weights[rows]),
            decision,
            planner.coverage(left),
            planner.coverage(left, decision.moves),
            exact,
            shares,
        )
        if not left.any():
            return


def same_moves_share(planner: MoveUpPlanner, case: Case, deadline: Deadline) -> float | None:
    """The share of the area's calls whose own answer is the card's; None if time ran out."""
    share = case.exact_share
    for sent, own in case.others.items():
        if deadline.over:
            return None
        moves = planner.decide(without(planner.at_home, sent)).moves
        if sorted(moves) == sorted(case.decision.moves):
            share += own
    return min(share, 1.0)


def mean_over(rows: Sequence[Row], values: Sequence[float | None]) -> float | None:
    """Areas count by their calls, and sizes alike. None unless every row has a value."""
    known = [value for value in values if value is not None]
    weights = [row.share for row in rows]
    whole = len(known) == len(rows) and any(weights)
    return float(np.average(known, weights=weights)) if whole else None


def _responders(
    planner: MoveUpPlanner, sent: _Sent, zones: Ints, weights: Floats
) -> tuple[tuple[int, int, float], ...]:
    found = [
        (station, units, float(np.average(planner.minutes[station, zones], weights=weights)))
        for station, units in Counter(sent).items()
    ]
    return tuple(sorted(found, key=lambda responder: responder[2]))

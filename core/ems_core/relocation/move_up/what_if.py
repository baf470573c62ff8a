"""One incident: who responds, the gap that they leave, and the ways to fill it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.relocation.move_up.decision import Coverage, Decision, without
from ems_core.relocation.move_up.planner import MoveUpPlanner


@dataclass(frozen=True, eq=False)
class Gap:
    zone: int | None  # the incident's; None if there is none
    size: int  # the units that it needs
    sent: list[int]  # a station for each unit, the soonest first
    before: Ints  # units by station before the dispatch
    left: Ints

    @property
    def short(self) -> int:
        """The units that the incident needs and does not get."""
        return 0 if self.zone is None else self.size - len(self.sent)


@dataclass(frozen=True, eq=False)
class Option:
    """A method's moves, and how the next call is served once they are made."""

    method: str
    decision: Decision
    coverage: Coverage
    minutes: Floats  # the response to each zone
    staffed_share: float  # of the calls, by risk: those whose first-due station has a unit
    advised: bool  # it is the method's own choice


def in_service(planner: MoveUpPlanner, off: Collection[str]) -> Ints:
    """Units by home station, but for those whose ids are in `off`."""
    scenario = planner.scenario
    gone = [at for at in planner.units.tolist() if scenario.fleet[at].id in off]
    return without(planner.at_home, scenario.homes[gone].tolist())


def gap_after(planner: MoveUpPlanner, available: Ints, zone: int | None, size: int) -> Gap:
    sent = [] if zone is None else planner.respond(zone, size, available)
    return Gap(zone, size, sent, available, without(available, sent))


def advised_option(planner: MoveUpPlanner, gap: Gap, method: str) -> Option:
    decision = planner.decide(gap.left, zone=gap.zone, method=method)
    return _option(planner, gap, method, decision, advised=True)


def options_by_moves(planner: MoveUpPlanner, gap: Gap, method: str, most: int = 6) -> list[Option]:
    """The best with 0, 1, 2, ... moves. The advised one is there even if it has over `most`."""
    advised = len(planner.decide(gap.left, zone=gap.zone, method=method).moves)
    return [
        _option(planner, gap, method, decision, advised=len(decision.moves) == advised)
        for decision in planner.by_number_of_moves(
            gap.left, zone=gap.zone, method=method, most=most
        )
    ]


def best_within(planner: MoveUpPlanner, gap: Gap, method: str, most: int) -> Option:
    """The best with at most so many moves."""
    options = options_by_moves(planner, gap, method, most)
    return [option for option in options if len(option.decision.moves) <= most][-1]


def options_to_compare(planner: MoveUpPlanner, gap: Gap) -> Iterator[Option]:
    """The move-up model's by number of moves; then, if there is a gap, the other methods'."""
    yield from options_by_moves(planner, gap, "model")
    if gap.left.any() and (gap.left < planner.at_home).any():
        yield advised_option(planner, gap, "kolesar-walker")
        yield advised_option(planner, gap, "current-practice")


def _option(
    planner: MoveUpPlanner, gap: Gap, method: str, decision: Decision, *, advised: bool
) -> Option:
    coverage = decision.coverage or planner.coverage(gap.left, decision.moves)
    minutes = planner.response_minutes(gap.left, decision.moves)
    staffed = float(planner.area_shares @ np.sign(decision.after(gap.left)))
    return Option(method, decision, coverage, minutes, staffed, advised)

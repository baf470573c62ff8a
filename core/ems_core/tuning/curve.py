"""The trade between lateness and move-ups, among rules that fit in a sentence."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.relocation.problems import Problem
from ems_core.scenario import Scenario
from ems_core.simulation.plan import MoveRule
from ems_core.travel.legs import legs_of
from ems_core.tuning.race import MOVES, lateness
from ems_core.tuning.tables import Tables, Tuner

_SHORT_LIST = 24
_MANY_STATIONS = 50


class Point(NamedTuple):
    tables: Tables
    rule: MoveRule
    cost: float
    moves: float  # a call


def find_points(
    points: list[Point],
    tuner: Tuner,
    problem: Problem,
    tables: Sequence[Tables],
    widest: MoveRule,
    calls: float,
) -> None:
    """Fill `points` with the tables and rules that nothing beats on both counts, fewest moves
    first. A first, rough answer stays there if the time runs out.
    """
    blocks = calls / 2 / tuner.track.block_calls
    rules = rules_within(tuner.track.scenario, problem, widest)
    affordable = max(int(blocks / len(tables)), 6)
    options = list(product(tables, rules[:2] + rules[2 :: 1 + len(rules) // affordable]))
    for _ in range(2):
        entrants = [tuner.entrant(*option) for option in options]
        scores = tuner.track.scores(entrants, max(int(blocks / len(options)), 1)).mean(axis=1)
        cost, moves = lateness(scores), scores[:, MOVES]
        points[:] = [Point(*options[at], cost[at], moves[at]) for at in _efficient(cost, moves)]
        options = [options[at] for at in _nearly_efficient(cost, moves)]


def thinned(points: Sequence[Point], most: int) -> list[Point]:
    """Drop points that crowd the one before, then those that bend the curve least."""
    kept = list(points[:1])
    for point in points[1:]:
        if point.moves - kept[-1].moves >= 0.02 * points[-1].moves or point is points[-1]:
            kept.append(point)
    while len(kept) > most:
        sides = np.diff([(point.moves, point.cost) for point in kept], axis=0)
        bends = sides[:-1, 0] * sides[1:, 1] - sides[:-1, 1] * sides[1:, 0]
        del kept[1 + int(bends.argmin())]
    return kept


def rules_within(scenario: Scenario, problem: Problem, widest: MoveRule) -> list[MoveRule]:
    """The two ends first. None goes beyond `widest`, which holds the planner's own limits."""
    usual = np.searchsorted(np.cumsum(problem.queue_chances), [0.05, 0.15, 0.3, 0.5, 0.75])
    levels = [None, *np.unique(np.maximum(usual - 1, 1)).tolist()]
    posts = [None, *np.unique(np.ceil(usual[3] * np.array([0.1, 0.25, 0.4, 0.6, 0.8]))).tolist()]
    drives = legs_of(scenario, "stations", "stations").minutes
    drives = drives[np.isfinite(drives) & (drives > 0)] / scenario.settings.travel.no_siren_speed
    # Among many stations, even the nearest fifth are a long way off.
    nearest = [0.2, 0.5, 0.1, 0.05] if len(scenario.stations) > _MANY_STATIONS else [0.2, 0.5]
    longest = [None, *np.ceil(np.quantile(drives, nearest)).tolist()] if drives.size else [None]

    def within(own: float | None, limit: float | None) -> float | None:
        return min((value for value in (own, limit) if value is not None), default=None)

    rules = [widest, widest.without_moves()]
    for level, first, minutes in product(levels, posts, longest):
        level, first = within(level, widest.level), within(first, widest.posts)
        if first is None or level is None or first < level:
            whole = [None if value is None else int(value) for value in (level, first)]
            minutes = within(minutes, widest.longest)
            rules.append(MoveRule(whole[0], whole[1], minutes, widest.within))
    return list(dict.fromkeys(rules))


def _efficient(cost: Floats, moves: Floats) -> list[int]:
    kept: list[int] = []
    for at in np.lexsort((cost, moves)).tolist():
        if not kept or cost[at] < cost[kept[-1]]:
            kept.append(at)
    return kept


def _nearly_efficient(cost: Floats, moves: Floats) -> list[int]:
    """The efficient ones, both ends, and those closest behind: a short run may have misjudged."""
    front = _efficient(cost, moves)
    behind = cost - np.interp(moves, moves[front], cost[front])
    behind[(moves == 0) | (moves == moves.max())] = 0
    return sorted({*front, *np.argsort(behind, kind="stable")[:_SHORT_LIST].tolist()})

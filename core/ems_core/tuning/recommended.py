"""The recommended table: the models' best, improved on the simulator."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ems_core.arrays import Floats
from ems_core.deadline import Deadline
from ems_core.errors import Cancelled
from ems_core.relocation.problems import Problem
from ems_core.scenario import Scenario
from ems_core.simulation.plan import FREED_ONLY, MoveRule, Plan
from ems_core.tuning.curve import Point, efficient_points, thinned
from ems_core.tuning.race import MOVES, OutOfTime, Track, lateness
from ems_core.tuning.tables import Tables, Tuned, Tuner

_POINTS = 8
_MARGIN = 0.97  # of a limit on moves, so that fresh calls keep to it too


@dataclass
class Search:
    """Holds the best answer at every moment, so it can be stopped at any."""

    chosen: Tuned
    start: int = 0  # which of the starting tables simulated best
    curve: list[Point] = field(default_factory=list)
    calls: int = 0
    finished: bool = False


def recommend(
    scenario: Scenario,
    problems: Sequence[Problem],
    starts: Sequence[Tables],
    plan: Plan,
    *,
    widest: MoveRule,
    most_moves: float | None,
    calls: float,
    seed: int,
    workers: int | None,
    deadline: Deadline,
) -> Search:
    """Tune for `plan.rule`, or for the best rule within `widest` that keeps to `most_moves`."""
    search = Search(Tuned(starts[0], plan.rule if most_moves is None else FREED_ONLY))
    with suppress(OutOfTime, Cancelled):
        track = Track(scenario, plan, seed, workers, deadline)

        def report() -> None:
            search.calls = track.spent
            share = max(track.spent / calls, deadline.share_used)
            deadline.progress.report(share, "Improving the table by simulation")

        track.on_progress = report
        tuner = Tuner(track, problems, plan, seed)
        _search(search, tuner, problems, starts, widest, most_moves, calls)
        search.finished = True
    return search


def _search(
    search: Search,
    tuner: Tuner,
    problems: Sequence[Problem],
    starts: Sequence[Tables],
    widest: MoveRule,
    most_moves: float | None,
    calls: float,
) -> None:
    own = search.chosen
    search.start = tuner.best_of(starts, own.rule)
    own.tables = starts[search.start]
    # Freed-only tables gain most from tuning, as the models know nothing of that rule.
    first_share = 0.25 if most_moves else 0.75 if own.rule == FREED_ONLY else 0.5
    tuner.improve(own, first_share * calls)
    other_rule = widest if own.rule == FREED_ONLY else FREED_ONLY
    other = Tuned(starts[tuner.best_of(starts, other_rule)], other_rule)
    tuner.improve(other, (0.35 if most_moves else 0.85) * calls)
    main = max(problems, key=lambda problem: problem.share)
    points = efficient_points(tuner, main, [own.tables, other.tables], widest, 0.15 * calls)
    search.curve = thinned(points, _POINTS)
    if most_moves:
        limit = _MARGIN * most_moves
        best = [point for point in points if point.moves <= limit][-1]
        search.chosen = Tuned(best.tables, best.rule)

        def cost(scores: Floats) -> Floats:
            return lateness(scores) + np.maximum(scores[..., MOVES] - limit, 0)

        tuner.improve(search.chosen, calls, cost)

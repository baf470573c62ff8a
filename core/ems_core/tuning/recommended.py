"""The recommended table: the models' best, improved on the simulator."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, field

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.relocation.problems import Problem
from ems_core.scenario import Scenario
from ems_core.simulation.plan import MoveRule, Plan
from ems_core.tuning.curve import Point, find_points, thinned
from ems_core.tuning.race import MOVES, OutOfTime, Track, lateness
from ems_core.tuning.rule_choice import challenge, first_rule, options_for
from ems_core.tuning.tables import Tables, Tuned, Tuner

_POINTS = 8
_RULE_BLOCKS = 100  # of calls: the least with which a rule is chosen well
_MARGIN = 0.97  # of a limit on moves, so that fresh calls keep to it too


@dataclass
class Search:
    """Holds the best answer at every moment, so it can be stopped at any."""

    chosen: Tuned
    start: int = 0  # which of the starting tables simulated best
    curve: list[Point] = field(default_factory=list)
    calls: int = 0
    hurried: bool = False  # the clock cut a stage short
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
    any_rule: bool = False,
) -> Search:
    """Tune for `plan.rule`, or for the best rule within `widest` that keeps to `most_moves`.

    With `any_rule`, a rule that is clearly better replaces `plan.rule`. Today's homes should then
    be the last of `starts`.
    """
    search = Search(Tuned(starts[0], plan.rule if most_moves is None else widest.without_moves()))
    with suppress(Cancelled):
        track = Track(scenario, plan, seed, workers, deadline)

        def report() -> None:
            search.calls = track.spent
            share = max(track.spent / calls, deadline.share_used)
            deadline.progress.report(share, "Improving the table by simulation")

        @contextmanager
        def stage(until: float) -> Iterator[float]:
            """Up to this share of the calls and of the time, so that no stage starves the next."""
            deadline.progress.check()
            share = (until - deadline.share_used) / max(1 - deadline.share_used, 1e-9)
            track.deadline = deadline.part(max(share, 0.0))
            try:
                yield until * calls
            except OutOfTime:
                search.hurried = True

        track.on_progress = report
        tuner = Tuner(track, problems, plan, seed)
        deadline = deadline.part(1)  # setting up a large region is not charged to the first stage
        if any_rule:
            first = float(np.clip(_RULE_BLOCKS * track.block_calls, 0.2 * calls, 0.6 * calls))
            _search_rules(search, tuner, stage, problems, starts, first)
        else:
            _search(search, tuner, stage, problems, starts, widest, most_moves)
        deadline.progress.check()
        search.finished = not search.hurried
    return search


def _search_rules(
    search: Search,
    tuner: Tuner,
    stage: Callable[[float], AbstractContextManager[float]],
    problems: Sequence[Problem],
    starts: Sequence[Tables],
    first_calls: float,
) -> None:
    """The rule matters more than any small change to the table, so it is chosen first."""
    own, track = search.chosen, tuner.track
    main = max(problems, key=lambda problem: problem.share)
    own.rule = first = first_rule(track.scenario, main)
    with stage(0.95):  # on a slow machine it may take nearly all of the time
        own.tables = starts[tuner.best_of(starts, own.rule)]
        tables = [own.tables] if own.tables is starts[-1] else [own.tables, starts[-1]]
        calls = first_calls - track.spent
        challenge(tuner, own, options_for(tuner, main, tables, calls), calls)
    with stage(0.7) as calls:
        search.start = next(at for at, tables in enumerate(starts) if tables is own.tables)
        if own.rule != first:
            search.start = tuner.best_of(starts, own.rule)
            own.tables = starts[search.start]
        tuner.improve(own, calls)
    widest = MoveRule(within=own.rule.within)
    other = Tuned(own.tables, widest if own.rule.freed_only else widest.without_moves())
    with stage(0.82) as calls:
        other.tables = starts[tuner.best_of(starts, other.rule)]
        tuner.improve(other, calls)
    points: list[Point] = []
    with stage(0.95):
        find_points(points, tuner, main, [own.tables, other.tables], widest, 0.16 * track.spent)
    search.curve = thinned(points, _POINTS)
    with stage(1.0):
        rivals = [(point.tables, point.rule) for point in points[-3:]]
        challenge(tuner, own, rivals, 0.05 * track.spent)


def _search(
    search: Search,
    tuner: Tuner,
    stage: Callable[[float], AbstractContextManager[float]],
    problems: Sequence[Problem],
    starts: Sequence[Tables],
    widest: MoveRule,
    most_moves: float | None,
) -> None:
    own = search.chosen
    # Freed-only tables gain most from tuning, as the models know nothing of that rule.
    with stage(0.25 if most_moves else 0.75 if own.rule.freed_only else 0.62) as calls:
        search.start = tuner.best_of(starts, own.rule)
        own.tables = starts[search.start]
        tuner.improve(own, calls)
    other = Tuned(own.tables, widest if own.rule.freed_only else widest.without_moves())
    with stage(0.35 if most_moves else 0.83) as calls:
        other.tables = starts[tuner.best_of(starts, other.rule)]
        tuner.improve(other, calls)
    points: list[Point] = []
    with stage(0.6 if most_moves else 1.0):
        main = max(problems, key=lambda problem: problem.share)
        # A share of what was really spent, which allows for a slow machine.
        calls = tuner.track.spent * (0.5 if most_moves else 0.18)
        find_points(points, tuner, main, [own.tables, other.tables], widest, calls)
    search.curve = thinned(points, _POINTS)
    within = [point for point in points if most_moves and point.moves <= _MARGIN * most_moves]
    if most_moves and within:
        search.chosen = Tuned(within[-1].tables, within[-1].rule)

        def cost(scores: Floats) -> Floats:
            return lateness(scores) + np.maximum(scores[..., MOVES] - _MARGIN * most_moves, 0)

        with stage(1.0) as calls:
            tuner.improve(search.chosen, calls, cost)

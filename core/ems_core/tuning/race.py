"""Races plans against each other on common calls, dropping the worse half each round."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.spatial import KDTree

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.executor import map_in_order
from ems_core.base.progress import Progress
from ems_core.scenario import Scenario
from ems_core.scenario.operation import mean_target
from ems_core.simulation.calls import Stream, draw_stream, draws_per_call, randoms, warm_up_calls
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.kernels import tally
from ems_core.simulation.kernels.records import Probes, World
from ems_core.simulation.measures.tallies import response_times, tally_run
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import Operation
from ems_core.simulation.policies.registry import is_live
from ems_core.simulation.runs import load_kernels
from ems_core.simulation.world import NO_PROBES, probes_of, world_of
from ems_core.travel.layout import layout_of

LATE, MINUTES, MOVES, AREAS = range(4)
_BLOCK_CALLS = 4000
_LONG_WARM_UP = 50_000  # a block then takes tens of megabytes
_MINUTES_PER_POINT = 100.0  # mean response only decides between plans that are equally late
_USUAL_TARGET = 10.0  # a network's minutes are scaled as if this were its target


class OutOfTime(Exception):
    """The time limit or Cancel ended a race."""


def lateness(scores: Floats) -> Floats:
    """The usual cost of scores, which have `LATE`, `MINUTES` and `MOVES` on their last axis."""
    return scores[..., LATE] + scores[..., MINUTES] / (100 * _MINUTES_PER_POINT)


@dataclass(frozen=True)
class _Scorer:
    """Scores an entrant on a block. It holds nothing that changes, so a cluster is sent it once."""

    scenario: Scenario
    world: World
    probes: Probes
    stream: Callable[[int], Stream]
    timed: Progress
    exact: bool
    minute: float
    areas: Ints | None

    def __call__(self, task: tuple[int, Operation]) -> Floats:
        self.timed.check()  # drawing the calls cannot be interrupted
        stream, entrant = self.stream(task[0]), task[1]
        state = run_compiled(self.world, entrant, stream, self.timed, self.probes)
        sums = tally_run(self.scenario, stream, state, grouped=False).sums[0]
        late = sums[tally.RISK if self.exact else tally.LATE]
        minutes = self.minute * sums[tally.MINUTES] / max(sums[tally.ANSWERED], 1)
        score = np.array([late / sums[tally.CALLS], minutes, sums[tally.MOVES] / sums[tally.CALLS]])
        if self.areas is None:
            return score
        counted = slice(stream.start, stream.stop)
        times = response_times(self.scenario, stream, state)[counted]
        areas, known = self.areas[stream.requests["zone"][counted]], np.isfinite(times)
        parts = (np.where(known, times, 0.0), known)
        return np.concatenate(
            [score, *(np.bincount(areas, p, self.areas.max() + 1) for p in parts)]
        )


class Track:
    """Hands out blocks of calls that no report uses, and counts the calls spent on them."""

    def __init__(
        self, scenario: Scenario, plan: Plan, seed: int, workers: int | None, deadline: Deadline
    ) -> None:
        load_kernels(deadline.progress, live=is_live(plan))
        self.scenario, self.deadline, self.spent = scenario, deadline, 0
        self.on_progress: Callable[[], None] = lambda: None
        self._workers, self._blocks = workers, 0
        self.leader: int | None = None  # of the last race, by its last whole round
        network = scenario.is_maintenance
        self._exact = plan.dispatch == "closest" and not plan.divert and not network
        # Responses of hours would otherwise outweigh the share late.
        target = mean_target(scenario)
        self._minute = _USUAL_TARGET / target if network else 1.0
        warm = warm_up_calls(scenario)
        # A large network's warm-up is long in itself.
        wanted = int(warm / draws_per_call(scenario)) if network else 10 * warm
        self.block_calls = calls = max(_BLOCK_CALLS, wanted)

        @lru_cache(maxsize=16 if warm < _LONG_WARM_UP else 4)
        def stream(block: int) -> Stream:
            return draw_stream(scenario, randoms(seed, "tuning", block), calls, warm)

        self._stream = stream
        self._areas: Ints | None = None

    def measure_areas(self, count: int) -> None:
        """From `AREAS` on, scores also hold each area's minutes, and then its answered calls."""
        order = KDTree(layout_of(self.scenario).zones, leafsize=1).indices
        self._areas = np.argsort(order) * min(count, len(order)) // len(order)

    def scores(self, entrants: Sequence[Operation], blocks: int) -> Floats:
        """Entrants x new blocks x (late share, mean minutes, moves a call)."""
        try:
            return self._scores(entrants, blocks)
        except Cancelled:
            self.deadline.progress.check()
            raise OutOfTime from None

    def _scores(self, entrants: Sequence[Operation], blocks: int) -> Floats:
        timed = self.deadline.cancelling()
        timed.check()
        first, self._blocks = self._blocks, self._blocks + blocks
        tasks = [(block, one) for block in range(first, self._blocks) for one in entrants]
        scenario, exact = self.scenario, self._exact
        world, probes = world_of(scenario), probes_of(scenario) if exact else NO_PROBES
        work = _Scorer(
            scenario, world, probes, self._stream, timed, exact, self._minute, self._areas
        )
        scores = []
        for score in map_in_order(work, tasks, self._workers, self.deadline):
            scores.append(score)
            self.spent += self.block_calls
            self.on_progress()
            if self.deadline.over:
                raise OutOfTime
        return np.array(scores).reshape(blocks, len(entrants), -1).swapaxes(0, 1)

    def race(
        self,
        entrants: Sequence[Operation],
        blocks: int,
        cost: Callable[[Floats], Floats] = lateness,
        finalists: int = 1,
    ) -> tuple[list[int], Floats]:
        """The finalists, best first, and their scores. The first entrant is never dropped.

        Each round doubles the calls, and judges by all the rounds so far.
        """
        self.leader = None
        left, scores = np.arange(len(entrants)), self.scores(entrants, blocks)
        while len(left) > finalists + 1:
            self.leader = int(left[cost(scores.mean(axis=1)).argmin()])
            ranked = 1 + np.argsort(cost(scores.mean(axis=1))[1:], kind="stable")
            kept = np.r_[0, ranked[: max(len(ranked) // 2, finalists)]]
            left, scores = left[kept], scores[kept]
            more = self.scores([entrants[at] for at in left.tolist()], scores.shape[1])
            scores = np.concatenate([scores, more], axis=1)
        order = np.argsort(cost(scores.mean(axis=1)), kind="stable")
        return left[order].tolist(), scores[order]

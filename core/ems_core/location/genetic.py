"""The genetic algorithm of Akdoğan's chapter 4, with local search and restarts."""

from time import monotonic

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices
from ems_core.location.descent import descend, ranking
from ems_core.location.enumeration import (
    Found,
    Leaders,
    PlanSpace,
    Score,
    nearest_to_today,
    stopped,
)

_POPULATION = 100
_CROSSOVER = 0.9
_MUTATION = 0.1
_IDLE_GENERATIONS = 8  # without a better plan, before a run ends
_IDLE_RUNS = 3  # without a better plan, before the search ends
_POLISHED = 3  # the best of each run that local search improves
_MOVES_AT_ONCE = 128
_PIECE_SECONDS = 0.5  # between looks at the clock


def search(score: Score, choices: Choices, seed: int, deadline: Deadline, keep: int = 1) -> Found:
    """The best `keep` plans found, never worse than the allowed plan nearest to today's."""
    state = _Search(score, choices, seed, deadline, keep)
    try:
        state.polish(nearest_to_today(choices))
        while state.idle < _IDLE_RUNS and state.leaders.scored < state.space.count:
            before = state.leaders.best
            for plan in state.evolve()[:_POLISHED]:
                state.polish(plan)
            state.idle = 0 if state.leaders.best < before else state.idle + 1
            state.runs += 1
    except _OutOfTime:
        return state.leaders.found(stopped(deadline))
    return state.leaders.found("best-found")


class _OutOfTime(Exception):
    pass


class _Search:
    def __init__(
        self, score: Score, choices: Choices, seed: int, deadline: Deadline, keep: int
    ) -> None:
        self.choices, self.deadline = choices, deadline
        self.space, self.leaders = PlanSpace(choices), Leaders(score, choices, keep)
        self.rng = np.random.default_rng(seed)
        self.runs = self.idle = 0
        self._share, self._piece = 0.0, 1
        # A plan is remembered by a random 64-bit sum, as whole plans would fill the memory.
        self._salt = self.rng.integers(2**63, size=len(choices.least))
        self._known: dict[int, tuple[float, float]] = {}

    def judge(self, plans: Ints) -> Floats:
        """Violation and cost for each row. No plan is scored twice."""
        keys = (plans @ self._salt).tolist()
        rest = list({key: row for row, key in enumerate(keys) if key not in self._known}.items())
        while rest:
            if self._known and self.deadline.over:
                raise _OutOfTime
            new, rest, began = dict(rest[: self._piece]), rest[self._piece :], monotonic()
            values = self.leaders.add(plans[list(new.values())])
            if len(new) == self._piece and monotonic() - began < _PIECE_SECONDS / 2:
                self._piece *= 2
            self._known.update(zip(new, map(tuple, values.T.tolist()), strict=True))
            done = self.runs / (self.runs + _IDLE_RUNS - self.idle)
            self._share = max(self._share, done, self.deadline.share_used)
            self.deadline.progress.report(self._share, f"Tried {len(self._known):,} plans")
        return np.array([self._known[key] for key in keys])

    def polish(self, plan: Ints) -> None:
        """The leaders keep what it finds, and `judge` watches the clock."""
        descend(plan[None], self.choices, self.judge, self.rng, _MOVES_AT_ONCE)

    def evolve(self) -> Ints:
        """One run from random plans. Returns its last generation, best first."""
        plans, values = self._fittest(self.space.random(_POPULATION, self.rng))
        idle = 0
        while idle < _IDLE_GENERATIONS:
            before = tuple(values[0])
            pool = self.rng.choice(len(plans), _POPULATION, p=_chances(values))
            plans, values = self._fittest(np.vstack([plans, self._children(plans[pool])]))
            idle = 0 if tuple(values[0]) < before else idle + 1
        return plans

    def _fittest(self, plans: Ints) -> tuple[Ints, Floats]:
        plans = plans[np.unique(plans @ self._salt, return_index=True)[1]]
        values = self.judge(plans)
        best = ranking(values)[:_POPULATION]
        return plans[best], values[best]

    def _children(self, parents: Ints) -> Ints:
        """A gene is the station of one unit that is not fixed. Children not allowed are dropped."""
        (size, stations), free, rng = parents.shape, self.space.free, self.rng
        sites = np.tile(np.arange(stations), size)
        pairs = np.repeat(sites, (parents - self.choices.least).ravel()).reshape(2, -1, free)
        cuts = rng.integers(1, free + 1, size // 2)
        crossed = (np.arange(free) >= cuts[:, None]) & (rng.random((size // 2, 1)) < _CROSSOVER)
        genes = np.where(crossed, pairs[::-1], pairs).reshape(size, free)
        mutated = rng.random(genes.shape) < min(_MUTATION, 1 / free)
        genes[mutated] = rng.choice(self.space.open, mutated.sum())
        plans = np.tile(self.choices.least.astype(np.int64), (size, 1))
        np.add.at(plans, (np.arange(size)[:, None], genes), 1)
        return plans[self.choices.allows(plans)]


def _chances(ranked: Floats) -> Floats:
    """In proportion to 1 / cost; by rank where that has no meaning."""
    violation, cost = ranked.T
    plain = not violation.any() and ((cost > 0) & np.isfinite(cost)).all()
    weights = 1 / cost if plain else np.arange(len(cost), 0.0, -1)
    chances: Floats = weights / weights.sum()
    return chances

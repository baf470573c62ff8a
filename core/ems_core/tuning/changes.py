"""Small changes to a compliance table, and a guess at which are worth simulating."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.relocation.problems import Problem
from ems_core.relocation.tables import coverage_of
from ems_core.solver.coverage import Coverage

_GUESSES = (0.1, 0.3)  # busy chances under which a change is judged; the kinder verdict counts
_MOST_LOOKED_AT = 600
_UNLIKELY = 1e-7  # the weight of a level


class Change(NamedTuple):
    """From level `first` to `last`, counted from 0, one unit waits at `goal` and not `origin`.

    In a priority list, a change up to the last level replaces a post, and any other swaps two.
    With `goal` None, the post that `first` adds slides to level `last` instead.
    """

    sheet: int
    first: int
    last: int
    origin: int
    goal: int | None

    def applied(self, counts: Ints) -> Ints:
        changed = counts.copy()
        if self.goal is not None:
            changed[self.first : self.last + 1, self.origin] -= 1
            changed[self.first : self.last + 1, self.goal] += 1
        elif self.first < self.last:
            changed[self.first : self.last] = counts[self.first + 1 : self.last + 1]
            changed[self.first : self.last, self.origin] -= 1
        else:
            below = np.vstack([0 * counts[:1], counts])
            changed[self.last : self.first] = below[self.last : self.first]
            changed[self.last : self.first, self.origin] += 1
        return changed


class Guide:
    """Ranks changes to one table by the coverage model: a cheap, rough stand-in."""

    def __init__(self, sheet: int, problem: Problem) -> None:
        self._sheet, self._problem = sheet, problem
        self._models: list[Coverage] = [coverage_of(problem.region, busy) for busy in _GUESSES]
        # Move-ups keep units busier than the queue supposes, so the weights lean a level lower.
        chances = problem.queue_chances
        self._weights = (chances[1:] + np.r_[chances[2:], 0]) / 2

    def ranked(self, counts: Ints, random: np.random.Generator) -> tuple[list[Change], Floats]:
        """Allowed changes that matter, each with a guess at the coverage it gains."""
        changes = list(self._all(counts))
        if len(changes) > _MOST_LOOKED_AT:
            changes = [changes[at] for at in random.permutation(len(changes))[:_MOST_LOOKED_AT]]
        reach = counts @ self._models[0].members.T
        kept, gains, seen = [], [], {counts.tobytes()}
        for change in changes:
            changed = change.applied(counts)
            levels = np.flatnonzero((changed != counts).any(axis=1))
            weights = self._weights[levels]
            if weights.sum() < 1e-3 or changed.tobytes() in seen:
                continue
            seen.add(changed.tobytes())
            if self._problem.rules.allows(changed):
                gain = self._gain(reach, changed - counts, levels)
                kept.append(change)
                gains.append(gain * self._problem.share)
        return kept, np.array(gains)

    def _gain(self, reach: Floats, step: Ints, levels: Ints) -> float:
        """Only the groups that the changed stations serve are looked at, on likely levels."""
        levels = levels[self._weights[levels] > _UNLIKELY]
        stations = np.flatnonzero(step.any(axis=0))
        members = self._models[0].members[:, stations]
        groups = np.flatnonzero(members.any(axis=1))
        before = reach[np.ix_(levels, groups)]
        after = before + step[np.ix_(levels, stations)] @ members[groups].T
        return max(
            float(self._weights[levels] @ (m.missed(before) - m.missed(after)) @ m.weights[groups])
            for m in self._models
        )

    def _all(self, counts: Ints) -> Iterator[Change]:
        rules, top = self._problem.rules, len(counts) - 1
        added = np.diff(counts, axis=0, prepend=0)
        usable = np.flatnonzero(rules.capacities).tolist()
        for first, origin in np.argwhere(added > 0).tolist():
            for goal in usable:
                yield Change(self._sheet, first, top, origin, goal)
            for last in range(max(first - 10, 0), min(first + 10, top) + 1):
                yield Change(self._sheet, first, last, origin, None)
            for later, goal in np.argwhere(added[first + 2 : first + 12] > 0).tolist():
                yield Change(self._sheet, first, first + 1 + later, origin, goal)
        if rules.max_changes:
            for first, origin in np.argwhere(counts > 0).tolist():
                gains = self._models[0].exchanges(counts[first])[origin]
                for goal in np.argsort(-gains)[:3].tolist():
                    yield Change(self._sheet, first, min(first + 1, top), origin, goal)
                    yield Change(self._sheet, first, first, origin, goal)

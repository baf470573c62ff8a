"""Good compliance tables quickly: the solver's starting point, and its last touch."""

from collections.abc import Sequence

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.relocation.rules import Rules
from ems_core.solver.coverage import Coverage

Goal = Sequence[tuple[Coverage, Floats]]  # each with a weight for levels 1, 2, ...
_SMALLEST_GAIN = 1e-14


def greedy_table(goal: Goal, rules: Rules) -> Ints:
    """A nested table, each unit going where it adds most."""
    counts = np.zeros((rules.levels, len(rules.capacities)), dtype=np.int64)
    for level in range(rules.levels):
        if level < len(rules.pinned):
            best = rules.pinned[level]
        else:
            row = counts[level]
            gains = sum(weights[level:].sum() * part.gains(row) for part, weights in goal)
            best = int(np.where(row < rules.capacities, gains, -1.0).argmax())
        counts[level:, best] += 1
    return counts


def improved_table(counts: Ints, goal: Goal, rules: Rules, deadline: Deadline) -> Ints:
    """Move one unit between two stations over a run of levels, for as long as that gains."""
    gains = np.empty((rules.levels, counts.shape[1], counts.shape[1]))
    stale = np.arange(rules.levels)
    least = rules.least
    while True:
        for level in stale:
            if deadline.over:
                return counts
            row = counts[level]
            gains[level] = sum(weights[level] * part.exchanges(row) for part, weights in goal)
            gains[level, row <= least[level], :] = -np.inf
            gains[level, :, row >= rules.capacities] = -np.inf
        better = _best_shift(counts, gains, rules)
        if better is None:
            return counts
        counts, stale = better, np.flatnonzero((better != counts).any(axis=1))


def _best_shift(counts: Ints, gains: Floats, rules: Rules) -> Ints | None:
    """Kadane's best run of levels, for every pair of stations at once."""
    running, best = np.full((2, *gains.shape[1:]), -np.inf)
    start, first, last = np.zeros((3, *gains.shape[1:]), dtype=np.int64)
    for level in range(rules.levels):
        may_start = _keeps_changes(counts, level - 1, rules, -1)
        restart = may_start & (running <= 0)
        running = np.where(restart, 0.0, running) + gains[level]
        start[restart] = level
        record = _keeps_changes(counts, level, rules, 1) & (running > best)
        best[record], first[record], last[record] = running[record], start[record], level
    np.fill_diagonal(best, -np.inf)
    for flat in np.argsort(-best, axis=None, kind="stable")[: (best > _SMALLEST_GAIN).sum()]:
        origin, goal = divmod(int(flat), len(best))
        levels = slice(first[origin, goal], last[origin, goal] + 1)
        shifted = counts.copy()
        shifted[levels, origin] -= 1
        shifted[levels, goal] += 1
        if rules.allows(shifted):
            return shifted
    return None


def _keeps_changes(counts: Ints, lower: int, rules: Rules, sign: int) -> np.ndarray:
    """Which moves, made on level `lower` (sign 1) or the one above (-1) alone, stay allowed."""
    if not 0 <= lower < rules.levels - 1:
        return np.ones((counts.shape[1],) * 2, dtype=bool)
    step = counts[lower] - counts[lower + 1]
    now = np.maximum(step, 0)
    leaving, arriving = np.maximum(step - sign, 0) - now, np.maximum(step + sign, 0) - now
    allowed: np.ndarray = now.sum() + leaving[:, None] + arriving <= rules.max_changes
    return allowed

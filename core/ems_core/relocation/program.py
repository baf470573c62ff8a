"""A compliance table as a mixed-integer program.

D. Usanov, Emergency Response Networks (2020), equations 4.13 to 4.20: `units` is x, `depth` is
y and `arrivals` is alpha. The level weights missing from 4.13 are put in.
"""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.relocation.rules import Rules
from ems_core.solver import Builder, solve
from ems_core.solver.coverage import Coverage

_MOST_TERMS = 2_000_000  # beyond this HiGHS does not finish its first LP in a useful time
_NEGLIGIBLE = 1e-7  # the total weight of the smallest terms, which are left out
_SCALE = 1e4  # lifts small terms clear of the solver's tolerances


@dataclass(frozen=True)
class Solved:
    counts: Ints | None
    bound: float  # on the level-weighted value, without `certain` and `left_out`


def solve_program(coverage: Coverage, weights: Floats, rules: Rules, deadline: Deadline) -> Solved:
    entries = rules.levels * coverage.members.sum()
    if max(entries, len(coverage.weights) * rules.levels**2 / 2) > _MOST_TERMS:
        return Solved(None, np.inf)
    builder = Builder()
    level_sizes = np.arange(1, rules.levels + 1)
    most = np.minimum(rules.capacities, level_sizes[:, None])
    units = builder.variables(0.0, most, rules.least, whole=True)
    builder.add(builder.constraints(level_sizes, level_sizes)[:, None], units)
    dropped = _add_coverage(builder, units, coverage, weights, rules)
    if rules.near is None or rules.max_changes == 0:
        _limit_changes(builder, units, rules.max_changes)
    else:
        _limit_swaps(builder, units, rules.max_changes, rules.near)
    solution = solve(builder.program(), deadline, gap=_NEGLIGIBLE * _SCALE)
    counts = None if solution.values is None else solution.values[units].round().astype(np.int64)
    return Solved(counts, solution.bound / _SCALE + dropped)


def _add_coverage(
    builder: Builder, units: Ints, coverage: Coverage, weights: Floats, rules: Rules
) -> float:
    """Reward the first, second, ... unit of each group. Returns the reward left out."""
    ranks = np.arange(rules.levels)
    chances = coverage.added(ranks)
    gains = weights[:, None, None] * coverage.weights[:, None] * chances
    room = np.minimum(coverage.members @ rules.capacities, ranks[:, None] + 1)
    gains[ranks >= room[:, :, None]] = 0.0
    ascending = np.sort(gains[gains > 0])
    small = np.searchsorted(np.cumsum(ascending), _NEGLIGIBLE)
    kept = gains >= (ascending[small] if small < len(ascending) else np.inf)
    # The gains fall with rank, so the solver fills `depth` in order and it need not be whole.
    depth = builder.variables(_SCALE * gains[kept], 1.0)
    level, group = np.nonzero(kept.any(axis=2))
    rows = builder.constraints(high=np.zeros(len(level)))
    builder.add(np.repeat(rows, kept.sum(axis=2)[level, group]), depth)
    row, station = np.nonzero(coverage.members[group])
    builder.add(rows[row], units[level[row], station], -1.0)
    return float(gains[~kept].sum())


def _limit_changes(builder: Builder, units: Ints, most: int) -> None:
    steps = builder.constraints(high=np.zeros(units[1:].shape))
    builder.add(steps, units[:-1])
    builder.add(steps, units[1:], -1.0)
    if most:
        arrivals = builder.variables(np.zeros(steps.shape), most)
        builder.add(steps, arrivals, -1.0)
        builder.add(builder.constraints(high=np.full(len(steps), most))[:, None], arrivals)


def _limit_swaps(builder: Builder, units: Ints, most: int, near: np.ndarray) -> None:
    """As `_limit_changes`, with each arrival drawn from a post that is given up nearby."""
    origin, goal = np.nonzero(near & ~np.eye(len(near), dtype=bool))
    shape = units[1:].shape
    swaps = builder.variables(np.zeros((shape[0], len(origin))), most)
    builder.add(builder.constraints(high=np.full(shape[0], most))[:, None], swaps)
    steps = builder.constraints(high=np.zeros(shape))
    builder.add(steps, units[:-1])
    builder.add(steps, units[1:], -1.0)
    builder.add(steps[:, goal], swaps, -1.0)
    builder.add(steps[:, origin], swaps)
    if most > 1:  # a post either gains or loses, so one long move cannot pass as two short ones
        gaining = builder.variables(np.zeros(shape), 1.0, whole=True)
        arriving = builder.constraints(high=np.zeros(shape))
        builder.add(arriving[:, goal], swaps)
        builder.add(arriving, gaining, -most)
        leaving = builder.constraints(high=np.full(shape, most))
        builder.add(leaving[:, origin], swaps)
        builder.add(leaving, gaining, most)

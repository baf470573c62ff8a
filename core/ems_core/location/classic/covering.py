"""The most demand covered: MCLP (Church and ReVelle, 1974) and MEXCLP (Daskin, 1983)."""

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices
from ems_core.location.classic.limits import add_units
from ems_core.location.classic.search import climb, fill
from ems_core.solver import Builder, solve
from ems_core.solver.coverage import Coverage

GAP = 1e-7  # a plan this close to its bound, in shares or minutes, is optimal
_MOST_TERMS = 2_000_000  # beyond this HiGHS does not finish its first LP in a useful time
_SCALE = 1e4  # lifts small terms clear of the solver's tolerances
_PRICE_ROUNDS = 300


def most_covered(coverage: Coverage, choices: Choices, deadline: Deadline) -> tuple[Ints, float]:
    """The best plan found, and a value that no plan exceeds."""
    plan = climb(coverage, fill(coverage.gains, choices), choices, deadline.part(0.5))
    value = float(coverage.values(plan))
    bound = _price_bound(coverage, plan, choices, deadline.part(0.5))
    if bound > value + GAP:
        found, proven = solve_program(coverage, choices, deadline)
        bound = min(bound, proven)
        if found is not None and coverage.values(found) > value:
            plan = found
    return plan, bound


def solve_program(
    coverage: Coverage, choices: Choices, deadline: Deadline
) -> tuple[Ints | None, float]:
    """The solver's plan, if it has one in time, and its bound."""
    if coverage.members.sum() > _MOST_TERMS or deadline.over:
        return None, np.inf
    builder = Builder()
    units = add_units(builder, choices)
    ranks = np.arange(choices.units if coverage.busy else 1)
    gains = coverage.weights[:, None] * coverage.added(ranks)
    useful = ranks < (coverage.members @ choices.most)[:, None]
    # The gains fall with rank, so the solver fills `depth` in order and it need not be whole.
    depth = builder.variables(_SCALE * gains[useful], 1.0)
    rows = builder.constraints(high=np.zeros(len(gains)))
    builder.add(np.repeat(rows, useful.sum(axis=1)), depth)
    group, station = np.nonzero(coverage.members)
    builder.add(rows[group], units[station], -1.0)
    solution = solve(builder.program(), deadline, gap=GAP * _SCALE / 10)
    plan = None if solution.values is None else solution.values[units].round().astype(np.int64)
    return plan, solution.bound / _SCALE


def _price_bound(coverage: Coverage, plan: Ints, choices: Choices, deadline: Deadline) -> float:
    """A Lagrangian bound, which stands where the program is too large to solve.

    Each group buys units in reach at a price, and the units stand where they earn most.
    """
    members, value = coverage.members, float(coverage.values(plan))
    ranks = np.arange(choices.units if coverage.busy else 1)
    gains = coverage.weights[:, None] * coverage.added(ranks)
    # Between what a group's last unit gives and what one more would.
    reach = members @ plan
    margins = coverage.added(reach) + coverage.added(np.maximum(reach - 1, 0))
    prices = coverage.weights * margins / 2
    bound, pace = float(gains.sum()), 1.0
    for _ in range(_PRICE_ROUNDS):
        earned = prices @ members
        best = fill(lambda _, earned=earned: earned, choices)  # type: ignore[misc]
        surplus = np.maximum(gains - prices[:, None], 0.0)
        relaxed = float(surplus.sum() + earned @ best)
        bound, pace = min(bound, relaxed), pace * (1.0 if relaxed < bound else 0.97)
        excess = (surplus > 0).sum(axis=1) - members[:, best > 0] @ best[best > 0]
        excess[(prices <= 0) & (excess < 0)] = 0.0
        step = excess * coverage.weights
        if deadline.over or bound <= value + GAP or not excess.any():
            break
        prices = np.maximum(prices + pace * (relaxed - value) / (step @ excess) * step, 0.0)
    return bound

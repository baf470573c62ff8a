"""Local search that moves one unit at a time, judging the moves a batch at a time."""

from collections.abc import Callable, Iterator

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices

# Rows of plans -> a row of costs for each. A later column only decides between equals.
Judge = Callable[[Ints], Floats]

_ROUNDING = 1e-12  # a smaller gain in the last cost is none


def descend(
    starts: Ints,
    choices: Choices,
    judge: Judge,
    random: np.random.Generator,
    batch: int,
    deadline: Deadline | None = None,
) -> Ints:
    """From the best row of `starts` to a plan that no allowed move of one unit improves.

    The moves are tried in random order, and the first batch that holds a better plan gives the
    next one. At the deadline, the plan reached by then is the answer.
    """
    plan, costs = _best(starts, judge)
    batches = _neighbours(plan, choices, random, batch)
    while (plans := next(batches, None)) is not None:
        if deadline is not None and deadline.over:
            break
        neighbour, its_costs = _best(plans, judge)
        if tuple(its_costs) < (*costs[:-1], costs[-1] - _ROUNDING):
            plan, costs = neighbour, its_costs
            batches = _neighbours(plan, choices, random, batch)
    return plan


def ranking(costs: Floats) -> Ints:
    """The rows of a `Judge`'s answer, best first."""
    return np.lexsort(costs.T[::-1])


def _best(plans: Ints, judge: Judge) -> tuple[Ints, Floats]:
    costs = judge(plans)
    best = ranking(costs)[0]
    return plans[best], costs[best]


def _neighbours(
    plan: Ints, choices: Choices, random: np.random.Generator, batch: int
) -> Iterator[Ints]:
    """The allowed plans that are one move away, shuffled, at most `batch` at a time."""
    possible = np.outer(plan > choices.least, plan < choices.most)
    np.fill_diagonal(possible, False)
    moves = random.permutation(np.argwhere(possible))
    for start in range(0, len(moves), batch):
        origins, goals = moves[start : start + batch].T
        plans, rows = np.tile(plan, (len(origins), 1)), np.arange(len(origins))
        plans[rows, origins] -= 1
        plans[rows, goals] += 1
        allowed = plans[choices.allows(plans)]
        if len(allowed):
            yield allowed

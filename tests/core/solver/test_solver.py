from itertools import product
from threading import Timer

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.solver import Builder, solve


def knapsack(gains, weights, low, high):
    builder = Builder()
    taken = builder.variables(gains, 1.0, whole=True)
    builder.add(builder.constraints(low, high)[:, None], taken, weights)
    return builder.program()


def test_a_knapsack_matches_brute_force():
    gains, *weights = np.random.default_rng(0).random((3, 10))
    solution = solve(knapsack(gains, weights, -np.inf, [2.0, 2.0]), Deadline(60))
    best = max(gains @ x for x in product([0, 1], repeat=10) if (np.dot(weights, x) <= 2).all())
    assert solution.optimal
    assert gains @ solution.values == pytest.approx(best) == pytest.approx(solution.bound, abs=1e-5)


def test_an_infeasible_program_has_no_solution_and_says_so():
    solution = solve(knapsack([1.0, 1.0], [[2.0, 2.0]], [3.0], [3.0]), Deadline(60))
    assert (solution.values, solution.bound, solution.optimal) == (None, -np.inf, False)


def test_cancel_ends_a_solve_that_would_take_hours():
    weights = np.random.default_rng(0).integers(0, 100, (8, 70))  # a market-split problem
    half, progress = weights.sum(axis=1) // 2, Progress()
    Timer(1.0, progress.cancel).start()
    assert not solve(knapsack(np.ones(70), weights, half, half), Deadline(1e6, progress)).optimal
    assert solve(knapsack([1.0], [[1.0]], [0.0], [1.0]), Deadline(60)).optimal

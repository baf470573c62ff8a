from itertools import product

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices
from ems_core.location.descent import descend

TODAY = np.array([3, 1, 0, 0, 0])
CHOICES = Choices(4, np.array([1, 0, 0, 0, 0]), np.array([3, 2, 0, 2, 2]), TODAY, max_changes=2)
EVERY = np.array([plan for plan in product(range(4), repeat=5) if CHOICES.allows(np.array(plan))])


@pytest.mark.parametrize("batch", [1, 3, 100])
@pytest.mark.parametrize("seed", range(10))
def test_it_ends_where_no_allowed_move_helps(seed, batch):
    random = np.random.default_rng(seed)
    costs = {tuple(plan): (random.integers(2), random.random()) for plan in EVERY}

    def judge(plans):
        return np.array([costs[tuple(plan)] for plan in plans])  # fails on a plan not allowed

    starts = EVERY[random.choice(len(EVERY), 2)]
    found = descend(starts, CHOICES, judge, random, batch)
    neighbours = EVERY[np.abs(EVERY - found).sum(axis=1) == 2]
    assert all(costs[tuple(found)] <= costs[tuple(plan)] for plan in (*neighbours, *starts))


def test_with_no_time_it_gives_the_best_start():
    def judge(plans):
        return -plans[:, 3:].sum(axis=1, keepdims=True).astype(float)

    starts = np.array([TODAY, [2, 1, 0, 1, 0]])
    found = descend(starts, CHOICES, judge, np.random.default_rng(1), 4, Deadline(0))
    assert found.tolist() == [2, 1, 0, 1, 0]

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.location.selection import select
from tests.stand_ins import cancelled_when


def normal(means, spreads, seed, shared=0.0):
    rng = np.random.default_rng(seed)
    return lambda rows, _: rng.normal(means[rows], spreads[rows]) + shared * rng.normal()


@pytest.mark.parametrize(
    ("spreads", "shared", "confidence"),
    [([2, 2], 0, 0.9), ([2] * 10, 0, 0.95), ([1, 1, 1, 1, 3], 0, 0.95), ([2] * 5, 50, 0.9)],
)
def test_it_keeps_its_confidence_in_the_hardest_case(spreads, shared, confidence):
    """All the others are worse by just the indifference zone."""
    count, spreads = len(spreads), np.array(spreads, float)
    means = np.append(np.ones(count - 1), 0)
    picks = [
        select(normal(means, spreads, seed, shared), count, confidence, 1, Deadline(60))
        for seed in range(250)
    ]
    assert all(pick.decided for pick in picks)
    assert np.mean([pick.best == count - 1 for pick in picks]) >= confidence


def test_clear_losers_are_dropped_early():
    means = np.array([50, 0.2, 0, 50])
    pick = select(normal(means, np.ones(4), 0), 4, 0.95, 0.2, Deadline(60))
    assert pick.best == 2
    assert pick.observations[0] == 10 < pick.observations[2]


def test_exact_ties_end():
    pick = select(lambda rows, _: np.ones(len(rows)), 3, 0.95, 0.01, Deadline(60))
    assert (pick.best, pick.decided) == (0, True)


def test_cancel_returns_the_leader_undecided():
    progress = cancelled_when()
    sample = normal(np.array([9.0, 0, 9]), np.ones(3), 0)
    pick = select(sample, 3, 0.95, 0.01, Deadline(60, progress))
    assert (pick.best, pick.decided, len(pick.contenders)) == (1, False, 3)

from itertools import combinations
from math import comb

import numpy as np
import pytest

from ems_core.examples.networks import random_network
from ems_core.queueing.erlang import available_chances
from ems_core.queueing.repair import (
    broken_chances,
    busy_chances,
    guessed_busy_minutes,
    network_rank_chances,
    rank_chances,
)

CASES = [(1, 1, 0.3), (6, 2, 0.4), (20, 7, 0.25), (3, 5, 2.0), (12, 4, 9.0)]


def solved_chain(machines, engineers, load):
    broken = np.arange(machines)
    rates = np.diag(load * (machines - broken), 1) + np.diag(np.minimum(broken + 1, engineers), -1)
    balance = np.vstack([(rates - np.diag(rates.sum(axis=1))).T[1:], np.ones(machines + 1)])
    return np.linalg.solve(balance, np.eye(machines + 1)[-1])


@pytest.mark.parametrize("case", CASES)
def test_broken_machines_match_the_solved_chain(case):
    assert broken_chances(*case) == pytest.approx(solved_chain(*case), abs=1e-12)


@pytest.mark.parametrize("case", CASES)
def test_ranks_match_a_count_of_every_busy_set(case):
    engineers = case[1]
    expected = np.zeros(engineers)
    for broken, chance in enumerate(solved_chain(*case)[:engineers]):
        for busy in combinations(range(engineers), broken):
            expected[min(set(range(engineers)) - set(busy))] += chance / comb(engineers, broken)
    assert rank_chances(*case) == pytest.approx(expected, abs=1e-12)


def test_very_many_machines_behave_like_erlangs_delay_model():
    erlang = available_chances(500, 400.0, queued=True)[::-1]
    assert busy_chances(100_000, 500, 0.004 / 0.996) == pytest.approx(erlang, abs=2e-4)


@pytest.mark.parametrize("load", [0.0, 1e-12, 0.005, 1e6])
def test_ranks_fall_and_add_up_at_any_load(load):
    ranks = rank_chances(100_000, 500, load)
    assert (np.diff(ranks) <= 1e-15).all()
    assert ranks.sum() + busy_chances(100_000, 500, load)[-1] == pytest.approx(1)


def test_a_network_gives_its_own_load():
    network = random_network(20, 5, 6, failure_rate=0.01, repair_rate=0.1)
    assert network_rank_chances(network, 25.0) == pytest.approx(rank_chances(20, 6, 0.25))
    assert 10 < guessed_busy_minutes(network) <= 30

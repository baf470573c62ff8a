from collections import Counter
from dataclasses import replace
from math import comb

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.location.enumeration import PlanSpace, nearest_to_today, try_all
from ems_core.location.genetic import search
from tests.core.location.stochastic.cases import (
    brute_force,
    free_choices,
    random_choices,
    rugged_score,
)
from tests.stand_ins import cancelled_when


def genetic(score, choices, deadline, keep=1):
    return search(score, choices, 1, deadline, keep)


def test_the_space_holds_exactly_the_allowed_plans():
    rng, seen = np.random.default_rng(0), Counter()
    for _ in range(300):
        choices = random_choices(rng)
        expected = brute_force(choices)
        seen[bool(len(expected))] += 1
        if not len(expected):
            with pytest.raises(InputError):
                PlanSpace(choices)
            continue
        space = PlanSpace(choices)
        listed = np.vstack([space.numbered(at, at + 7) for at in range(0, space.count, 7)])
        assert listed.tolist() == expected.tolist()
        assert choices.allows(space.random(20, rng)).all()
        nearest = nearest_to_today(choices)
        assert choices.allows(nearest)
        assert choices.changes(nearest) == choices.changes(expected).min()
    assert min(seen[True], seen[False]) > 50


def test_random_plans_are_equally_likely():
    space = PlanSpace(free_choices(4, 3, most=3))
    counts = Counter(map(tuple, space.random(20_000, np.random.default_rng(0))))
    assert len(counts) == space.count == comb(6, 3)
    assert all(880 < count < 1120 for count in counts.values())


def test_a_vast_space_is_counted_and_drawn_from_but_not_listed():
    choices = free_choices(300, 40)
    space = PlanSpace(choices)
    assert space.count == pytest.approx(comb(300, 40))
    assert choices.allows(space.random(50, np.random.default_rng(0))).all()
    with pytest.raises(InputError, match="too many"):
        try_all(rugged_score(300, 0), choices, Deadline(60))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"units": 6}, "room for 4 units, not 6"),
        ({"units": 0}, "no units"),
        ({"least": np.array([1, 1, 1, 0])}, "at least 3 units"),
        ({"most": np.array([0, 0, 1, 1]), "max_changes": 1}, "at least 2 units must change"),
    ],
)
def test_impossible_choices_name_the_nearest_possible(change, words):
    with pytest.raises(InputError, match=words):
        PlanSpace(replace(free_choices(4, 2), **change))


@pytest.mark.parametrize("method", [try_all, genetic])
def test_small_searches_match_brute_force_under_a_constraint(method):
    rng, plain = np.random.default_rng(1), rugged_score(5, 1)

    def score(plans):
        assert choices.allows(plans).all()
        cost, _, objective = plain(plans)
        return cost, np.maximum(plans[:, :2].sum(axis=1) - 1.0, 0), objective

    for _ in range(40):
        choices = random_choices(rng)
        if len(plans := brute_force(choices)):
            cost, violation, _ = score(plans)
            best = plans[np.lexsort((cost, violation))[:3]]
            assert method(score, choices, Deadline(60), 3).plans.tolist() == best.tolist()


def test_the_genetic_search_finds_the_enumerated_optimum():
    hits = []
    for choices in (free_choices(20, 7), free_choices(16, 6, 6), free_choices(22, 9, 2, 3)):
        score = rugged_score(len(choices.most), choices.units)
        best = try_all(score, choices, Deadline(60))
        assert best.status == "optimal"
        for seed in range(14):
            found = search(score, choices, seed, Deadline(60))
            assert found.status == "best-found"
            assert found.scored < best.scored / 4
            hits.append((found.plans == best.plans).all())
    assert np.mean(hits) >= 0.95


@pytest.mark.parametrize("method", [try_all, genetic])
def test_stopping_keeps_the_best_so_far(method):
    choices, plain, costs = free_choices(20, 7), rugged_score(20, 0), []
    progress = cancelled_when(lambda *_: len(costs) > 100)

    def score(plans):
        costs.extend(plain(plans)[0])
        return plain(plans)

    found = method(score, choices, Deadline(60, progress))
    assert (found.status, found.cost[0]) == ("cancelled", min(costs))
    assert found.located().bound is None
    late = method(plain, choices, Deadline(0))
    assert (late.status, late.plans[0].tolist()) == ("time-limit", choices.today.tolist())


def test_nothing_moves_for_no_gain():
    choices = replace(free_choices(6, 2), today=np.array([0, 1, 0, 1, 0, 0]))
    found = try_all(lambda plans: np.zeros((3, len(plans))), choices, Deadline(60))
    assert found.plans[0].tolist() == choices.today.tolist()

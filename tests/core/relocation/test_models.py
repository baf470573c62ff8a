"""The three table models against brute force, straight from their definitions."""

from collections import Counter
from itertools import combinations_with_replacement, pairwise, permutations, product

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.relocation.bound import level_bounds
from ems_core.relocation.penalties import penalty_of
from ems_core.relocation.program import solve_program
from ems_core.relocation.rules import Rules
from ems_core.relocation.tables import Region, coverage_of, least_penalty, most_covered

STATIONS, UNITS = 5, 3


def case(seed):
    random = np.random.default_rng(seed)
    minutes = random.integers(1, 16, (STATIONS + seed % 2, 9)).astype(float)  # with ties
    minutes[random.random(minutes.shape) < 0.05] = np.inf
    shares = random.dirichlet(np.ones(9))
    region = Region(minutes[:STATIONS], random.choice([4.0, 6.0], 9), shares, minutes[STATIONS:])
    near = random.random((STATIONS, STATIONS)) < 0.25
    rules = Rules(
        UNITS,
        np.r_[1, random.permutation([0, 1, 2, 3])],
        max_changes=seed % 3,
        pinned=(0,) * (seed % 5 == 0),
        near=near | near.T if seed % 4 == 1 else None,
    )
    return region, random.dirichlet(np.ones(UNITS + 1)), rules


def allowed_tables(rules):
    def fits(posts):
        room = all(posts.count(s) <= rules.capacities[s] for s in posts)
        return room and set(rules.pinned) <= set(posts)

    def follows(lower, upper):
        filled = list((Counter(lower) - Counter(upper)).elements())
        left = list((Counter(upper) - Counter(lower)).elements())
        close = rules.near is None or any(
            all(rules.near[a, b] for a, b in zip(filled, order, strict=False))
            for order in permutations(left)
        )
        return len(filled) <= rules.max_changes and close

    levels = [
        filter(fits, combinations_with_replacement(range(STATIONS), k + 1)) for k in range(UNITS)
    ]
    return [t for t in product(*levels) if all(follows(*pair) for pair in pairwise(t))]


def expected(region, posts, busy, cost, no_unit):
    """Over every way in which the units can be busy, the cost of the first to arrive."""
    minutes = np.vstack([region.minutes[list(posts)], region.minutes_at_home])
    total = 0.0
    for free in product([False, True], repeat=len(minutes)):
        chance = np.prod([1 - busy if is_free else busy for is_free in free])
        first = minutes[list(free)].min(axis=0, initial=no_unit)
        total += chance * cost(first) @ region.shares
    return total


def check(answer, region, chances, rules, value, pick):
    tables = allowed_tables(rules)
    values = {posts: value(posts) for posts in {(), *(level for t in tables for level in t)}}
    totals = {t: chances @ [values[level] for level in ((), *t)] for t in tables}
    found = tuple(tuple(np.repeat(range(STATIONS), row).tolist()) for row in answer.counts)
    assert answer.status == "optimal"
    assert totals[found] == pytest.approx(answer.objective, abs=1e-9)
    assert answer.objective == pytest.approx(pick(totals.values()), abs=1e-7)
    assert answer.bound == pytest.approx(answer.objective, abs=2e-5)


@pytest.mark.parametrize(("seed", "busy"), list(product(range(16), [0.0, 0.35])))
def test_most_covered(seed, busy):
    region, chances, rules = case(seed)
    answer = most_covered(region, busy, chances, rules, Deadline(60))

    def value(posts):
        return expected(region, posts, busy, lambda first: first <= region.targets, np.inf)

    check(answer, region, chances, rules, value, max)
    # The search usually gets there first, so the program and the bound are held to it too.
    coverage = coverage_of(region, busy)
    solved = solve_program(coverage, chances[1:], rules, Deadline(60))
    assert rules.allows(solved.counts)
    assert solved.bound + coverage.certain == pytest.approx(answer.objective, abs=1e-6)
    bounds = level_bounds(coverage, answer.counts, rules, Deadline(60)) + coverage.certain
    for level, bound in enumerate(bounds):
        assert bound >= max(value(table[level]) for table in allowed_tables(rules)[::7]) - 1e-9


@pytest.mark.parametrize("penalty", ["mean-time", "late", "compromise", "logistic"])
@pytest.mark.parametrize("seed", range(8))
def test_least_penalty(seed, penalty):
    region, chances, rules = case(seed)
    answer = least_penalty(region, 0.3, chances, rules, Deadline(60), penalty)
    no_unit = region.slowest if penalty == "mean-time" else np.inf

    def value(posts):
        return expected(
            region, posts, 0.3, lambda t: penalty_of(penalty, t, region.targets), no_unit
        )

    check(answer, region, chances, rules, value, min)


def test_penalties_have_the_papers_values():
    minutes, target = np.array([0, 5, 5.0001, 10, np.inf]), np.array(5.0)
    assert penalty_of("logistic", minutes, target) == pytest.approx([0, 0.1, 0.9, 1, 1], abs=1e-4)
    compromise = penalty_of("compromise", minutes, target, (0.2, 0.3, 3, 3))
    assert compromise[:4] == pytest.approx([0, 0.2, 0.7, 1], abs=1e-4)
    assert penalty_of("late", minutes, target).tolist() == [0, 0, 1, 1, 1]


def test_no_time_still_gives_a_table_and_a_true_bound():
    region, chances, rules = case(3)
    rushed = most_covered(region, 0.3, chances, rules, Deadline(0))
    best = most_covered(region, 0.3, chances, rules, Deadline(60))
    assert rules.allows(rushed.counts)
    assert rushed.objective <= best.objective + 1e-12 <= rushed.bound + 1e-9
    assert rushed.status == "time-limit"

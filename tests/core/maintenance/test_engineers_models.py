from itertools import combinations_with_replacement, product

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.examples.networks import random_network
from ems_core.location.rehoming import rehomed
from ems_core.maintenance.allocation import best_counts, engineers_by_base, expected_covered
from ems_core.queueing.repair import busy_chances, rank_chances
from ems_core.relocation.bound import level_bounds
from ems_core.relocation.problems import Wishes, problems_of
from ems_core.relocation.tables import coverage_of, least_penalty, most_covered
from ems_core.travel.reach import response_minutes
from ems_core.tuning.limits import least_gains

MACHINES, BASES, BUSY = 12, 5, 15.0


def uneven(seed, engineers):
    """Unequal rates and targets, a closed base and a small one."""
    network, random = (
        random_network(MACHINES, BASES, engineers, seed=seed),
        np.random.default_rng(seed),
    )
    zones = [
        zone.changed(demand=random.uniform(0.2, 3), target_minutes=random.uniform(12, 26))
        for zone in network.zones
    ]
    first, *rest, last = network.stations
    stations = [first.changed(capacity=1), *rest, last.changed(closed=True)]
    return network.changed(zones=zones, stations=stations)


def allowed(network, engineers):
    for bases in combinations_with_replacement(range(BASES), engineers):
        counts = np.bincount(bases, minlength=BASES)
        if (counts <= network.capacities).all():
            yield counts


def by_definition(network, counts, ranks):
    minutes = np.sort(response_minutes(network).repeat(counts, axis=0), axis=0)
    return ranks[: len(minutes)] @ (minutes <= network.target_minutes) @ network.demand_shares


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("changes", [None, 1])
def test_the_allocation_is_the_best_of_all(seed, changes):
    network, ranks = uneven(seed, 4), rank_chances(MACHINES, 4, 0.01 * BUSY)
    today = engineers_by_base(network)
    options = [c for c in allowed(network, 4) if np.maximum(c - today, 0).sum() <= (changes or 4)]
    best = max(by_definition(network, counts, ranks) for counts in options)
    counts, bound = best_counts(network, BUSY, Deadline(30), changes)
    moved = rehomed(network, counts)
    assert any((engineers_by_base(moved) == option).all() for option in options)
    assert (moved.homes != network.homes).sum() == np.maximum(counts - today, 0).sum()
    assert expected_covered(moved, BUSY) == pytest.approx(best, abs=1e-9)
    assert bound == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("back_up", [False, True])
def test_tables_are_the_best_of_all_under_the_repair_queue(seed, back_up):
    network = uneven(seed, 3)
    (problem,) = problems_of(network, Wishes(1, busy_minutes=BUSY))
    idle = busy_chances(MACHINES, 3, 0.01 * BUSY)[::-1]
    ranks = rank_chances(MACHINES, 3, 0.01 * BUSY) if back_up else np.eye(3)[0]
    levels = [
        [(counts, by_definition(network, counts, ranks)) for counts in allowed(network, size)]
        for size in (1, 2, 3)
    ]
    best = max(
        idle[1:] @ [value for _, value in table]
        for table in product(*levels)
        if all(np.maximum(table[m][0] - table[m + 1][0], 0).sum() <= 1 for m in (0, 1))
    )
    busy, chances = problem.assuming(None)
    given = (problem.region, busy * back_up, chances, problem.rules, Deadline(30))
    answer = most_covered(*given)
    assert (answer.objective, answer.status) == (pytest.approx(best, abs=1e-7), "optimal")
    assert least_penalty(*given, "late").objective == pytest.approx(1 - best, abs=1e-6)
    coverage = coverage_of(problem.region, busy * back_up)
    bounds = level_bounds(coverage, answer.counts, problem.rules, Deadline(30))
    assert (bounds >= np.array([max(v for _, v in level) for level in levels]) - 1e-9).all()


@pytest.mark.parametrize("machines", [3, 20, 2000])
def test_the_least_gains_include_the_thesis_values(machines):
    wanted = {0.0, 1 / machines, min(5 / machines, 1.0), 1.0}
    assert wanted <= set(least_gains(random_network(machines)))

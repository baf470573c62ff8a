"""The classic models against brute force, and their ways of ending early."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.location import classic
from ems_core.location.choices import Choices
from ems_core.location.classic import covering, median, prices

BUSY = 0.4


def free(stations, units, most=1):
    none = np.zeros(stations, np.int64)
    return Choices(units, none, none + most, none)


def solve(name, minutes, shares, choices, target=9.0, deadline=None):
    deadline = deadline or Deadline(60)
    return classic.solve(name, minutes, shares, minutes <= target, choices, deadline, busy=BUSY)


def loss(name, plan, minutes, shares, target=9.0):
    """From the definitions. Less is better, and infinite is no answer."""
    minutes, shares = minutes[:, shares > 0], shares[shares > 0]
    nearest = minutes[plan > 0].min(axis=0, initial=np.inf)
    if name == "lscp":
        return np.count_nonzero(plan) if nearest.max() <= target else np.inf
    if name == "mexclp":
        return -shares @ (1 - BUSY ** (plan @ (minutes <= target)))
    if name == "mclp":
        return -shares @ (nearest <= target)
    return shares @ nearest if name == "p-median" else nearest.max()


def sign(name):
    return -1 if name in ("mclp", "mexclp") else 1


def allowed(name, choices, plan):
    return (replace(choices, units=plan.sum()) if name == "lscp" else choices).allows(plan)


def small_case(seed):
    rng = np.random.default_rng(seed)
    stations, zones = 8, 16
    minutes = rng.uniform(1, 16, (stations, zones)).round(seed % 3)
    minutes[rng.random(minutes.shape) < rng.choice([0, 0.3])] = np.inf
    shares = rng.random(zones) ** 3 * (rng.random(zones) > 0.1)
    most = rng.choice([0, 1, 1, 1, 2, 3], stations)
    least = np.minimum(rng.choice([0] * 12 + [1, 2], stations), most)
    today = rng.choice([0, 0, 0, 1, 1, 2], stations)
    changes = [None, 0, 1, 2][rng.integers(4)]
    return minutes, shares / shares.sum(), Choices(rng.integers(1, 7), least, most, today, changes)


def check_against_brute_force(name, minutes, shares, choices, plans):
    losses = [loss(name, plan, minutes, shares) for plan in plans if allowed(name, choices, plan)]
    best = min(losses, default=np.inf)
    if np.isinf(best):
        with pytest.raises(InputError):
            solve(name, minutes, shares, choices)
        return False
    found = solve(name, minutes, shares, choices)
    assert found.status == "optimal"
    assert allowed(name, choices, found.plan)
    assert loss(name, found.plan, minutes, shares) == pytest.approx(best, abs=3e-7)
    assert sign(name) * found.objective == pytest.approx(best, abs=3e-7)
    assert sign(name) * found.bound <= best + 1e-9
    return True


@pytest.mark.parametrize("name", classic.NAMES)
def test_every_option_against_brute_force(name, seeds=range(40)):
    solved = 0
    for seed in seeds:
        minutes, shares, choices = small_case(seed)
        plans = np.array(list(product(*map(range, choices.least, choices.most + 1))))
        plans = plans if name == "lscp" else plans[choices.allows(plans)]
        solved += check_against_brute_force(name, minutes, shares, choices, plans)
    assert len(seeds) / 2 < solved < len(seeds)


@pytest.mark.parametrize("name", ["mclp", "mexclp", "p-median"])
def test_the_proof_does_not_lean_on_a_good_first_plan(name, monkeypatch):
    for module in (covering, median):
        monkeypatch.setattr(module, "climb", lambda _, plan, *rest: plan)
    plans = np.array([plan for plan in product((0, 1), repeat=12) if sum(plan) == 3])
    for seed in range(10):
        rng = np.random.default_rng(seed)
        minutes, shares = rng.uniform(1, 30, (12, 40)), rng.dirichlet(np.ones(40))
        assert check_against_brute_force(name, minutes, shares, free(12, 3), plans)


@pytest.mark.parametrize("few_rides", [-1, 100], ids=["branching", "solver"])
def test_either_proof_of_p_median_closes_a_wide_gap(few_rides, monkeypatch):
    monkeypatch.setattr(median, "climb", lambda _, plan, *rest: plan)
    monkeypatch.setattr(median, "_FEW_RIDES", few_rides)
    monkeypatch.setattr(prices, "_ROUNDS", 1)
    test_every_option_against_brute_force("p-median")


def town(zones, seed=0):
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 40, (zones, 2))
    return np.linalg.norm(places[:, None] - places, axis=2), rng.dirichlet(np.ones(zones))


@pytest.mark.parametrize("name", classic.NAMES)
@pytest.mark.parametrize("status", ["time-limit", "cancelled"])
def test_stopping_early_keeps_a_plan_and_a_true_bound(name, status):
    minutes, shares = town(60)
    progress = Progress()
    if status == "cancelled":
        progress.cancel()
    deadline = Deadline(60 if progress.cancelled else 0, progress)
    early = solve(name, minutes, shares, free(60, 5), deadline=deadline)
    best = sign(name) * solve(name, minutes, shares, free(60, 5)).objective
    assert early.status == status
    assert allowed(name, free(60, 5), early.plan)
    assert sign(name) * early.objective == pytest.approx(loss(name, early.plan, minutes, shares))
    assert sign(name) * early.bound <= best <= sign(name) * early.objective + 1e-9


@pytest.mark.parametrize("name", ["mclp", "p-median", "p-center"])
def test_spare_units_fill_every_site_and_then_follow_demand(name):
    minutes = np.array([[1.0, 5, 5], [5, 1, 5], [5, 5, 1]])
    found = solve(name, minutes, np.array([0.6, 0.3, 0.1]), free(3, 7, most=7))
    assert found.plan.tolist() == [4, 2, 1]


@pytest.mark.parametrize("name", ["lscp", "mclp", "p-center"])
def test_ties_go_to_the_shorter_mean_time(name):
    minutes = np.array([[7.0, 8], [2, 8], [6, 8]])
    assert solve(name, minutes, np.array([0.5, 0.5]), free(3, 1)).plan.tolist() == [0, 1, 0]


@pytest.mark.parametrize("name", ["lscp", "p-median", "p-center"])
def test_zones_out_of_reach_are_named(name):
    minutes = np.array([[np.inf, 1, np.inf, 2], [1, 1, 1, 1]])
    choices = replace(free(2, 1), most=np.array([1, 0]))
    with pytest.raises(classic.Unserved) as caught:
        solve(name, minutes, np.array([0, 0.4, 0.3, 0.3]), choices)
    assert caught.value.zones == (2,)
    assert "1 zone: Mill." in caught.value.naming(["Lake", "Park", "Mill", "Dock"])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"units": 4}, "room for 3 units"),
        ({"least": np.array([1, 1, 1])}, "3 are fixed"),
        ({"least": np.array([2, 0, 0])}, "more fixed units than"),
        ({"today": np.array([2, 0, 0]), "max_changes": 0}, "at least 1 change "),
    ],
)
def test_impossible_choices_name_their_cause(change, words):
    with pytest.raises(InputError, match=words):
        solve("mclp", *town(3), replace(free(3, 2), **change))

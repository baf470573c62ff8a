import subprocess
import sys
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.location.closed_form import MODELS, scorer
from tests.core.queueing import paper

PLANS = np.array([np.bincount(sites, minlength=6) for sites in combinations(range(6), 4)])


@pytest.mark.parametrize("order", [1, 3, 7])
@pytest.mark.parametrize("name", MODELS)
def test_scores_are_the_papers_and_cheaper_is_better(name, order):
    system = paper.region(order)
    cost, violation, objective = scorer(system, name, order=order)(PLANS)
    wanted = np.array([paper.objective(system, plan, name, order) for plan in PLANS])
    assert objective == pytest.approx(wanted)
    assert not violation.any()
    sign = -1 if name.startswith(("mesd", "mecd")) else 1
    assert (np.diff(sign * wanted[np.argsort(cost)]) > -1e-7).all()


@pytest.mark.parametrize("name", ["mecd", "mecd-p", "mecd-po", "p7-po"])
def test_a_threshold_replaces_the_targets_and_drives_may_be_exponential(name):
    system = paper.region(4)
    objective = scorer(system, name, order=2, threshold=4, exponential_travel=True)(PLANS)[2]
    strict = replace(system, targets=np.full(9, 4.0))
    assert objective == pytest.approx([paper.objective(strict, x, name, 2, True) for x in PLANS])


def test_sharing_a_site_is_a_breach_unless_allowed():
    system = paper.region(5)
    plans = np.array([[1, 1, 1, 0, 0, 0], [2, 1, 0, 0, 0, 0], [3, 0, 0, 0, 0, 0]])
    assert scorer(system, "mmrt-po")(plans)[1].tolist() == [0, 1, 2]
    assert not scorer(system, "mmrt-po", one_per_site=False)(plans)[1].any()


@pytest.mark.parametrize("name", MODELS)
def test_leaving_a_zone_unreached_is_a_breach_unless_it_has_no_calls(name):
    system = paper.region(6)
    system.response[1:, 0] = system.response[:, 1] = np.inf
    system.rates[1] = 0
    plans = np.vstack([PLANS, np.zeros(6, int)])
    cost, violation, objective = scorer(system, name)(plans)
    assert violation.tolist() == [*(1 - PLANS[:, 0]), 8]
    assert np.isfinite([cost, objective]).all()


def test_plans_are_told_apart_when_hardly_any_call_is_lost():
    system = paper.region(7, hourly=1e-5)
    cost = scorer(system, "mesd")(PLANS)[0]
    all_busy = [paper.busy(system, x, None)[x > 0].prod() for x in PLANS]
    assert cost == pytest.approx(np.log(all_busy))


def test_a_score_does_not_depend_on_the_other_plans():
    score = scorer(paper.region(8, zones=500), "mmrt-po")
    assert np.array_equal(score(np.tile(PLANS, (30, 1))), np.tile(score(PLANS), 30))
    assert score(PLANS[:0])[0].shape == (0,)


def test_bad_requests_are_explained():
    system = paper.region(9)
    with pytest.raises(InputError, match='Did you mean "mesd-po"'):
        scorer(system, "mesd_po")
    with pytest.raises(InputError, match="threshold"):
        scorer(system, "p7-po", threshold=-1)
    with pytest.raises(InputError, match="No zone has any calls"):
        scorer(replace(system, rates=np.zeros(9)), "mesd")


def test_listing_the_models_does_not_load_numba():
    code = "import sys, ems_core.location.closed_form; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_an_order_left_blank_is_three():
    system = paper.region(10)
    wanted = [paper.objective(system, plan, "mmrt-po", 3) for plan in PLANS]
    assert scorer(system, "mmrt-po", order=None)(PLANS)[2] == pytest.approx(wanted)


def test_the_systems_own_chances_of_arriving_in_time_are_used():
    system = paper.region(11)
    system.rates[2] = 0
    chancy = replace(system, in_time=1 - np.exp(-system.targets / system.response))
    wanted = [paper.objective(system, plan, "mecd-p", 3, exponential=True) for plan in PLANS]
    assert scorer(chancy, "mecd-p")(PLANS)[2] == pytest.approx(wanted)

import re
from dataclasses import replace
from math import exp

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.location import closed_form
from ems_core.location.settings import SearchSettings
from ems_core.location.stochastic.solver import MODELS, solve
from ems_core.queueing.decomposition import evaluate
from ems_core.queueing.instances import every_plan, generated_system
from ems_core.queueing.simulated_phases import simulate_plan
from tests.core.location.stochastic.cases import brute_force, free_choices
from tests.stand_ins import cancelled_when

SYSTEM = generated_system(12, 7, calls_per_hour=3, target_minutes=7, uneven=True, seed=2)
CHOICES = free_choices(7, 3, most=2)


def run(name, system=SYSTEM, choices=CHOICES, seed=1, workers=1, deadline=None, **settings):
    deadline = deadline or Deadline(60)
    return solve(system, choices, name, SearchSettings(**settings), seed, workers, deadline)


def by_the_paper(name, plan, alpha):
    """The objective, and the left side of the constraint as a share."""
    result, nearest = evaluate(SYSTEM, plan), SYSTEM.response[plan > 0].min(axis=0)
    times, mean = result.response, result.mean_response(SYSTEM)
    over = sum(max(time - 7, 0) for time in times)
    return {
        "p1": (mean, 0),
        "p2": (mean, SYSTEM.shares[nearest <= 7].sum()),
        "p3": (mean, np.mean([t == 0 or 1 - exp(-7 / t) >= alpha for t in nearest])),
        "p4": (max(times), 0),
        "p5": (result.covered @ SYSTEM.shares, 0),
        "p6": (sum(max(time - times.mean(), 0) for time in times), 0),
        "p7": (over, 0),
        "p9": (mean, over / abs(times - 7).sum()),
    }[name]


@pytest.mark.parametrize("name", ["p1", "p4", "p5", "p6", "p7"])
def test_objectives_match_brute_force(name):
    values = [by_the_paper(name, plan, 0.9)[0] for plan in brute_force(CHOICES)]
    found = run(name)
    assert found.objective == pytest.approx(max(values) if name == "p5" else min(values))
    assert found.objective == pytest.approx(by_the_paper(name, found.plan, 0.9)[0])
    assert (found.status, found.bound) == ("optimal", found.objective)


@pytest.mark.parametrize(("name", "key"), [("p2", "alpha"), ("p3", "beta"), ("p9", "sigma")])
def test_a_refusal_names_the_tightest_constraint_that_can_be_met(name, key):
    means, sides = np.array([by_the_paper(name, p, 0.9) for p in brute_force(CHOICES)]).T
    sign = -1 if name == "p9" else 1
    with pytest.raises(InputError, match="No plan") as refusal:
        run(name, **{key: max(sign, 0)})
    offered = float(re.search(rf"{key} to ([\d.]+),", str(refusal.value))[1])
    assert sign * offered == pytest.approx(max(sign * sides), abs=0.001)
    found = run(name, **{key: offered})
    assert found.objective == pytest.approx(means[sign * sides >= sign * offered].min())


def test_p8_falls_back_on_mean_response_when_all_zones_lose_alike():
    found = run("p8")
    assert found.plan.tolist() == run("p1").plan.tolist()
    assert "mean response decided" in found.notes[-1]


def islands():
    """Only the last site reaches zone 0, no site reaches zone 1, and zone 2 has no calls."""
    response, rates = SYSTEM.response.copy(), SYSTEM.rates.copy()
    response[:, :2], response[-1, 0], response[:, 2], rates[2] = np.inf, 60, 500, 0
    return replace(SYSTEM, response=response, rates=rates)


@pytest.mark.parametrize("name", ["p1", "p4", "p6", "p8", "mmrt-po", "p4-po"])
def test_a_far_zone_is_not_cut_off_to_improve_the_figures(name):
    found = run(name, islands())
    assert found.plan[-1] > 0
    assert found.objective < 100


@pytest.mark.parametrize("name", ["p1", "mmrt"])
def test_too_few_units_to_reach_every_zone(name):
    system = islands()
    system.response[-1, 3] = np.inf
    with pytest.raises(InputError, match="reach every zone"):
        run(name, system, free_choices(7, 1))


@pytest.mark.parametrize("name", closed_form.MODELS)
def test_closed_forms_match_brute_force(name):
    score = closed_form.scorer(SYSTEM, name, order=2, one_per_site=False)
    cost, _, objective = score(brute_force(CHOICES))
    found = run(name, order=2)
    assert (found.status, found.objective) == ("optimal", pytest.approx(objective[cost.argmin()]))


def test_an_unknown_model_is_refused():
    with pytest.raises(InputError, match='Did you mean "mesd"'):
        run("mesdd")


def test_the_genetic_search_finds_the_optimum_but_does_not_claim_it():
    system, choices = generated_system(), free_choices(15, 5, most=5)
    best = run("p4", system, choices, search="enumerate")
    found = [run("p4", system, choices, seed, search="genetic") for seed in range(20)]
    assert np.mean([(one.plan == best.plan).all() for one in found]) >= 0.95
    assert {(one.status, one.bound) for one in found} == {("best-found", None)}


def test_simulation_picks_what_long_runs_pick_on_any_number_of_threads():
    plans, choices = every_plan(7, 3), free_choices(7, 3)
    means = [simulate_plan(SYSTEM, plan, 200_000, 9).mean_response(SYSTEM) for plan in plans]
    one, two = (run("p1", choices=choices, workers=n, evaluation="simulation") for n in (1, 2))
    assert means[plans.tolist().index(one.plan.tolist())] <= 1.005 * min(means)
    assert one.objective == two.objective == pytest.approx(min(means), rel=0.02)
    assert (one.status, one.bound) == ("best-found", None)


@pytest.mark.parametrize("name", MODELS)
def test_simulation_and_formula_roughly_agree(name):
    asked = {"choices": free_choices(7, 3, max_changes=1), "alpha": 0.5, "indifference": 0.05}
    system = generated_system(12, 7, calls_per_hour=3, target_minutes=9, seed=2)
    simulated = run(name, system, evaluation="simulation", **asked)
    formula = run(name, system, **asked)
    assert simulated.objective == pytest.approx(
        formula.objective, rel=0.1, abs=0.3 * (name == "p7")
    )


def test_a_stopped_simulation_keeps_a_plan():
    progress = cancelled_when(lambda _, text: "Simulating" in text)
    found = run("p1", deadline=Deadline(60, progress), evaluation="simulation")
    assert found.status == "cancelled"
    assert CHOICES.allows(found.plan)
    late = run("p1", deadline=Deadline(0), evaluation="simulation")
    assert (late.status, late.plan.tolist()) == ("time-limit", CHOICES.today.tolist())


def test_running_out_of_time_is_not_called_infeasible():
    with pytest.raises(InputError, match="Time ran out"):
        run("p2", deadline=Deadline(0), alpha=1)

from dataclasses import replace
from functools import partial
from math import factorial

import numpy as np
import pytest
from scipy.optimize import fsolve

from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.queueing.decomposition import METHODS, evaluate, evaluate_many
from ems_core.queueing.erlang import erlang_b, erlang_c
from ems_core.queueing.instances import every_plan, generated_system, generated_test_bed
from ems_core.queueing.kernels.decomposition import _correct
from ems_core.queueing.simulated_phases import simulate_plan
from ems_core.queueing.system import System


def one_place(load, queued=False):
    none = np.zeros((1, 1))
    return System(np.array([load / 30]), none, np.array([30.0]), none, np.array([10.0]), queued)


def simulated(system, plan):
    return simulate_plan(system, plan, 400_000, 1)


@pytest.mark.parametrize("method", METHODS)
def test_one_unit_is_exact(method):
    system = generated_system(6, 3, uneven=True)
    load = system.rates @ system.busy_minutes[1]
    found = evaluate(system, [0, 1, 0], method)
    assert found.busy == pytest.approx([load / (1 + load)], abs=1e-5)
    assert found.lost == pytest.approx(load / (1 + load), abs=1e-5)
    assert found.response == pytest.approx(system.response[1])
    assert found.covered == pytest.approx(system.covers[1] / (1 + load), abs=1e-5)


def test_dm_s_solves_the_papers_equations():
    system = generated_system(9, 4, uneven=True, seed=3)
    closer = system.response[None] < system.response[:, None]

    def asked(free):
        return system.rates * np.where(closer, 1 - free[None, :, None], 1).prod(axis=1)

    free = fsolve(lambda x: x * (1 + (asked(x) * system.busy_minutes).sum(axis=1)) - 1, [0.5] * 4)
    sent = free[:, None] * asked(free)
    found = evaluate(system, [1] * 4, "dm-s")
    assert found.busy == pytest.approx(1 - free, abs=1e-5)
    mean = np.average(system.response, weights=sent)
    assert found.mean_response(system) == pytest.approx(mean, rel=1e-5)


def test_correction_factors_are_larsons():
    n, rho = 7, 0.6
    empty = 1 / sum((n * rho) ** k / factorial(k) for k in range(n + 1))
    full = erlang_b(n, n * rho)
    factors = [
        sum((n - k) / factorial(k - j) * n**k * rho ** (k - j) for k in range(j, n))
        * (factorial(n - j - 1) / factorial(n) * empty)
        / ((1 - full) ** j * (1 - rho * (1 - full)))
        for j in range(1, n)
    ]
    steps = np.ones(n)
    assert _correct(n * rho, False, np.empty(n + 1), steps) == pytest.approx(full)
    assert steps.cumprod()[:-1] == pytest.approx(factors)


@pytest.mark.parametrize(("model", "error"), [(evaluate, 1e-4), (simulated, 0.04)])
def test_one_station_follows_erlang(model, error):
    lost = model(one_place(2.0), [4])
    assert lost.lost[0] == pytest.approx(erlang_b(4, 2.0), rel=error)
    assert lost.busy.sum() == pytest.approx(2 * (1 - erlang_b(4, 2.0)), rel=error)
    waited, chance = model(one_place(2.0, queued=True), [4]), erlang_c(4, 2.0)
    assert waited.lost[0] == 0
    assert waited.busy.sum() == pytest.approx(2, rel=error)
    assert waited.response[0] == pytest.approx(chance * 15, rel=error)
    assert 1 - waited.covered[0] == pytest.approx(chance * np.exp(-10 / 15), rel=error)


def test_simulated_units_are_tried_in_order():
    carried = -2 * np.diff([erlang_b(count, 2.0) for count in range(5)])
    assert simulated(one_place(2.0), [4]).busy == pytest.approx(carried, abs=0.005)


def test_the_correction_brings_the_estimate_near_to_simulation():
    random, errors = np.random.default_rng(1), []
    for _, system, units in generated_test_bed(seed=1):
        plan = random.multinomial(units, np.full(15, 1 / 15))
        truth = simulate_plan(system, plan, 100_000, 1).mean_response(system)
        errors.append([evaluate(system, plan, m).mean_response(system) / truth for m in METHODS])
    plain, _, corrected = np.abs(np.array(errors) - 1).mean(axis=0)
    assert len(errors) == 36
    assert corrected < 0.025 < plain


@pytest.mark.parametrize("units", [50, 150, 600])
@pytest.mark.parametrize("queued", [False, True])
def test_large_uneven_fleets_do_no_more_work_than_there_is(units, queued):
    system = generated_system(
        200, 40, form="outer", work_minutes=40, calls_per_hour=0.7 * units, uneven=True
    )
    system = replace(system, queued=queued)
    plan = np.random.default_rng(units).multinomial(units, np.full(40, 1 / 40))
    found, truth = evaluate(system, plan), simulate_plan(system, plan, 100_000, 1)
    assert found.busy.mean() == pytest.approx(truth.busy.mean(), abs=0.02)
    assert found.mean_response(system) == pytest.approx(truth.mean_response(system), rel=0.15)


def test_a_queue_that_grows_without_end_has_no_mean():
    found = evaluate(one_place(5.0, queued=True), [4])
    assert (found.response[0], found.covered[0], found.busy.min()) == (np.inf, 0, 1)


@pytest.mark.parametrize(
    ("model", "error"),
    # Scaling the corrected shares also moves that of a zone's only unit.
    [(partial(evaluate, method="dm-s"), 1e-4), (evaluate, 0.06), (simulated, 0.01)],
)
def test_zones_out_of_reach_or_without_calls(model, error):
    system = generated_system(5, 3)
    response, rates = system.response.copy(), system.rates.copy()
    response[:, 4] = response[0, 3] = np.inf
    rates[2] = 0
    system = replace(system, response=response, rates=rates)
    found = model(system, [1, 1, 0])
    assert (found.lost[4], found.covered[4], found.response[4]) == (1, 0, np.inf)
    assert found.response[3] == pytest.approx(response[1, 3])
    assert found.lost[3] == pytest.approx(found.busy[1], abs=error)
    assert response[:2, 2].min() < found.response[2] < response[:2, 2].max()
    assert (model(system, [0, 0, 0]).lost == 1).all()


def test_many_plans_are_each_as_alone_and_can_be_cancelled():
    system, plans, shares = generated_system(180, 10), every_plan(10, 5, several=True), []
    progress = Progress(lambda share, _: shares.append(share))
    many = evaluate_many(system, plans, "dm-m-cf", 2, progress)
    for row in (0, 999, 2001):
        one = evaluate(system, plans[row])
        assert np.array_equal([part[row] for part in many], [one.response, one.lost, one.covered])
    assert len(shares) > 1
    assert shares[-1] == 1
    assert evaluate_many(system, [])[0].shape == (0, 180)
    progress.cancel()
    with pytest.raises(Cancelled):
        evaluate_many(system, plans, "dm-m-cf", 2, progress)


def test_plans_meet_the_same_calls():
    system = generated_system()
    one, other = np.eye(15, dtype=int)[0] * 4, np.eye(15, dtype=int)[1] * 4
    twins = replace(system, response=system.response[[0] * 15], back=system.back[[0] * 15])
    lost = simulate_plan(twins, one, 5000, 7).lost
    assert np.array_equal(lost, simulate_plan(twins, other, 5000, 7).lost)
    assert not np.array_equal(lost, simulate_plan(twins, other, 5000, 8).lost)


@pytest.mark.parametrize("model", [evaluate, simulated])
@pytest.mark.parametrize("plan", [[1, 1], [1, -1, 2], [0.5, 1, 1], [np.nan, 1, 1]])
def test_bad_plans_are_refused(model, plan):
    with pytest.raises(InputError, match="station"):
        model(generated_system(3), plan)


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match="Choose from dm-s"):
        evaluate(generated_system(3), [1, 1, 1], "dm")

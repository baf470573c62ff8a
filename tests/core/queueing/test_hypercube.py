"""The hypercube models against formulas, a dense solve, the exact chain and the simulator."""

from dataclasses import replace

import numpy as np
import pytest

from ems_core import Cancelled, InputError, Progress, run_study
from ems_core.queueing import hypercube, larson, three_phase
from ems_core.queueing.erlang import erlang_b, erlang_c
from ems_core.queueing.simulated_phases import simulate_plan
from ems_core.queueing.system import System
from tests.regions import small_region

MODELS = [hypercube.evaluate, larson.evaluate, larson.evaluate_pooled]


def system(stations, zones, calls_per_minute, seed=0, **changes):
    random = np.random.default_rng(seed)
    response = random.uniform(1, 9, (stations, zones))
    rates = calls_per_minute * random.dirichlet(np.full(zones, 3))
    made = System(rates, response, np.full(zones, 30.0), response, np.full(zones, 6.0))
    return replace(made, **changes)


def even_jobs(made):
    """Every job takes 60 minutes on average."""
    return replace(made, back=30 - np.minimum(made.response, 30))


@pytest.mark.parametrize("evaluate", MODELS)
@pytest.mark.parametrize("plan", [[5, 0, 0], [2, 2, 1]])
def test_equal_jobs_give_erlang_b_and_c(evaluate, plan):
    made = even_jobs(system(3, 6, 3.2 / 60))
    lost = evaluate(made, plan)
    assert lost.lost == pytest.approx(erlang_b(5, 3.2), rel=1e-4)
    assert lost.busy.sum() == pytest.approx(3.2 * (1 - erlang_b(5, 3.2)), rel=1e-4)
    queued = evaluate(
        replace(even_jobs(replace(made, response=np.ones((3, 6)))), queued=True), plan
    )
    waits, drain = erlang_c(5, 3.2), (5 - 3.2) / 60
    assert queued.response == pytest.approx(1 + waits / drain, rel=1e-4)
    assert queued.covered == pytest.approx(1 - waits * np.exp(-5 * drain), rel=1e-4)
    assert queued.busy.sum() == pytest.approx(3.2, rel=1e-4)


def test_hypercube_matches_a_dense_solve_across_blocks_and_missing_routes():
    made = system(9, 7, 4 / 60)
    made.response[0, :3] = made.response[8, 2:5] = np.inf
    made = even_jobs(made)
    matrix, sent = np.zeros((512, 512)), np.zeros((512, 9, 7))
    for state in range(512):
        free = [unit for unit in range(9) if not state >> unit & 1]
        for unit in set(range(9)) - set(free):
            matrix[state, state - 2**unit] = 1 / 60
        for zone in range(7):
            if able := [unit for unit in free if made.response[unit, zone] < np.inf]:
                unit = min(able, key=lambda unit: made.response[unit, zone])
                matrix[state, state + 2**unit] += made.rates[zone]
                sent[state, unit, zone] = 1
    balance = (matrix - np.diag(matrix.sum(axis=1))).T
    balance[0] = 1
    shares = np.tensordot(np.linalg.solve(balance, np.eye(512)[0]), sent, 1)
    found = hypercube.evaluate(made, np.ones(9, int), tolerance=1e-10)
    assert found.busy == pytest.approx(60 * shares @ made.rates, abs=1e-7)
    assert found.lost == pytest.approx(1 - shares.sum(axis=0), abs=1e-7)
    assert found.covered == pytest.approx((shares * made.covers).sum(axis=0), abs=1e-7)


@pytest.mark.parametrize("plan", [[1, 1, 1], [2, 0, 1]])
def test_chain_hypercube_and_simulation_agree(plan):
    made = system(3, 4, 0.035, seed=2)
    chain = three_phase.evaluate(made, plan)
    simulated = simulate_plan(made, plan, 400_000, 1)
    for other, gap in ((hypercube.evaluate(made, plan), 0.004), (simulated, 0.008)):
        assert other.response == pytest.approx(chain.response, rel=gap)
        assert other.lost == pytest.approx(chain.lost, abs=gap)
        assert other.covered == pytest.approx(chain.covered, abs=gap)
        by_station = [np.bincount(one.stations, one.busy) for one in (other, chain)]
        assert by_station[0] == pytest.approx(by_station[1], abs=gap)


def test_chain_at_one_station_is_erlang_b():
    made = system(1, 3, 0.05)
    load = float(made.busy_minutes[0] @ made.rates)
    assert three_phase.evaluate(made, [3]).lost == pytest.approx(erlang_b(3, load))


@pytest.mark.parametrize("spread", ["exponential", "lognormal", "log-t", "none"])
def test_the_simulator_agrees_on_a_scenario(spread):
    scenario = small_region(
        stations=3,
        zones=4,
        units=3,
        demand={"calls_per_hour": 2},
        response={"when_all_busy": "mutual-aid", "pre_travel_minutes": 1, "delay": {"mean": 1}},
        travel={"spread": {"distribution": spread}, "driving_units": "at-destination"},
    )
    simulated = run_study("simulate", scenario, calls=200_000).data
    for method in ("three-phase", "hypercube"):
        found = run_study("queue", scenario, method=method).data
        assert found["late_share"] == pytest.approx(simulated["late_share"], abs=0.012)
        if spread != "log-t":  # whose given times are medians
            for key in ("mean_response_minutes", "busy_fraction"):
                assert found[key] == pytest.approx(simulated[key], rel=0.012)


@pytest.mark.parametrize("queued", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_approximation_is_near_the_hypercube(seed, queued):
    made, plan = system(6, 30, 0.13, seed, queued=queued), [3, 1, 2, 0, 1, 3]
    exact, near = hypercube.evaluate(made, plan), larson.evaluate(made, plan)
    assert near.busy == pytest.approx(exact.busy, abs=0.02)
    assert near.mean_response(made) == pytest.approx(exact.mean_response(made), rel=0.03)


@pytest.mark.parametrize("evaluate", MODELS[:2])
def test_islands_are_separate_systems(evaluate):
    response = np.array([[0, np.inf, np.inf], [np.inf, 0, np.inf]])
    made = system(2, 3, 1, rates=np.array([1, 2, 1]) / 60, response=response, queued=True)
    found = evaluate(replace(made, back=np.zeros((2, 3))), [1, 2])
    assert found.response == pytest.approx([30, 30 * erlang_c(2, 1), np.inf], rel=1e-4)
    assert found.lost == pytest.approx([0, 0, 1])


def test_limits_overload_and_cancel():
    with pytest.raises(InputError, match=r"at most 24 units.*larson"):
        hypercube.evaluate(system(2, 3, 0.1), [30, 30])
    with pytest.raises(InputError, match=r"tiny cases.*hypercube"):
        three_phase.evaluate(system(2, 30, 0.1), [3, 3])
    stopped = Progress()
    stopped.cancel()
    for evaluate in MODELS:
        with pytest.raises(InputError, match="cannot carry the load"):
            evaluate(system(2, 3, 0.1, queued=True), [1, 1])
        with pytest.raises(Cancelled):
            evaluate(system(2, 3, 0.01), [1, 1], stopped)


@pytest.mark.parametrize("load", [1e-4, 0.5, 0.9])
def test_the_approximation_holds_for_the_largest_fleet(load):
    made = even_jobs(system(250, 60, load * 500 / 60))
    found = larson.evaluate(made, np.full(250, 2))
    carried = 500 * load * (1 - erlang_b(500, 500 * load))
    assert found.busy.sum() == pytest.approx(carried, rel=0.01)

from dataclasses import replace

import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.queueing import three_phase
from ems_core.queueing.closed_form import evaluate
from ems_core.queueing.erlang import erlang_b
from ems_core.queueing.simulated_phases import simulate_plan
from ems_core.queueing.system import System
from tests.core.queueing import paper

PLAN = np.array([1, 0, 1, 1, 0, 1])


def ring(units, load):
    """Every station has a zone of its own, and every call keeps a unit for an hour."""
    drive = (np.arange(units) - np.arange(units)[:, None]) % units + 1.0
    each = np.ones(units)
    return System(each * load / units / 60, drive, 40 * each, 20 - drive, each)


@pytest.mark.parametrize("order", [None, 1, 2, 3, 4, 9])
def test_figures_solve_the_papers_constraints(order):
    system = paper.region(1)
    found = evaluate(system, PLAN, order)
    assert found.stations.tolist() == [0, 2, 3, 5]
    assert found.busy == pytest.approx(paper.busy(system, PLAN, order)[PLAN > 0])
    figures = {
        "mmrt-p": found.mean_response(system),
        "mecd-p": 60 * system.rates @ found.covered,
        "mesd-p": 60 * system.rates @ (1 - found.lost),
    }
    assert figures == pytest.approx({n: paper.objective(system, PLAN, n, order) for n in figures})


@pytest.mark.parametrize("order", [1, 2, 5])
def test_on_a_ring_each_unit_is_erlangs_single_server(order):
    found = evaluate(ring(5, 2.0), np.ones(5, int), order, nearest_only=True)
    single = erlang_b(1, 2.0 * order / 5)
    assert found.busy == pytest.approx(single)
    assert found.lost == pytest.approx(single**order)
    assert found.covered == pytest.approx(1 - single)


@pytest.mark.parametrize("load", [0.2, 2.0, 8.0])
def test_without_districting_erlangs_figures_are_bounded_from_above(load):
    found = evaluate(ring(5, load), np.ones(5, int), None)
    lost = erlang_b(5, load)
    assert (found.busy > load * (1 - lost) / 5).all()
    assert (found.lost > lost).all()


@pytest.mark.parametrize("order", [1, 2, 4])
def test_units_that_share_a_site_act_as_neighbouring_sites(order):
    system, plan = paper.region(2), np.array([3, 0, 1, 0, 2, 0])
    sites = np.repeat(np.arange(6), plan)
    apart = system.response[sites] + 1e-9 * np.arange(6)[:, None]
    split = replace(system, response=apart, back=system.back[sites])
    found, ones = evaluate(system, plan, order), np.ones(6, int)
    assert found.busy == pytest.approx(paper.busy(split, ones, order), abs=1e-8)
    assert found.mean_response(system) == pytest.approx(
        paper.objective(split, ones, "mmrt-p", order)
    )


def test_a_zone_out_of_reach_is_lost_and_loads_nobody():
    system = paper.region(3)
    system.rates[0] = 0
    without = evaluate(system, PLAN)
    system = paper.region(3)
    system.response[:, 0] = system.back[:, 0] = np.inf
    found = evaluate(system, PLAN, exponential_travel=True)
    assert (found.lost[0], found.covered[0]) == (1, 0)
    assert np.isinf(found.response[0])
    assert found.busy == pytest.approx(without.busy)
    assert found.response[1:] == pytest.approx(without.response[1:])


def test_a_unit_with_no_way_back_is_not_sent():
    system = paper.region(4)
    system.back[0] = np.inf
    found, without = evaluate(system, PLAN), evaluate(system, np.array([0, *PLAN[1:]]))
    assert found.busy == pytest.approx([0, *without.busy])
    assert found.response == pytest.approx(without.response)


def test_one_unit_is_exact():
    system, plan = paper.region(6, hourly=2), np.array([0, 1, 0, 0, 0, 0])
    found, simulated = evaluate(system, plan), simulate_plan(system, plan, 200_000, seed=1)
    assert found.busy == pytest.approx(simulated.busy, abs=0.005)
    assert found.lost == pytest.approx(simulated.lost, abs=0.02)
    assert found.covered == pytest.approx(simulated.covered, abs=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_orders_one_and_all_lie_either_side_of_a_simulation(seed):
    system = paper.region(seed)
    simulated = simulate_plan(system, PLAN, 100_000, seed=1)
    first, every = evaluate(system, PLAN, 1), evaluate(system, PLAN, None)
    assert first.busy.mean() < simulated.busy.mean()
    assert (simulated.busy < every.busy).all()
    assert first.mean_response(system) < simulated.mean_response(system)
    assert simulated.mean_response(system) < every.mean_response(system)


@pytest.mark.parametrize("plan", [[1, 1], [1, -1, 0, 0, 0, 1], [0.5] * 6, [[1] * 6]])
def test_a_bad_plan_is_refused(plan):
    with pytest.raises(InputError, match=r"number of units|whole number"):
        evaluate(paper.region(5), np.array(plan))


@pytest.mark.parametrize("order", [0, -1, 1.5])
def test_a_bad_order_is_refused(order):
    with pytest.raises(InputError, match="order of districting"):
        evaluate(paper.region(5), PLAN, order)


@pytest.mark.parametrize("seed", range(3))
def test_the_exact_chain_is_met_by_one_unit_and_bounded_for_three(seed):
    system, one = paper.region(seed, stations=3, zones=3), np.array([0, 1, 0])
    found, exact = evaluate(system, one), three_phase.evaluate(system, one)
    for figure in ("busy", "response", "lost", "covered"):
        assert getattr(found, figure) == pytest.approx(getattr(exact, figure), abs=1e-6)
    three = np.ones(3, int)
    excess = evaluate(system, three, None).busy - three_phase.evaluate(system, three).busy
    assert (excess > -1e-6).all()  # a unit that is nearest to every zone meets the bound

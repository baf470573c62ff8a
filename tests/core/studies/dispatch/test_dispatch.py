"""The dispatch study, its run cards, and its plans in the simulator."""

import numpy as np
import pytest

from ems_core import InputError, Progress, run_study
from ems_core.dispatch import run_cards
from ems_core.dispatch.areas import merged
from ems_core.dispatch.build import problem_of
from ems_core.dispatch.exact.optimum import closest_first
from ems_core.dispatch.model import DispatchModel
from ems_core.queueing.erlang import erlang_b
from ems_core.simulation.calls import draw_stream, randoms
from ems_core.simulation.dispatch_plans.run import PlanPolicy, run_plan
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.world import world_of
from ems_core.studies.dispatch.zone_ranges import zone_ranges
from tests.clocks import tick_at_each_look
from tests.core.dispatch.states import state_arrays
from tests.regions import small_region

QUIET = {"calls_per_hour": 0.5}


def toy(sent, seed=0):
    random = np.random.default_rng(seed)
    late = np.zeros((5, *[4] * sent))
    return DispatchModel(np.full(5, 0.2), 1.0, np.array([2, 1, 2]), random.random((3, 5)), late)


@pytest.mark.parametrize("sent", [1, 2])
def test_cards_are_followed_as_a_dispatcher_would(sent):
    model = toy(sent)
    lists = np.array([[2, 0, 2], [1, 0, 0], [0, 0, 1], [2, 1, 0], [1, 2, 2]])
    choose = run_cards.following(model, lists)
    for available in state_arrays(model):
        for area, row in enumerate(lists):
            free, taken = [*available, 2], []
            for station in [*row, *np.argsort(model.minutes[:, area]).repeat(2), 3, 3]:
                if free[station] and len(taken) < sent:
                    free[station] -= 1
                    taken.append(station)
            assert choose(available)[area].tolist() == taken


@pytest.mark.parametrize("sent", [1, 2])
def test_a_plan_that_fits_on_cards_is_recovered_unless_it_delays_too_much(sent):
    model = toy(sent)
    lists = np.tile([2, 1, 0], (5, 1))
    plan = run_cards.following(model, lists)
    sample = run_cards.sample_of(model, plan, 2000, 1, lambda: False)
    cards = run_cards.following(model, run_cards.fitted_lists(model, sample, 3, np.inf))
    assert all(
        (np.sort(cards(state)) == np.sort(plan(state))).all() for state in state_arrays(model)
    )
    assert (run_cards.fitted_lists(model, sample, 3, 0) == run_cards.closest_lists(model, 3)).all()


def test_merging_keeps_unlike_zones_apart():
    random = np.random.default_rng(0)
    kinds = random.integers(0, 6, 500)
    areas = merged(np.eye(6)[kinds], random.random(500), kinds % 2, 6)
    assert len(set(zip(areas, kinds, strict=True))) == len(set(areas)) == 6


def test_zone_ranges():
    assert zone_ranges(["12", "x", "10", "11", "14", "009", "9"]) == "9, 10–12, 14, 009, x"


@pytest.mark.parametrize("sent", [1, 2])
def test_the_simulator_sends_whom_the_plan_names(sent):
    problem = problem_of(small_region(units=4, demand={"calls_per_hour": 0.01}), sent=sent)
    scenario, model = problem.scenario, problem.model
    order = [2, 0][:sent]
    plan = run_cards.following(model, np.tile(order, (len(model.rates), 1)))
    layout = problem.stations, model.units, problem.areas, problem.reachable
    stream = draw_stream(scenario, randoms(1), 500, 10)
    before, operation = stream.requests.copy(), operation_of(scenario, Plan())
    policy = PlanPolicy(plan, closest_first(model), *layout)
    state, departed = run_plan(world_of(scenario), operation, stream, policy, Progress())
    went = np.sort(state.outcomes["unit"].reshape(-1, sent))
    apart = np.diff(stream.requests["minute"][::sent], prepend=0) > 600
    assert (went[apart] == sorted(order)).all()
    assert 0 < departed < 500
    assert (stream.requests == before).all()
    assert (state.units["type"] == operation.units["type"]).all()


def test_with_every_station_in_time_the_late_share_is_erlangs_loss():
    response = {"target_minutes": 100, "when_all_busy": "mutual-aid"}
    region = small_region(response=response, demand={"calls_per_hour": 4})
    data = run_study("dispatch", region, policy="closest", calls=10_000).data
    model = problem_of(region, sent=1).model
    assert data["late_share"] == pytest.approx(erlang_b(5, model.rates.sum() / model.return_rate))
    assert data["late_share"] == pytest.approx(data["simulated"]["closest"]["late_share"], rel=0.3)
    assert data["simulated"]["plan"]["late_share_change"] == 0
    assert run_study("dispatch", region, outside_minutes=50, calls=0).data["late_share"] < 1e-9


def test_two_units_with_correlation():
    region = small_region(demand=QUIET)
    results = {
        policy: run_study("dispatch", region, policy=policy, sent=2, calls=0)
        for policy in ("closest", "osia", "osi", "optimal")
    }
    late = {policy: result.data["late_share"] for policy, result in results.items()}
    best = results["optimal"].data
    assert late["optimal"] <= min(*late.values(), best["card_late_share"]) + 1e-8
    assert late["osi"] < late["closest"] == pytest.approx(best["closest_late_share"])
    assert best["evaluation"] == "exact"
    assert best["ignoring_correlation_cost"] >= -1e-6
    apart = run_study("dispatch", region, sent=2, correlation=0, calls=0).data
    assert apart["late_share"] < late["optimal"]
    assert apart["ignoring_correlation_cost"] is None


def test_every_zone_is_on_one_card_and_a_large_fleet_gets_osia(monkeypatch):
    tick_at_each_look(monkeypatch, 0.002)
    region = small_region(stations=24, zones=120, units=24)
    result = run_study("dispatch", region, areas=40, calls=200, time_limit=2)
    assert (result.data["policy"], result.data["evaluation"]) == ("osia", "simulated")
    on_cards = [zone for card in result.card_sets[0].cards for zone in card.zones]
    assert sorted(on_cards) == sorted(result.zones)
    assert len(result.layers[0].values) == 120
    with pytest.raises(InputError, match="OSIA"):
        run_study("dispatch", region, policy="optimal")


def test_a_grid_needs_no_scenario():
    data = run_study("dispatch", None, region="grid", grid_side=4, grid_units=4).data
    assert data["late_share"] < data["closest_late_share"]
    with pytest.raises(InputError, match="room for 4"):
        run_study("dispatch", None, region="grid", grid_side=2)
    with pytest.raises(InputError, match="Give a scenario"):
        run_study("dispatch", None)


def test_a_fleet_that_cannot_carry_two_units_a_call_is_told_so():
    with pytest.raises(InputError, match="--sent 1"):
        run_study("dispatch", small_region(demand={"calls_per_hour": 5}), sent=2)


def test_one_unit_in_all_has_nothing_to_gain():
    region = small_region(units=1, demand={"calls_per_hour": 0.2})
    for sent in (1, 2):
        data = run_study("dispatch", region, sent=sent, calls=200).data
        assert data["late_share"] == pytest.approx(data["closest_late_share"])
        assert data["card_kept_share"] is None

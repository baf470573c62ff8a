"""Policies on service networks, and the general studies on them."""

import numpy as np
import pytest

from ems_core import run_study, simulate_policy, watch
from ems_core.examples.networks import random_network
from ems_core.queueing.repair import network_rank_chances
from ems_core.scenario import Station, Unit, Zone
from ems_core.simulation.engines.compiled import fresh_state
from ems_core.simulation.kernels.records import AVAILABLE
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.policies.relocation.dmexclp import move_for_coverage
from ems_core.simulation.world import world_of
from ems_core.travel.reach import response_minutes
from tests.core.simulation.worlds import responses, stream_of

NETWORK = random_network(16, 4, 5, failure_rate=0.004)


def along_a_road(*homes):
    """A machine at every kilometre, which is a minute's drive, and an engineer at each home."""
    return NETWORK.changed(
        zones=[Zone(id=str(km), x=1000 * km, y=0) for km in range(41)],
        stations=[Station(id=str(km), x=1000 * km, y=0) for km in homes],
        fleet=[Unit(id=str(km), station=str(km)) for km in homes],
    )


def test_a_freed_engineer_takes_the_oldest_or_the_nearest():
    road, failures = along_a_road(0), ((0, 10, 10), (1, 30, 10), (2, 12, 10))
    assert responses(road, Plan(), *failures) == [10, 39, 66]
    assert responses(road, Plan(waiting_order="nearest"), *failures) == [10, 49, 20]


def test_a_machine_fails_again_only_after_its_repair():
    failures = (0, 10, 10), (5, 10, 10), (19, 10, 10), (21, 10, 10)
    assert responses(along_a_road(0), Plan(), *failures) == [10, np.inf, np.inf, 19]


def test_the_benchmark_rule_queues_what_the_promise_would_hold():
    """Two failures near a repair that is about to end, with an idle engineer far off."""
    road, failures = along_a_road(0, 40), ((0, 1, 5), (2, 4, 5), (3, 2, 5))
    assert responses(road, Plan("wait-known"), *failures) == [1, 7, 38]
    assert responses(road, Plan("wait-known", waiting_order="nearest"), *failures) == [1, 12, 4]


@pytest.mark.parametrize("seed", range(8))
def test_the_move_is_the_best_by_expected_covered_demand(seed):
    """Against every move tried in Usanov's equation 5.1."""
    scenario, random = random_network(25, 6, 5, density=1, seed=seed), np.random.default_rng(seed)
    operation = operation_of(scenario, Plan(relocation="dmexclp", busy_minutes=9))
    state = fresh_state(operation, stream_of(scenario, 0, 1))
    posts, working = random.integers(0, 6, 5), random.random(25) < 0.6
    units = state.units.view(np.recarray)
    units.status, units.post, units.order, units.goal = AVAILABLE, posts, posts, 25 + posts
    state.working_from[~working] = np.inf
    chances = np.r_[0, network_rank_chances(scenario, 9).cumsum()]
    covers = response_minutes(scenario)[:, working] <= 20

    def covered(bases):
        return chances[covers[bases].sum(axis=0)].mean()

    moves = [np.where(np.arange(5) == unit, base, posts) for unit in range(5) for base in range(6)]
    move_for_coverage(world_of(scenario).roads, operation.policy, state._replace(units=units), 0, 1)
    assert covered(units.order) == pytest.approx(max(map(covered, moves)))


def test_simulate_and_compare_report_availability():
    alone = run_study("simulate", NETWORK, calls=4000, waiting_order="nearest")
    plans = [{"waiting_order": "nearest"}, {"units": 1}]
    both = run_study("compare", NETWORK, calls=4000, plans=plans)
    data, (_, nearest, one) = alone.data, both.data["plans"]
    low, high = data["intervals"]["availability"]
    assert low < data["availability"] == pytest.approx(1 - data["machines_down"] / 16)
    assert data["availability"] < high
    assert nearest["availability"] == pytest.approx(data["availability"], abs=0.01)
    assert one["differences"]["availability"]["verdict"] == "worse"
    assert one["calls"] < nearest["calls"]
    assert not any("stopped" in note for note in (*alone.notes, *both.notes))
    assert "Downtime" in {table.title for table in alone.tables} & {t.title for t in both.tables}


def test_a_sweep_simulates_teams_that_an_endless_source_would_swamp():
    sizes = {"smallest_fleet": 1, "largest_fleet": 3, "demand_factors": [1]}
    tried = run_study("sweep", NETWORK, calls=2000, **sizes).data["demand_levels"][0]["sizes"]
    working = [size["simulated"]["availability"] for size in tried]
    assert len(working) == 3
    assert working == sorted(working)


def test_a_policy_of_ones_own_meets_the_same_failures():
    small = random_network(3, 2, 3, failure_rate=0.01)
    own = simulate_policy(small, choose_unit=lambda _, units: units[0], calls=1000)
    assert own.data["availability"] == own.data["today"]["availability"] < 0.9
    assert "failures" in own.summary


def test_playback_shows_each_machine_down_once():
    recording = watch(NETWORK, days=14)
    numbers = [event.call for event in recording.events if event.event == "call"]
    assert numbers == list(range(1, len(numbers) + 1))
    down = [recording.down_at(minute) for minute in np.linspace(0, recording.ends, 500)]
    assert all(len(set(machines)) == len(machines) for machines in down)
    expected = run_study("simulate", NETWORK, calls=20_000).data["machines_down"]
    assert np.mean(list(map(len, down))) == pytest.approx(expected, rel=0.2)

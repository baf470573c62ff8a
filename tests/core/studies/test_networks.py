"""The studies on offer, the example and the generator."""

import math

import numpy as np
import pytest

from ems_core import InputError, Progress, load_scenario, run_study
from ems_core.examples.network_recipe import NetworkRecipe
from ems_core.examples.networks import random_network
from ems_core.maintenance.allocation import expected_covered
from ems_core.studies.shared.live_estimate import estimate
from ems_core.travel.legs import station_minutes
from tests.regions import small_region


def test_a_study_of_another_service_names_those_that_fit():
    with pytest.raises(InputError, match=r"is for ambulance and fire.*choose from.* engineers"):
        run_study("cards", random_network(4, 2, 2))
    with pytest.raises(InputError, match=r"is for maintenance.*choose from table, "):
        run_study("engineers", small_region())


def test_the_example_is_busy_enough_for_policy_to_matter():
    network = load_scenario("example:service-network")
    sizes = network.zones, network.stations, network.fleet, network.hospitals
    assert list(map(len, sizes)) == [40, 7, 10, 3]
    assert all(warehouse.parts for warehouse in network.hospitals)
    assert (station_minutes(network).min(axis=0) <= network.target_minutes).all()
    assert 0.05 < run_study("simulate", network, calls=5000).data["late_share"] < 0.3


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("density", [0.3, 2])
def test_every_generated_machine_is_in_reach_and_every_base_of_use(seed, density):
    network = random_network(20, 12, 5, density=density, target_minutes=10, seed=seed)
    points = [np.array([(p.x, p.y) for p in rows]) for rows in (network.stations, network.zones)]
    minutes = np.linalg.norm(points[0][:, None] - points[1], axis=2) / 1000
    assert station_minutes(network) == pytest.approx(minutes)
    assert (minutes <= 10).any(axis=0).all()
    assert (minutes <= 10).any(axis=1).all()
    assert network.settings.demand.calls_per_hour == pytest.approx(60 * 0.01 * 20)


def test_a_random_network_by_name_has_its_engineers_well_placed():
    recipe = NetworkRecipe(machines=15, bases=6, engineers=3, density=0.5, seed=4)
    network = load_scenario(recipe.source)
    same = load_scenario("example:Random-Network?machines=15&bases=6,engineers=3:density=.5:seed=4")
    dealt = random_network(**recipe.model_dump())
    assert (network.fingerprint, network.zones) == (same.fingerprint, dealt.zones)
    assert expected_covered(network) > expected_covered(dealt)


@pytest.mark.parametrize(
    ("options", "message"),
    [("machine=3", 'Did you mean "machines"'), ("bases=0", "equal to 1"), ("7", "KEY=VALUE")],
)
def test_a_bad_recipe_is_explained(options, message):
    with pytest.raises(InputError, match=message):
        load_scenario(f"example:random-network:{options}")


def test_the_live_estimate_is_that_of_a_finite_source():
    """Two machines at the base of one engineer, failing as fast as they are repaired."""
    network = random_network(2, 1, 1, failure_rate=0.1, repair_rate=0.1)
    base = network.stations[0]
    network = network.changed(zones=[z.changed(x=base.x, y=base.y) for z in network.zones])
    found = estimate(network, Progress())
    # 0, 1 and 2 are broken 20%, 40% and 40% of the time, so half of the failures wait a repair.
    # That takes 10 min on average, and is late beyond 20.
    assert found[:3] == pytest.approx((0.5 * math.exp(-2), 5.0, 0.8), rel=0.08)

import json
import subprocess
import sys

import numpy as np
import pytest
import shapely

from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.examples import EXAMPLES, generated_region, load_example
from ems_core.queueing.incidents import mean_on_scene
from ems_core.queueing.load import offered_load
from ems_core.scenario.operation import demand_factors, on_duty, size_shares, traffic_factors
from ems_core.travel.layout import coordinates
from ems_core.travel.legs import distances_km, estimate_notes, legs_of, station_minutes
from ems_desktop.cli import main


def shapes(scenario, *kinds):
    return shapely.union_all(
        [shapely.from_wkt(f.wkt) for f in scenario.backdrop if f.kind in kinds]
    )


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_labelled_repeatable_and_complete(name):
    scenario = load_example(name)
    assert scenario.settings.fictional
    assert "fictional" in scenario.name
    assert "generated" in scenario.settings.description
    assert scenario.fingerprint == load_example(name).fingerprint
    assert len({station.name for station in scenario.stations}) == len(scenario.stations)
    assert station_minutes(scenario).max() < (180 if scenario.is_maintenance else 60)
    for trip in (("stations", "zones"), ("zones", "stations"), ("stations", "stations")):
        assert legs_of(scenario, *trip).estimated == 0
    dry = shapes(scenario, "region").difference(shapes(scenario, "water"))
    places = coordinates((*scenario.zones, *scenario.stations, *scenario.hospitals))
    assert shapely.dwithin(dry, shapely.points(places), 2).all()


def test_the_fire_city_has_the_stated_size():
    city = load_example("fire-city")
    assert (len(city.stations), len(city.fleet), len(city.zones)) == (19, 22, 2660)
    volunteer = [s.turnout_minutes for s in city.stations if s.volunteer]
    assert len(volunteer) == 7
    assert min(volunteer) > max(s.turnout_minutes for s in city.stations if not s.volunteer)
    assert city.settings.demand.calls_per_hour * 24 == pytest.approx(21.3)
    assert set(city.target_minutes) == {5, 6, 8, 10}
    demand = [city.demand_shares[city.target_minutes == target].mean() for target in (5, 8, 10)]
    assert demand == sorted(demand, reverse=True)


def test_county_times_are_shortest_paths_that_go_round_by_the_bridges():
    county = load_example("ambulance-county")
    assert estimate_notes(county) == []
    minutes, points = county.matrices[0].minutes, coordinates(county.zones)
    for via in range(0, len(points), 20):
        assert (minutes <= minutes[:, [via]] + minutes[via]).all()
    km = distances_km(points, points) / 1000
    pairs = np.argwhere((km > 1) & (km < 3))
    lines, pace = shapely.linestrings(points[pairs]), (minutes / (km + 1e-9))[tuple(pairs.T)]
    wet = shapely.intersects(shapes(county, "water"), lines)
    unbridged = wet & ~shapely.dwithin(shapes(county, "bridge"), lines, 1500)
    assert np.median(pace[unbridged]) > 1.5 * np.median(pace[~wet])


def test_the_county_is_late_often_enough_to_be_worth_planning(capsys):
    assert main(["simulate", "example:ambulance-county", "--calls", "30000", "--json"]) == 0
    assert 0.08 < json.loads(capsys.readouterr().out)["late_share"] < 0.15


@pytest.mark.parametrize("name", ["ambulance-county", "fire-city"])
def test_afternoons_are_busier_and_rush_hours_slower_than_nights(name):
    scenario = load_example(name)
    calls, traffic = demand_factors(scenario), traffic_factors(scenario)
    assert calls[15] > 2 * calls[4] and calls[5 * 24] > calls[2 * 24]
    assert traffic[8] > traffic[6 * 24 + 8] > traffic[3]


def test_sizes_durations_and_shifts():
    city, county = load_example("fire-city"), load_example("ambulance-county")
    assert len(size_shares(city)) == 8 and 0.02 < size_shares(city)[2:].sum() < 0.03
    shares, minutes = mean_on_scene(city, 1, None)
    assert (shares * minutes).sum() / 60 == pytest.approx(1.16, abs=0.005)
    assert minutes[:, 2:].min() > 120
    assert on_duty(county).sum(axis=1)[[3, 12]].tolist() == [11, 14]


@pytest.mark.parametrize("size", [(1, 1, 1), (3, 2, 9), (30, 1500, 25)])
def test_a_region_of_any_size(size):
    region = generated_region(*size, seed=sum(size))
    assert (len(region.stations), len(region.zones), len(region.fleet)) == size
    assert offered_load(region) / size[2] == pytest.approx(0.4, abs=0.01)
    assert np.isfinite(station_minutes(region)).all()


def test_bad_requests_are_explained():
    with pytest.raises(InputError, match='Did you mean "fire-city"'):
        load_example("firecity")
    with pytest.raises(InputError, match="at least 1"):
        generated_region(zones=0)
    with pytest.raises(InputError, match="limit is 100,000"):
        generated_region(zones=10**9)


def test_generating_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        load_example("fire-city", progress)


def test_listing_the_examples_imports_nothing_heavy():
    code = "import sys, ems_core.examples; sys.exit(bool({'scipy', 'shapely'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

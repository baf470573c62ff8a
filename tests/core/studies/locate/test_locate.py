from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from ems_core import InputError, load_scenario, run_study
from ems_core.base.fields import describe
from ems_core.location import classic, closed_form
from ems_core.location.stochastic import solver
from ems_core.scenario import Station, Unit
from ems_core.studies.locate.parameters import LocateParameters
from ems_core.travel.legs import station_minutes
from tests.regions import small_region

REGION = small_region(2, stations=6, zones=30, units=5, response={"target_minutes": 6})
BUNCHED = REGION.changed(fleet=[unit.changed(station="S0") for unit in REGION.fleet])
pytestmark = pytest.mark.usefixtures("short_searches")


def locate(scenario, **settings):
    return run_study("locate", scenario, **{"calls": 4000} | settings)


def based(scenario, kind=""):
    return Counter(unit.station for unit in scenario.fleet if kind in ("", unit.type))


def test_the_form_offers_every_model():
    offered = next(item.choices for item in describe(LocateParameters) if item.name == "model")
    assert set(offered) == {"recommended", *classic.NAMES, *solver.MODELS, *closed_form.MODELS}


def test_the_adopted_plan_simulates_as_reported():
    result = locate(BUNCHED)
    adopted = result.proposals[0].applied(BUNCHED)
    assert based(adopted) == result.data["allocation"]
    again = run_study("simulate", adopted, calls=4000).data["late_share"]
    assert again == result.data["simulated"]["late_share"] == result.data["objective"]
    assert again < result.data["today"]["late_share"]
    assert len(result.data["changes"]) == 5 - based(adopted)["S0"] == len(result.tables[0].rows)
    assert any(shape.title.startswith("−") for shape in result.shapes)


@pytest.mark.parametrize("model", ["recommended", "mexclp", "p1", "mecd-po"])
def test_the_planners_limits_hold(model):
    data = locate(BUNCHED, model=model, max_changes=2, candidates=["S0", "S2", "S3"]).data
    assert set(data["allocation"]) <= {"S0", "S2", "S3"}
    assert len(data["changes"]) <= 2
    assert sum(data["allocation"].values()) == 5
    assert locate(REGION, model=model, fixed=["S5", "S1"]).data["allocation"].keys() >= {"S5", "S1"}


def test_too_few_units_for_the_load_still_get_their_sites():
    busy = small_region(2, stations=6, zones=30, units=2, demand={"calls_per_hour": 20})
    result, minutes = locate(busy, model="p-median"), station_minutes(busy)
    pairs = combinations(range(6), 2)
    best = min(busy.demand_shares @ minutes[list(pair)].min(axis=0) for pair in pairs)
    assert result.data["objective"] == pytest.approx(best)
    assert result.data["equity"]["gini"] > 0
    assert result.data["simulated"] is None
    assert any("cannot carry the load" in note for note in result.notes)
    with pytest.raises(InputError, match="cannot carry the load"):
        locate(busy)


def test_only_the_zones_chosen_become_stations():
    result = locate(REGION, model="p-median", sites="zones")
    adopted = result.proposals[0].applied(REGION)
    new = {station.id for station in adopted.stations[6:]}
    assert new == result.data["allocation"].keys() - REGION.station_index.keys() != set()
    nearest = station_minutes(adopted)[adopted.homes].min(axis=0)
    assert adopted.demand_shares @ nearest == pytest.approx(result.data["objective"])


def test_other_types_and_volunteers_stay():
    village = Station(id="V", x=-9000, y=-9000, volunteer=True)
    fleet = [unit.changed(type="engine") for unit in BUNCHED.fleet]
    fleet += [Unit(id="L", station="S1", type="ladder"), Unit(id="E", station="V", type="engine")]
    mixed = REGION.changed(stations=[*REGION.stations, village], fleet=fleet)
    result = locate(mixed, model="mexclp", busy_fraction=0.3)
    adopted = result.proposals[0].applied(mixed)
    assert adopted.fleet[-2:] == mixed.fleet[-2:]
    assert based(adopted, "engine") == result.data["allocation"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fixed": ["S9"]}, 'no station "S9"'),
        ({"fixed": [f"S{i}" for i in range(6)]}, "need 6 units, but there are 5"),
        ({"model": "mclp", "candidates": ["S1", "S2"]}, "hold 2 units, but there are 5"),
        ({"candidates": ["S1"], "max_changes": 1}, "make 4 units change station"),
        ({"unit_type": "boat"}, 'No unit is of type "boat"'),
    ],
)
def test_an_impossible_request_names_its_cause(settings, message):
    with pytest.raises(InputError, match=message):
        locate(REGION, **settings)


@pytest.mark.parametrize(
    ("units", "settings", "reference"),
    [
        (23, {"model": "mexclp", "busy_fraction": 0.6}, 0.884183),
        (5, {"model": "mclp"}, 0.925743),
        (8, {"model": "p-median"}, 6.513860),
        (8, {"model": "p-center"}, 13.938620),
    ],
)
def test_utrechts_reference_values(real_data, units, settings, reference):
    scenario = load_scenario(real_data / "utrecht/utrecht.toml", units=units)
    data = locate(scenario, **settings, calls=200).data
    assert data["status"] == "optimal"
    assert np.isclose(data["objective"], reference, atol=1e-6)


def test_a_zone_that_no_station_covers_is_named():
    far = REGION.zones[7].changed(name="Outer Isle", target_minutes=0.01)
    zones = [far if zone.id == far.id else zone.changed(target_minutes=60) for zone in REGION.zones]
    with pytest.raises(InputError, match="1 zone: Outer Isle"):
        locate(REGION.changed(zones=zones), model="lscp")

import pytest

from ems_core import InputError, run_study
from ems_core.scenario import Station
from ems_core.scenario.lookup import place_named, places_named
from tests.regions import small_region

PLACES = [Station(id="a", name="North"), Station(id="b", name="north"), Station(id="c", name="A")]


def test_an_id_goes_before_a_name():
    assert places_named(PLACES, ["b", "A", "C"], "station") == (1, 0, 2)


def test_a_name_that_two_places_share_is_refused():
    with pytest.raises(InputError, match="more than one station: a and b"):
        places_named(PLACES, ["North"], "station")


def test_a_name_may_go_before_an_id_in_another_case():
    places = [Station(id="A"), Station(id="b", name="a")]
    assert place_named(places, "a", "station") == 0
    assert place_named(places, "a", "station", names_first=True) == 1
    assert place_named(places, "A", "station", names_first=True) == 0


def test_a_table_takes_the_last_of_a_shared_name_and_says_so():
    scenario = small_region()
    first, second, *rest = scenario.stations
    twins = [first.changed(name="Mill"), second.changed(name="Mill")]
    scenario = scenario.changed(stations=[*twins, *rest])
    result = run_study("table", scenario, method="mcrp", pinned=["mill"], calls=1000)
    assert result.data["levels"]["1"] == {second.id: 1}
    assert any(f"last of them (id {second.id})" in note for note in result.notes)

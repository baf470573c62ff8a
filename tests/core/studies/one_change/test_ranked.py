import pytest

from ems_core import InputError, run_study
from ems_core.scenario import Scenario, Settings, Station, Unit, Zone

# Three towns 20 km apart. The east has most calls and no station; the middle has hardly any.
TOWNS = Scenario(
    stations=[
        Station(id="west", x=0, y=0),
        Station(id="middle", x=20_000, y=0),
        Station(id="plot", x=30_000, y=9000, closed=True),
    ],
    zones=[
        Zone(id="W", x=0, y=500, demand=40),
        Zone(id="M", x=20_000, y=500, demand=1),
        Zone(id="E", x=40_000, y=500, demand=59),
    ],
    fleet=[Unit(id="1", station="west"), Unit(id="2", station="middle")],
    settings=Settings.parse({"demand": {"calls_per_hour": 0.3}}),
)


def ask(study, scenario=TOWNS, **settings):
    result = run_study(study, scenario, calls=4000, **settings)
    return result.data, result.proposals[0].applied(scenario)


def test_one_more_unit_goes_where_it_can_be_on_time():
    data, adopted = ask("add-unit")
    assert [row["station"] for row in data["ranking"]] == ["west", "middle"]
    assert data["ranking"][0]["change_interval"][1] < 0
    assert [unit.station for unit in adopted.fleet] == ["west", "middle", "west"]


def test_a_new_station_goes_to_the_town_without_one():
    data, adopted = ask("new-station")
    assert (data["best"], adopted.stations[-1].x, len(adopted.fleet)) == ("new-E", 40_000, 3)
    assert ask("new-station", staffing="moved")[0]["allocation"] == {"west": 1, "new-E": 1}
    assert not ask("new-station", sites="listed")[1].stations[2].closed


@pytest.mark.parametrize(("crews", "units"), [("moved", 2), ("withdrawn", 1)])
def test_the_quiet_station_is_missed_least(crews, units):
    data, adopted = ask("close-station", crews=crews)
    assert (data["best"], data["allocation"]) == ("middle", {"west": units})
    assert adopted.stations[1].closed
    assert ask("close-station", crews=crews, fixed=["middle"])[0]["best"] == "west"


def test_a_closure_rehomes_units_of_every_type():
    fleet = [unit.changed(type="engine") for unit in TOWNS.fleet]
    mixed = TOWNS.changed(fleet=[*fleet, Unit(id="L", station="middle", type="ladder")])
    adopted = ask("close-station", mixed, fixed=["west"])[1]
    assert [unit.station for unit in adopted.fleet] == ["west"] * 3


def test_a_question_without_options_says_why():
    full = TOWNS.changed(stations=[station.changed(capacity=1) for station in TOWNS.stations])
    with pytest.raises(InputError, match="Every station is full"):
        ask("add-unit", full)
    with pytest.raises(InputError, match="each is fixed"):
        ask("close-station", fixed=["west", "middle"])


def test_the_ranking_has_the_keys_of_its_json():
    result = run_study("add-unit", TOWNS, calls=2000)
    table = next(table for table in result.tables if table.key == "ranking")
    first = dict(zip((column.key for column in table.columns), table.rows[0], strict=True))
    assert table.columns[0].key == "rank" and first["rank"] == 1
    for key in ("late_share", "change", "mean_response_minutes", "worst_zone_minutes"):
        assert first[key] == result.data["ranking"][0][key]

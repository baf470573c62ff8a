import tomllib

import pytest

from ems_core.base.errors import InputError
from ems_core.files.load import load_scenario
from ems_core.files.project.file import save_project
from ems_core.results.project import Project
from ems_core.travel.legs import station_minutes
from tests.core.files.samples import MINUTES, TEXTS, WIDE, load

SETTINGS = """
service = "Fire"
[files]
stations = "stations.csv"
zones = '.\\zones.csv'
[columns.stations]
id = "name"
[fleet]
units = 3
[work]
on_scene = { distribution = "lognormal", median = 20, sigma = 0.4, max = 80 }
"""


@pytest.fixture
def toml(tmp_path):
    load(tmp_path)
    (tmp_path / "town.toml").write_text(SETTINGS, encoding="utf-8-sig")
    return tmp_path / "town.toml"


@pytest.mark.parametrize(("city", "nearest"), [("utrecht", 4.500288), ("edmonton", 4.935907)])
def test_real_regions_with_and_without_their_settings(real_data, city, nearest):
    path = real_data / city / f"{city}.toml"
    files = {k: path.parent / v for k, v in tomllib.loads(path.read_text())["files"].items()}
    stated, bare = load_scenario(path), load_scenario(None, **files)
    assert (bare.stations, bare.fleet) == (stated.stations, stated.fleet)
    for scenario in (stated, bare):
        mean = station_minutes(scenario).min(axis=0) @ scenario.demand_shares
        assert mean == pytest.approx(nearest, abs=1e-6)


def test_a_settings_file(toml):
    scenario = load_scenario(toml)
    assert (scenario.name, scenario.settings.service, len(scenario.fleet)) == ("town", "fire", 3)
    assert scenario.stations[0].id == "Nord"
    assert any("demand.calls_per_hour" in note for note in scenario.notes)


def test_settings_given_as_text(toml):
    given = {"demand.calls_per_hour": "2.5", "fleet.units": "4", "name": "2030"}
    scenario = load_scenario(toml, settings=given | {"work.on_scene.max": "none"})
    assert (scenario.settings.demand.calls_per_hour, len(scenario.fleet)) == (2.5, 4)
    assert (scenario.name, scenario.settings.work.on_scene.max) == ("2030", None)
    fixed = load_scenario(toml, settings={"work.on_scene": '{distribution="fixed", mean=90}'})
    assert fixed.settings.work.on_scene.mean_minutes == 90


@pytest.mark.parametrize(
    ("key", "nearest"),
    [
        ("demand.call_per_hour", "demand.calls_per_hour"),
        ("target_minutes", "response.target_minutes"),
        ("travel.units", "travel.unit"),
        ("file.zones", "files.zones"),
        ("columns.zones.demnd", "columns.zones.demand"),
    ],
)
def test_unknown_keys_suggest_the_nearest(toml, key, nearest):
    with pytest.raises(InputError, match=f'Did you mean "{nearest}"'):
        load_scenario(toml, settings={key: "1"})


def test_a_replacing_file_need_not_have_the_old_columns(toml):
    other = toml.with_name("other.csv")
    other.write_text("station,lat,lon\nC,52.03,5.1\n")
    assert [station.id for station in load_scenario(toml, stations=other).stations] == ["C"]


def test_replacing_the_stations_of_a_project(tmp_path):
    save_project(Project.of(load(tmp_path, travel_times=WIDE)), tmp_path / "p.emsplan")
    (tmp_path / "new.csv").write_text(TEXTS["stations"].replace("52.10", "52.15"), "utf-8")
    scenario = load_scenario(tmp_path / "p.emsplan", stations=tmp_path / "new.csv")
    assert [station.moved for station in scenario.stations] == [False, True]
    minutes = station_minutes(scenario).tolist()
    assert minutes[0] == MINUTES[0] and minutes[1] != MINUTES[1]


def test_what_is_missing_is_named(toml):
    with pytest.raises(InputError, match="fleet size"):
        load(toml.parent, units=None)
    with pytest.raises(InputError, match=r'Did you mean "zones\.csv"'):
        load_scenario(toml, zones=toml.with_name("zone.csv"))
    with pytest.raises(InputError, match="is not a scenario"):
        load_scenario(toml.with_name("zones.csv"))

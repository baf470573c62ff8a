"""DataFrames in and out, the list of studies, and what a notebook shows."""

import io
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
import shapely

import ems_core
import ems_desktop
from ems_core import InputError, Project, list_studies, load_scenario, run_study
from ems_core.studies.catalogue import STUDIES
from ems_core.travel.legs import station_minutes
from tests.regions import small_region

STATIONS = pd.DataFrame({"id": ["007", "B"], "x": [0.0, 4000.5], "y": [0, 0], "units": [1, 2]})
ZONES = pd.DataFrame(
    {"Zone": ["1", "2", "3"], "x": [0, 2000, 4000], "y": [900] * 3, "Calls": [1.234, 2, 5]}
)
MINUTES = np.array([[1.234, 5.0, 9.5], [8.0, 4.125, 2.0]])
WIDE = pd.DataFrame(MINUTES, index=STATIONS["id"].tolist(), columns=["1", "2", "3"])
LONG = WIDE.stack().rename_axis(["from", "to"]).rename("minutes").reset_index()


def town(**tables):
    return load_scenario(None, **{"stations": STATIONS, "zones": ZONES} | tables)


def test_frames_read_as_the_same_files_do(tmp_path):
    frames = {"stations": STATIONS, "zones": ZONES, "travel_times": LONG}
    for name, frame in frames.items():
        frame.to_excel(tmp_path / f"{name}.xlsx", index=False)
    from_files = load_scenario(None, **{name: tmp_path / f"{name}.xlsx" for name in frames})
    scenario = load_scenario(None, **frames)
    assert scenario.fingerprint == from_files.fingerprint
    assert [unit.station for unit in scenario.fleet] == ["007", "B", "B"]
    assert [zone.demand for zone in scenario.zones] == [1.234, 2, 5]


@pytest.mark.parametrize(
    "times",
    [
        WIDE,
        WIDE.rename_axis("station"),
        WIDE.rename_axis("station").reset_index(),
        WIDE.set_axis([1, 2, 3], axis="columns"),
        WIDE.iloc[::-1, ::-1],
        LONG,
        LONG.sample(frac=1, random_state=0),
        LONG.set_index(["from", "to"]),
        LONG.astype({"from": "category", "to": "int64", "minutes": "Float64"}),
    ],
)
def test_travel_times_in_any_usual_shape(times):
    assert station_minutes(town(travel_times=times)) == pytest.approx(MINUTES)


@pytest.mark.parametrize("ids", [[0, 1], [20, 10]])
def test_whole_numbers_in_the_index_of_a_matrix_are_its_origins(ids):
    times = pd.DataFrame(MINUTES, index=ids, columns=[1, 2, 3])
    scenario = town(stations=STATIONS.assign(id=ids), travel_times=times)
    assert station_minutes(scenario) == pytest.approx(MINUTES)


def test_the_row_numbers_of_a_shuffled_list_of_pairs_are_no_ids():
    pairs = LONG.assign(**{"from": [10] * 3 + [20] * 3}).astype({"to": int})
    scenario = town(
        stations=STATIONS.assign(id=[10, 20]), travel_times=pairs.sample(frac=1, random_state=0)
    )
    assert station_minutes(scenario) == pytest.approx(MINUTES)


@pytest.mark.parametrize("missing", [np.nan, np.inf])
def test_a_pair_without_a_time_is_unreachable(missing):
    scenario = town(travel_times=WIDE.mask(WIDE == 9.5, missing))
    assert np.isinf(station_minutes(scenario)).tolist() == [[0, 0, 1], [0, 0, 0]]


@pytest.mark.parametrize(
    "stations",
    [
        STATIONS.set_index("id"),
        STATIONS.set_index("id", drop=False),
        STATIONS.set_index("id").rename_axis(None),
        STATIONS.set_axis([7, 3]),
        STATIONS.convert_dtypes(),
    ],
)
def test_the_index_counts_where_it_holds_the_ids(stations):
    assert town(stations=stations).stations == town().stations


def test_shapes_roads_and_a_boundary():
    zones = ZONES.drop(columns=["x", "y"]).assign(geometry=shapely.points(ZONES[["x", "y"]]))
    roads = pd.DataFrame({"class": ["local"], "wkt": ["LINESTRING (-500 0, 5000 0)"]})
    boundary = pd.DataFrame({"geometry": [shapely.box(-500, -500, 5000, 2000)]})
    scenario = town(zones=zones, roads=roads, boundary=boundary)
    assert [zone.x for zone in scenario.zones] == [0, 2000, 4000]
    assert scenario.roads is not None
    assert [feature.kind for feature in scenario.backdrop] == ["region"]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"zones": ZONES.assign(Calls=[1, "many", 2])}, r"zones DataFrame, row 3.*many"),
        ({"zones": ZONES.iloc[:0]}, "zones DataFrame is empty"),
        ({"stations": STATIONS.to_dict()}, '"stations" is of type dict'),
        ({"zones": pd.concat({"a": ZONES}, axis="columns")}, "several rows of headings"),
    ],
)
def test_a_bad_frame_is_named(tables, message):
    with pytest.raises(InputError, match=message):
        town(**tables)


@pytest.mark.parametrize("name", ["ambulance-county", "fire-city", "service-network"])
def test_a_scenario_comes_back_from_its_own_frames(name):
    scenario = load_scenario(f"example:{name}")
    frames = {key: scenario.to_frame(key) for key in scenario.table_keys}
    again = load_scenario(f"example:{name}", **{k: f for k, f in frames.items() if len(f)})
    for table in ("stations", "zones", "hospitals", "fleet"):
        assert getattr(again, table) == getattr(scenario, table)
    assert station_minutes(again) == pytest.approx(station_minutes(scenario))


def test_a_moved_station_does_not_get_its_old_times_back():
    scenario = town(travel_times=WIDE)
    stays, leaves = scenario.stations
    scenario = scenario.changed(stations=[stays, leaves.changed(x=0, y=100, moved=True)])
    keys = ("stations", "zones", "fleet", "travel_times")
    again = load_scenario(None, **{key: scenario.to_frame(key) for key in keys})
    assert station_minutes(again) == pytest.approx(station_minutes(scenario))
    assert station_minutes(again)[1, 0] < MINUTES[1, 0]


def test_a_title_that_pandas_took_for_the_headings_is_passed_over():
    frame = pd.read_csv(io.StringIO(f"Our stations,,,\n{STATIONS.to_csv(index=False)}"))
    assert town(stations=frame).stations == town().stations


def test_frames_carry_their_coordinate_system():
    places = {"stations": STATIONS, "zones": ZONES}
    moved = {
        key: frame.assign(x=frame.x + 135e3, y=frame.y + 455e3) for key, frame in places.items()
    }
    dutch = town(**moved, settings={"crs": "EPSG:28992"})
    frames = {key: dutch.to_frame(key) for key in ("stations", "zones", "fleet")}
    assert load_scenario(None, **frames).fingerprint == dutch.fingerprint
    in_degrees = load_scenario(None, **frames, settings={"crs": "EPSG:4326"})
    assert (in_degrees.stations[0].x, in_degrees.stations[0].y) == pytest.approx((5.1, 52.08), 1e-2)


def test_a_call_list_comes_back_from_its_own_frame():
    calls = pd.DataFrame(
        {
            "received": pd.to_datetime(["2025-03-04 08:00:30", "2025-03-05 23:10:00"]),
            "zone": [3, 1],
            "priority": [1, 2],
            "time on scene": pd.to_timedelta([20.5, 31], "min"),
            "handover": [15, None],
            "response": [6.25, None],
        }
    )
    hospitals = pd.DataFrame({"id": ["H"], "x": [0], "y": [500]})
    scenario = town(call_list=calls, hospitals=hospitals)
    frame = scenario.to_frame("call_list")
    assert frame["time"].tolist() == calls["received"].tolist()
    assert frame["zone"].tolist() == ["3", "1"]
    assert frame["on_scene_minutes"].tolist() == [20.5, 31]
    assert town(call_list=frame, hospitals=hospitals).fingerprint == scenario.fingerprint


@pytest.fixture(scope="module")
def result():
    region = small_region(name="<script>North & South</script>")
    return run_study("table", region, method="mexcrp", calls=2000)


def test_a_results_frames_agree_with_its_json(result):
    figures = result.to_frame("figures").set_index("key")
    assert figures.loc["late_share", "value"] == result.data["simulated"]["late_share"]
    assert figures.loc["late_share", "today"] == result.data["today"]["late_share"]
    for level, posts in result.to_frame("posts").groupby("available_units"):
        assert (
            dict(zip(posts.station, posts.units, strict=True)) == result.data["levels"][str(level)]
        )
    by_unit = result.to_frame("by_unit")
    assert by_unit["moves_per_day"].sum() == pytest.approx(figures.loc["moves_per_day", "value"])
    assert by_unit.attrs["labels"]["km_per_day"] == "Km per day"
    assert result.to_frame("zones")["zone"].tolist() == [zone.id for zone in small_region().zones]


def test_an_unknown_key_names_the_known_ones(result):
    with pytest.raises(InputError, match=r'Did you mean "by_unit".*figures, posts'):
        result.to_frame("By unit")
    with pytest.raises(InputError, match='Did you mean "stations"'):
        small_region().to_frame("station")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_what_a_notebook_shows_is_short_and_names_stay_text(result):
    name = "<script>North & South</script>"
    scenario = small_region(name=name)
    for shown in (result, scenario, Project.of(scenario, result)):
        assert name in repr(shown)
        assert max(len(repr(shown)), len(str(shown))) < 800
    hostile = result.model_copy(update={"summary": name})
    for shown in (scenario, hostile):
        page = Page(shown._repr_html_())
        assert name in page.text
        assert "table" in page.tags
        assert "script" not in page.tags


def test_dir_shows_the_public_names():
    assert {"load_scenario", "list_studies", "run_study", "Result"} <= set(dir(ems_core))
    for package in (ems_core, ems_desktop):
        assert dir(package) == sorted(package.__all__)
        assert all(getattr(package, name).__name__ == name for name in dir(package))


def test_every_study_is_listed_with_settings_that_it_takes():
    listed = list_studies()
    assert [study.name for study in listed] == list(STUDIES)
    for study in listed:
        model = STUDIES[study.name].parameters
        assert model.parse({one.name: one.default for one in study.settings}) == model()
        assert "{" not in study.question + study.help + "".join(s.help for s in study.settings)
        assert all(one.name in Page(study._repr_html_()).text for one in study.settings)


def test_a_setting_has_its_type_bounds_and_choices():
    settings = {one.name: one for one in list_studies()[0].settings}
    assert settings["longest_move"].type == float | None
    assert (settings["longest_move"].unit, settings["longest_move"].low) == ("min", 0)
    assert "no limit" in settings["longest_move"].help
    assert "mexcrp" in settings["method"].choices

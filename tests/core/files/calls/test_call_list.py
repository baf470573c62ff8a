from datetime import date, datetime

import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.load import load_scenario
from ems_core.files.preview import guess_roles
from ems_core.files.project.file import open_project, save_project
from ems_core.results.project import Project
from ems_core.simulation.calls import randoms, recorded_stream
from ems_desktop.editor.rows import with_rows
from tests.core.files.samples import load, workbook

CALLS = """Call No,Received,Zone,Lat,Lon,Priority,Units,On scene (s),Transported,Handover,Response
1,14/03/2025 10:00,7,,,P1,2,600,yes,15,6:30
2,13/03/2025 23:30,,52.121,5.091,2,,,no,,
2,13/03/2025 23:30,,52.121,5.091,2,,,no,,
3,14/03/2025 11:00,Z3,52.05,5.2,,1,oops,yes,,4
4,,Z3,,,1,1,60,no,,4
5,later,Z3,,,1,1,60,no,,4
6,14/03/2025 12:00,,53.5,5.2,1,1,60,no,,4
7,14/03/2025 12:00,Z9,,,1,1,60,no,,4
8,14/03/2025 12:00,,0,0,1,1,60,no,,4
9,01/01/1900 00:00,Z3,,,1,1,60,no,,4
"""
HOSPITALS = "id,lat,lon\nH,52.05,5.1\n"


def test_rows_are_read_in_order_of_time_or_set_aside_by_reason(tmp_path):
    scenario = load(tmp_path, call_list=CALLS)
    calls = scenario.recorded
    assert calls.monday == date(2025, 3, 10)
    assert (calls.minutes / 60).tolist() == [95.5, 106, 107]
    assert [calls.zone_ids[zone] for zone in calls.zones] == ["12", "007", "Z3"]
    assert [(*calls.kind_names, None)[kind] for kind in calls.kinds] == ["2", "1", None]
    np.testing.assert_equal(
        [calls.units, calls.on_scene, calls.handover, calls.response],
        [[0, 2, 1], [np.nan, 10, np.nan], [-1, 15, np.inf], [np.nan, 6.5, 4]],
    )
    for words in (
        *("set aside 7 of 10 rows", "1 without a time (row 6)", "unreadable date or time (row 7)"),
        *("far from every zone (row 8)", "lacks (row 9)", "without a place (row 10)"),
        *("far from the rest (row 11)", "call's id (row 4)", "unusable (row 5)"),
    ):
        assert words in " ".join(scenario.notes)


def test_a_transport_without_a_handover_is_replayed_as_a_transport(tmp_path):
    settings = {"work.handover": '{distribution = "fixed", mean = 7}'}
    scenario = load(tmp_path, settings, call_list=CALLS, hospitals=HOSPITALS)
    assert recorded_stream(scenario, randoms(0)).requests["handover"].tolist() == [-1, 15, -1, 7]


def test_the_list_is_saved_and_follows_a_renamed_zone(tmp_path):
    scenario = load(tmp_path, call_list=CALLS)
    renamed, _ = with_rows(scenario, "zones", {0: scenario.zones[0].changed(id="new")}, [])
    save_project(Project({"a": scenario, "b": renamed}, "a", ()), tmp_path / "p.emsplan")
    opened = open_project(tmp_path / "p.emsplan").scenarios
    assert [s.fingerprint for s in opened.values()] == [scenario.fingerprint, renamed.fingerprint]
    assert recorded_stream(opened["b"], randoms(0)).requests["zone"].tolist() == [1, 0, 0, 2]
    (tmp_path / "other.csv").write_text("minute,zone\n5,12\n")
    other = load_scenario(tmp_path / "p.emsplan", call_list=tmp_path / "other.csv")
    assert other.recorded.minutes.tolist() == [5] and "set aside" not in " ".join(other.notes)


def test_a_workbook_with_dates_and_times_apart(tmp_path):
    times = [datetime(2025, 3, 4), datetime(2025, 3, 4, 14, 5)]
    rows = [[t.date(), t.time(), t.replace(minute=20).time(), "(52.01, 5.02)"] for t in times]
    path = workbook(tmp_path / "c.xlsx", Calls=[["Date", "Time", "On scene", "Location"], *rows])
    calls = load(tmp_path, call_list=path).recorded
    assert calls.minutes.tolist() == [1440, 1440 + 845]
    assert np.isnan(calls.on_scene).all()  # the time of arrival is no duration


def test_durations_with_their_units(tmp_path):
    calls = load(tmp_path, call_list="minute,zone,on scene\n1,12,10.5 min\n2,12,90 s\n").recorded
    assert calls.on_scene.tolist() == [10.5, 1.5]


def test_a_call_type_comes_before_a_priority(tmp_path):
    settings = {"demand.call_types": '[{name = "Fall", priority = 2}, {name = "Other"}]'}
    text = "minute,zone,priority,call type\n1,12,1,FALL\n2,12,1,Burn\n3,12,E,Burn\n"
    scenario = load(tmp_path, settings, call_list=text)
    calls = scenario.recorded
    assert [calls.kind_names[kind] for kind in calls.kinds] == ["Fall", "1", "E"]
    assert any('no call type or priority "E"' in note for note in scenario.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,zone\n03/04/2025 1:00,12\n", r'row 2, column "time": "03/04.*date_order'),
        ("date,zone\n2025-03-04,12\n", "no time of day"),
        ("time,lat,lon\n5,5.02,52.01\n", "swapped"),
        ("time,x,y\n5,150000,450000\n", "not degrees"),
        ("time,zone\n5,Q\n", "no call that can be replayed"),
        ("time,zone,response\n5,12,420\n", "very long"),
        ("time,priority\n5,1\n", "where the calls were"),
        ("time,zone\n", "no rows"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, call_list=text)


def test_a_call_list_is_told_from_zones_with_calls(tmp_path):
    (tmp_path / "export.csv").write_text(CALLS)
    (tmp_path / "calls by zone.csv").write_text("zone,lat,lon,calls\nA,52,5,3\n")
    roles = guess_roles(sorted(tmp_path.iterdir()), Progress())
    assert {role: spec.path.stem for role, spec in roles.items()} == {
        "calls": "export",
        "zones": "calls by zone",
    }


def test_san_francisco_has_its_known_number_of_incidents(tmp_path, real_data):
    (path,) = (real_data / "san_francisco").glob("calls*.csv")
    places = "id,lat,lon\nA,37.76,-122.44\n"
    calls = load(tmp_path, stations=places, zones=places, call_list=path).recorded
    assert (len(calls), calls.monday) == (5292, date(2020, 4, 6))
    assert np.isnan(calls.on_scene).all() and np.isnan(calls.handover).all()

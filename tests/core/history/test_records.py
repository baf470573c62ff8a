import csv
import hashlib
import json

import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.history.choices import RecordChoices
from ems_core.history.performance import Responses
from ems_core.history.records import read_records
from ems_core.studies.catalogue import run_study
from ems_desktop.cli import main
from tests.regions import small_region

UNITS = """Incident No,Unit,Priority,Received,Dispatched,On scene,Lat,Lon
1,E1,1,2025-03-14 23:58,2025-03-14 23:59,2025-03-15 00:06,52.1,5.1
1,M1,1,2025-03-14 23:58,2025-03-15 00:00,2025-03-15 00:03,52.1,5.1
1,M1,1,2025-03-14 23:58,2025-03-15 00:00,2025-03-15 00:03,52.1,5.1
2,=E1,2,2025-03-15 08:00,2025-03-15 08:01,,52.11,5.12
3,E1,1,2025-03-16 09:00,2025-03-16 09:01,2025-03-16 08:50,52.12,5.1
4,E1,2,,2025-03-16 10:01,2025-03-16 10:07,52.1,5.11
5,E1,2,2025-03-16 11:00,2025-03-16 11:02,2025-03-16 11:09,52.1,5.13
"""


@pytest.fixture
def read(tmp_path):
    def read(text, **settings):
        (tmp_path / "calls.csv").write_text(text)
        return read_records(RecordChoices(file=tmp_path / "calls.csv", **settings))

    return read


def minutes(records):
    return np.nan_to_num(records.incidents.response_minutes, nan=-1).round(6).tolist()


def test_units_are_gathered_and_rows_set_aside(read):
    records = read(UNITS)
    assert minutes(records) == [5, -1, -1, 9]
    assert records.incidents.units.tolist() == [2, 1, 1, 1]
    aside = {reason: lines.tolist() for reason, lines in records.aside.items()}
    assert aside == {
        "duplicate": [4],
        "no_arrival": [5],
        "times_out_of_order": [6],
        "no_call_time": [7],
    }


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"where": ["unit=e1"]}, [8, -1, 9]),
        ({"where": ["Unit=E1", "Unit=M1", "Priority!=2"]}, [5, -1]),
        ({"where": ["Unit<>M1", "incident_no<>2"]}, [8, -1, 9]),
        ({"clock_start": "dispatched"}, [4, -1, -1, 7]),
        ({"first_day": "2025-03-16", "last_day": "2025-03-16"}, [-1, 9]),
        ({"columns": {"received": "Dispatched"}, "last_day": "2025-03-14"}, [7]),
    ],
)
def test_settings(read, settings, expected):
    assert minutes(read(UNITS, **settings)) == expected


@pytest.mark.parametrize(
    ("text", "zone"),
    [
        ("Received,Arrived\n03/14/2025 11:58:00 PM,03/15/2025 12:04:00 AM", None),
        ("Received,Arrived\n14 Mar 2025 23:58,00:04", None),
        ("Date,Time,Arrived\n14.03.2025,2358,0004", None),
        ("Received,Arrived\n23:58,00:04", None),
        ("Received,Arrived\n1741996680000,1741997040000", None),
        ("Received,Arrived\n45730.5,45730.504166667", None),
        ("Received,Response time (s)\n2025-03-14 23:58,360", None),
        ("Received,Dispatched,Response time\n2025-03-14 23:58,23:59,0:06:00", None),
        ("Received,Arrived\n2025-03-09 01:58,2025-03-09 03:04", "America/Chicago"),
        ("Received,Arrived\n2025-11-02 01:58,2025-11-02 01:04", "America/Chicago"),
        ("Received,Arrived\n2025-11-02 01:58,2025-11-02 02:04", "America/Chicago"),
        ("Received,Arrived\n2025-03-30T01:58+01:00,2025-03-30T03:04+02:00", None),
    ],
)
def test_spellings_of_six_minutes(read, text, zone):
    assert minutes(read(text, time_zone=zone)) == [6]


def test_a_clock_change_without_a_zone_is_set_aside(read):
    records = read(
        "Received,Arrived\n2025-03-09 01:58,2025-03-09 03:04\n2025-11-02 01:58,2025-11-02 01:04"
    )
    assert records.aside["clock_change"].tolist() == [2, 3]


def test_day_and_month_are_never_guessed(read):
    text = "Received,Arrived\n03/04/2025 23:58,04/04/2025 00:04"
    with pytest.raises(InputError, match=r"3 April 2025 or 4 March 2025.*--date-order"):
        read(text)
    assert minutes(read(text, date_order="day-first")) == [6]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"where": ["Priorty=1"]}, 'Did you mean "Priority"'),
        ({"where": ["Priority=9"]}, 'No row has "9"'),
        ({"first_day": "2026-01-01"}, "run from 2025-03-14 to 2025-03-16"),
        ({"clock_start": "en-route"}, "--columns en_route="),
    ],
)
def test_refusals_name_the_remedy(read, settings, words):
    with pytest.raises(InputError, match=words):
        read(UNITS, **settings)


def test_filters_take_signs_and_quotes_as_they_stand_and_null_as_empty(read):
    text = UNITS.replace("Priority", "Age>").replace("M1", "'M1'").replace("=E1", "NULL")
    assert minutes(read(text, where=["Age>=1", "Unit='M1'"])) == [5]
    assert minutes(read(text, where=["Unit="])) == [-1]


def test_percentiles_by_group_match_numpy():
    random = np.random.default_rng(1)
    times, groups = random.gamma(3, 2, 200), random.choice([-1, 1, 2, 4], 200)
    summary = Responses(times, (times > 8) * 1.0).by(groups, 6)
    assert np.isnan(summary.p90[[0, 3, 5]]).all()
    for group in (1, 2, 4):
        own = times[groups == group]
        assert summary.p90[group] == pytest.approx(np.percentile(own, 90))
        assert summary.late[group] == pytest.approx((own > 8).mean())


def test_the_command_needs_no_scenario(tmp_path, capsys):
    (path := tmp_path / "calls.csv").write_text(UNITS)
    assert main(["history", str(path), "--json", "--set-aside", str(tmp_path / "aside.csv")]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["rows"], answer["responded"], answer["median_response_minutes"]) == (7, 2, 7)
    assert answer["provenance"]["files"] == {
        path.name: hashlib.sha256(path.read_bytes()).hexdigest()
    }
    rows = list(csv.reader((tmp_path / "aside.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == 5 and rows[2][:4] == ["5", "No arrival", "2", "'=E1"]
    assert main(["history", str(path), "-o", str(path)]) == 2
    assert path.read_text() == UNITS


def test_a_scenario_gives_zones_and_a_target(tmp_path):
    region = small_region()
    zone, target = region.zones[1].id, region.target_minutes[1]
    rows = [f"2025-03-14 0{n}:00,{zone},{target + n - 3}" for n in range(5)]
    (path := tmp_path / "calls.csv").write_text("\n".join(["Received,Zone,Response (min)", *rows]))
    layers = {one.title: one.values for one in run_study("history", region, file=path).layers}
    assert layers["Incidents"][:2] == (0, 5)
    assert layers["Calls reached late"][:2] == (None, 0.2)


def test_san_francisco(real_data, capsys):
    def run(*flags):
        path = next((real_data / "san_francisco").glob("calls*.csv"))
        assert main(["history", str(path), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    whole = run()
    assert (whole["rows"], whole["incidents"], whole["dropped"]) == (
        10_410,
        5292,
        {"no_arrival": 1716},
    )
    engines = run("--where", "Final Priority=3", "--where", "Unit Type=ENGINE")
    assert engines["responded"] == 2285
    assert engines["median_response_minutes"] == pytest.approx(5.75, abs=0.005)
    assert engines["p90_response_minutes"] == pytest.approx(9.47, abs=0.005)

import re

import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.travel.legs import legs_of, station_minutes
from tests.core.files.samples import MINUTES, WIDE, load, workbook

PAIRS = [
    (s, z, MINUTES[i][j]) for i, s in enumerate("AB") for j, z in enumerate(["007", "12", "Z3"])
]


def long(header, row):
    return header + "\n" + "\n".join(row(*pair) for pair in reversed(PAIRS))


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        "Drive times\n\n,Z3,7,12,Total\nSüd,11.5,14,3,28.5\nNord,18,2.5,17,37.5\n",
        "zone,A,B\n007,2.5,14\n12,17,3\nZ3,18,11.5\n",
        WIDE.removeprefix("from,"),
        "id,name,007,12,Z3\nA,Nord,2:30,17:00,18:00\nB,Süd,0:14:00,3:00,11:30\n",
        long("origin_id,destination_id,km,seconds", lambda s, z, t: f"{s},{z},1,{t * 60}"),
        long("from,to,time", lambda s, z, t: f"{s},{z},{t * 60}"),
        long("Zone;Station;Minutes", lambda s, z, t: f"{z};{s};{t}".replace(".", ",")),
        long("a,b,c", lambda s, z, t: f"{s},{z},{t}"),
        long("", lambda s, z, t: f"{s},{z},{t}"),
        long("from,to,time (h)", lambda s, z, t: f"{s},{z},{t / 60}"),
    ],
)
def test_every_layout_gives_the_same_times(tmp_path, text):
    scenario = load(tmp_path, travel_times=text)
    assert station_minutes(scenario) == pytest.approx(np.array(MINUTES))
    assert any("times are in" in note and "km/h" in note for note in scenario.notes)


def test_a_matrix_in_a_workbook(tmp_path):
    rows = [[None, "007", 12.0, "Z3"], ["A", *MINUTES[0]], ["B", *MINUTES[1]]]
    path = workbook(tmp_path / "t.xlsx", About="Made by a router", Sheet2=rows)
    assert station_minutes(load(tmp_path, travel_times=path)).tolist() == MINUTES


def test_missing_pairs_are_unreachable_and_reported(tmp_path):
    scenario = load(tmp_path, travel_times="from,to,min\nA,007,2.5\nA,12,\nB,12,3\n")
    assert station_minutes(scenario).tolist() == [[2.5, np.inf, np.inf], [np.inf, 3, np.inf]]
    assert any("4 of 6 pairs" in note for note in scenario.notes)


def test_placeholders_for_no_route(tmp_path):
    assert station_minutes(load(tmp_path, travel_times=WIDE.replace("17", "99999")))[0, 1] == np.inf


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_file_of_many_blocks_keeps_its_row_numbers(tmp_path, quote):
    minutes = np.random.default_rng(0).integers(1, 4000, (2, 6000)) / 100
    files = {"stations": "id\nA\nB\n", "zones": "id\n" + "\n".join(f"Z{n}" for n in range(6000))}
    rows = [f"{'AB'[i]},{quote}Z{j}{quote},{t}" for (i, j), t in np.ndenumerate(minutes)]
    rows.insert(7000, "")
    text = "\r\n".join(["Title", "from,to,min", *rows, "Total,,1"])
    assert (station_minutes(load(tmp_path, travel_times=text, **files)) == minutes).all()
    with pytest.raises(InputError, match='row 12004, column "min"'):
        load(tmp_path, travel_times=text.replace("Total,,1", "A,Q,?"), **files)


def test_zone_to_zone_is_directed_and_serves_stations(tmp_path):
    text = ",007,12,Z3\n007,,15,16\n12,14,0,12\nZ3,17,11,0\n"
    assert station_minutes(load(tmp_path, travel_times=text)).tolist() == [[0, 15, 16], [14, 0, 12]]
    turned = load(tmp_path, {"travel.origins": "columns"}, travel_times=text, stations="base\nZ3\n")
    assert station_minutes(turned).tolist() == [[16, 12, 0]]


def test_one_file_can_hold_every_kind_of_leg(tmp_path):
    text = ",007,12,Z3,A,B\nA,2.5,17,18,0,15\nB,14,3,11.5,16,0\n"
    scenario = load(tmp_path, travel_times=text)
    assert station_minutes(scenario).tolist() == MINUTES
    assert legs_of(scenario, "stations", "stations").minutes.tolist() == [[0, 15], [16, 0]]


def test_stations_numbered_like_the_zones_are_not_taken_for_them(tmp_path):
    files = {"stations": "id\n1\n2\n", "zones": "id\n1\n2\n3\n"}
    scenario = load(tmp_path, travel_times=",1,2,3\n1,9,2,4\n2,3,8,1\n", **files)
    assert station_minutes(scenario).tolist() == [[9, 2, 4], [3, 8, 1]]
    assert [station.zone for station in scenario.stations] == ["", ""]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIDE.replace("17", "-1"), 'row 2, column "12": "-1" is negative'),
        (WIDE.replace("11.5", "far"), 'row 3, column "Z3": "far" is not a time'),
        (WIDE + "A,1,2,3\n", "duplicate of row 2"),
        ("from,to,min\nA,12,3\nB,12,4\nA,12,5\n", 'row 4, column "min": the pair from'),
        ("2.5,17,18\n14,3,11.5\n", "joined by id"),
        (WIDE.replace("007,12", "X,Y"), "lacks 2 of the 3 zones"),
        (long("from,to,minutes", lambda s, z, t: f"{s},{z},{t * 60}"), "km/h"),
        (long("from,to,km", lambda s, z, t: f"{s},{z},{t}"), "Distances cannot"),
        ("from,to,min\n" + "".join(f"{n},{n},1\n" for n in range(12_000)), "the limit is"),
    ],
    ids=range(9),
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=f"travel_times.csv.*{re.escape(message)}"):
        load(tmp_path, travel_times=text)

"""However a table was saved, it reads the same; and what is wrong is named with its place."""

import re
from datetime import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ems_core.base.errors import Cancelled, InputError
from ems_core.files.load import load_scenario
from ems_core.files.tables.numbers import Numbers
from tests.core.files.samples import TEXTS, load, workbook
from tests.stand_ins import cancelled_when

ZONES, STATIONS = TEXTS["zones"], TEXTS["stations"]
EUROPEAN = ZONES.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "text",
    [
        EUROPEAN,
        EUROPEAN.replace("1200", "1.200"),
        EUROPEAN.replace("1200", "1\xa0200"),
        ZONES.replace("1200", '"1,200"'),
        ZONES.replace(",", "\t").encode("utf-16"),
        ZONES.encode("utf-16-be"),
        ZONES.replace("\n", "\r"),
        "sep=|\n" + ZONES.replace(",", "|"),
        "Zones, with calls\nMade in May, by us\n\n" + EUROPEAN + ";;;\nTotaal;;;1232,5\n",
        ZONES + ",,,1232.5\n\nSource: the census\n",
        ZONES.replace("\n12,", "\nid,lat,lon,calls\n12.0,"),
        ZONES.replace("id,lat,lon,calls", " Zone ID , LATITUDE,Long.,Calls 2024\n,deg,deg,(n)"),
        "".join(f",{line},\n" for line in ZONES.splitlines()),
        ZONES.replace("007", '"=""007"""'),
    ],
)
def test_zones_read_the_same(tmp_path, text):
    assert load(tmp_path, zones=text).zones == load(tmp_path).zones


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Süd"),
        ("utf-8-sig", "Łódź"),
        ("cp1251", "Центральная пожарная часть"),
        ("cp1250", "Straż Pożarna Łódź Śródmieście"),
    ],
)
def test_encodings(tmp_path, encoding, name):
    text = STATIONS.replace("Süd", name).encode(encoding)
    assert load(tmp_path, stations=text).stations[1].name == name


@given(st.lists(st.integers(0, 10**9), min_size=1), st.sampled_from([",.", ".,", " ,", "'."]))
def test_written_numbers_come_back(cents, marks):
    cells = [f"{c / 100:,.2f}".translate(str.maketrans(",.", marks)) for c in cents]
    assert Numbers("zones", None, None, ";").read(cells).tolist() == [c / 100 for c in cents]


def test_a_number_with_two_readings_needs_evidence_or_a_setting(tmp_path):
    zones = "id;x;y;calls\nP;1000;1000;1.200\nQ;5000;2000;{}\n"
    files = {"stations": "id\nP\n", "zones": zones.format(3)}
    with pytest.raises(InputError, match=r'row 2, column "calls".*1200.*decimal'):
        load(tmp_path, **files)
    assert load(tmp_path, {"reading.zones.decimal": "."}, **files).zones[0].demand == 1.2
    evident = load(tmp_path, **files | {"zones": zones.format(850)})
    assert evident.zones[0].demand == 1200
    assert any("read as 1200" in note for note in evident.notes)


def test_a_workbook_with_an_offset_table_and_times(tmp_path):
    rows = [[], [None, "Our stations"], [None, "Station", "Lat", "Lon", "Turnout", "Crew"]]
    rows += [
        [None, 3812.0, 52, 5, time(0, 1, 30), "Career"],
        [None, "007", 52.1, 5.1, 4.125, "Vol"],
    ]
    path = workbook(tmp_path / "all.xlsx", Notes="Hello", Zones=ZONES, Blad1=rows)
    found = load(tmp_path, {"reading.stations.sheet": "blad1"}, stations=path, zones=path).stations
    assert [(s.id, s.turnout_minutes, s.volunteer) for s in found] == [
        ("3812", 1.5, False),
        ("007", 4.125, True),
    ]
    rows[4][4] = "soon"
    with pytest.raises(InputError, match='row 5, column "Turnout"'):
        load(tmp_path, stations=workbook(tmp_path / "bad.xlsx", Blad1=rows))


def test_two_fitting_sheets_are_a_question(tmp_path):
    path = workbook(tmp_path / "s.xlsx", Now=STATIONS, Planned=STATIONS)
    with pytest.raises(InputError, match="Now and Planned"):
        load(tmp_path, stations=path)


def test_a_bare_list_keeps_its_first_station(tmp_path):
    zones = "id,lat,lon\nNoord,52.1,5.1\nZuid,52.0,5.1\n"
    assert len(load(tmp_path, zones=zones, stations="Noord\nZuid\n").stations) == 2


def test_station_details(tmp_path):
    text = (
        "Post,Location,Bays,Turnout (s),Professional,Ambulances\n"
        'A,"(52.0, 5.0)",2,90,x,2\n\'=B,POINT (5.1 52.1),,4:30,,1\n'
    )
    scenario = load(tmp_path, units=None, stations=text)
    assert [(s.id, s.x, s.capacity, s.turnout_minutes, s.volunteer) for s in scenario.stations] == [
        ("A", 5.0, 2, 1.5, False),
        ("=B", 5.1, None, 4.5, True),
    ]
    assert [unit.station for unit in scenario.fleet] == ["A", "A", "=B"]


@pytest.mark.parametrize(
    "text",
    [
        "call sign,home\nM1,A\nM2,süd\nM3,B\n",
        "station;number of units\nNord;1\nB;2\nTotal;3\n",
        "base\nA\nB\nB\n",
    ],
)
def test_fleets(tmp_path, text):
    assert [u.station for u in load(tmp_path, units=None, fleet=text).fleet] == ["A", "B", "B"]


def test_degrees_join_a_projected_scenario(tmp_path):
    zones = "id,x,y\nP,155000,463000\nQ,150000,460000\n"
    stations = 'id,lat,lon\nA,"52°09\'18.62""N",5.38720621 E\n'  # the origin of the Dutch grid
    with pytest.raises(InputError, match="is in degrees, but"):
        load(tmp_path, zones=zones, stations=stations)
    found = load(tmp_path, {"crs": "EPSG:28992"}, zones=zones, stations=stations).stations[0]
    assert (found.x, found.y) == pytest.approx((155_000, 463_000), abs=2)


@pytest.mark.parametrize(
    ("role", "text", "message"),
    [
        ("zones", ZONES.replace("Z3", "12"), 'row 4, column "id": "12" is a duplicate'),
        (
            "zones",
            "Title\n\n" + ZONES.replace(",30", ",-30"),
            'row 6, column "calls": "-30" is neg',
        ),
        ("zones", ZONES.replace("2.5", "2,5"), "row 3: it has 5 cells"),
        ("zones", ZONES.replace("52.05,5.2", "0,0"), 'row 4, column "lon": "Z3" lies at (0, 0)'),
        ("zones", ZONES.replace("52.05,5.2", "5.2,52.05"), "swapped"),
        ("zones", ZONES.replace("calls", "n2024"), "which column is the demand"),
        ("zones", ZONES.replace("\n12", '\n"12'), "row 3: a quotation mark"),
        ("zones", "", "is empty"),
        ("zones", b"PK\x03\x04broken", "damaged"),
        ("zones", bytes(range(256)), "not a table"),
        ("stations", STATIONS.replace("lat,lon", "lon,lat"), "swapped"),
        ("stations", "id,x,y\nA,53.5,-113.5\n", 'row 2, column "y"'),
        ("stations", "id,lat,lon,capacity\nA,52,5,1.5\n", "not a whole number"),
        ("stations", "id,lat,lon,turnout\nA,52,5,90\n", "(seconds)"),
        ("stations", "id\n" + "".join(f"S{n}\n" for n in range(1001)), "more than 1,000 stations"),
        ("stations", "id\n" + "".join(f"S{n}\n" for n in range(1002)), "more than 1,000 stations"),
        ("fleet", "unit,station\n1,Nort\n", 'row 2, column "station": "Nort" is not one of'),
    ],
)
def test_refusals_name_the_place(tmp_path, role, text, message):
    with pytest.raises(InputError, match=f"{role}.csv.*{re.escape(message)}"):
        load(tmp_path, **{role: text})


def test_cancel(tmp_path):
    load(tmp_path)
    progress = cancelled_when()
    files = {role: tmp_path / f"{role}.csv" for role in TEXTS}
    with pytest.raises(Cancelled):
        load_scenario(None, units=1, progress=progress, **files)


@pytest.mark.parametrize(
    ("name", "count", "centre"),
    [("calgary_ems.xlsx", 28, "51.05,-114.07"), ("toronto_utm.csv", 84, "43.7,-79.4")],
)
def test_open_data_as_found(tmp_path, real_data, name, count, centre):
    path = real_data / "station_files" / name
    assert len(load(tmp_path, stations=path, zones=f"id,lat,lon\nZ,{centre}\n").stations) == count

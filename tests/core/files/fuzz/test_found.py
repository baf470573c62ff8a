"""One case of each kind of failure that fuzzing has found."""

import pytest
import shapely

from ems_core import InputError, load_scenario, run_study
from tests.core.files.fuzz import samples
from tests.core.files.fuzz.oracle import judge

FILES = [
    ("stations:sites.geojson", b'"features": [', b'"features": true, "a": [', "not a list"),
    ("stations:sites.geojson", b"5.04", b"9" * 400, "row 2: its shape is not valid"),
    ("stations:sites.geojson", b'{"id": 2}', b"[[1.5, 2]]", "row 2: its shape is not valid"),
    ("stations:sites.geojson", b'"S1"', b'"\\ud800"', None),
    ("zones:zones.geojson", b"52.01", b"NaN", "row 1"),
    ("boundary:zones.geojson", b"52.01", b"1e308", "row 1: its shape has an impossible"),
    ("zones:zones.kml", b"UTF-8", b"UTF-9", "is damaged"),
    ("zones:outlines.csv", b"52.01", b"1e308", "row 2"),
    ("zones:zones.csv", b"900", b"1e29", '"Calls per year" adds up to'),
    ("zones:zones.csv", b"id,", b"\n" * 70 + b"id,", "no table in its first 60 rows"),
    ("hospitals:warehouses.csv", b"5.01", b"1e308", "row 2"),
    ("grid:calls.csv", b"52.0,", b"-1.7e308,", None),
    ("grid:calls.csv", b"5.02,52.0,", b"5.02,1e29,", None),
    ("travel_times:osrm.json", b"5.04", b"1e308", "impossible position among its sources"),
    ("rides:gps.csv", b"52.0,", b"-1.7e308,", None),
    ("travel_times:wide.csv", b"S1,60", b"S1," + b"9" * 400 + b":00", None),
    ("travel_times:wide.csv", b"S1,60,240", b"S1,60,1e-320", None),
    ("roads:lines.csv", b"LINESTRING (5 52,", b"CIRCULARSTRING (5 52, 5 53,", None),
    ("roads:lines.csv", b"(5 52,", b"(1e308 52,", None),
    ("roads:roads.pbf", b"maxspeed", b"maxs\0eed", "zero byte"),  # it ended the process
    ("settings:town.toml", b"= 12", b"= " + b"9" * 5000, "cannot be read"),
    ("settings:town.toml", b"zones.csv", b"~zones.csv", "~zones.csv does not exist"),
    ("settings:town.toml", b"zones.csv", b"zones\\u0000.csv", "does not exist"),
    ("policy:learned.json", b'"missed": 1.0', b'"missed": NaN', "damaged policy"),
    ("resume:learned.json", b"[[0.5, ", b"[[", "memory does not fit"),
    ("resume:learned.json", b'"spread": [[1.0', b'"spread": [[-1.0', "memory does not fit"),
]


@pytest.mark.parametrize(("name", "old", "new", "says"), FILES, ids=[one[0] for one in FILES])
def test_a_spoilt_file(readers, name, old, new, says):
    valid = readers.folder / name.partition(":")[2]
    assert old in valid.read_bytes()
    (path := valid.with_stem("spoilt")).write_bytes(valid.read_bytes().replace(old, new, 1))
    refusal = judge(readers.files[name], path)
    assert says in refusal if says else refusal is None


def test_gdal_keeps_its_remarks_to_itself(readers, capfd):
    path = readers.folder / "spoilt.gpkg"
    ring = shapely.to_wkb(samples.SQUARES[0])
    data = (readers.folder / "zones.gpkg").read_bytes()
    assert ring in data
    path.write_bytes(data.replace(ring, ring[:-8] + b"\xff" * 8))
    assert "row" in judge(readers.files["zones:zones.gpkg"], path)
    assert not capfd.readouterr().err


def test_spoilt_texts(readers):
    assert judge(readers.texts["paste:zones"][1], "") is not None
    assert "is not a policy" in judge(readers.texts["--plan"][1], "~nobody")
    assert "speed_kmh" in judge(readers.set_any, "travel.speed_kmh=" + "[" * 3000)


def test_a_message_does_not_quote_half_a_file():
    message = str(InputError(f'a.csv, row 2: "{"many words, " * 9999}" is not a "number".'))
    assert len(message) < 200
    assert message.startswith('a.csv, row 2: "many words')
    assert message.endswith('" is not a "number".')


def test_check_names_numbers_that_would_overflow(readers):
    town = load_scenario(readers.folder / "town.toml", settings={"work.on_scene.mean": 1e308})
    town = town.changed(zones=[town.zones[0].changed(x=1e308), *town.zones[1:]])
    setting, zone = run_study("check", town).data["errors"]
    assert "work.on_scene.mean is 1e+308" in setting
    assert "Z1" in zone

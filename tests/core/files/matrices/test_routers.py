"""Generated answers in each program's layout, and the recorded ones."""

import csv
import json

import numpy as np
import pyproj
import pytest

from ems_core import load_scenario
from ems_core.base.errors import InputError
from ems_core.checks import find_problems
from ems_core.travel.given import given_minutes

# Stations and zones share ids, and some names hold ArcGIS's own separator.
STATIONS = [(5.00, 52.00), (5.10, 52.10)]
ZONES = [(5.004, 52.003), (5.12, 52.09), (5.05, 52.14), (5.17, 52.01)]
NAMES = ["Post - North", "South"], ["Z - a", "Z - b", "c", "d"]
SECONDS = [[66, 1020, 1260, 900], [1080, 180, 450, None]]
MINUTES = np.array([[1.1, 17, 21, 15], [18, 3, 7.5, np.inf]])
PAIRS = [(i, j, t) for i, row in enumerate(SECONDS) for j, t in enumerate(row)]


def load(folder, times, stations=STATIONS, zones=ZONES, head="lon,lat", **settings):
    for kind, points, names in (("stations", stations, NAMES[0]), ("zones", zones, NAMES[1])):
        names = [*names, *map("n{}".format, range(len(points)))]
        rows = [f"{n + 1},{names[n]},{x},{y}" for n, (x, y) in enumerate(points)]
        (folder / f"{kind}.csv").write_text("\n".join([f"id,name,{head}", *rows]))
    if isinstance(times, dict | list | str):
        (folder / "times").write_text(times if isinstance(times, str) else json.dumps(times))
        times = folder / "times"
    settings = {k if k == "crs" else f"travel.{k}": v for k, v in settings.items()}
    files = {kind: folder / f"{kind}.csv" for kind in ("stations", "zones")}
    return load_scenario(None, **files, travel_times=times, units=2, settings=settings)


def responses(scenario):
    return given_minutes(scenario, "stations", "zones")


def osrm(rows=(1, 0), columns=(2, 0, 3, 1)):
    def points(places, order):
        return [{"location": [places[n][0] + 3e-4, places[n][1]], "distance": 20.5} for n in order]

    return {
        "code": "Ok",
        "durations": [[SECONDS[i][j] for j in columns] for i in rows],
        "sources": points(STATIONS, rows),
        "destinations": points(ZONES, columns),
    }


def arcgis(header, row):
    return "\n".join([header, *(row(i, j, t / 60) for i, j, t in reversed(PAIRS) if t)])


def qneat(scale=1):
    rows = [
        f"{i + 1};{j + 1};" + (f"5;{t * scale - 9};4;{t * scale}" if t else "NULL;NULL;NULL;NULL")
        for i, j, t in PAIRS
    ]
    return "\n".join(
        ["origin_id;destination_id;entry_cost;network_cost;exit_cost;total_cost", *rows]
    )


CONCISE = {"sources_to_targets": {"durations": SECONDS}, "units": "kilometers"}
LINES = arcgis(
    "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_TravelTime,Total_Kilometers",
    lambda i, j, t: f"1,{NAMES[0][i]} - {NAMES[1][j]},{2 - i},{4 - j},1,{t},9",
)
NUMBERED = arcgis("OriginOID,DestinationOID,Total_Time", lambda i, j, t: f"{i + 1},{j + 1},{t}")
FORMATS = {
    "osrm": osrm(),
    "list of answers": [osrm([0]), osrm([1], [0, 1]), osrm([1], [1, 2, 3])],
    "an answer a line": f"{json.dumps(osrm([0]))}\n{json.dumps(osrm([1]))}\n",
    "openrouteservice": {
        "durations": SECONDS,
        "sources": [{"location": point} for point in STATIONS],
        "destinations": [None] * 4,
        "metadata": {
            "query": {
                "locations": ZONES + STATIONS,
                "sources": ["4", "5"],
                "destinations": [0, 1, 2, 3],
            }
        },
    },
    "valhalla": {
        "sources": [{"lon": x, "lat": y} for x, y in STATIONS],
        "targets": [{"lon": x, "lat": y} for x, y in ZONES],
        "sources_to_targets": [
            [{"from_index": i, "to_index": j, "time": t} for j, t in enumerate(row)]
            for i, row in enumerate(SECONDS)
        ],
    },
    "arcgis": LINES,
    "arcgis, retyped": LINES.replace("nID", "n ID").replace("South - ", "South\xa0– "),
    "arcgis with two names": arcgis(
        "OriginOID,DestinationOID,Total_Distance,Total_Time,OriginName,DestinationName",
        lambda i, j, t: f"{2 - i},{4 - j},9,{t},{NAMES[0][i]},{NAMES[1][j]}",
    ),
    "qneat3": qneat(),
    "r5py": "from_id,to_id,travel_time_p25,travel_time_p50\n"
    + "\n".join(f"{i + 1},{j + 1},1,{t / 60 if t else ''}" for i, j, t in PAIRS),
}


@pytest.mark.parametrize("name", FORMATS)
def test_every_program_gives_the_same_times(tmp_path, name):
    scenario = load(tmp_path, FORMATS[name])
    assert responses(scenario) == pytest.approx(MINUTES)
    assert [(m.origin_kind, m.destination_kind) for m in scenario.matrices] == [
        ("stations", "zones")
    ]


@pytest.mark.parametrize("times", [CONCISE, NUMBERED])
def test_position_only_when_the_planner_says_so(tmp_path, times):
    with pytest.raises(InputError, match='join = "position"'):
        load(tmp_path, times)
    assert responses(load(tmp_path, times, join="position")) == pytest.approx(MINUTES)
    with pytest.raises(InputError, match=r"2 by 4.*3 zones"):
        load(tmp_path, times, zones=ZONES[:3], join="position")


def test_projected_places(tmp_path):
    convert = pyproj.Transformer.from_crs(4326, 28992, always_xy=True).transform
    places = [[convert(*point) for point in points] for points in (STATIONS, ZONES)]
    assert responses(load(tmp_path, osrm(), *places, "x,y", crs="EPSG:28992")) == pytest.approx(
        MINUTES
    )
    with pytest.raises(InputError, match="coordinate system is not known"):
        load(tmp_path, osrm(), *places, "x,y")


def test_one_square_of_stations_and_zones(tmp_path):
    points = [{"location": point} for point in ZONES + STATIONS]
    seconds = (600 + np.arange(36).reshape(6, 6)) * (1 - np.eye(6))
    scenario = load(
        tmp_path, {"durations": seconds.tolist(), "sources": points, "destinations": points}
    )
    assert responses(scenario) == pytest.approx(seconds[4:, :4] / 60)
    assert given_minutes(scenario, "zones", "stations") == pytest.approx(seconds[:4, 4:] / 60)


def test_several_files(tmp_path):
    for number, columns in ((2, [0, 1]), (10, [2, 3])):
        (tmp_path / f"p{number}.json").write_text(json.dumps(osrm([0, 1], columns)))
        rows = [f"{i + 1},{j + 1},{t or ''}" for i, j, t in PAIRS if j in columns]
        (tmp_path / f"p{number}.csv").write_text("\n".join(["from,to,seconds", *rows]))
    for name, more in (("p*.json", {}), ("p*.json", {"join": "position"}), ("p*.csv", {})):
        assert responses(load(tmp_path, tmp_path / name, **more)) == pytest.approx(MINUTES)
    (tmp_path / "p3.json").write_text(json.dumps(osrm([0], [1]) | {"durations": [[5]]}))
    with pytest.raises(InputError, match=r"p3\.json.*differs"):
        load(tmp_path, tmp_path / "p*.json")


def test_far_ambiguous_and_absent_places_are_reported(tmp_path):
    zones = [*ZONES[:2], (5.05, 52.148), ZONES[3], (5.1701, 52.0101)]
    scenario = load(tmp_path, osrm(), [*STATIONS, (5.11, 52.10)], zones)
    notes = " ".join(scenario.notes)
    assert '"3" (0.9 km)' in notes and "ambiguous for 2 zones" in notes
    assert "lack 1 station" in notes and np.isnan(responses(scenario)[2]).all()


@pytest.mark.parametrize(
    ("times", "words"),
    [
        ({"code": "TooBig", "message": "Too many table coordinates"}, "Too many table"),
        ({"code": "Ok", "distances": [[1]]}, "no durations"),
        (json.dumps(osrm())[:-20], "not valid JSON"),
        (osrm() | {"durations": [[1, 2, 3, 4], [1]]}, "row 2 has 1 time"),
        (osrm() | {"durations": [[1, 2, 3, -4]] * 2}, "negative"),
        (osrm() | {"sources": [{"location": [52, 5]}] * 2}, "order it expects"),
        (osrm() | {"sources": 3}, "not laid out"),
        (osrm(columns=[0]), "lacks 3 of the 4 zones"),
        (qneat(15), "probably metres"),
        (LINES.replace("TravelTime", "Length"), "Distances cannot"),
    ],
)
def test_refusals_name_the_cause(tmp_path, times, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, times)


@pytest.mark.parametrize("name", ["osrm_table_rect", "osrm_table_square", "valhalla_matrix"])
def test_recorded_answers(tmp_path, real_data, name):
    path = real_data / "matrices" / f"{name}.json"
    tree = json.loads(path.read_text())
    if "durations" in tree:
        seconds = tree["durations"]
        sides = [[p["location"] for p in tree[key]] for key in ("sources", "destinations")]
    else:
        seconds = [[cell["time"] for cell in row] for row in tree["sources_to_targets"]]
        sides = [[(p["lon"], p["lat"]) for p in tree[key][0]] for key in ("sources", "targets")]
    scenario = load(tmp_path, path, sides[0][::-1], sides[1][::-1])
    expected = np.nan_to_num(np.array(seconds, dtype=float), nan=np.inf)[::-1, ::-1] / 60
    assert responses(scenario) == pytest.approx(expected)
    assert not [p for p in find_problems(scenario) if "implausible" in p.message]


def test_recorded_r5py(tmp_path, real_data):
    path = real_data / "matrices" / "r5py_car.csv"
    pairs = {
        (a, b): float(t or "inf") for a, b, t in list(csv.reader(path.read_text().splitlines()))[1:]
    }
    ids = sorted({b for _, b in pairs})
    (tmp_path / "z.csv").write_text("zone,calls\n" + "\n".join(f"{id},1" for id in ids))
    (tmp_path / "s.csv").write_text("station,zone\nA,10\nB,45")
    scenario = load_scenario(
        None, stations=tmp_path / "s.csv", zones=tmp_path / "z.csv", travel_times=path, units=2
    )
    assert responses(scenario).tolist() == [[pairs[a, b] for b in ids] for a in ("10", "45")]
    assert any("minutes, as r5py writes" in note for note in scenario.notes)

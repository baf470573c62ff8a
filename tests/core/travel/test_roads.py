"""Routing, against hand-made networks, Floyd-Warshall and Edmonton's published times."""

import gzip
import json

import numpy as np
import osmium
import pytest
import shapely
from scipy.spatial import KDTree

import ems_core
from ems_core import Cancelled, InputError, Progress, Project, load_scenario, route, run_study
from ems_core.checks import find_problems
from ems_core.scenario import Scenario, Station, Zone
from ems_core.scenario.roads import RoadNetwork
from ems_core.travel.layout import coordinates, layout_of
from ems_core.travel.legs import estimate_notes, legs_of, station_minutes
from ems_core.travel.roads import router_of
from ems_core.travel.router import Router
from ems_desktop.cli import main
from tests.stand_ins import cancelled_when


def town(folder, roads, zones, **more):
    """Plain metres, with a station at the origin. At 60 km/h a kilometre is a minute."""
    (folder / "s.csv").write_text("id,x,y\nS,0,0\n")
    rows = "".join(f"Z{n},{x},{y}\n" for n, (x, y) in enumerate(zones))
    (folder / "z.csv").write_text("id,x,y\n" + rows)
    lines = "".join(f'{kind},{way},"LINESTRING ({line})"\n' for kind, way, line in roads)
    (folder / "r.csv").write_text("class,oneway,wkt\n" + lines)
    files = {"stations": folder / "s.csv", "zones": folder / "z.csv", "roads": folder / "r.csv"}
    settings = {"travel.roads.local_kmh": 60, "travel.roads.off_road_kmh": 30}
    return load_scenario(None, **files, units=1, settings=settings, **more)


RING = [("local", "yes", "0 0, 4000 0, 4000 3000"), ("local", "TF", "0 0, 0 3000, 4000 3000")]


def test_one_way_streets_are_driven_round(tmp_path):
    scenario = town(tmp_path, RING, [(1000, -100), (3000, 0), (0, 1000)])
    assert station_minutes(scenario)[0] == pytest.approx([1.2, 3, 13])
    assert legs_of(scenario, "zones", "stations").minutes[:, 0] == pytest.approx([13.2, 11, 1])
    back = route(scenario, "Z1", "Z0")
    assert (back.minutes, back.km) == pytest.approx((12.2, 12.1))
    assert back.edges == (0, 1, 0)
    assert shapely.LineString(back.line).length == pytest.approx(12_100)
    assert not any("estimated" in n or "straight" in n for n in estimate_notes(scenario))
    assert not any("straight" in note for note in scenario.notes)


def test_lines_meet_midway_but_nobody_joins_a_motorway_or_an_island(tmp_path):
    roads = [
        ("local", "", "0 0, 4000 0"),
        ("local", "", "1000 0.4, 1000 2000"),
        ("local", "", "3000 -1000, 3000 1000"),
        ("freeway", "", "4000 0, 4000 5000"),
        ("local", "", "-3000 0, -3000 500"),
    ]
    scenario = town(tmp_path, roads, [(1000, 2000), (3000, 1000), (4000, 1000), (-3000, 100)])
    assert station_minutes(scenario)[0, [0, 1, 3]] == pytest.approx([3, 4, 6], abs=0.01)
    assert station_minutes(scenario)[0, 2] >= 6 - 1e-6  # by the motorway it would be 4.6
    assert any("Z3" in p.message and "3.0 km" in p.message for p in find_problems(scenario))


@pytest.mark.parametrize(("word", "says"), [("up", "not a direction"), ("T", "true and false")])
def test_an_unclear_direction_is_refused(tmp_path, word, says):
    with pytest.raises(InputError, match=says):
        town(tmp_path, [("local", word, "0 0, 900 0")], [(0, 0), (900, 0)])


@pytest.mark.parametrize("seed", range(6))
def test_random_networks_agree_with_floyd_warshall(seed):
    """The reference has a node halfway along each edge too, with a zone on it."""
    random, size, count = np.random.default_rng(seed), 12, 45
    nodes = random.uniform(0, 9000, (size, 2))
    tails = np.r_[np.arange(size), random.integers(size, size=count - size)]
    heads = np.r_[np.roll(np.arange(size), 1), random.integers(size, size=count - size)]
    bend, middles = random.uniform(-900, 900, (count, 2)), (nodes[tails] + nodes[heads]) / 2
    across = (nodes[heads] - nodes[tails])[:, ::-1] * (1, -1) * bend[:, :1] / 2000
    middles += np.where((tails == heads)[:, None], bend, across)
    km, kmh = random.uniform(1, 9, count), random.uniform(20, 90, count)
    one_way = random.random(count) < 0.6
    network = RoadNetwork(
        points=np.stack([nodes[tails], middles, nodes[heads]], axis=1),
        offsets=3 * np.arange(count + 1),
        tails=tails,
        heads=heads,
        classes=np.full(count, 5),
        one_way=one_way,
        km=km,
        kmh=kmh,
    )
    best = np.where(np.eye(size + count), 0, np.inf)
    far = np.zeros_like(best)
    for e in range(count):
        arcs = [(tails[e], size + e), (size + e, heads[e])]
        for arc in arcs + [arc[::-1] for arc in arcs if not one_way[e]]:
            best[arc], far[arc] = 30 * km[e] / kmh[e], km[e] / 2
    for k in range(len(best)):
        via = best[:, k, None] + best[k]
        far = np.where(via < best, far[:, k, None] + far[k], far)
        best = np.minimum(best, via)
    zones = [Zone(id=str(n), x=x, y=y) for n, (x, y) in enumerate([*nodes, *middles])]
    scenario = Scenario(stations=(), zones=zones, roads=network)
    points, router = layout_of(scenario).zones, router_of(scenario)
    assert legs_of(scenario, "zones", "zones").minutes == pytest.approx(best, abs=1e-6)
    for ends in (slice(None), slice(8, 20)):  # searched forwards, and backwards
        minutes, lengths = router.minutes_and_km(points, points[ends], Progress())
        assert minutes == pytest.approx(best[:, ends], abs=1e-6)
        assert lengths == pytest.approx(far[:, ends], abs=1e-6)
    for a, b in random.integers(len(zones), size=(30, 2)):
        found = route(scenario, zones[a], zones[b])
        assert (found.minutes, sum(found.edge_km)) == pytest.approx(
            (best[a, b], far[a, b]), abs=1e-6
        )


def test_only_a_new_station_is_routed_and_a_matrix_wins(tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text("from,to,minutes\nS,Z0,2\nS,Z1,5\n")
    scenario = town(tmp_path, RING, [(1000, 0), (3000, 0)], travel_times=tmp_path / "t.csv")
    asked, real = [], Router.minutes
    spy = lambda self, a, b, p: asked.append(len(a) * len(b)) or real(self, a, b, p)  # noqa: E731
    monkeypatch.setattr(Router, "minutes", spy)
    more = scenario.changed(stations=[*scenario.stations, Station(id="N", x=2000, y=0)])
    assert station_minutes(more) == pytest.approx(np.array([[2, 5], [13, 1]]))
    assert legs_of(more, "zones", "stations").minutes[:, 1] == pytest.approx([1, 13])
    assert sum(asked) == 4


def test_roads_are_saved_and_speeds_change_the_answer(tmp_path):
    scenario = town(tmp_path, RING, [(1000, 0), (3000, 0)])
    ems_core.save_project(Project.of(scenario), tmp_path / "a.emsplan")
    assert load_scenario(tmp_path / "a.emsplan").fingerprint == scenario.fingerprint
    assert scenario.changed(roads=None).fingerprint != scenario.fingerprint
    slow = load_scenario(tmp_path / "a.emsplan", settings={"travel.roads.local_kmh": 30})
    assert station_minutes(slow)[0] == pytest.approx([2, 6])


def test_areas_routes_and_an_exported_matrix(tmp_path, capsys):
    street = [("local", "", "-9000 0, 9000 0")]
    scenario = town(tmp_path, street, [(-5000, -3000), (5000, 3000), (2000, 0)])
    result = run_study("routes", scenario, zone="Z2", minutes=[4])
    assert result.data["areas"][0]["square_km"] == pytest.approx(16, rel=0.03)  # a rhombus
    assert result.data["routes"][0]["minutes"] == pytest.approx(2)
    ems_core.save_project(Project.of(scenario.changed(roads=None)), bare := tmp_path / "a.emsplan")
    assert main(["matrix", str(bare)]) == 2 and "needs roads" in capsys.readouterr().err
    flags = ["--roads", str(tmp_path / "r.csv"), "-o", str(tmp_path / "m.csv"), "--json"]
    assert main(["matrix", str(bare), *flags]) == 0
    assert json.loads(capsys.readouterr().out)["km"] == [[8, 8, 2]]
    again = load_scenario(bare, travel_times=tmp_path / "m.csv")
    assert station_minutes(again)[0] == pytest.approx([11, 11, 2])


def degrees_town(folder):
    (folder / "s.csv").write_text("id,lon,lat\nS,10,0\n")
    (folder / "z.csv").write_text("id,lon,lat\nA,10.01,0\nB,10,0.01\n")
    return {"stations": folder / "s.csv", "zones": folder / "z.csv", "units": 1}


@pytest.mark.parametrize("form", ["plain", "gz", "pbf", "nodes last", "negative ids", "layer"])
def test_a_roundabout_in_every_form_of_file(tmp_path, form):
    ring, sign = [(10, 0), (10.01, 0), (10.01, 0.01), (10, 0.01)], "-" * (form == "negative ids")
    nodes = "".join(
        f'<node id="{sign}{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in enumerate(ring, 1)
    )
    refs = "".join(f'<nd ref="{sign}{n}"/>' for n in (1, 2, 3, 4, 1))
    ways = (
        f'<way id="1">{refs}<tag k="highway" v="primary"/><tag k="junction" v="roundabout"/></way>'
    )
    ways += '<way id="2"><nd ref="1"/><nd ref="4"/><tag k="highway" v="footway"/></way>'
    text = f'<osm version="0.6">{ways + nodes if form == "nodes last" else nodes + ways}</osm>'
    path = tmp_path / "map.osm"
    path.write_bytes(gzip.compress(text.encode()) if form == "gz" else text.encode())
    if form == "pbf":
        with osmium.SimpleWriter(tmp_path / "map.pbf") as writer:
            for item in osmium.FileProcessor(path):
                writer.add(item)
        path = tmp_path / "map.pbf"
    if form == "layer":
        line = {"type": "LineString", "coordinates": [*ring, ring[0]]}
        road = {"type": "Feature", "geometry": line, "properties": {"Speed": 60, "ONE_WAY": "FT"}}
        path = tmp_path / "map.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": [road]}))
    scenario = load_scenario(None, roads=path, **degrees_town(tmp_path))
    assert station_minutes(scenario)[0] == pytest.approx([1.113, 3.33], abs=0.01)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('<osm version="0.6"><node', "damaged"),
        ('<osm version="0.6"/>', "no roads"),
        ("a,b\n1,2", "no lines"),
    ],
)
def test_unusable_files_are_refused(tmp_path, text, says):
    (tmp_path / "map.osm").write_text(text)
    with pytest.raises(InputError, match=says):
        load_scenario(None, roads=tmp_path / "map.osm", **degrees_town(tmp_path))


def edmonton(real_data, settings=None, **more):
    folder, others = real_data / "edmonton", ("secondary", "tertiary", "local", "off_road")
    kmh = {"motorway": 102, "trunk": 68, "primary": 49} | dict.fromkeys(others, 45)
    given = {f"travel.roads.{name}_kmh": speed for name, speed in kmh.items()}
    given |= {"files.travel_times": "", **(settings or {})}
    roads = folder / "main_roads.osm.gz"
    return load_scenario(folder / "edmonton.toml", roads=roads, settings=given, **more)


def test_edmonton_from_its_roads_and_tracts(real_data):
    given = load_scenario(real_data / "edmonton" / "edmonton.toml")
    assert np.median(abs(station_minutes(edmonton(real_data)) / station_minutes(given) - 1)) < 0.03
    tracts = real_data / "edmonton" / "census_tracts.zip"
    grid = edmonton(real_data, {"reading.zones.cell_metres": 500}, zones=tracts)
    assert grid.settings.crs == given.settings.crs and not grid.matrices
    # The two grids do not coincide, so each given zone is set beside the nearest cell.
    theirs = layout_of(grid).plane.to_km(coordinates(given.zones))
    nearest = KDTree(layout_of(grid).zones).query(theirs)[1]
    gap = np.median(abs(station_minutes(grid)[:, nearest] / station_minutes(given) - 1))
    print(f"{len(grid.zones)} cells, gap {gap:.2%}")
    assert gap < 0.03
    table = run_study("table", grid, method="mexcrp", calls=2000, time_limit=5)
    assert len(table.data["levels"]) == 16


def test_cancel_stops_the_import_and_the_routing_between_zones(real_data):
    def cancelling(words):
        progress = cancelled_when(lambda _, text: words in text)
        return progress

    with pytest.raises(Cancelled):
        edmonton(real_data, progress=cancelling("Reading roads"))
    with pytest.raises(Cancelled):
        run_study("simulate", edmonton(real_data), progress=cancelling("between zones"))

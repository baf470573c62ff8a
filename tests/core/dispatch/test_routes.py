"""Shared stretches, against hand-made roads and routes compared edge by edge; and the study."""

import json
from itertools import combinations, product

import numpy as np
import pytest
import shapely
from scipy.stats import gamma

from ems_core import InputError, load_scenario, route, run_study
from ems_core.dispatch.routes import common_line, phase_minutes, route_lines, shared_minutes
from ems_core.scenario import Station, Unit, Zone
from ems_core.travel.legs import station_minutes
from ems_desktop.cli import main
from tests.regions import small_region


def town(folder, roads, stations, zones, **settings):
    """Plain metres. A kilometre of road is a minute."""
    for name, points in (("S", stations), ("Z", zones)):
        rows = "".join(f"{name}{n},{x},{y}\n" for n, (x, y) in enumerate(points))
        (folder / f"{name}.csv").write_text("id,x,y\n" + rows)
    lines = "".join(f'local,"LINESTRING ({line})"\n' for line in roads)
    (folder / "r.csv").write_text("class,wkt\n" + lines)
    files = {"stations": folder / "S.csv", "zones": folder / "Z.csv", "roads": folder / "r.csv"}
    settings |= {"travel.roads.local_kmh": 60, "travel.roads.off_road_kmh": 30}
    scenario = load_scenario(None, **files, units=1, settings=settings)
    return scenario.changed(fleet=[Unit(id=f"U{s.id}", station=s.id) for s in scenario.stations])


def everything(scenario):
    return shared_minutes(scenario, range(len(scenario.stations)), range(len(scenario.zones)))


@pytest.fixture
def bridge(tmp_path):
    """Two stations behind one bridge, and a third, farther off, on the other side."""
    roads = ["-4000 1000, -4000 0", "-4000 -1100, -4000 0", "-4000 0, 0 0", "0 0, 5300 0"]
    stations = [(-4000, 1000), (-4000, -1100), (5300, 0)]
    settings = {"response.target_minutes": 7, "response.pre_travel_minutes": 0}
    return town(tmp_path, roads, stations, [(0, 0)], **settings)


def test_a_bridge_is_shared(bridge):
    assert everything(bridge)[0] == pytest.approx(np.array([[5, 4, 0], [4, 5.1, 0], [0, 0, 5.3]]))


def test_a_farther_unit_on_another_road_is_the_safer_partner(bridge):
    result = run_study("shared-routes", bridge)
    best, *_, worst = result.data["pairs"]
    assert (best["stations"], worst["stations"]) == (["S0", "S2"], ["S0", "S1"])
    assert worst["closest"]
    assert worst["late_if_independent"] < best["late"] < worst["late"]
    scale = 7 * 0.25**2
    assert best["late"] == pytest.approx(gamma.sf(7, np.array([5, 5.3]) / scale, 0, scale).prod())
    assert shapely.LineString(worst["overlap"]).length == pytest.approx(4000)
    assert [shape.title for shape in result.shapes if shape.highlight] == ["Shared: S0 + S1"]


def test_roads_agree_with_routes_compared_edge_by_edge(tmp_path):
    random = np.random.default_rng(3)
    at = {ij: np.multiply(ij, 1000) + random.integers(-300, 300, 2) for ij in np.ndindex(5, 5)}
    links = [((i, j), b) for i, j in at for b in ((i + 1, j), (i, j + 1)) if b in at]
    roads = ["{} {}, {} {}".format(*at[a], *at[b]) for a, b in links]
    along = [share * at[0, 0] + (1 - share) * at[1, 0] for share in (0.3, 0.6)]
    stations = [*random.integers(0, 4000, (4, 2)), *along]
    scenario = town(tmp_path, roads, stations, random.integers(0, 4000, (30, 2)))
    shared = everything(scenario)
    for zone, (a, b) in product(range(30), combinations(range(6), 2)):
        one, other = (route(scenario, f"S{s}", f"Z{zone}") for s in (a, b))
        legs = [
            dict(zip(r.edges, zip(r.spans, r.edge_minutes, strict=True), strict=True))
            for r in (one, other)
        ]
        common = sum(
            min(minutes, legs[1][edge][1])
            for edge, (span, minutes) in legs[0].items()
            if edge in legs[1] and np.diff(span) * np.diff(legs[1][edge][0]) > 0
        )
        last_stretch = 2 * np.hypot(*np.subtract(*one.line[-2:])) / 1000
        last_stretch *= bool(one.edges and other.edges)
        assert shared[zone, a, b] == pytest.approx(common + last_stretch, abs=1e-5)
        drawn = common_line(np.array(one.line), np.array(other.line))
        km = np.hypot(*np.diff(drawn, axis=0).T).sum() / 1000
        assert km == pytest.approx(common + last_stretch / 2, abs=1e-5)


@pytest.mark.parametrize("zones", [1, 2, 60])
def test_without_roads_the_overlap_is_that_of_the_lines_drawn(zones):
    scenario = small_region(zones=zones)
    shared, minutes = everything(scenario), station_minutes(scenario).T
    assert np.diagonal(shared, axis1=1, axis2=2) == pytest.approx(minutes)
    assert (shared <= np.minimum(minutes[:, None], minutes[:, :, None])).all()
    for zone, (a, b) in product(range(zones), combinations(range(4), 2)):
        lines = route_lines(scenario, np.array([a, b]), zone)
        km = [np.hypot(*np.diff(x, axis=0).T).sum() for x in (*lines, common_line(*lines))]
        pace = min(minutes[zone, [a, b]] / km[:2])
        assert shared[zone, a, b] == shared[zone, b, a] == pytest.approx(km[2] * pace, rel=1e-4)


def test_places_in_line_or_on_one_spot():
    stations = [Station(id=f"S{n}", x=x, y=0) for n, x in enumerate((0, 0, 2000, 9000))]
    zones = [Zone(id=f"Z{n}", x=1000 * n, y=0) for n in range(8)]
    scenario = small_region().changed(stations=stations, zones=zones)
    drives = station_minutes(scenario)[:, 5]
    assert everything(scenario)[5, 0] == pytest.approx([*drives[:3], 0], rel=1e-4)


@pytest.mark.parametrize(
    ("spread", "square"),
    [
        ({}, 0.25**2),
        ({"distribution": "exponential"}, 1),
        ({"distribution": "erlang", "phases": 16}, 1 / 16),
        ({"distribution": "lognormal", "sigma": 0.3}, np.expm1(0.09)),
        ({"distribution": "log-t", "b0": 0, "b1": 0, "degrees_of_freedom": 1e9}, np.expm1(0.04)),
    ],
)
def test_the_phase_matches_the_spread_at_the_target(spread, square):
    response = {"target_minutes": 10, "pre_travel_minutes": 2}
    scale, note = phase_minutes(small_region(travel={"spread": spread}, response=response))
    assert scale == pytest.approx(8 * square)
    assert ("assumption" in note) == (not spread)


def test_only_a_station_with_two_units_pairs_with_itself():
    pairs = run_study("shared-routes", small_region(), family="exponential").data["pairs"]
    (twice,) = [pair for pair in pairs if len(set(pair["stations"])) == 1]
    assert (len(pairs), twice["stations"]) == (7, ["S0", "S0"])
    assert twice["late"] == pytest.approx(np.exp(-8 / twice["drive_minutes"][0]), rel=1e-5)


def test_bad_questions_are_explained():
    with pytest.raises(InputError, match='no zone "Z99"'):
        run_study("shared-routes", small_region(), zone="Z99")
    with pytest.raises(InputError, match="Fewer than two units"):
        run_study("shared-routes", small_region(units=1, demand={"calls_per_hour": 0.1}))


def test_the_command_needs_no_extra_input(capsys):
    assert main(["shared-routes", "example:fire-city", "--json"]) == 0
    late = [pair["late"] for pair in json.loads(capsys.readouterr().out)["pairs"]]
    assert len(late) >= 6
    assert late[0] == pytest.approx(min(late), abs=1e-6)

import numpy as np
import pyproj
import pytest

from ems_core.scenario import Hospital, Matrix, Scenario, Station, Zone
from ems_core.travel.given import given_minutes
from ems_core.travel.layout import coordinates, layout_of
from ems_core.travel.legs import curve_of, distances_km, estimate_notes, legs_of, station_minutes
from ems_core.travel.plane import plane_around
from ems_core.travel.reach import posted_turnout_minutes
from tests.regions import small_region


def true_km(scenario, origin, destination):
    return distances_km(*(coordinates(getattr(scenario, k)) for k in (origin, destination))) / 1000


def timed(scenario, origin="stations", curve=lambda km: 2 * np.sqrt(km) + 0.7 * km):
    ids = [[place.id for place in getattr(scenario, kind)] for kind in (origin, "zones")]
    minutes = curve(true_km(scenario, origin, "zones"))
    return scenario.changed(matrices=[Matrix(origin, "zones", *ids, minutes)])


def without_coordinates(scenario):
    tables = ("stations", "zones", "hospitals")
    return scenario.changed(
        **{t: [p.changed(x=None, y=None) for p in getattr(scenario, t)] for t in tables}
    )


@pytest.mark.parametrize(
    ("crs", "lon", "lat"),
    [
        ("EPSG:4326", -113.5, 53.5),
        ("EPSG:3857", 5, 52),
        ("EPSG:2263", -74, 40.7),
        ("EPSG:28992", 5, 52),
    ],
)
def test_distances_match_the_geodesic(crs, lon, lat):
    lons, lats = (np.random.default_rng(0).uniform(-0.1, 0.1, (12, 2)) + np.array([lon, lat])).T
    points = np.c_[pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(lons, lats)]
    plane = plane_around(points, crs)
    km = plane.to_km(points)
    metres = pyproj.Geod(ellps="WGS84").inv(lons[:-1], lats[:-1], lons[1:], lats[1:])[2]
    assert np.hypot(*np.diff(km, axis=0).T) == pytest.approx(metres / 1000, rel=0.006)
    assert plane.from_km(km) == pytest.approx(points)


def test_times_are_directed_joined_by_id_and_the_specific_matrix_wins():
    zones = Matrix("zones", "zones", ("b", "a"), ("a", "b"), [[7, 1], [2, np.inf]])
    own = Matrix("stations", "zones", ("T",), ("b",), [[4]])
    scenario = Scenario(
        stations=[Station(id="S", zone="a"), Station(id="T", zone="b"), Station(id="a")],
        zones=[Zone(id="a"), Zone(id="b")],
        hospitals=[Hospital(id="H", zone="a")],
        matrices=[own, zones],
    )
    expected = [[2, np.inf], [7, 4], [np.nan, np.nan]]
    np.testing.assert_array_equal(given_minutes(scenario, "stations", "zones"), expected)
    assert legs_of(scenario, "zones", "hospitals").minutes.tolist() == [[2], [7]]


@pytest.mark.parametrize("origin", ["stations", "zones"])
def test_missing_legs_follow_the_curve_of_the_given_ones(origin):
    scenario = timed(small_region(), origin)
    assert curve_of(scenario) == pytest.approx((2, 0.7))
    km = true_km(scenario, "stations", "stations")
    assert legs_of(scenario, "stations", "stations").minutes == pytest.approx(
        2 * km**0.5 + 0.7 * km
    )
    assert "fitted to the given times" in estimate_notes(scenario)[0]


def test_only_a_moved_station_loses_its_given_times():
    scenario = timed(small_region())
    zone = scenario.zones[4]
    first = scenario.stations[0].changed(x=zone.x, y=zone.y, moved=True)
    legs = legs_of(scenario.changed(stations=[first, *scenario.stations[1:]]), "stations", "zones")
    assert (legs.estimated, legs.minutes[0, 4]) == (30, 0)
    assert (legs.minutes[1:] == station_minutes(scenario)[1:]).all()


def test_the_note_admits_when_no_curve_could_be_fitted():
    scenario = timed(small_region(stations=1))
    scenario = scenario.changed(stations=[scenario.stations[0].changed(moved=True)])
    assert "at 55 km/h" in estimate_notes(scenario)[0]


@pytest.mark.parametrize("origin", ["stations", "zones"])
def test_a_schematic_layout_resembles_the_real_one(origin):
    real = small_region(stations=8, zones=80)
    layout = layout_of(without_coordinates(timed(real, origin, lambda km: 1.4 * km)))
    drawn = distances_km(layout.zones, layout.zones).ravel()
    assert layout.schematic
    assert np.corrcoef(drawn, true_km(real, "zones", "zones").ravel())[0, 1] > 0.95


def test_a_schematic_layout_stays_put_when_a_station_is_dragged():
    scenario = without_coordinates(timed(small_region()))
    dragged = scenario.stations[0].changed(x=1500, y=-500, moved=True)
    after = layout_of(scenario.changed(stations=[dragged, *scenario.stations[1:]]))
    assert after.zones == pytest.approx(layout_of(scenario).zones)
    assert after.stations[0] == pytest.approx([1.5, -0.5])


@pytest.mark.parametrize(("stations", "zones"), [(0, 0), (0, 3), (3, 0), (1, 1), (1, 5), (2, 5)])
def test_tiny_layouts_are_finite(stations, zones):
    scenario = timed(small_region(stations=stations, zones=zones, units=0))
    for layout in (layout_of(scenario), layout_of(without_coordinates(scenario))):
        points = np.vstack([layout.stations, layout.zones, layout.hospitals])
        assert points.shape == (stations + zones + 1, 2) and np.isfinite(points).all()


def test_stations_keep_their_places_before_there_are_zones():
    scenario = small_region(zones=0)
    drawn = layout_of(scenario).stations
    assert distances_km(drawn, drawn) == pytest.approx(true_km(scenario, "stations", "stations"))


def test_a_posted_crew_turns_out_like_a_professional_one():
    scenario = small_region(stations=3, units=3)
    crews = zip(scenario.stations, (1, 2, 5), (False, False, True), strict=True)
    scenario = scenario.changed(
        stations=[s.changed(turnout_minutes=t, volunteer=v) for s, t, v in crews]
    )
    assert posted_turnout_minutes(scenario).tolist() == [1, 2, 1.5]

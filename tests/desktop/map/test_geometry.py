import numpy as np
import pytest
import shapely

from ems_core.base.progress import Progress
from ems_core.scenario import Feature, Scenario, Zone
from ems_core.travel.layout import layout_of
from ems_desktop.map.camera import Camera
from ems_desktop.map.cells import zone_areas
from ems_desktop.map.ground import make_ground
from ems_desktop.map.lines import lines_of, pixel_runs

NOTHING = shapely.Polygon()
POINTS = {
    "random": np.random.default_rng(1).uniform(0, 10, (200, 2)),
    "grid": np.mgrid[0:12, 0:9].reshape(2, -1).T * 0.5,
    "line": np.c_[np.arange(5.0), np.zeros(5)],
    "two": np.array([[0.0, 0], [3, 1]]),
    "one": np.zeros((1, 2)),
    "outlier": np.vstack([np.random.default_rng(2).uniform(0, 10, (80, 2)), [[-400, -5000]]]),
}


def areas(points, region=NOTHING, water=NOTHING):
    return zone_areas(points, np.full(len(points), None), region, water)


@pytest.mark.parametrize("name", POINTS)
def test_cells_fill_the_region_and_hold_the_ground_nearest_to_their_zone(name):
    points = POINTS[name]
    cells, region = areas(points)
    assert shapely.contains_xy(cells, points).all()
    assert shapely.area(cells).sum() == pytest.approx(region.area)
    inside = shapely.get_coordinates(shapely.point_on_surface(cells))
    nearest = np.linalg.norm(inside[:, None] - points, axis=2).argmin(axis=1)
    assert nearest.tolist() == list(range(len(points)))


def test_zones_at_one_spot_share_its_area():
    cells, region = areas(np.array([[0.0, 0], [0, 0], [0, 0], [2, 2]]))
    assert (shapely.area(cells) > 0).all()
    assert shapely.area(cells).sum() == pytest.approx(region.area)


def test_water_is_left_out():
    cells, _ = areas(POINTS["random"], shapely.box(0, 0, 10, 10), shapely.box(4, -1, 4.1, 11))
    assert shapely.area(cells).sum() == pytest.approx(99)


def test_given_outlines_are_used_and_bad_ones_fall_back_to_cells():
    outlines = [
        "POLYGON ((-300 -300, 300 -300, 300 300, -300 300, -300 -300))",
        "not a shape",
        "POLYGON ((3700 -300, 4300 300, 4300 -300, 3700 300, 3700 -300))",
        "POLYGON ((9e6 0, 9e6 9, 9.1e6 9, 9e6 0))",
        "POINT (8000 0)",
    ]
    zones = [Zone(id=str(i), x=2000 * i, y=0, outline=text) for i, text in enumerate(outlines)]
    backdrop = [Feature(kind=kind, wkt="?") for kind in ("water", "road", "place", "region")]
    scenario = Scenario(stations=(), zones=zones, backdrop=backdrop)
    layout = layout_of(scenario)
    ground = make_ground(scenario, layout, None, Progress())
    assert [ground.zone_at(x + 0.2, y) for x, y in layout.zones] == [0, 1, 2, 3, 4]
    assert ground.zone_at(layout.zones[0, 0] + 0.4, 0) is None
    renamed = scenario.changed(zones=[zone.changed(name="new") for zone in zones])
    assert make_ground(renamed, layout_of(renamed), ground, Progress()) is ground


@pytest.mark.parametrize("ratio", [1, 1.5])
@pytest.mark.parametrize("box", [(-1, -1, 11, 11), (3, 3, 5, 4), (50, 50, 60, 60)])
def test_pixels_get_the_zone_that_shapely_finds(box, ratio):
    cells, _ = areas(POINTS["random"], water=shapely.Point(4, 3.5).buffer(0.1))
    camera = Camera(width=120, height=90).fitted(box)
    zones = np.repeat(*pixel_runs(lines_of(cells), camera, ratio))
    rows, columns = np.mgrid[: round(90 * ratio), : round(120 * ratio)].reshape(2, -1)
    centres = shapely.points(*camera.to_km((columns + 0.5) / ratio, (rows + 0.5) / ratio))
    pixel, zone = shapely.STRtree(cells).query(centres, "within")
    expected = np.full(len(centres), -1)
    expected[pixel] = zone
    assert (zones == expected).all()


def test_a_zone_inside_another_shows_on_top_of_it():
    shapes = np.array([shapely.box(2, -1, 4, 0), shapely.box(0, -1, 6, 0)])
    runs = pixel_runs(lines_of(shapes), Camera(scale=1, width=8, height=1), 1)
    assert np.repeat(*runs).tolist() == [1, 1, 0, 0, 1, 1, -1, -1]

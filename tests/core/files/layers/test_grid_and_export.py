import json

import pyogrio
import pytest
import shapely

from ems_core import InputError, run_study
from ems_desktop import export, formats
from ems_desktop.cli import main
from tests.core.files.layers.samples import AREAS, NAMES, POINTS, RD, X, Y, load, moved, write

GRID = {"reading.zones.cell_metres": 500}


def test_population_is_shared_out_by_area(tmp_path):
    zones = load(tmp_path, GRID).zones
    assert sum(zone.demand for zone in zones) == pytest.approx(1300)
    cells = shapely.from_wkt([zone.outline for zone in zones])
    assert shapely.area(cells).max() == pytest.approx(500**2, rel=0.01)
    by_area = sum(
        n * shapely.area(cells & a) / a.area for n, a in zip((300, 1000), AREAS, strict=True)
    )
    assert [zone.demand for zone in zones] == pytest.approx(by_area, abs=0.1)


def test_a_boundary_alone_is_filled_and_drawn(tmp_path):
    scenario = load(tmp_path, boundary=write(tmp_path / "b.shp", AREAS, name=NAMES))
    assert sum(zone.demand for zone in scenario.zones) == pytest.approx(32, rel=0.01)
    (region,) = scenario.backdrop
    assert shapely.from_wkt(region.wkt).area == pytest.approx(8e6, rel=1e-4)


def test_a_boundary_cuts_the_grid(tmp_path):
    zones = write(tmp_path / "z.shp", AREAS, population=[300, 1000])
    half = write(tmp_path / "b.shp", [shapely.box(X - 99, Y - 99, X + 2750, Y + 2099)], name=["b"])
    scenario = load(tmp_path, GRID, zones=zones, boundary=half)
    assert sum(zone.demand for zone in scenario.zones) == pytest.approx(800, rel=1e-3)
    assert any("38.5% of the demand lies outside" in note for note in scenario.notes)


def test_incidents_count_once(tmp_path):
    rows = [f"{n},{X + 2000 * (n > 3)},{Y}" for n in (1, 1, 2, 3, 4)] + ["5,0,0", "6,,"]
    (path := tmp_path / "calls.csv").write_text("\n".join(["Incident Number,x,y", *rows]))
    assert [zone.demand for zone in load(tmp_path, GRID, zones=path).zones] == [3, 1]


def test_too_fine_a_grid_is_refused(tmp_path):
    wide = write(tmp_path / "b.shp", [POINTS[0].buffer(20_000)], name=["b"])
    with pytest.raises(InputError, match="larger cells"):
        load(tmp_path, {"reading.zones.cell_metres": 10}, boundary=wide)


@pytest.mark.parametrize(("ending", "crs"), [(".gpkg", RD), (".geojson", "EPSG:4326")])
def test_export_as_gdal_reads_it(tmp_path, ending, crs):
    result = run_study("check", load(tmp_path))
    assert ending in formats(result)
    export(result, path := tmp_path / f"out!{ending}")
    path = path.rename(tmp_path / f"out{ending}")

    def read(kind):
        which = {"layer": kind} if ending == ".gpkg" else {"where": f"layer = '{kind}'"}
        meta, _, shapes, columns = pyogrio.raw.read(path, **which)
        assert meta["crs"] == crs
        return shapely.from_wkb(shapes), dict(zip(meta["fields"], map(list, columns), strict=True))

    shapes, columns = read("stations")
    assert (columns["id"], columns["name"]) == (["007", "8"], NAMES)
    assert shapely.equals_exact(shapes, moved(POINTS, crs), 0.01 if crs == RD else 1e-6).all()
    shapes, columns = read("zones")
    assert shapely.area(shapes) == pytest.approx(shapely.area(moved(AREAS, crs)), rel=1e-3)
    for layer in result.layers:
        assert pytest.approx(layer.values) in [v for k, v in columns.items() if layer.title in k]


def test_command_line(tmp_path, capsys):
    points = [*POINTS, *POINTS]
    stations = write(tmp_path / "s.shp", points, code=list("abcd"))
    words = [
        "check",
        "--stations",
        stations,
        "--boundary",
        write(tmp_path / "b.shp", AREAS, n=NAMES),
    ]
    words += ["--set", "reading.stations.where=code!=c", "--set", "reading.stations.where=code!=d"]
    words += ["--grid", "250", "--units", "2", "--json", "-o", tmp_path / "x.gpkg"]
    assert main(list(map(str, words))) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["stations"] == 2
    assert 128 <= answer["zones"] == pyogrio.read_info(tmp_path / "x.gpkg", "zones")["features"]

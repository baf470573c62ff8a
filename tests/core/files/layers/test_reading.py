import json
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pytest
import shapely

from ems_core import Cancelled, InputError, Progress
from ems_core.files.layers import binary
from tests.core.files.layers.samples import (
    AREAS,
    NAMES,
    POINTS,
    RD,
    X,
    Y,
    load,
    moved,
    read_layer,
    write,
)

WHERE = shapely.get_coordinates(POINTS)


def positions(places):
    return np.array([(place.x, place.y) for place in places])


@pytest.mark.parametrize(
    ("ending", "crs"),
    [
        ("shp", "EPSG:32631"),
        ("gpkg", "EPSG:3035"),
        ("geojson", "EPSG:3857"),
        ("kml", "EPSG:4326"),
        ("kmz", "EPSG:4326"),
    ],
)
def test_formats_and_systems_agree(tmp_path, ending, crs):
    stations = write(tmp_path / f"a.{ending}", POINTS, crs, code=["007", "8"], name=NAMES)
    zones = write(tmp_path / f"b.{ending}", AREAS, "EPSG:4326", code=["A", "B"], population=[3, 9])
    scenario = load(tmp_path, stations=stations, zones=zones)
    assert [(s.id, s.name) for s in scenario.stations] == list(
        zip(["007", "8"], NAMES, strict=True)
    )
    assert positions(scenario.stations) == pytest.approx(WHERE, abs=0.5)
    assert [zone.demand for zone in scenario.zones] == [3, 9]
    assert shapely.from_wkt(scenario.zones[1].outline).hausdorff_distance(AREAS[1]) < 0.5


def test_zipped_shapefile_with_an_odd_name(tmp_path):
    write(tmp_path / "a.shp", POINTS, name=NAMES)
    with zipfile.ZipFile(path := tmp_path / "new! {1}.zip", "w") as archive:
        for part in tmp_path.glob("a.*"):
            if part.suffix != ".cpg":
                archive.write(part, f"in/{part.name.upper()}")
    assert read_layer(path).attributes == {"name": NAMES}
    (tmp_path / "a.shx").unlink()
    with pytest.raises(InputError, match=r"lacks its \.shx"):
        read_layer(tmp_path / "a.shp")


def test_choice_of_layer_and_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(binary, "_BATCH", 1)
    path = write(tmp_path / "a.gpkg", POINTS, layer="old", name=["a", "b"])
    write(path, POINTS, layer="new", name=["c", "d"])
    with pytest.raises(InputError, match="several layers"):
        load(tmp_path, stations=path)
    scenario = load(tmp_path, {"reading.stations.sheet": "NEW"}, stations=path)
    assert [station.id for station in scenario.stations] == ["c", "d"]
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        read_layer(path, "old", progress)


@pytest.mark.parametrize(
    "cell", ["({y}, {x})", "1 High St\nTown, UT\n({y}, {x})", "POINT ({x} {y})"]
)
def test_positions_in_one_cell(tmp_path, cell):
    degrees = shapely.get_coordinates(moved(POINTS, "EPSG:4326"))
    rows = [f'{n},"{cell.format(x=x, y=y)}"' for n, (x, y) in enumerate(degrees)]
    (path := tmp_path / "a.csv").write_text("\n".join(["id,location", *rows]))
    assert positions(load(tmp_path, stations=path).stations) == pytest.approx(WHERE, abs=0.5)


def test_a_table_in_its_own_system(tmp_path):
    rows = [f"{n},{p.x},{p.y}" for n, p in enumerate(moved(POINTS, "EPSG:32631"))]
    (path := tmp_path / "a.csv").write_text("\n".join(["id,x,y", *rows]))
    scenario = load(tmp_path, {"reading.stations.crs": "EPSG:32631"}, stations=path)
    assert positions(scenario.stations) == pytest.approx(WHERE, abs=0.5)


@pytest.mark.parametrize(
    ("where", "ids"),
    [("Sort=fire", "13"), (["sort=Fire", "sort=EMS", "id!=1"], "23"), ("sort!=", "123")],
)
def test_row_filter(tmp_path, where, ids):
    rows = [f"{n},{X + n},{Y},{sort}" for n, sort in enumerate(["Fire", "EMS", " FIRE", ""], 1)]
    (path := tmp_path / "a.csv").write_text("\n".join(["id,x,y,sort", *rows]))
    scenario = load(tmp_path, {"reading.stations.where": where}, stations=path)
    assert "".join(station.id for station in scenario.stations) == ids
    for bad, reason in (("sort=x", "holds Fire"), ("srot=x", "no column"), ("sort", "COLUMN=")):
        with pytest.raises(InputError, match=reason):
            load(tmp_path, {"reading.stations.where": bad}, stations=path)


def test_other_files_are_never_opened(tmp_path):
    other = write(tmp_path / "other.kml", POINTS, "EPSG:4326", name=NAMES)
    source = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    for name, text in {
        "a.gpkg": f"<OGRVRTDataSource>{source}</OGRVRTDataSource>",
        "a.geojson": f"<OGRVRTDataSource>{source}</OGRVRTDataSource>",
        "a.kml": f"<kml><NetworkLink><Link><href>{other}</href></Link></NetworkLink></kml>",
    }.items():
        (tmp_path / name).write_text(text)
        with pytest.raises(InputError):
            load(tmp_path, stations=tmp_path / name)
    path = write(tmp_path / "b.gpkg", POINTS, name=NAMES)
    with closing(sqlite3.connect(path)) as database:
        database.execute(f"CREATE VIEW v AS SELECT ogr_datasource_load_layers('{other}')")
    with pytest.raises(InputError, match="other files"):
        read_layer(path)
    (tmp_path / "a.prj").write_text(RD)
    link = {"type": "link", "properties": {"href": str(tmp_path / "a.prj")}}
    feature = {"type": "Feature", "geometry": POINTS[0].__geo_interface__, "crs": link}
    (tmp_path / "a.json").write_text(json.dumps(feature))
    assert read_layer(tmp_path / "a.json").crs is None


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "kml", "kmz"])
def test_a_file_cut_short_is_refused(tmp_path, ending):
    path = write(tmp_path / f"a.{ending}", AREAS, "EPSG:4326", name=NAMES)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path, zones=path)

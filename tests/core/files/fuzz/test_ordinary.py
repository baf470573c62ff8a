"""Sound files in forms and encodings that are met less often."""

import numpy as np
import pytest
import shapely

from ems_core import load_scenario, run_study
from ems_core.files.layers.layer import reprojected
from ems_core.files.text import code_pages
from tests.core.files.fuzz import samples


@pytest.fixture
def load(readers, monkeypatch):
    monkeypatch.setattr(code_pages, "local_page", lambda: "cp1252")
    return lambda **files: load_scenario(readers.folder / "town.toml", **files)


def written(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("ending", ["xls", "ods", "xlsx"])
def test_a_workbook_is_read_like_the_text(readers, load, ending):
    """stations.xls is generated: `samples.STATIONS`, written with xlwt."""
    assert load(stations=readers.folder / f"stations.{ending}").stations == load().stations


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:28992"])
@pytest.mark.parametrize("ending", ["shp", "gpkg"])
def test_roads_in_binary_layers(readers, load, tmp_path, ending, crs):
    lines = reprojected(np.array(samples.LINES), "EPSG:4326", crs)
    lines = [shapely.MultiLineString([line]) for line in lines]
    samples.write_layer(tmp_path / f"roads.{ending}", lines, samples.ROADS, crs)
    got, meant = (
        load(roads=tmp_path / f"roads.{ending}"),
        load(roads=readers.folder / "roads.geojson"),
    )
    assert got.roads.km.sum() == pytest.approx(4 * 1.373 + 2 * 2.225, rel=1e-3)
    assert got.roads.one_way.sum() == 1
    minutes = [run_study("check", one).data["mean_nearest_minutes"] for one in (got, meant)]
    assert minutes[0] == pytest.approx(minutes[1], rel=1e-4)


def test_roads_as_other_programs_save_them(load, tmp_path):
    def reach(name, text, encoding="utf-8"):
        scenario = load(roads=written(tmp_path / name, text, encoding))
        return scenario.roads.km.sum(), run_study("check", scenario).data["mean_nearest_minutes"]

    lines = samples.TABLES["lines.csv"]
    assert reach("a.osm", samples.osm(), "utf-16") == reach("b.osm", samples.osm())
    assert reach("a.csv", lines.replace(",50", ",5.0E+01")) == reach("b.csv", lines)
    assert reach("c.csv", lines.replace("5 52", "5\xa052")) == reach("b.csv", lines)


def stations(tmp_path, name, page):
    return written(tmp_path / "posts.csv", samples.STATIONS.replace("Post S1", name), page)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp936", "北京 东城 南山 海淀 城东站"),
        ("cp949", "서울 강남 소방서"),
        ("cp932", "東京 さいたま"),
        ("cp1251", "Тула Москва"),
        ("cp1252", "Åre STRAßE Ærø Côte-d’Or"),
    ],
)
def test_one_short_name_tells_the_code_page(load, tmp_path, page, names):
    for name in names.split():
        assert load(stations=stations(tmp_path, name, page)).stations[0].name == name


def test_a_tie_is_noted_and_can_be_settled(load, tmp_path):
    path = stations(tmp_path, "东城", "cp936")
    note = next(note for note in load(stations=path).notes if "encoding" in note)
    assert "read as Simplified Chinese (cp936), but could be Korean (cp949)" in note
    assert 'encoding = "cp949" under [reading.stations]' in note
    stated = load(stations=path, settings={"reading.stations.encoding": "cp949"})
    assert stated.stations[0].name == "东城".encode("cp936").decode("cp949")
    assert not any("encoding" in note for note in stated.notes)


@pytest.mark.parametrize(
    ("language", "page", "name"),
    [
        ("ko_KR.UTF-8", "cp949", "분당"),
        ("zh_TW.UTF-8", "cp950", "高雄"),
        ("cs_CZ", "cp1250", "Přerov"),
        ("zh_CN.UTF-8", "cp1252", "Süd"),  # no tie, so the language does not count
    ],
)
def test_the_computers_language_breaks_a_tie(monkeypatch, language, page, name):
    monkeypatch.setattr(code_pages.sys, "platform", "linux")
    monkeypatch.setenv("LC_ALL", language)
    assert code_pages.guess_page(name.encode(page)).encoding == page


def test_call_records_take_an_encoding(tmp_path):
    text = samples.TABLES["records.csv"].replace("A1", "Přerov")
    path = written(tmp_path / "records.csv", text, "cp1250")
    assert any("--encoding cp" in note for note in run_study("history", None, file=path).notes)
    result = run_study("history", None, file=path, encoding="cp1250", where="Unit=Přerov")
    assert not any("encoding" in note for note in result.notes)


def test_layers_and_settings_in_a_code_page(readers, load, tmp_path):
    columns = samples.AREAS | {"name": ["海淀".encode("gbk").decode("latin-1")] * 6}
    samples.write_layer(tmp_path / "zones.shp", samples.SQUARES, columns, encoding="ISO-8859-1")
    (tmp_path / "zones.cpg").unlink()
    geojson = samples.geojson(samples.SQUARES, samples.AREAS | {"name": ["@"] * 6})
    for path in (
        tmp_path / "zones.shp",
        written(tmp_path / "z.json", geojson.replace("@", "海淀"), "gbk"),
    ):
        scenario = load(zones=path)
        assert scenario.zones[0].name == "海淀"
        assert any(n.startswith(f"{path.name} does not state its encoding") for n in scenario.notes)
    kml = samples.kml().replace("UTF-8", "GB2312").replace("Z1", "海淀")
    assert load(zones=written(tmp_path / "zones.kml", kml, "gbk")).zones[0].id == "海淀"
    path = written(readers.folder / "gbk.toml", samples.SETTINGS.replace("Town", "海淀"), "gbk")
    assert "read as Simplified Chinese" in load_scenario(path).notes[0]

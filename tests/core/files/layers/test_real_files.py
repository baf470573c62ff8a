import pytest
from PySide6.QtCore import Qt

from ems_core import InputError, load_scenario
from ems_desktop.common.jobs import Jobs
from ems_desktop.wizard import ImportWizard
from tests.core.files.layers.samples import read_layer
from tests.desktop.wizard.driver import finish, go_on, pick


def load(folder, stations, x, y, settings=None):
    (zones := folder / "zones.csv").write_text(f"id,lon,lat\nA,{x},{y}\nB,{x + 0.1},{y + 0.1}")
    return load_scenario(None, stations=stations, zones=zones, units=3, settings=settings)


@pytest.mark.parametrize(
    ("name", "count", "x", "y", "settings"),
    [
        ("calgary_ems.xlsx", 28, -114.07, 51.04, {}),
        ("calgary_fire_wkt.csv", 41, -114.07, 51.04, {"reading.stations.where": "STN_NUM!=2"}),
        ("calgary_fire_wkt.csv", 42, -114.07, 51.04, {"columns.stations.geometry": "Point"}),
        ("toronto_utm.csv", 84, -79.39, 43.71, {}),
        ("toronto_utm.csv", 84, -79.39, 43.71, {"reading.stations.crs": "EPSG:26917"}),
        ("vb_bases_shapefile.zip", 40, -76.07, 36.78, {}),
    ],
)
def test_station_files(real_data, tmp_path, name, count, x, y, settings):
    stations = load(tmp_path, real_data / "station_files" / name, x, y, settings).stations
    assert len(stations) == count
    assert all(abs(s.x - x) < 0.3 and abs(s.y - y) < 0.3 for s in stations)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("baltimore_multiline.csv", "no coordinates"),
        ("calgary_fire_wkt.csv", 'row 21, column "LON".*STN_NUM!=2'),
    ],
)
def test_refused_with_the_cause(real_data, tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, real_data / "station_files" / name, -76.6, 39.3)


def test_san_francisco(real_data):
    folder = real_data / "san_francisco"
    files = {"stations": folder / "stations.geojson", "zones": folder / "neighborhoods.geojson"}
    scenario = load_scenario(None, units=9, **files)
    assert (len(scenario.stations), sum(bool(z.outline) for z in scenario.zones)) == (42, 117)
    assert scenario.stations[0].name == "Fire Station #15"


def test_edmonton_grid_in_the_wizard(qtbot, real_data):
    tracts = real_data / "edmonton" / "census_tracts.zip"
    jobs = Jobs()
    wizard = ImportWizard(jobs, files=[tracts, tracts.with_name("stations_1.csv")])
    qtbot.addWidget(wizard)
    wizard.show()
    go_on(qtbot, wizard)
    page = wizard.columns_page
    qtbot.waitUntil(page.isComplete, timeout=30_000)
    qtbot.keyClicks(page.views["stations"].layer.where, "index!=1")
    qtbot.keyClick(page.views["stations"].layer.where, Qt.Key.Key_Return)
    page.tabs.setCurrentIndex(1)
    pick(qtbot, page.views["zones"].layer.use, "A grid made from it")
    go_on(qtbot, wizard)
    wizard.settings_page.units.setValue(16)
    go_on(qtbot, wizard)
    scenario = finish(qtbot, wizard)
    assert len(scenario.stations) == 16
    assert len(scenario.zones) > 2700
    people = sum(read_layer(tracts).attributes["pop_2016"])
    assert sum(zone.demand for zone in scenario.zones) == pytest.approx(people)

from datetime import datetime

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPalette, QTextDocument, QWheelEvent
from PySide6.QtWidgets import QApplication

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.load import load_scenario
from ems_core.results.parts import Layer
from ems_core.results.result import Provenance, Result
from ems_core.scenario import Matrix, Scenario, Settings, Station, Unit, Zone
from ems_core.travel.layout import layout_of
from ems_desktop.map.export import Snapshot
from ems_desktop.map.theme import DARK

LEFT = Qt.MouseButton.LeftButton


def town(**parts):
    """Nine zones 2 km apart. A kilometre takes a minute, and the target is 3 minutes."""
    travel = {"speed_kmh": 60, "detour": 1}
    return Scenario(
        zones=[Zone(id=f"{x}{y}", x=2000 * x, y=2000 * y) for x in range(3) for y in range(3)],
        stations=[Station(id="A", name="<b>A</b>", x=0, y=0), Station(id="B", x=4000, y=4000)],
        fleet=[Unit(id="1", station="A")],
        settings=Settings.parse({"travel": travel, "response": {"target_minutes": 3}}),
    ).changed(**parts)


def pixel(view, x, y):
    km = view.canvas.picture.content.layout.plane.to_km(np.array([x, y]))
    return QPointF(*view.canvas.camera.to_pixels(km)).toPoint()


def colour(view, x, y):
    return view.canvas.viewport().grab().toImage().pixel(pixel(view, x, y))


def settle(qtbot, view):
    qtbot.waitUntil(lambda: not view.busy, timeout=30_000)


def drag(qtbot, view, start, end):
    qtbot.mousePress(view.canvas.viewport(), LEFT, pos=start)
    qtbot.mouseMove(view.canvas.viewport(), end)
    qtbot.mouseRelease(view.canvas.viewport(), LEFT, pos=end)


def test_labels_stay_on_a_fitted_map(open_map):
    name = "The long-named station at the far end"
    ends = [Station(id="A", name=name, x=-9000, y=0), Station(id="B", name=name, x=13000, y=0)]
    view, _ = open_map(town(stations=ends))
    view.canvas.viewport().grab()
    picture, camera = view.canvas.picture, view.canvas.camera
    assert len(picture.markers._labels) == 2
    for label, row, offset in picture.markers._labels:
        x = camera.to_pixels(picture.markers.points)[row, 0] + offset[0]
        half = picture.sprites.measure(label)[1] / 2
        assert half <= x <= camera.width - half


def test_zones_are_painted_in_their_legend_colour_with_north_up(open_map):
    view, document = open_map(town())
    layer = view.chooser.layer
    for row, zone in enumerate(document.scenario.zones):
        assert layer.values[row] == pytest.approx(np.hypot(zone.x, zone.y) / 1000)
        painted = colour(view, zone.x - 500, zone.y - 500)
        assert painted & 0xFFFFFF == layer.legend[layer.classes[row]][0]
    assert layer.note.startswith("44.4%")
    step = pixel(view, 4000, 4000) - pixel(view, 0, 0)
    assert step.x() == pytest.approx(-step.y(), abs=1)


def test_clicks_select_and_selections_show(open_map, qtbot):
    view, document = open_map(town())
    with qtbot.waitSignal(view.zone_clicked) as clicked:
        qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=pixel(view, 2300, 200))
    assert clicked.args == ["10"]
    control = Qt.KeyboardModifier.ControlModifier
    qtbot.mouseClick(view.canvas.viewport(), LEFT, control, pixel(view, 2000, 2000))
    assert (document.selected_kind, document.selected_ids) == ("zones", {"10", "11"})
    qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=pixel(view, 4000, 4000))
    assert (document.selected_kind, document.selected_ids) == ("stations", {"B"})
    before = view.grab().toImage()
    document.select("stations", ["A", "gone"])
    assert view.grab().toImage() != before


def test_stations_are_dragged_added_and_closed_undoably(open_map, qtbot):
    view, document = open_map(town())
    original = document.scenario
    drag(qtbot, view, pixel(view, 0, 0), pixel(view, 2000, 2000))
    moved = document.scenario.stations[0]
    assert (moved.x, moved.y) == pytest.approx((2000, 2000), abs=15)
    settle(qtbot, view)
    assert view.chooser.layer.note.startswith("100.0%")
    view.pointer.adding.trigger()
    qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=pixel(view, 0, 4000))
    assert document.scenario.stations[2].y == pytest.approx(4000, abs=15)
    view.pointer.menu_at(QPointF(pixel(view, 4000, 4000))).actions()[0].trigger()
    assert document.scenario.stations[1].closed
    for _ in range(3):
        document.undo_stack.undo()
    assert document.scenario is original


def test_a_station_dropped_off_the_map_goes_back(open_map, qtbot):
    view, document = open_map(town())
    home = pixel(view, 0, 0)
    drag(qtbot, view, home, QPoint(-40, 100))
    assert document.undo_stack.count() == 0
    assert "Station A" in view.pointer.details_at(QPointF(home))


def test_pan_zoom_and_fit(open_map, qtbot):
    view, _ = open_map(town())
    fitted, spot = view.canvas.camera, pixel(view, 3000, 1000)
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(spot, spot, QPoint(), QPoint(0, 360), *keys, False)
    QApplication.sendEvent(view.canvas.viewport(), wheel)
    assert view.canvas.camera.scale > 1.5 * fitted.scale
    drag(qtbot, view, spot, spot - QPoint(60, 40))
    assert (pixel(view, 3000, 1000) - spot + QPoint(60, 40)).manhattanLength() <= 2
    view.activateWindow()
    qtbot.waitUntil(view.canvas.hasFocus)
    qtbot.keyClick(view.canvas, Qt.Key.Key_Home)
    assert view.canvas.camera == fitted


def test_posts_results_and_values_take_over_and_give_way(open_map, qtbot):
    view, document = open_map(town())
    view.show_posts({"A": 2, "B": 1, "gone": 1}, "3 available")
    settle(qtbot, view)
    assert view.chooser.layer.values.tolist() == [2, 2, 0, 2, 3, 1, 0, 1, 1]
    assert view.canvas.picture.content.units == [2, 1]
    origin = Provenance(
        scenario="",
        fingerprint="",
        fictional=True,
        parameters={},
        version="",
        created=datetime.now(),
    )
    late = Layer(title="Late", format="share", values=(0.5, None, 0.1))
    parts = {"study": "", "title": "", "summary": "", "data": {}, "provenance": origin}
    view.show_posts(None)
    view.show_result(Result(zones=("01", "02", "gone"), layers=(late,), **parts))
    settle(qtbot, view)
    assert [view.chooser.layer.text(row) for row in range(3)] == ["no value", "50.0%", "no value"]
    assert "Out of date" in view.chooser.layer.note
    before = colour(view, 2000, 2000)
    view.show_values("Now", np.arange(9.0), "number", limits=(0, 10))
    assert colour(view, 2000, 2000) != before
    view.show_values("", None)
    assert colour(view, 2000, 2000) == before
    view.show_result(None)
    settle(qtbot, view)
    view.chooser.setCurrentText("Demand")
    document.edit(town(fleet=()), "Edit")
    settle(qtbot, view)
    assert view.canvas.picture.shading.title == "Demand"


def test_names_stay_text_in_hover_details(open_map):
    view, _ = open_map(town())
    text = QTextDocument()
    text.setHtml(view.pointer.details_at(QPointF(pixel(view, 0, 0))))
    assert text.toPlainText().startswith("<b>A</b>")
    assert "2.00 min" in view.pointer.details_at(QPointF(pixel(view, 2000, 0)))


@pytest.mark.parametrize(
    "parts",
    [
        {"zones": (), "stations": (), "fleet": ()},
        {"zones": ()},
        {"stations": ()},
        {"fleet": [Unit(id="1", station="gone")]},
        {"stations": [Station(id="A", closed=True), Station(id="A")]},
        {"zones": [Zone(id="1", demand=0), Zone(id="1", demand=0, x=5, y=5)]},
        {"zones": [Zone(id="1")], "stations": [Station(id="A")]},
    ],
)
def test_half_valid_scenarios_are_drawn(open_map, qtbot, tmp_path, parts):
    view, document = open_map(town())
    view.show_posts({"A": 1})
    document.select("zones", ["22"])
    document.edit(town(**parts), "Edit")
    settle(qtbot, view)
    assert view.canvas.picture.content.scenario is document.scenario
    qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=QPoint(400, 280))
    Snapshot(view.canvas).save(tmp_path / "map.png", Progress())


def test_an_unknown_coordinate_system_is_explained_and_can_be_undone(open_map, qtbot):
    view, document = open_map(town())
    document.edit(town(settings=Settings(crs="nonsense")), "Edit")
    settle(qtbot, view)
    assert "not a known coordinate system" in view.canvas.picture.message
    document.undo_stack.undo()
    settle(qtbot, view)
    assert view.canvas.picture.message == ""
    assert colour(view, 2000, 2000) != colour(view, 4000, 2000)


def test_a_layout_without_coordinates_is_marked_and_cannot_be_edited(open_map):
    times = Matrix("stations", "zones", ("A", "B"), ("1", "2", "3"), [[1, 4, 9], [8, 5, 2]])
    view, _ = open_map(
        town(
            zones=[Zone(id=name) for name in "123"],
            stations=[Station(id=name) for name in "AB"],
            matrices=[times],
            settings=Settings(fictional=True),
        )
    )
    assert [mark.split()[0] for mark in view.canvas.picture.marks()] == ["Fictional", "Schematic:"]
    assert not view.pointer.adding.isEnabled()


def test_the_map_follows_a_dark_palette(open_map, qtbot):
    view, _ = open_map(town())
    view.setPalette(QPalette(QColor("#303030")))
    settle(qtbot, view)
    assert view.canvas.viewport().grab().toImage().pixelColor(2, 200) == QColor(DARK.land)


def test_an_export_is_a_sharper_copy_of_the_screen(open_map, qtbot, tmp_path):
    view, _ = open_map(town())
    with qtbot.waitSignal(view.start_export(tmp_path / "map.png").succeeded, timeout=30_000):
        pass
    image = QImage(str(tmp_path / "map.png"))
    ratio = image.width() // view.canvas.camera.width
    assert ratio >= 2
    for spot in ((2000, 0), (4000, 2000)):
        assert image.pixel(pixel(view, *spot) * ratio) == colour(view, *spot)
    for name, reason in (("map.docx", "End it in"), ("missing/map.png", "folder does not exist")):
        with pytest.raises(InputError, match=reason):
            Snapshot(view.canvas).save(tmp_path / name, Progress())
    assert [file.name for file in tmp_path.iterdir()] == ["map.png"]


@pytest.mark.parametrize("city", ["utrecht", "edmonton"])
def test_every_real_zone_can_be_found_at_its_centre(open_map, real_data, city):
    view, document = open_map(load_scenario(real_data / city / f"{city}.toml"))
    ground, centres = view.canvas.picture.content.ground, layout_of(document.scenario).zones
    assert [ground.zone_at(x, y) for x, y in centres] == list(range(len(centres)))

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt

from ems_core.studies.catalogue import STUDIES
from ems_desktop.tools.playback import frames, player


@pytest.fixture
def watching(planner, workspace):
    planner.choose("Watch today's plan")
    planner.wait()
    assert workspace.player.clock.playing
    planner.click("Pause")
    return workspace.player


def test_it_plays_at_the_chosen_speed_and_stops_at_the_end(qtbot, planner, watching):
    clock = watching.clock
    clock.go_to(clock.ends - 30)
    watching.speed.setCurrentText("4 hours/s")
    planner.click("Play")
    qtbot.waitUntil(lambda: not clock.playing, timeout=3000)
    assert clock.minute == 7 * 24 * 60
    assert f"{watching.recording.totals(clock.ends).calls} calls" in watching.totals.words


def test_scrubbing_and_keys_move_the_map(qtbot, planner, workspace, watching):
    scrubber, clock, picture = watching.scrubber, watching.clock, workspace.map.canvas.picture
    qtbot.mouseClick(scrubber, Qt.LeftButton, pos=QPoint(scrubber.width() // 2, 20))
    assert picture.live.title.startswith("Thursday")
    planner.window.activateWindow()
    scrubber.setFocus()
    qtbot.waitUntil(scrubber.hasFocus)
    middle, events = clock.minute, [e.minute for e in watching.recording.events]
    qtbot.keyClick(scrubber, Qt.Key_Period)
    assert clock.minute == min(m for m in events if m > middle)
    qtbot.keyClick(scrubber, Qt.Key_Comma)
    assert clock.minute == max(m for m in events if m <= middle)
    qtbot.keyClick(scrubber, Qt.Key_L)
    assert "is late" in watching.latest.words
    assert any(pin.token.form == "cross" and pin.token.radius > 4 for pin in picture.live.pins)
    assert (picture.shading.values == watching.recording.response_minutes(clock.minute)).all()
    qtbot.keyClick(scrubber, Qt.Key_F)
    qtbot.keyClick(scrubber, Qt.Key_Space)
    assert (clock.playing, clock.speed) == (True, 15)
    qtbot.keyClick(scrubber, Qt.Key_Escape)
    assert (picture.live, clock.playing, watching.isVisible()) == (None, False, False)


def test_a_unit_is_named_on_hover(workspace, watching):
    unit = watching.recording.at(watching.clock.minute).units[0]
    camera = workspace.map.canvas.camera
    at = QPointF(camera.x + camera.scale * unit.point[0], camera.y - camera.scale * unit.point[1])
    assert f"U0: {unit.status}" in workspace.map.pointer.details_at(at)


def test_no_two_statuses_differ_by_colour_alone():
    tokens = [*frames.UNITS.values(), frames.CALL, frames.WAITING, frames.LATE]
    assert len({(token.form, token.fill) for token in tokens}) == len(tokens)


def test_a_large_region_is_coloured_in_the_background(planner, workspace, watching, monkeypatch):
    monkeypatch.setattr(player, "_CELLS_A_FRAME", 0)
    for minute in (100, 900, 5000):
        watching.clock.go_to(minute)
    planner.wait()
    shown = workspace.map.canvas.picture.shading.values
    assert (shown == watching.recording.response_minutes(5000)).all()


def test_an_edit_ends_the_playback_and_any_recording(planner, workspace, watching):
    document = workspace.document
    planner.choose("Watch today's plan")
    document.edit(document.scenario.changed(zones=document.scenario.zones[:9]), "Fewer zones")
    planner.wait()
    assert (watching.recording, watching.isVisible()) == (None, False)
    assert len(workspace.map.canvas.picture.shading.values) == 9
    assert workspace.map.chooser.isEnabled()
    assert not planner.errors()


def test_the_menu_goes_to_the_next_week_and_exports_its_log(planner, watching, tmp_path):
    planner.picks.append(str(tmp_path / "log"))
    for words in ("Next week", "Export the event log…"):
        watching.menu.aboutToShow.emit()
        next(action for action in watching.menu.actions() if action.text() == words).trigger()
        planner.wait()
    assert "week 2" in watching.heading.words
    lines = (tmp_path / "log.csv").read_text().splitlines()
    assert len(lines) == 1 + len(watching.recording.events)


def test_a_result_is_watched_with_its_edits(planner, workspace):
    workspace.run_study(STUDIES["check"], {})
    planner.wait()
    assert not workspace.results.watch.isVisible()
    workspace.run_study(STUDIES["table"], {"method": "mexcrp", "calls": 200})
    planner.wait()
    sheet = workspace.results.kept.result.sheets[0]
    levels = tuple({"S1": level} for level in range(1, 6))
    workspace.document.edit_draft(sheet, levels, "Edit")
    planner.click("Watch this plan")
    planner.wait()
    assert "as edited" in workspace.player.heading.words
    assert "Table level" in workspace.player.state.words
    events = workspace.player.recording.events
    assert {event.place_id for event in events if event.event == "at post"} == {"S1"}

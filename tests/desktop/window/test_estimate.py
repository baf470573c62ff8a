"""The editor's live estimate follows edits, and a station while it is dragged."""

import pytest
from PySide6.QtCore import QPoint, Qt

from ems_core import run_study


def settled(qtbot, workspace):
    live = workspace.editor.estimate
    qtbot.waitUntil(lambda: not live.busy and not workspace.map.busy)
    return live.shown


def test_it_follows_the_latest_edit_and_says_when_it_cannot(qtbot, workspace):
    document, live = workspace.document, workspace.editor.estimate
    scenario = document.scenario
    first = settled(qtbot, workspace)
    for count in (1, 2, 3):
        more = [scenario.fleet[0].changed(id=f"new {n}") for n in range(count)]
        document.edit(scenario.changed(fleet=(*scenario.fleet, *more)), "Add units")
    last = settled(qtbot, workspace)
    data = run_study("queue", document.scenario, method="larson").data
    assert last.busy_fraction == pytest.approx(data["busy_fraction"], rel=1e-3)
    assert last.busy_fraction < first.busy_fraction
    assert live.values["busy_fraction"].text() == f"Busy {last.busy_fraction:.1%}"
    assert "Estimate" in live.title.text()
    document.edit(scenario.changed(fleet=[scenario.fleet[0].changed(station="?")]), "Edit")
    assert settled(qtbot, workspace) is None
    assert live.title.text() == "No estimate. Correct the errors listed below."


@pytest.mark.parametrize("dropped", [True, False])
def test_it_follows_a_drag(qtbot, workspace, dropped):
    first, canvas = settled(qtbot, workspace), workspace.map.canvas
    start = QPoint(*map(int, canvas.camera.to_pixels(canvas.picture.markers.points[:1])[0]))
    end = canvas.viewport().rect().center()
    qtbot.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=start)
    qtbot.mouseMove(canvas.viewport(), end)
    held = settled(qtbot, workspace)
    assert held != first
    assert not workspace.document.undo_stack.canUndo()
    if not dropped:
        workspace.map.pointer.cancel()
    qtbot.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=end)
    assert settled(qtbot, workspace) == (held if dropped else first)
    assert workspace.editor.estimate.title.text() == "Estimate, not simulated"

"""What the tabs that work on the map have in common."""

import pytest
from PySide6.QtTest import QSignalSpy


@pytest.fixture(params=["what_if", "pairs"])
def tool(request, planner, workspace):
    tool = getattr(workspace, request.param)
    workspace.side.setCurrentWidget(tool)
    planner.wait()
    return tool


def test_a_closed_tab_leaves_the_map_alone_and_catches_up_when_opened(planner, workspace, tool):
    picture, document = workspace.map.canvas.picture, workspace.document
    assert picture.live is not None
    workspace.side.setCurrentWidget(workspace.studies)
    workspace.map.zone_clicked.emit("Z7")
    document.edit(document.scenario.changed(fleet=document.scenario.fleet[1:]), "Remove a unit")
    assert not tool.busy and not tool.place.text() and picture.live is None
    opened = QSignalSpy(tool.opened)
    workspace.side.setCurrentWidget(tool)
    planner.wait()
    assert opened.count() == 1 and tool.answer.scenario is document.scenario
    assert picture.live is not None


def test_an_answer_that_comes_after_closing_is_not_drawn(planner, workspace, tool):
    workspace.map.zone_clicked.emit("Z7")
    assert tool.busy and not tool.keep.isEnabled()
    workspace.side.setCurrentWidget(workspace.studies)
    planner.wait()
    assert workspace.map.canvas.picture.live is None


def test_a_failure_leaves_nothing_to_keep(planner, workspace, tool):
    workspace.map.zone_clicked.emit("Z7")
    workspace.document.edit(workspace.document.scenario.changed(fleet=()), "No fleet")
    planner.wait()
    assert tool.answer is None and tool.problem.label.text() and not tool.keep.isEnabled()
    assert workspace.map.canvas.picture.live is None

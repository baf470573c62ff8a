"""Several tables in one result, and the tables behind a chart's points."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from ems_core.results.parts import Chart, FollowUp, Series
from ems_core.results.project import Project
from ems_core.scenario import ComplianceTable
from ems_core.studies.catalogue import STUDIES
from ems_core.travel.legs import station_minutes
from tests.regions import small_region

TABLE = ComplianceTable.from_levels([{"S0": 1}, {"S0": 1, "S1": 1}])


@pytest.fixture
def chart(planner, workspace):
    given = {"table": [TABLE.model_dump()], "calls": 200}
    offers = [
        FollowUp(label=f"<b>Level {n}", study="simulate", parameters=given | {"move_level": n})
        for n in (1, 2)
    ]
    series = Series(label="Rules", x=(3, 9), y=(0.2, 0.1), follow_ups=offers)
    curve = Chart(
        title="Curve",
        kind="points",
        x_label="Moves",
        y_label="Late",
        y_format="share",
        series=[series],
    )
    result = STUDIES["simulate"].run(workspace.document.scenario, given)
    workspace.document.add_result("1", result.changed(charts=(*result.charts, curve)))
    tabs = workspace.results.view.tabs
    assert tabs.tabText(1) == "Curve"
    tabs.setCurrentIndex(1)
    planner.wait()
    (view,) = tabs.pages[1].views
    view.grab()
    return view


def test_a_click_on_a_point_gives_its_table_and_rule(qtbot, planner, workspace, chart):
    assert chart.points.hint.isVisible()
    assert "Click" in chart.points.hint.text()
    at = chart.points.pixel(chart.points.offers[1]).toPoint()
    qtbot.mouseClick(chart.plot.viewport(), Qt.LeftButton, pos=at - QPoint(60, 60))
    assert not planner.window.jobs.running
    for said in ("", "That study is running already"):
        qtbot.mouseClick(chart.plot.viewport(), Qt.LeftButton, pos=at)
        assert planner.window.activity.currentMessage().split(".")[0] == said
    assert chart.points.hint.text() == "<b>Level 2\nMoves: 9.00. Late: 10.0%."
    planner.wait()
    assert len(workspace.document.project.results) == 2
    assert "at most 2 units available" in workspace.results.view.grid.rules.text()


def test_a_point_is_chosen_by_keyboard(qtbot, planner, workspace, chart):
    for key in (Qt.Key_Right, Qt.Key_Right, Qt.Key_Right, Qt.Key_Left, Qt.Key_Return):
        qtbot.keyClick(chart.plot, key)
    planner.wait()
    assert workspace.results.kept.result.provenance.parameters["move_level"] == 1


@pytest.fixture
def typed(planner):
    """Engines and ladders by period, with a volunteer engine and slow nights."""
    calls = [
        {"name": "Fire", "needs": "engine", "target_minutes": 7},
        {"name": "Rescue", "needs": "ladder", "target_minutes": 11},
    ]
    traffic = [1.5] * 7 + [1.0] * 12 + [1.5] * 5
    demand = {"calls_per_hour": 0.8, "call_types": calls}
    scenario = small_region(demand=demand, travel={"by_hour": traffic})
    kinds = ("engine", "engine", "ladder", "engine", "ladder")
    scenario = scenario.changed(
        stations=[s.changed(volunteer=s.id == "S3") for s in scenario.stations],
        fleet=[unit.changed(type=kind) for unit, kind in zip(scenario.fleet, kinds, strict=True)],
    )
    result = STUDIES["table"].run(scenario, {"method": "mexcrp", "by_period": True, "calls": 200})
    planner.window.show_project(Project.of(scenario, result), None)
    return planner.window.workspace


def open_sheet(workspace, title):
    view = workspace.results.view
    view.show_sheet([sheet.title for sheet in view.kept.result.sheets].index(title))
    return view.grid


@pytest.mark.parametrize(
    ("title", "volunteers", "traffic", "target"),
    [("engine, Weekday", [3], 1.0, 7), ("ladder, Night", [], 1.5, 11)],
)
def test_a_level_is_mapped_for_its_own_type_and_period(
    planner, typed, title, volunteers, traffic, target
):
    grid, scenario = open_sheet(typed, title), typed.document.scenario
    grid.view.selectRow(0)
    planner.wait()
    rows = [scenario.station_index[name] for name in grid.posts] + volunteers
    minutes = scenario.settings.response.pre_travel_minutes + traffic * station_minutes(scenario)
    picture = typed.map.canvas.picture
    assert np.array_equal(picture.shading.values, (minutes[rows] <= target).sum(axis=0))
    assert sum(picture.content.units) == len(rows)
    assert picture.content.posts.title == f"{title}: 1 unit available"


def test_an_edit_is_simulated_with_the_other_tables(planner, typed):
    before = typed.results.kept.result.sheets
    sheet = open_sheet(typed, "ladder, Night").sheet
    typed.document.edit_draft(sheet, ({"S1": 1}, {"S1": 2}), "Edit")
    planner.click("Simulate this table")
    planner.wait()
    after = typed.results.kept.result.sheets
    assert [s.title for s in after] == [s.title for s in before]
    assert [a.title for a, b in zip(after, before, strict=True) if a != b] == ["ladder, Night"]
    typed.show_study("simulate")
    choice = typed.studies.form.editor("table")
    choice.choice.setCurrentIndex(2)
    assert choice.value() == tuple(s.table for s in after)

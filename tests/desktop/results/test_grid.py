import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox, QSpinBox

from ems_core.base.errors import InputError
from ems_desktop.results.edits import scoring_parameters
from tests.desktop.results import made


@pytest.fixture
def grid(panel):
    return panel.view.grid


def click(qtbot, grid, level, station, modifier=Qt.NoModifier):
    index = grid.model.index(level - 1, grid.model.stations.index(station))
    at = grid.view.visualRect(index).center()
    qtbot.mouseClick(grid.view.viewport(), Qt.LeftButton, modifier, at)
    return index


def type_in(qtbot, grid, level, station, digit):
    index = click(qtbot, grid, level, station)
    qtbot.keyClicks(grid.view, digit)
    qtbot.keyClick(grid.view.indexWidget(index), Qt.Key_Return)
    qtbot.waitUntil(lambda: not any(e.isVisible() for e in grid.view.findChildren(QSpinBox)))
    return index


def test_stations_stand_in_priority_order_and_unused_ones_can_be_given_a_unit(grid):
    assert grid.model.stations == ["S2", "S0", "S1", "S3"]


def test_choosing_a_level_gives_its_posts(qtbot, panel, grid):
    with qtbot.waitSignal(panel.posts_changed):
        click(qtbot, grid, 2, "S3")
    assert (grid.level, grid.posts) == (2, {"S2": 1, "S0": 1})
    assert "fill Station 0" in grid.hint.text()


def test_a_row_that_does_not_add_up_is_flagged_until_it_does(qtbot, grid):
    type_in(qtbot, grid, 3, "S3", "1")
    assert grid.model.headerData(2, Qt.Vertical) == "3 (+1)"
    assert grid.notice.label.text() == "Level 3 posts 4 units. Take away 1."
    assert not grid.simulate.isEnabled()
    click(qtbot, grid, 3, "S1")
    qtbot.keyClick(grid.view, Qt.Key_Delete)
    assert grid.simulate.isEnabled()
    assert grid.model.levels[2] == {"S0": 1, "S2": 1, "S3": 1}


def test_a_full_station_is_flagged_in_its_cell(qtbot, grid):
    type_in(qtbot, grid, 2, "S2", "0")
    index = type_in(qtbot, grid, 2, "S0", "2")
    assert index.data() == "2!"
    assert "has room for 1" in index.data(Qt.ToolTipRole)
    assert not grid.simulate.isEnabled()


def test_closing_or_removing_a_station_flags_its_posts(document, grid):
    first, _, *rest = document.scenario.stations
    document.edit(document.scenario.changed(stations=[first.changed(closed=True), *rest]), "Edit")
    assert "is closed" in grid.model.problems[1, "S0"]
    assert "no longer in the scenario" in grid.model.problems[2, "S1"]


def test_one_digit_fills_a_selection_as_one_undo_step(qtbot, document, grid):
    click(qtbot, grid, 1, "S3")
    click(qtbot, grid, 3, "S3", Qt.ShiftModifier)
    qtbot.keyClicks(grid.view, "1")
    assert [level["S3"] for level in grid.model.levels] == [1, 1, 1]
    assert document.has_drafts
    document.undo_stack.undo()
    assert grid.model.levels == grid.model.original
    assert not document.has_drafts


def test_undo_brings_the_edited_table_back_into_view(document, panel, grid):
    edited = panel.kept
    grid.model.set_units({(0, 3): 1})
    document.add_result("1", made.result(document.scenario))
    assert not panel.view.grid.model.edited  # an equal table, but another result's
    document.undo_stack.undo()
    assert panel.kept is edited


def test_paste_takes_a_block_of_counts(qtbot, grid):
    click(qtbot, grid, 1, "S2")
    QApplication.clipboard().setText("\t1\r\n1\t1\r\n")
    qtbot.keyClick(grid.view, Qt.Key_V, Qt.ControlModifier)
    assert grid.model.levels[:2] == ({"S0": 1}, {"S2": 1, "S0": 1})


@pytest.mark.parametrize("text", ["1\tNorth", "0\n0\n0\n0", "-1", "1.5"])
def test_a_bad_paste_changes_nothing_and_says_why(qtbot, grid, text):
    click(qtbot, grid, 1, "S2")
    QApplication.clipboard().setText(text)
    grid.view.paste()
    assert not grid.model.edited
    assert "Nothing was pasted" in grid.findChild(QMessageBox).text()


def test_each_sheet_has_a_grid_of_its_own(document, panel):
    sheets = (made.sheet("Day"), made.sheet("Night & weekend"))
    document.add_result("1", made.result(document.scenario, sheets=sheets))
    panel.view.sheets.setCurrentIndex(1)
    panel.view.grid.model.set_units({(0, 3): 1})
    assert panel.view.sheets.tabText(1) == "Night && weekend"
    assert [document.draft(sheet) is not None for sheet in sheets] == [False, True]


def test_all_sheets_are_scored_together_and_keep_their_period(document, panel):
    day, night = (made.sheet(name) for name in ("Day", "Night"))
    sheets = [s.changed(table=s.table.changed(period=s.title)) for s in (day, night)]
    document.add_result("1", made.result(document.scenario, sheets=sheets))
    panel.view.sheets.setCurrentIndex(1)
    panel.view.grid.model.set_units({(0, 3): 1})
    with pytest.raises(InputError, match="Night: Level 1 posts 2 units"):
        scoring_parameters(document, panel.kept)
    panel.view.grid.model.set_units({(0, 0): 0})
    tables = scoring_parameters(document, panel.kept)["table"]
    assert [(t.period, t.level(1)) for t in tables] == [("Day", {"S2": 1}), ("Night", {"S3": 1})]


def test_a_volunteer_unit_at_home_takes_up_room(document, grid):
    first, *rest = document.scenario.stations
    stations = [first.changed(volunteer=True), *rest]
    document.edit(document.scenario.changed(stations=stations), "Edit")
    assert "room for 0 beside its 1 volunteer unit" in grid.model.problems[1, "S0"]


def test_a_table_is_scored_under_the_rule_that_its_search_chose(document, panel):
    document.add_result("1", made.result(document.scenario, data={"rule": {"move_level": 2}}))
    assert scoring_parameters(document, panel.kept)["move_level"] == 2

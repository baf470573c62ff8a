from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QInputDialog, QLineEdit

from ems_core.scenario import Scenario
from ems_desktop.common import edits
from ems_desktop.editor.details import DetailsDialog

CTRL, Key, Role = Qt.KeyboardModifier.ControlModifier, Qt.Key, Qt.ItemDataRole


def open_page(panel, table):
    page = panel.tables[table]
    panel.tabs.setCurrentWidget(page)
    page.view.setFocus()
    return page


def cell(page, row, name):
    return page.model.index(row, [item.name for item in page.model.columns].index(name))


def click(qtbot, page, row, name):
    page.view.scrollTo(cell(page, row, name))
    spot = page.view.visualRect(cell(page, row, name)).center()
    qtbot.mouseClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=spot)


def type_in(qtbot, page, row, name, text):
    click(qtbot, page, row, name)
    qtbot.keyClick(page.view, Key.Key_F2)
    editor = page.view.indexWidget(cell(page, row, name))
    qtbot.keyClicks(editor, text)
    qtbot.keyClick(editor, Key.Key_Return)
    QApplication.processEvents()


def settle(qtbot, panel):
    qtbot.waitUntil(lambda: not panel.problems.busy)


def test_typing_edits_the_right_row_of_a_sorted_and_filtered_table(qtbot, panel, document):
    page = open_page(panel, "zones")
    page.filter.setText("z1")
    page.view.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    assert [cell(page, row, "id").data() for row in (0, 9, 10)] == ["Z19", "Z10", "Z1"]
    type_in(qtbot, page, 1, "demand", "12,5")
    assert document.scenario.zones[18].demand == 12.5
    document.undo_stack.undo()
    assert cell(page, 1, "demand").data() != "12.5" and not document.modified


def test_a_refused_or_empty_edit_changes_nothing(qtbot, panel, document):
    page = open_page(panel, "zones")
    type_in(qtbot, page, 0, "x", "")
    type_in(qtbot, page, 0, "demand", "-1")
    assert document.undo_stack.count() == 0
    assert panel.message.text() == "Z0 was not changed. Demand: It must be 0 or more."


def test_a_finished_check_does_not_disturb_typing(qtbot, panel):
    page = open_page(panel, "stations")
    page.view.edit(cell(page, 0, "name"))
    editor = page.view.findChild(QLineEdit)
    qtbot.keyClicks(editor, "Half")
    settle(qtbot, panel)
    assert editor.text() == "Half"


def test_problems_lead_to_their_cell_and_text_stays_text(qtbot, panel, document):
    page = open_page(panel, "stations")
    type_in(qtbot, page, 0, "name", "<b>A")
    type_in(qtbot, page, 0, "capacity", "1")
    open_page(panel, "zones")
    settle(qtbot, panel)
    problems = panel.problems.list
    spot = problems.visualItemRect(problems.item(0)).topLeft()
    qtbot.mouseClick(problems.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert panel.tabs.currentWidget() is page
    assert page.view.currentIndex() == cell(page, 0, "capacity")
    assert "<b>A (S0) is home to 2 units" in page.problem.text()
    assert "&lt;b&gt;A" in cell(page, 0, "capacity").data(Role.ToolTipRole)
    document.undo_stack.undo()
    settle(qtbot, panel)
    assert cell(page, 0, "capacity").data(Role.BackgroundRole) is None
    assert panel.problems.title.text() == "No problems found"


def test_selection_is_shared_both_ways(qtbot, panel, document):
    click(qtbot, open_page(panel, "fleet"), 2, "id")
    assert (document.selected_kind, document.selected_ids) == ("stations", {"S2"})
    assert panel.tabs.currentWidget() is panel.tables["fleet"]
    zones = panel.tables["zones"]
    zones.filter.setText("Z1")
    document.select("zones", ["Z3", "Z20"])
    zones.view.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    assert panel.tabs.currentWidget() is zones and zones.view.selected_positions() == [20, 3]
    assert document.selected_ids == {"Z3", "Z20"}


def test_a_copied_table_pastes_into_an_empty_scenario(qtbot, panel, document, scenario):
    odd = scenario.zones[0].changed(id="007", name='=1+1\t"x"', x=1 / 3, demand=1.234)
    document.edit(scenario.changed(zones=[odd, *scenario.zones[1:]]), "")
    zones, page = document.scenario.zones, open_page(panel, "zones")
    qtbot.keyClick(page.view, Key.Key_A, CTRL)
    qtbot.keyClick(page.view, Key.Key_C, CTRL)
    document.edit(Scenario(stations=(), zones=()), "")
    qtbot.keyClick(page.view, Key.Key_V, CTRL)
    assert document.scenario.zones == zones and document.undo_stack.count() == 3


def test_one_value_fills_the_selection_and_a_long_paste_is_one_step(qtbot, panel, document):
    page = open_page(panel, "zones")
    click(qtbot, page, 0, "target_minutes")
    qtbot.keyClick(page.view, Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    QGuiApplication.clipboard().setText("6\r\n")
    page.paste()
    assert [zone.target_minutes for zone in document.scenario.zones[:3]] == [6, 6, None]
    qtbot.keyClick(page.view, Key.Key_Delete)
    assert document.scenario.zones[1].target_minutes is None
    QGuiApplication.clipboard().setText("Zone\tCalls\n" + "".join(f"N{n}\t2\n" for n in range(600)))
    page.paste()
    qtbot.waitUntil(lambda: len(document.scenario.zones) == 630)
    assert document.undo_stack.count() == 3


def test_an_empty_scenario_can_be_built_up(qtbot, panel, document):
    document.edit(Scenario(stations=(), zones=()), "")
    settle(qtbot, panel)
    for problem in panel.problems.problems:
        panel.go_to(problem)
    panel.tables["fleet"].add.trigger()
    assert "Add a station first" in panel.message.text()
    for page in panel.tables.values():
        page.add.trigger()
        assert page.model.rowCount() == 1
    for page in panel.tables.values():
        page.view.selectAll()
        page.delete.trigger()
        assert page.model.rowCount() == 0
    assert panel.minimumSizeHint().width() <= 360


def test_closing_says_where_the_units_went(panel, document):
    page = panel.tables["stations"]
    page.model.setData(cell(page, 1, "closed"), Qt.CheckState.Checked.value, Role.CheckStateRole)
    assert "U1 at" in panel.message.text() and document.scenario.fleet[1].station != "S1"
    document.undo_stack.undo()
    assert panel.message.text() == ""
    edits.set_closed(document, "S2", True)
    assert "U2 at" in panel.message.text()


def test_fleet_size_settings_and_details(qtbot, panel, document):
    def enter(form, key, text):
        form.editor(key).line.setText(text)
        qtbot.keyClick(form.editor(key).line, Key.Key_Return)

    enter(panel.fleet_size, "units", "8")
    qtbot.waitUntil(lambda: len(document.scenario.fleet) == 8)
    form = panel.settings.form
    enter(form, "demand.calls_per_hour", "99")
    settle(qtbot, panel)
    assert "cannot carry" in form.path("demand.calls_per_hour")[-1][1].problem.text()
    enter(form, "response.target_minutes", "soon")
    assert "not a number" in panel.settings.held.text() and document.undo_stack.count() == 2
    document.undo_stack.undo()
    assert form.value() == document.scenario.settings
    page = open_page(panel, "stations")
    click(qtbot, page, 0, "name")
    page.details.trigger()
    dialog = page.findChild(DetailsDialog)
    enter(dialog.form, "id", "S1")
    assert dialog.isVisible() and "Another station" in dialog.form.problem.text()
    enter(dialog.form, "id", "HQ")
    assert document.scenario.fleet[0].station == "HQ"


def test_variants_are_separate(qtbot, panel, document, scenario):
    chooser = panel.chooser
    assert not chooser.remove.isEnabled()
    chooser.duplicate.trigger()
    edits.add_station(document, 1, 2)
    chooser.rename.trigger()
    dialog = chooser.findChild(QInputDialog)
    dialog.setTextValue("<i>North & south")
    dialog.accept()
    assert chooser.combo.currentText() == document.scenario.name == "<i>North & south"
    chooser.combo.activated.emit(0)
    assert document.scenario is scenario and panel.tables["stations"].model.rowCount() == 4
    chooser.remove.trigger()
    assert (chooser.combo.count(), panel.tables["stations"].model.rowCount()) == (1, 5)
    document.undo_stack.setIndex(0)
    assert not document.modified

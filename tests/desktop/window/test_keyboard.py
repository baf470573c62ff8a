"""The window by keys alone. The results of each study are read so in test_every_study.py."""

import re
import time
from itertools import pairwise
from pathlib import Path

import pytest
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QMenu, QToolButton

from ems_core import Project
from ems_core.studies.catalogue import STUDIES
from ems_desktop.common.activity import JobRow
from tests.desktop.window.keys import activate, check_usable, press, tab_round, tab_to
from tests.desktop.window.test_every_study import NETWORK, REGION, quick


def opened(planner, scenario=REGION):
    planner.window.show_project(Project.of(scenario), None)
    activate(planner.window)
    planner.wait()
    return planner.window.workspace


def wait_for_cancel(progress):
    while not progress.cancelled:
        time.sleep(0.01)


def test_enter_opens_the_first_example(planner):
    activate(planner.window)
    check_usable(planner.window.start)
    press("Return")
    planner.wait()
    assert planner.window.workspace.studies.questions.hasFocus()


@pytest.mark.parametrize("scenario", [REGION, NETWORK], ids=["emergencies", "network"])
def test_every_form_is_reached_in_order_and_run(planner, scenario):
    studies = opened(planner, scenario).studies
    studies.run_requested.disconnect()
    asked, seen = [], []
    studies.run_requested.connect(lambda study, _: asked.append(study.name))
    while studies.study.name not in seen:
        seen.append(studies.study.name)
        for fold in studies.form.findChildren(QToolButton):
            if fold.text() == "Advanced" and fold.isVisible():
                fold.setFocus()
                press("Space")
                assert fold.isChecked()
        stops = check_usable(studies)
        fields = [stop for stop in stops if studies.form.isAncestorOf(stop)]
        assert all(stops.index(field) < stops.index(studies.run) for field in fields)
        tops = [field.mapTo(studies.form, field.rect().center()).y() for field in fields]
        assert all(below > above - 30 for above, below in pairwise(tops))
        assert stops[-1] is studies.run
        press("Shift+Tab", "Return")
        assert asked == seen, studies.problem.text()
        press("Ctrl+3", "Down")
    assert set(seen) == {name for name, study in STUDIES.items() if study.fits(scenario)}


def test_a_typed_value_is_run_and_the_focus_follows_to_the_result(planner):
    workspace = opened(planner)
    press("H")
    assert workspace.studies.study.name == "simulate"
    workspace.studies.form.set_value(STUDIES["simulate"].parameters.parse(quick("simulate")))
    press("Return")
    assert workspace.studies.form.isAncestorOf(QApplication.focusWidget())
    calls = workspace.studies.form.editor("calls")
    for fold in workspace.studies.form.findChildren(QToolButton):
        if fold.text() == "Advanced":
            fold.setChecked(True)
    tab_to(calls if isinstance(calls, QLineEdit) else calls.findChild(QLineEdit))
    QTest.keyClicks(QApplication.focusWidget(), "3000")
    tab_to(workspace.studies.run)
    press("Space")
    planner.wait()
    assert workspace.results.kept.result.provenance.parameters["calls"] == 3000
    assert workspace.results.isAncestorOf(QApplication.focusWidget())


def test_the_focus_survives_cancel_and_the_removal_of_the_last_result(planner):
    workspace = opened(planner)
    planner.window.activity.run("Waiting", wait_for_cancel, print, "")
    tab_to(planner.window.findChild(JobRow).cancel)
    press("Return")
    planner.wait()
    assert workspace.studies.questions.hasFocus()
    workspace.run_study(STUDIES["check"], {})
    planner.wait()
    tab_to(workspace.results.remove)
    press("Return")
    assert workspace.side.tabBar().hasFocus()


def test_the_panels_come_from_left_to_right(planner):
    workspace = opened(planner)
    tab_to(workspace.editor.chooser.findChild(QComboBox))
    panels = workspace.editor, workspace.map, workspace.side
    order = [
        [p.isAncestorOf(stop) for p in panels].index(True) for stop in tab_round(planner.window)
    ]
    assert order == sorted(order) and set(order) == {0, 1, 2}


def test_every_tab_of_the_editor_and_the_side(planner):
    workspace = opened(planner)
    for tabs in (workspace.editor.tabs, workspace.side):
        for number in range(tabs.count()):
            tabs.tabBar().setFocus()
            press(*["Right"] * bool(number))
            assert tabs.currentIndex() == number
            planner.wait()
            check_usable(tabs)


def test_stations_are_selected_moved_added_and_closed_on_the_map(planner):
    workspace = opened(planner)
    document, before = workspace.document, REGION.stations[1]
    press("Ctrl+2", "M")
    assert "Select one station" in workspace.map.cross.words.text()
    press("N", "N")
    assert document.selected_ids == {before.id}
    assert before.id in workspace.map.cross.words.text()
    press("Right", "M")
    moved = document.scenario.stations[1]
    assert moved.x > before.x and moved.y == pytest.approx(before.y, abs=100)
    press("C")
    assert document.scenario.stations[1].closed
    planner.wait()
    press("Up", "A")
    added = document.scenario.stations[-1]
    assert added.y > moved.y and added.x == pytest.approx(moved.x, abs=100)
    planner.wait()
    press("Down", "Return")
    assert document.selected_ids == {before.id}


def test_a_stray_letter_after_a_click_changes_nothing(planner):
    workspace = opened(planner)
    planner.click(workspace.map.canvas.viewport())
    press("A")
    assert workspace.document.scenario is REGION
    assert workspace.map.cross.isVisible()


def test_menu_keys_are_distinct_and_in_the_manual(planner):
    opened(planner)
    bar = planner.window.menuBar()
    for menu in bar.findChildren(QMenu):
        letters = [QKeySequence.mnemonic(action.text()).toString() for action in menu.actions()]
        letters = list(filter(None, letters))
        assert len(letters) == len(set(letters)), menu.title()
    actions = {a for menu in bar.findChildren(QMenu) for a in menu.actions()}
    keys = [action.shortcut().toString() for action in actions if not action.shortcut().isEmpty()]
    assert len(keys) == len(set(keys)) > 15
    manual = (Path(__file__).parents[3] / "docs" / "guides" / "window.md").read_text("utf-8")
    assert set(keys) <= set(re.split(r"[\s,|]+", manual))

import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from ems_core.base.vocabulary import say
from ems_core.results.project import Project
from ems_core.studies.catalogue import STUDIES
from ems_desktop.common.activity import JobRow
from ems_desktop.common.colours import colour
from ems_desktop.common.plain import is_dark
from ems_desktop.common.preferences import Preferences
from tests.desktop.common.test_jobs import until_cancelled
from tests.desktop.results import made
from tests.regions import small_region


def fitting(workspace):
    return [study for study in STUDIES.values() if study.fits(workspace.document.scenario)]


def edit(document):
    document.edit(document.scenario.changed(fleet=document.scenario.fleet[:-1]), "Remove a unit")


def test_the_start_page_loads_nothing_heavy():
    heavy = {"numba", "numpy", "ortools", "pandas", "pydantic", "pyqtgraph", "scipy", "shapely"}
    script = (
        "import sys; from ems_desktop.window.app import *\n"
        "a = make_application(); w = MainWindow(); w.show(); a.processEvents(); print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert not heavy & set(done.stdout.split())


def test_every_study_is_listed_and_its_form_starts_valid(workspace):
    assert workspace.studies.study.name == "table"
    assert workspace.studies.form.value().any_rule
    for study in fitting(workspace):
        workspace.show_study(study.name)
        assert workspace.studies.questions.currentItem().text().strip() == say(study.question)
        assert workspace.studies.form.value() == study.parameters.suggested()


def test_the_arrow_keys_skip_the_topics(qtbot, workspace):
    seen = {workspace.studies.study.name}
    for _ in range(len(fitting(workspace)) - 1):
        qtbot.keyClick(workspace.studies.questions, Qt.Key_Down)
        seen.add(workspace.studies.study.name)
    assert seen == {study.name for study in fitting(workspace)}


def test_the_window_fits_a_small_screen(planner, workspace):
    least = planner.window.minimumSizeHint()
    assert least.width() <= 1366
    assert least.height() <= 700


def test_a_job_shows_progress_and_can_be_cancelled(qtbot, planner):
    planner.window.activity.run("Waiting", until_cancelled, pytest.fail, "")
    row = planner.window.findChild(JobRow)
    qtbot.waitUntil(lambda: row.bar.value() == 500)
    assert (row.label.text(), row.label.textFormat()) == ("<b>Half</b> way", Qt.PlainText)
    planner.click("Cancel")
    planner.wait()
    assert planner.window.activity.currentMessage() == "Cancelled."


def test_a_study_that_crashes_is_logged_and_the_window_lives(planner, workspace, home):
    workspace.run_study(replace(STUDIES["check"], folder="missing"), {})
    planner.wait()
    assert str(home / "ems-desktop.log") in planner.errors()[0]
    assert "Traceback" in (home / "ems-desktop.log").read_text()
    workspace.show_study("check")
    planner.click(workspace.studies.run)
    planner.wait()
    assert workspace.results.kept.result.study == "check"


def test_a_result_stays_with_the_scenario_it_was_started_on(planner, workspace):
    workspace.run_study(STUDIES["check"], {})
    workspace.document.add_scenario(small_region(seed=1), "Add")
    planner.wait()
    assert workspace.results.kept.scenario_key == "1"
    assert not workspace.document.project.is_out_of_date(workspace.results.kept)


def test_an_out_of_date_result_is_run_again(planner, workspace):
    workspace.run_study(STUDIES["check"], {"seed": 7})
    planner.wait()
    edit(workspace.document)
    planner.click("Run again")
    planner.wait()
    fresh = workspace.results.kept.result
    assert (fresh.data["units"], fresh.provenance.parameters["seed"]) == (4, 7)


def test_a_project_is_saved_and_found_again_under_recent(qtbot, planner, workspace, tmp_path):
    workspace.run_study(STUDIES["check"], {})
    planner.wait()
    window, before = planner.window, workspace.document.project
    assert window.isWindowModified()
    planner.picks.append(str(tmp_path / "plan 1.2"))
    planner.choose("Save")
    planner.wait()
    assert not window.isWindowModified()
    planner.choose("Close project")
    recent = window.start.recent
    at = recent.visualItemRect(recent.item(0)).center()
    qtbot.mouseClick(recent.viewport(), Qt.LeftButton, pos=at)
    planner.wait()
    assert window.document.path == tmp_path / "plan 1.2.emsplan"
    assert window.document.scenario.fingerprint == before.scenario.fingerprint
    assert window.workspace.results.kept.result.summary == before.results[0].result.summary


def test_a_damaged_file_leaves_the_open_project_alone(planner, workspace, tmp_path):
    (tmp_path / "bad.emsplan").write_text("not a project")
    planner.drop(tmp_path / "bad.emsplan")
    planner.wait()
    assert "bad.emsplan" in planner.errors()[0]
    assert planner.window.workspace is workspace
    assert workspace.isEnabled()


def test_closing_asks_about_unsaved_work(planner, workspace, tmp_path):
    edit(workspace.document)
    with planner.answering("Cancel"):
        planner.window.close()
    assert planner.window.isVisible()

    planner.picks.append(str(tmp_path / "no such folder" / "plan.emsplan"))
    with planner.answering("Save"):
        planner.window.close()
    planner.wait()
    assert "was not saved" in planner.errors()[0]
    assert planner.window.isVisible()

    planner.picks.append(str(tmp_path / "plan.emsplan"))
    with planner.answering("Save"):
        planner.window.close()
    planner.wait()
    assert (tmp_path / "plan.emsplan").exists()
    assert not planner.window.isVisible()


def test_closing_waits_for_a_save_under_way(planner, workspace, tmp_path):
    edit(workspace.document)
    planner.picks.append(str(tmp_path / "plan.emsplan"))
    planner.choose("Save")
    with planner.answering():
        planner.window.close()
        planner.wait()
    assert (tmp_path / "plan.emsplan").exists()
    assert not planner.window.isVisible()


def test_closing_asks_about_a_running_job(planner):
    planner.window.jobs.start("Waiting", until_cancelled)
    with planner.answering("Cancel"):
        planner.window.close()
    assert planner.window.jobs.running
    with planner.answering("Stop it"):
        planner.window.close()
    assert not planner.window.isVisible()


def test_undo_and_redo_are_in_the_menu(planner, workspace):
    edit(workspace.document)
    planner.choose("Undo Remove a unit")
    assert not planner.window.isWindowModified()
    planner.choose("Redo Remove a unit")
    assert len(workspace.document.scenario.fleet) == 4


def test_layout_and_colours_are_remembered(planner, workspace):
    workspace.addDockWidget(Qt.BottomDockWidgetArea, workspace.docks[1])
    planner.choose("Dark")
    planner.window.show_project(Project.of(small_region()), None)
    again = planner.window.workspace
    assert again.dockWidgetArea(again.docks[1]) == Qt.BottomDockWidgetArea
    assert is_dark()
    assert Preferences().text("theme") == "dark"
    planner.choose("Reset the layout")
    assert again.dockWidgetArea(again.docks[1]) == Qt.RightDockWidgetArea


def test_a_result_follows_a_change_of_colours(planner, workspace):
    workspace.document.add_result("1", made.result(workspace.document.scenario, sheets=()))
    (word,) = (label for label in workspace.findChildren(QLabel) if label.text() == "better")
    for theme in ("Dark", "Light"):
        planner.choose(theme)
        QApplication.processEvents()
        assert word.palette().windowText().color() == colour("better")


def test_damaged_preferences_count_as_absent(qapp, home):
    home.mkdir()
    (home / "window.ini").write_text("[v1]\ngeometry=7\nrecent=@Size(1 2)\ntheme=a, b\n\0[")
    preferences = Preferences()
    assert (preferences.recent, preferences.text("theme")) == ([], "")
    assert preferences.layout("geometry").isEmpty()


def test_compiling_says_so_while_it_lasts(qtbot, planner, monkeypatch):
    monkeypatch.setattr("ems_core.simulation.warm.is_compiled", lambda: False)
    monkeypatch.setattr("ems_core.simulation.warm.warm_up", until_cancelled)
    planner.window.compile_in_background()
    label = planner.window.activity.upkeep
    qtbot.waitUntil(label.isVisible, timeout=30_000)
    assert label.width() >= label.fontMetrics().horizontalAdvance(label.text())
    planner.window.upkeep.running[0].cancel()
    qtbot.waitUntil(label.isHidden)


def test_a_scenario_name_stays_text(planner):
    name = "<b>North</b> [*]"
    planner.window.show_project(Project.of(small_region(name=name)), None)
    QApplication.processEvents()
    assert planner.window.windowHandle().title().startswith(name)
    labels = [label for label in planner.window.findChildren(QLabel) if name in label.text()]
    assert all(label.textFormat() == Qt.PlainText for label in labels)

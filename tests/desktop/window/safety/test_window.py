"""Autosave, recovery, logging out, and jobs that fail, in the window."""

import sys
from unittest.mock import Mock

import pytest
from PySide6.QtWidgets import QAbstractButton

from ems_core import Progress, Project, open_project, run_study, save_project
from ems_core.base.child import Child
from ems_core.files.project.copy import ProjectCopy
from ems_core.studies.catalogue import STUDIES
from ems_desktop import export
from ems_desktop.window.project import autosave
from ems_desktop.window.project.copies import About, Copy, orphans
from tests.core.files.project.test_project_file import sample
from tests.desktop.window.safety.test_write_failures import full_at_the_last_moment
from tests.desktop.window.test_window import edit
from tests.regions import small_region


def copies(home):
    return list(home.glob("autosave/*/project.json.gz"))


def left_behind(project):
    (copy := Copy()).create()
    ProjectCopy(copy.folder).write(project, Progress())
    copy.describe(About("Vale", "2 scenarios"))
    copy.release()
    return copy


def opened(planner, path):
    save_project(Project.of(small_region()), path)
    planner.drop(path)
    planner.wait()
    edit(planner.window.document)


def test_a_copy_rewrites_only_what_changed(tmp_path):
    project, copy = sample(), ProjectCopy(tmp_path)
    copy.write(project, Progress())
    before = {file.name: file.stat().st_ino for file in tmp_path.iterdir()}
    edited = {**project.scenarios, "../2": project.scenario.changed(fleet=())}
    copy.write(Project(edited, "../2", project.results), Progress())
    after = {file.name: file.stat().st_ino for file in tmp_path.iterdir()}
    assert len(after) == len(before)
    assert sorted(name[:7] for name, _ in after.items() - before.items()) == ["project", "scenari"]
    again, left_out = ProjectCopy(tmp_path).read(Progress())
    assert (again.scenario.fleet, again.results, left_out) == ((), project.results, [])


def test_a_copy_follows_an_edit_and_goes_with_it(qtbot, planner, workspace, home, monkeypatch):
    monkeypatch.setattr(autosave, "DELAY_MS", 10)
    edit(workspace.document)
    qtbot.waitUntil(lambda: bool(copies(home)))
    assert not orphans()  # it is this window's
    workspace.document.undo_stack.undo()
    assert not copies(home)
    edit(workspace.document)
    qtbot.waitUntil(lambda: bool(copies(home)))
    with planner.answering("Don't save"):
        planner.choose("Close project")
    assert not list(home.glob("autosave/*"))


def test_the_start_page_offers_work_that_was_never_saved(planner, home):
    left_behind(sample())
    planner.window.show_start()
    planner.click("Recover")
    planner.wait()
    document = planner.window.document
    assert document.modified and document.path is None
    assert document.project.results == sample().results
    assert len(copies(home)) == 1 and not orphans()  # a second kill would lose nothing either


def test_work_that_another_window_has_taken_is_left_alone(planner, home):
    other = left_behind(sample())
    planner.window.show_start()
    assert other.claim()
    with planner.answering("Discard"):
        planner.click("Discard")
    assert copies(home)
    assert not [b for b in planner.window.recovery.findChildren(QAbstractButton) if b.isVisible()]


def test_a_damaged_copy_is_explained_and_can_be_discarded(planner, home):
    for file in left_behind(sample()).folder.iterdir():
        file.write_bytes(b"\xff\0")
    (home / "autosave" / "unfinished").mkdir()
    (home / "autosave" / "stray").touch()
    planner.window.show_start()
    planner.click("Recover")
    planner.wait()
    assert "The autosaved copy is damaged" in planner.errors()[0]
    with planner.answering("Discard"):
        planner.click("Discard")
    assert [file.name for file in (home / "autosave").iterdir()] == ["stray"]


def test_a_failing_autosave_is_announced_once(planner, workspace, home, monkeypatch):
    keeper, said = planner.window.autosave, []
    with monkeypatch.context() as patch, full_at_the_last_moment(None, patch):
        for _ in range(2):
            edit(workspace.document)
            keeper.write_now()
            said += planner.errors()
    assert len(said) == 1 and "The disk is full" in said[0]
    assert keeper.warning.isVisible()
    keeper.write_now()
    assert copies(home) and not keeper.warning.isVisible()


def test_another_persons_changes_are_not_overwritten_unasked(planner, tmp_path):
    opened(planner, path := tmp_path / "plan.emsplan")
    save_project(sample(), path)
    theirs = path.read_bytes()
    with planner.answering("Cancel"):
        planner.choose("Save")
    planner.wait()
    assert path.read_bytes() == theirs
    for answers in (["Replace it"], []):
        with planner.answering(*answers):
            planner.choose("Save")
            planner.wait()
        assert len(open_project(path).scenarios) == 1
        edit(planner.window.document)
    save_project(sample(), path)
    planner.picks.append(str(tmp_path / "mine.emsplan"))
    with planner.answering("Save under another name…"):
        planner.choose("Save")
    planner.wait()
    assert path.read_bytes() == theirs and (tmp_path / "mine.emsplan").exists()


def test_a_failed_save_keeps_the_work_and_its_copy(planner, tmp_path, home, monkeypatch):
    opened(planner, tmp_path / "plan.emsplan")
    planner.window.autosave.write_now()
    with full_at_the_last_moment(None, monkeypatch), planner.answering("Save"):
        planner.window.files.open("example:fire-city")
    planner.wait()
    assert "The disk is full" in planner.errors()[0]
    assert planner.window.document.modified and copies(home)


@pytest.mark.parametrize("answer", [None, "Cancel", "Save"])
def test_logging_out(planner, tmp_path, home, answer):
    opened(planner, path := tmp_path / "plan.emsplan")
    manager = Mock(allowsInteraction=lambda: answer is not None)
    with planner.answering(*filter(None, [answer])):
        planner.window.end_session(manager)
    assert manager.cancel.called == (answer == "Cancel")
    assert bool(copies(home)) == (answer != "Save")
    assert len(open_project(path).scenario.fleet) == len(small_region().fleet) - (answer == "Save")


def dead_child(*_):
    child = Child("this")
    child.process.kill()
    return child


def test_failed_jobs_are_explained_and_logged(planner, workspace, tmp_path, home, monkeypatch):
    monkeypatch.setattr("ems_core.solver.client._take_solver", dead_child)
    monkeypatch.setattr("ems_desktop.reports.pdf.Child", dead_child)
    result, region = run_study("check", small_region()), small_region(stations=8, zones=60)
    for work, said, logged in (
        (lambda _: bytearray(2**60), "ran out of memory", "MemoryError"),
        (lambda _: sys.exit(3), "failed unexpectedly", "SystemExit"),
        (lambda p: STUDIES["table"].run(region, {}, p), "The solver stopped", "in solve"),
        (lambda _: export(result, tmp_path / "a.pdf"), "PDF could not be made", "Qt stopped"),
    ):
        planner.window.activity.run("Working", work, print, "It failed.")
        planner.wait()
        assert said in planner.errors()[0]
        assert logged in (home / "ems-desktop.log").read_text()
    assert [file.name for file in tmp_path.iterdir()] == ["home"]

import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from ems_core.results.project import Project
from tests.desktop.window.planner import Planner
from tests.regions import small_region


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Preferences and the log go to a folder of the test's own."""
    monkeypatch.setenv("EMS_DESKTOP_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(autouse=True)
def no_job_outlives_its_test():
    yield
    assert not [thread for thread in threading.enumerate() if thread.name == "ems-job"]


@pytest.fixture
def planner(qtbot, monkeypatch, home, no_job_outlives_its_test):
    """Someone at a new window. A job that is still running at the end fails the test."""
    palette = QApplication.palette()
    planner = Planner(qtbot)
    for name in ("getOpenFileName", "getOpenFileNames", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_, **__: (planner.picks.pop(0), ""))
    yield planner
    left = [job.title for job in planner.window.jobs.running if not job.quiet]
    planner.window._close_now()
    planner.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.DeferredDelete)
    QApplication.setPalette(palette)
    assert not left


@pytest.fixture
def workspace(planner):
    planner.window.show_project(Project.of(small_region()), None)
    return planner.window.workspace

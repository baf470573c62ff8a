"""Processes that are killed in the middle of writing."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from ems_core import open_project
from ems_desktop.window.project.copies import orphans

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs fork and SIGKILL")
ROOT = Path(__file__).parents[4]


@pytest.mark.parametrize(("store", "kills"), [("file", 100), ("copy", 20)])
def test_a_killed_save_leaves_the_old_or_the_new_project(tmp_path, store, kills):
    command = [
        sys.executable,
        "-m",
        "tests.desktop.window.safety.killer",
        store,
        str(tmp_path),
        str(kills),
    ]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    assert seen["mid-write"] >= kills
    assert seen["old"] and seen["new"]
    assert seen["most leftovers"] == 1  # each save clears away what the one before left
    assert not list(tmp_path.glob(".*"))


WINDOW = """
import sys
from PySide6.QtCore import QTimer
from ems_core.studies.catalogue import STUDIES
from ems_desktop.window import app
from ems_desktop.window.project import autosave

autosave.DELAY_MS = 50
application, window = app.make_application(), app.MainWindow()

def work():
    document = window.document
    document.edit(document.scenario.changed(fleet=document.scenario.fleet[:2]), "Edit")
    window.workspace.run_study(STUDIES["check"], {})

def watch():
    copy = window.autosave._copy
    if copy and "1 result" in copy.about.contents:
        print("autosaved", flush=True)

window.files.open(sys.argv[1])
window.jobs.running[0].ended.connect(work)
timer = QTimer(interval=50, timeout=watch)
timer.start()
QTimer.singleShot(120_000, application.exit)
app.run_until_closed(window)
"""


def test_the_work_of_a_killed_window_is_recovered(planner, workspace, tmp_path):
    path = tmp_path / "plan.emsplan"
    planner.picks.append(str(path))
    planner.choose("Save")
    planner.wait()
    before = path.read_bytes()
    with subprocess.Popen([sys.executable, "-c", WINDOW, path], stdout=subprocess.PIPE) as other:
        try:
            assert other.stdout.readline() == b"autosaved\n"
            (lock,) = tmp_path.glob("home/autosave/*.lock")
            os.utime(lock, (0, 0))
            assert not orphans()  # however long that window has been open
        finally:
            other.send_signal(signal.SIGKILL)
    assert path.read_bytes() == before

    planner.choose("Close project")
    assert '"plan.emsplan" (1 scenario and 1 result) had unsaved' in str(*orphans())
    with planner.answering("Recover"):
        planner.window.files.open(str(path))
    planner.wait()
    assert planner.window.isWindowModified()
    planner.choose("Save")
    planner.wait()
    saved = open_project(path)
    assert (len(saved.scenario.fleet), saved.results[0].result.data["units"]) == (2, 2)
    assert not list(tmp_path.glob("home/autosave/*"))

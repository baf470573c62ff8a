"""A request made while the libraries load is answered at once, and carried out afterwards."""

from threading import Event

import pytest

from ems_desktop.window import preload
from ems_desktop.wizard import ImportWizard
from tests.desktop.window.planner import PATIENCE_MS


@pytest.fixture
def finish_loading(planner, monkeypatch):
    load, go = preload._load_engine, Event()
    monkeypatch.setattr(preload, "_load_engine", lambda progress: go.wait() and load(progress))
    planner.window.preload.start()
    yield go.set
    go.set()


def test_the_last_request_waits_for_the_libraries(planner, qtbot, finish_loading):
    window = planner.window
    planner.click("Averly County")
    for _ in range(2):
        planner.choose("New project from your files…")
    assert window.activity.currentMessage() and not window.findChildren(ImportWizard)
    finish_loading()
    qtbot.waitUntil(lambda: bool(window.findChildren(ImportWizard)), timeout=PATIENCE_MS)
    (wizard,) = window.findChildren(ImportWizard)
    assert not (window.activity.currentMessage() or window.jobs.running or window.document)
    wizard.reject()

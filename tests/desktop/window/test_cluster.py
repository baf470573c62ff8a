"""Choosing where simulations run."""

from ems_core.studies.catalogue import STUDIES
from ems_core.studies.study import Study
from ems_desktop.common.preferences import Preferences
from ems_desktop.window.cluster import ClusterDialog


def dialog_of(window):
    actions = (a for menu in window.menuBar().actions() for a in menu.menu().actions())
    next(a for a in actions if a.text().startswith("Where simulations")).trigger()
    return next(dialog for dialog in window.findChildren(ClusterDialog) if dialog.isVisible())


def test_the_choice_is_checked_remembered_and_used(qtbot, planner, workspace, monkeypatch):
    asked, run = [], Study.run

    def noted(*given, scheduler=None):
        asked.append(scheduler)
        return run(*given)

    monkeypatch.setattr(Study, "run", noted)
    dialog = dialog_of(planner.window)
    assert dialog.here.isChecked()
    qtbot.keyClicks(dialog.address, "cluster.example")
    dialog.accept()
    assert "not the address" in dialog.problem.text() and Preferences().scheduler is None
    qtbot.keyClicks(dialog.address, ":8786")
    dialog.accept()
    assert Preferences().scheduler == "tcp://cluster.example:8786"
    qtbot.waitSignal(workspace.run_study(STUDIES["check"], {}).ended, timeout=60_000).wait()

    dialog = dialog_of(planner.window)
    assert dialog.cluster.isChecked()
    dialog.here.click()
    dialog.accept()
    qtbot.waitSignal(workspace.run_study(STUDIES["check"], {}).ended, timeout=60_000).wait()
    assert asked == ["tcp://cluster.example:8786", None]
    assert dialog_of(planner.window).address.text() == "tcp://cluster.example:8786"

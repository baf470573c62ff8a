"""Dialogs, playback and tables by keys alone."""

import pytest
from PySide6.QtWidgets import QApplication, QWizard
from shiboken6 import isValid

from ems_core.studies.catalogue import STUDIES
from ems_desktop.editor import view
from ems_desktop.results.compare import Comparison
from tests.core.history.test_records import UNITS
from tests.desktop.window.keys import activate, check_usable, press, tab_to
from tests.desktop.window.test_every_study import REGION
from tests.desktop.window.test_keyboard import opened


def on_top():
    activate(dialog := QApplication.activeModalWidget())
    return dialog


def escape(dialog):
    press("Esc")
    assert not (isValid(dialog) and dialog.isVisible())


@pytest.mark.parametrize(
    "item",
    ["A random service network…", "Export the result…", "Make a report…", "Where simulations run…"],
)
def test_dialogs_of_the_menus(planner, item):
    if item.startswith(("Export", "Make")):
        opened(planner).run_study(STUDIES["check"], {})
        planner.wait()
    planner.choose(item)
    check_usable(dialog := on_top())
    escape(dialog)


def test_every_page_of_the_wizard(planner, tmp_path):
    (tmp_path / "stations.csv").write_text("id,x,y,units\nA,0,0,1\nB,4000,0,1\n")
    (tmp_path / "zones.csv").write_text("id,x,y,calls\n1,0,900,50\n2,4000,700,70\n")
    planner.drop(tmp_path / "stations.csv", tmp_path / "zones.csv")
    wizard = on_top()
    for number, button in enumerate([QWizard.NextButton] * 3 + [QWizard.FinishButton]):
        planner.wait()
        assert wizard.currentId() == number
        check_usable(wizard)
        tab_to(wizard.button(button))
        press("Return")
    planner.wait()
    assert len(planner.window.document.scenario.zones) == 2


def test_every_tab_of_the_records(planner, tmp_path):
    (path := tmp_path / "calls.csv").write_text(UNITS)
    planner.window.show_records()
    dialog = on_top()
    planner.picks.append(str(path))
    planner.click("Choose…", dialog)
    planner.wait()
    for number in range(dialog.view.tabs.count()):
        tab_to(dialog.view.tabs.tabBar())
        press(*["Right"] * bool(number))
        planner.wait()
        check_usable(dialog)
    escape(dialog)


def test_two_results_side_by_side(planner):
    workspace = opened(planner)
    for _ in range(2):
        workspace.run_study(STUDIES["check"], {})
        planner.wait()
    workspace.results.compare.menu().actions()[0].trigger()
    activate(dialog := workspace.findChild(Comparison))
    check_usable(dialog)
    escape(dialog)


@pytest.mark.parametrize("last", ["Tab", "Ctrl+2"])
def test_esc_ends_the_playback(planner, last):
    workspace = opened(planner)
    press("Shift+F5")
    planner.wait()
    press("Space")
    check_usable(planner.window)
    press(last, "Esc")
    assert workspace.player.isHidden()
    assert (workspace.studies.questions if last == "Tab" else workspace.map.canvas).hasFocus()


def test_a_table_is_sorted_copied_and_opened_as_a_form(planner, monkeypatch):
    table = opened(planner).editor.tables["stations"].view
    tab_to(table)
    press("Right", "Right", "Alt+Down", "Alt+Down")
    order = [REGION.stations[position].x for position in table.source.positions]
    assert order == sorted((station.x for station in REGION.stations), reverse=True)
    press("Ctrl+A", "Ctrl+C")
    at_once = QApplication.clipboard().text()
    monkeypatch.setattr(view, "_QUICK_ROWS", 2)
    table.copy(planner.window.jobs)
    assert not QApplication.clipboard().text()
    planner.wait()
    assert QApplication.clipboard().text() == at_once != ""
    QApplication.clipboard().clear()
    press("Down", "Ctrl+Return")
    check_usable(dialog := on_top())
    escape(dialog)

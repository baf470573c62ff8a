"""The planner's names show as written, whatever braces or emergency words they hold."""

import csv

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QDialog

from ems_core import Project
from ems_core.examples.networks import random_network
from ems_core.scenario import Hospital
from ems_desktop import export_log
from ems_desktop.common import edits
from ems_desktop.wizard import ImportWizard
from tests.core.files.test_network_words import write_files
from tests.desktop.window.reading import emergency_words, texts_in

BASE, MACHINE, ENGINEER = "Station Road {x}", "Call your supplier", "Unit 5"
WAREHOUSE, SKILL, TITLE = "Hospital {unit} }", "Zone {0|1}", "{Calls} {"
NAMES = (BASE, MACHINE, ENGINEER, WAREHOUSE, SKILL, TITLE)


@pytest.fixture
def workspace(planner):
    """Every base and machine has such a name, so whichever comes up shows one."""
    network = random_network(8, 3, 3, seed=2)
    network = network.changed(
        settings=network.settings.changed(name=TITLE),
        stations=[base.changed(name=BASE) for base in network.stations],
        zones=[machine.changed(name=MACHINE) for machine in network.zones],
        hospitals=[Hospital(id="W", name=WAREHOUSE, x=-9000, y=-9000, parts=2)],
        fleet=[network.fleet[0].changed(id=ENGINEER, type=SKILL), *network.fleet[1:]],
    )
    planner.window.show_project(Project.of(network), None)
    planner.wait()
    return planner.window.workspace


def assert_shown(texts, *wanted):
    for part in wanted:
        assert any(part in text for text in texts), part
    assert not emergency_words(texts, NAMES)


def test_in_the_editors_remarks_and_refusals(workspace):
    editor, document = workspace.editor, workspace.document
    edits.set_closed(document, document.scenario.fleet[0].station, True)
    texts = [editor.message.text(), document.undo_stack.undoText()]
    fleet, machines = editor.tables["fleet"].model, editor.tables["zones"].model
    rate = [item.name for item in machines.columns].index("demand")
    for model, column, typed in (
        (fleet, 0, ENGINEER),
        (machines, rate, BASE),
        (machines, rate, "-1"),
    ):
        model.setData(model.index(1, column), typed)
        texts.append(editor.message.text())
    assert_shown(
        texts,
        f"engineer {ENGINEER} at {BASE}",
        "Close base",
        f'Another engineer has the id "{ENGINEER}"',
        f'"{BASE}" is not a number',
        "Failure rate: ",
    )


def test_in_a_forms_problems(planner, workspace):
    page = workspace.editor.tables["fleet"]
    page.view.select_positions([0])
    page.details.trigger()
    dialog = page.findChild(QDialog)
    dialog.form.editor("station").combo.setEditText(WAREHOUSE)
    planner.click("OK", dialog)
    texts = [dialog.windowTitle(), *texts_in(dialog)]
    dialog.reject()
    assert_shown(texts, f"Engineer {ENGINEER}", f'There is no base "{WAREHOUSE}"')


def test_on_the_map(workspace):
    canvas, scenario = workspace.map.canvas, workspace.document.scenario
    layout = canvas.picture.content.layout
    places = (layout.zones[0], layout.stations[scenario.homes[0]], layout.hospitals[0])
    spots = [QPointF(*canvas.camera.to_pixels(place)) for place in places]
    texts = [*map(workspace.map.pointer.details_at, spots), canvas.accessibleDescription()]
    assert_shown(texts, MACHINE, BASE, ENGINEER, WAREHOUSE, "next base")


def test_in_the_playback_and_its_log(planner, workspace, tmp_path):
    workspace.watch_today()
    planner.wait()
    player, texts = workspace.player, []
    player.clock.pause()
    for event in player.recording.events[:60]:
        player.clock.go_to(event.minute)
        texts += [player.latest.words, player.state.words, player.totals.words]
        texts += [pin.words for pin in workspace.map.canvas.picture.live.pins]
    player.menu.aboutToShow.emit()
    texts += [action.text() for action in player.menu.actions()]
    assert_shown(
        texts, f"at {MACHINE} comes in", f"{ENGINEER}: at post ({BASE})", f"Coverage by {SKILL}"
    )
    export_log(player.recording, log := tmp_path / "log.csv")
    rows = list(csv.DictReader(log.read_text("utf-8-sig").splitlines()))
    assert {row["place"] for row in rows} == {BASE, MACHINE}
    assert ENGINEER in {row["engineer"] for row in rows}
    assert {"failure", "on site"} <= {row["event"] for row in rows}
    assert {"call", "on scene"} <= {event.event for event in player.recording.events}


def test_in_the_wizards_hints_and_notes(planner, tmp_path):
    machines = write_files(tmp_path) / "machines.csv"
    machines.write_text(machines.read_text().replace("Failures per year", "Failures {x}"))
    planner.drop(*tmp_path.glob("*.csv"))
    planner.wait()
    wizard = planner.window.findChild(ImportWizard)
    for _ in range(2):
        wizard.next()
        planner.wait()
    assert 'failures per hour: "Failures {x}"' in wizard.settings_page.message.text()
    wizard.settings_page.units.setValue(5)
    wizard.next()
    planner.wait()
    assert "5 engineers" in wizard.review_page.summary.text()
    assert "3 engineers placed" in wizard.review_page.details.toPlainText()
    wizard.reject()

"""A service network is shown and exported in its own words, with the planner's names whole."""

import re

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication, QDialog

from ems_core import Project, open_project, save_project
from ems_core.base.vocabulary import say
from ems_core.examples.networks import random_network
from ems_core.scenario import Hospital
from ems_core.studies.catalogue import STUDIES
from ems_desktop import export
from ems_desktop.wizard import ImportWizard
from tests.core.files.test_network_words import write_files
from tests.desktop.window.reading import emergency_words, texts_in, texts_of_file
from tests.regions import small_region

NAMES = ("Unit 5 calls", "Station Road", "Cooling unit", "Hospital Lane")


def named_network():
    network = random_network(8, 3, 3, seed=2)
    stations, zones = list(network.stations), list(network.zones)
    stations[0], zones[0] = stations[0].changed(name=NAMES[1]), zones[0].changed(name=NAMES[2])
    return network.changed(
        settings=network.settings.changed(name=NAMES[0]),
        stations=stations,
        zones=zones,
        hospitals=[Hospital(id="W", name=NAMES[3], x=-9000, y=-9000, parts=2)],
    )


def show(planner, scenario):
    planner.window.show_project(Project.of(scenario), None)
    planner.wait()
    return planner.window.workspace


def read_tabs(planner, tabs):
    texts = []
    for number in filter(tabs.isTabVisible, range(tabs.count())):
        tabs.setCurrentIndex(number)
        planner.wait()
        texts += texts_in(tabs.window())
    return texts


def test_the_editor_and_every_form(planner):
    network = named_network()
    workspace = show(planner, network.changed(stations=network.stations[:2]))  # with a problem
    texts = read_tabs(planner, workspace.editor.tabs)
    for study in STUDIES.values():
        if study.fits(network):
            workspace.show_study(study.name)
            if study.name != "advise":  # it needs a learned policy
                assert workspace.studies.form.value() == study.parameters.suggested()
            QApplication.processEvents()
            texts += texts_in(workspace.studies)
    assert not emergency_words(texts, NAMES)
    assert {"Machines", "Repair time", "Spare parts", *NAMES} <= set(texts)
    assert any(re.match("1 engineer .* an unknown base", text) for text in texts)


def test_the_map_and_playback(planner):
    workspace = show(planner, named_network())
    canvas, pointer = workspace.map.canvas, workspace.map.pointer
    layout = canvas.picture.content.layout
    places = (layout.zones[0], layout.stations[0], layout.hospitals[0])
    spots = [QPointF(*canvas.camera.to_pixels(place)) for place in places]
    texts = [pointer.details_at(spot) for spot in spots]
    for text, name, kind in zip(texts, (2, 1, 3), ("Machine", "Base", "Warehouse"), strict=True):
        assert f"<b>{NAMES[name]}</b><br>{kind} " in text
    assert not len(canvas.picture.content.ground.zones.points)  # machines have no areas
    texts += [action.text() for spot in spots for action in pointer.menu_at(spot).actions()]
    texts += [text for _, text in canvas.picture.markers.key()] + [canvas.picture.shading.note]
    workspace.watch_today()
    planner.wait()
    player = workspace.player
    player.clock.pause()
    for event in player.recording.events[:30]:
        player.clock.go_to(event.minute)
        texts += [player.latest.words, *(pin.words for pin in canvas.picture.live.pins)]
    texts += [*texts_in(player), *(text for _, text in canvas.picture.live.key)]
    assert not emergency_words(texts, NAMES)


@pytest.mark.parametrize("name", ["check", "table", "compare"])
def test_results_and_exports(planner, tmp_path, name):
    workspace = show(planner, named_network())
    quick = {"time_limit": 1, "calls": 1000}
    workspace.run_study(STUDIES[name], {} if name == "check" else quick)
    planner.wait()
    assert not planner.errors()
    texts = read_tabs(planner, workspace.results.view.tabs)
    save_project(workspace.document.project, tmp_path / "p.emsplan")
    saved = open_project(tmp_path / "p.emsplan").results[0].result
    for ending in ("pdf", "xlsx", "html", "csv"):
        export(saved, path := tmp_path / f"result.{ending}")
        texts += (written := texts_of_file(path))
        assert ending == "csv" or NAMES[0] in " ".join(written)
    measured_in = re.compile(r"Unit|Measure,.*,Unit")  # the column that says "min"
    assert not emergency_words([t for t in texts if not measured_in.fullmatch(t)], NAMES)
    assert name == "compare" or any(NAMES[1] in text for text in texts)


def test_switching_the_service_changes_words_and_questions(planner):
    workspace = show(planner, small_region())

    def seen():
        planner.wait()
        return set(texts_in(planner.window))

    emergency = {"Stations", "What if", "Add station", say(STUDIES["cards"].question)}
    network = {"Bases", "Engineers", "Add base", "Spare parts", say(STUDIES["engineers"].question)}
    workspace.editor.tabs.setCurrentIndex(4)
    assert seen() & (emergency | network) == emergency
    workspace.editor.settings.form.editor("service").combo.setCurrentText("Maintenance")
    assert seen() & (emergency | network) == network
    workspace.document.undo_stack.undo()
    assert seen() & (emergency | network) == emergency


def test_a_random_network_from_the_start_page(planner):
    planner.click("A random service network")
    dialog = planner.window.findChild(QDialog)
    dialog.form.editor("machines").line.setText("0")
    planner.click("Generate", dialog)
    dialog.form.editor("machines").line.setText("12")
    planner.click("Generate", dialog)
    planner.wait()
    assert len(planner.window.document.scenario.zones) == 12


def test_the_wizard(planner, tmp_path):
    planner.drop(*write_files(tmp_path).glob("*.csv"))
    planner.wait()
    wizard = planner.window.findChild(ImportWizard)
    texts = list(texts_in(wizard))
    wizard.next()
    texts += read_tabs(planner, wizard.columns_page.tabs)
    for _ in range(2):
        wizard.next()
        planner.wait()
        texts += texts_in(wizard)
    assert "still the default of 8 min" in wizard.settings_page.message.text()
    assert "still the default of 8 min" in wizard.review_page.details.toPlainText()
    wizard.accept()
    network = planner.window.document.scenario
    assert network.is_maintenance
    assert (network.zones[0].id, network.hospitals[0].parts) == ("S1", 3)
    assert network.settings.demand.calls_per_hour == pytest.approx(36 / 8766)
    assert not emergency_words(texts, ["Station Road", "Station list"])

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from ems_core.results.project import Project
from ems_core.studies.catalogue import STUDIES
from ems_core.travel.layout import layout_of
from ems_desktop.tools.what_if.telling import is_advised
from tests.regions import small_region


@pytest.fixture
def space(planner, qtbot):
    planner.window.show_project(Project.of(small_region(2, stations=8, zones=60, units=10)), None)
    space = planner.window.workspace
    space.show_what_if()
    settle(qtbot, space)
    return space


def settle(qtbot, space):
    qtbot.waitUntil(lambda: not space.context.activity.jobs.running, timeout=20_000)
    return space.what_if


def click(qtbot, space, point):
    spot = space.map.canvas.camera.to_pixels(point).round().astype(int).tolist()
    qtbot.mouseClick(space.map.canvas.viewport(), Qt.LeftButton, pos=QPoint(*spot))
    return settle(qtbot, space)


def test_the_latest_request_wins_and_is_drawn(space, qtbot):
    for zone, size in (("Z1", 2), ("Z2", 7), ("Z3", 5)):
        space.map.zone_clicked.emit(zone)
        space.what_if.needed.setValue(size)
    panel = settle(qtbot, space)
    study = STUDIES["move-up"].run(space.document.scenario, {"incident": "Z3", "size": 5}).data
    live = space.map.canvas.picture.live
    assert len(live.arrows) == len(panel.choice.decision.moves) == len(study["moves"]) > 0
    assert sum(symbol.units for symbol, _ in live.stations) == 5
    assert panel.choice.coverage.covered_share == study["after"]["covered_share"]
    assert not space.map.grab().isNull()
    panel.before.click()
    assert not space.map.canvas.picture.live.arrows
    space.show_study("table")
    assert space.map.canvas.picture.live is None


def test_every_choice_is_kept_as_it_was_shown(space, qtbot):
    click(qtbot, space, layout_of(space.document.scenario).stations[5])
    panel = space.what_if
    assert panel.answer.gap.left[5] == 0
    panel.place.setFocus()
    for key in "z3\r":
        qtbot.keyClicks(QApplication.activePopupWidget() or panel.place, key)
    assert settle(qtbot, space).answer.question.zone == "Z3"
    choices = settle(qtbot, space).answer.choices
    assert len(choices) >= 4 and sum(map(is_advised, choices)) == 1
    for row, choice in enumerate(choices):
        space.show_what_if()
        settle(qtbot, space).choices.setCurrentItem(panel.choices.topLevelItem(row))
        panel.keep.click()
        settle(qtbot, space)
        data = space.document.project.results[row].result.data
        moves = [(f"S{a}", f"S{b}") for a, b, _ in choice.decision.moves]
        assert [(move["from"], move["to"]) for move in data["moves"]] == moves
        assert data["after"]["covered_share"] == choice.coverage.covered_share


def test_it_says_when_no_unit_is_left_or_the_zone_is_unknown(space, qtbot):
    panel = space.what_if
    panel.units.setCurrentRow(0)
    qtbot.keyClick(panel.units, Qt.Key_Space)
    panel.needed.setValue(10)
    space.map.zone_clicked.emit("Z0")
    words = settle(qtbot, space).problem.label.text()
    assert "1 unit short" in words and "No unit is left" in words
    qtbot.keyClicks(panel.place, "nowhere\r")
    assert "No single zone" in settle(qtbot, space).problem.label.text()
    panel.reset.click()
    assert settle(qtbot, space).answer.gap.left.sum() == 10 and not panel.keep.isEnabled()


def test_it_follows_edits_and_unit_types(space, qtbot):
    region, panel = space.document.scenario, space.what_if
    space.map.zone_clicked.emit("Z0")
    fleet = [u.changed(type="ladder" if at < 3 else "engine") for at, u in enumerate(region.fleet)]
    space.document.edit(region.changed(fleet=fleet), "Types")
    assert settle(qtbot, space).answer.gap.left.sum() == 7 - 4
    panel.unit_type.setCurrentText("ladder")
    assert settle(qtbot, space).units.count() == 3
    space.document.edit(region.changed(fleet=()), "No fleet")
    assert settle(qtbot, space).answer is None and panel.problem.label.text()
    space.document.edit(region.changed(zones=region.zones[1:]), "Remove the zone")
    assert settle(qtbot, space).answer.gap.zone is None and not panel.place.text()


def test_the_cards_tab_turns_to_a_selected_zone(space, qtbot):
    space.run_study(STUDIES["cards"], {})
    settle(qtbot, space)
    tab, cards = space.results.view.tabs.pages[0], space.results.kept.result.card_sets[0].cards
    space.document.select("zones", list(cards[-1].zones)[:1])
    assert tab.choice.currentText() == cards[-1].title
    assert tab.table.item(0, 0).text().splitlines() == list(cards[-1].rows[0].cells[0])

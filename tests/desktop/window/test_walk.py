"""The main job, by mouse: from a planner's files to what the dispatchers get."""

import csv

import openpyxl
import pypdf
import pytest
from PySide6.QtCore import Qt

from ems_core.studies.catalogue import STUDIES
from ems_desktop.window.exporting import ExportDialog
from ems_desktop.wizard import ImportWizard
from tests.desktop.wizard import driver
from tests.regions import small_region

ENDINGS = (".pdf", ".xlsx", ".csv", ".html")
QUICK = {"method": "mexcrp", "calls": 2000}


def write_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def go_through_wizard(qtbot, planner):
    wizard = planner.window.findChild(ImportWizard)
    for _ in range(3):
        driver.go_on(qtbot, wizard)
    driver.finish(qtbot, wizard)


def make_table(planner):
    form = planner.window.workspace.studies.form
    form.set_value(form.value().changed(time_limit=2, calls=5000))  # the defaults take 20 s
    planner.click("Make table")
    planner.wait()
    assert not planner.errors()
    grid = planner.window.workspace.results.view.grid
    planner.qtbot.waitUntil(grid.isVisible)
    return grid


def export_all(planner, folder):
    planner.click(planner.window.workspace.results.export)
    dialog = planner.window.findChild(ExportDialog)
    for ending in ENDINGS:
        if not dialog.boxes[ending].isChecked():
            planner.click(dialog.boxes[ending])
    driver.pick(planner.qtbot, dialog.paper, "Letter")
    dialog.folder.setText(str(folder))
    dialog.name.setText("table")
    planner.click(dialog.write)
    planner.wait()
    assert not planner.errors()


def check_exports(folder, grid):
    """Every file holds the table that is on screen."""
    with (folder / "table.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [int(row.pop("available_units")) for row in rows] == list(range(1, len(rows) + 1))
    levels = [{key: int(n) for key, n in row.items() if int(n or 0)} for row in rows]
    assert levels == list(grid.model.levels)
    first_post = grid.model.name(grid.model.stations[0])
    pages = pypdf.PdfReader(folder / "table.pdf").pages
    assert sorted(map(round, pages[0].mediabox[2:])) == [612, 792]
    assert first_post in " ".join(pages[0].extract_text().split())
    book = openpyxl.load_workbook(folder / "table.xlsx")
    assert any(first_post in map(str, row) for sheet in book for row in sheet.values)
    assert first_post in (folder / "table.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("city", "units"), [("utrecht", 20), ("edmonton", 16)])
def test_from_real_files_to_four_exports(qtbot, planner, real_data, tmp_path, city, units):
    planner.click("Import your files")
    planner.picks.append([str(path) for path in sorted((real_data / city).glob("*.csv"))])
    planner.click("Choose several files")
    go_through_wizard(qtbot, planner)
    grid = make_table(planner)
    assert grid.model.rowCount() == units
    export_all(planner, tmp_path)
    check_exports(tmp_path, grid)


def test_from_dropped_files_to_four_exports(qtbot, planner, tmp_path):
    region = small_region()
    stations = [(s.id, s.name, s.x, s.y, 1) for s in region.stations]
    zones = [(z.id, z.x, z.y, z.demand) for z in region.zones]
    planner.drop(
        write_csv(tmp_path / "stations.csv", [("id", "name", "x", "y", "units"), *stations]),
        write_csv(tmp_path / "zones.csv", [("id", "x", "y", "demand"), *zones]),
    )
    go_through_wizard(qtbot, planner)
    assert planner.window.isWindowModified()
    grid = make_table(planner)
    assert grid.model.rowCount() == 4
    export_all(planner, tmp_path)
    check_exports(tmp_path, grid)


def test_an_example_gives_a_table_and_a_level_shows_on_the_map(qtbot, planner):
    planner.click(planner.window.start.examples["ambulance-county"])
    planner.wait()
    grid = make_table(planner)
    at = grid.view.visualRect(grid.model.index(2, 0)).center()
    qtbot.mouseClick(grid.view.viewport(), Qt.LeftButton, pos=at)
    planner.wait()
    shown = planner.window.workspace.map._posts
    assert shown.units == grid.model.sheet.table.level(3)


def test_an_edit_is_simulated_with_the_same_settings(planner, workspace):
    settings = {"move_level": 3, "seed": 5, "longest_move": 30}
    workspace.run_study(STUDIES["table"], QUICK | settings)
    planner.wait()
    made, grid = workspace.results.kept.result, workspace.results.view.grid
    grid.model.set_units({(0, 0): 0, (0, 1): 1})
    edit = grid.model.levels
    planner.click("Simulate this table")
    planner.wait()
    scored = workspace.results.kept.result
    assert scored.study == "simulate"
    assert settings.items() <= scored.provenance.parameters.items()
    assert scored.sheets[0].table.level(1) == edit[0] != made.sheets[0].table.level(1)
    assert not workspace.document.has_drafts


def test_an_unedited_table_simulates_to_the_same_figures(planner, workspace):
    workspace.run_study(STUDIES["table"], QUICK | {"compliance": "freed-only", "max_changes": 1})
    planner.wait()
    made = workspace.results.kept.result.data["simulated"]
    planner.click("Simulate this table")
    planner.wait()
    scored = workspace.results.kept.result.data
    assert scored["mean_response_minutes"] == made["mean_response_minutes"]


def test_a_table_is_not_parted_from_its_rule_in_silence(planner, workspace):
    workspace.run_study(STUDIES["table"], QUICK | {"move_posts": 1, "longest_move": 9})
    planner.wait()
    made = workspace.results.kept.result.data["simulated"]
    workspace.export_result()
    dialog = planner.window.findChild(ExportDialog)
    assert not dialog.caution.label.text()
    dialog.boxes[".csv"].setChecked(True)
    assert "not this table's rule" in dialog.caution.label.text()
    dialog.reject()
    workspace.show_study("simulate")
    form = workspace.studies.form
    planner.qtbot.keyClick(form.editor("table").choice, Qt.Key.Key_Down)
    workspace.run_study(STUDIES["simulate"], form.value().changed(calls=QUICK["calls"]))
    planner.wait()
    assert workspace.results.kept.result.data["moves_per_day"] == made["moves_per_day"]
    form.editor("table").offer("today.csv", form.value().table)
    assert (form.value().move_posts, form.value().longest_move) == (None, None)


def test_an_edit_that_was_not_simulated_is_never_passed_over_in_silence(planner, workspace):
    workspace.run_study(STUDIES["table"], QUICK)
    planner.wait()
    workspace.results.view.grid.model.set_units({(0, 0): 0, (0, 1): 1})
    planner.choose("Export the result…")
    dialog = planner.window.findChild(ExportDialog)
    assert "NOT in this export" in dialog.caution.label.text()
    dialog.reject()
    with planner.answering("Discard the edit", "Cancel"):
        planner.choose("Close project")
    assert workspace.document.has_drafts


def test_an_export_replaces_a_file_only_if_asked(planner, workspace, tmp_path):
    workspace.run_study(STUDIES["check"], {})
    planner.wait()
    (tmp_path / "check.pdf").write_text("mine")
    planner.choose("Export the result…")
    dialog = planner.window.findChild(ExportDialog)
    dialog.folder.setText(str(tmp_path))
    dialog.name.setText("check.pdf")
    with planner.answering("Cancel"):
        planner.click(dialog.write)
    planner.wait()
    assert (tmp_path / "check.pdf").read_text() == "mine"
    with planner.answering("Replace"):
        planner.click(dialog.write)
    planner.wait()
    assert (tmp_path / "check.pdf").read_bytes().startswith(b"%PDF")


def test_todays_table_is_scored_and_a_bad_one_is_explained(planner, workspace, tmp_path):
    rows = [("available_units", "S0", "S1"), *((k, k - k // 2, k // 2) for k in range(1, 6))]
    planner.picks.append(str(write_csv(tmp_path / "bad.csv", [*rows[:3], (3, 9, 9)])))
    planner.click("Score the table you use today")
    planner.wait()
    assert "bad.csv" in planner.errors()[0]
    planner.picks.append(str(write_csv(tmp_path / "today.csv", rows)))
    planner.click("Score the table you use today")
    planner.wait()
    assert workspace.results.kept.result.sheets[0].table.level(5) == {"S0": 3, "S1": 2}
    assert workspace.studies.form.editor("table").choice.currentText() == "today.csv"

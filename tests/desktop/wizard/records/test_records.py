from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWizard

from ems_desktop.wizard.records.dialog import RecordsDialog
from ems_desktop.wizard.records.setup import SetupDialog
from tests.core.history.test_records import UNITS


def tick(planner, setup, heading):
    setup.filters.column.setCurrentText(heading)
    setup.filters.column.activated.emit(0)
    planner.wait()
    setup.filters.values.item(0).setCheckState(Qt.Checked)


def test_records_are_read_from_the_start_page(planner, tmp_path):
    (path := tmp_path / "calls.csv").write_text(UNITS)
    planner.click(planner.window.start.records)
    dialog = planner.window.findChild(RecordsDialog)
    planner.picks.append(str(path))
    planner.click("Choose…", dialog)
    planner.wait()
    assert dialog.setup.columns.combos["on_scene"].currentText() == "On scene"
    assert dialog.view.kept.result.data["median_response_minutes"] == 7
    tick(planner, dialog.setup, "Unit")
    planner.click(dialog.read)
    planner.wait()
    assert dialog.view.kept.result.data["median_response_minutes"] == 8.5
    dialog.reject()


def test_the_import_wizard_leads_to_the_records(planner):
    planner.click(planner.window.start.import_files)
    wizard = planner.window.findChild(QWizard)
    planner.click("Look at records", wizard)
    assert wizard.findChild(RecordsDialog).isVisible()
    wizard.findChild(RecordsDialog).reject()
    wizard.reject()


def test_filters_are_picked_for_a_study_in_a_project(planner, workspace, tmp_path):
    (path := tmp_path / "calls.csv").write_text(UNITS)
    workspace.show_study("history")
    workspace.studies.form.editor("file").choose(str(path))
    planner.click("Columns and filters")
    dialog = workspace.findChild(SetupDialog)
    planner.wait()
    tick(planner, dialog.setup, "Unit")
    planner.click("OK", dialog)
    planner.click(workspace.studies.run)
    planner.wait()
    assert workspace.results.kept.result.data["median_response_minutes"] == 8.5

"""Making a report, and running results again, from the window."""

import openpyxl
from PySide6.QtCore import Qt

from ems_core.studies.catalogue import STUDIES
from ems_desktop.window.reporting import ReportDialog


def test_results_are_ticked_and_ordered(planner, workspace, tmp_path):
    for name in ("check", "queue", "move-up"):
        workspace.run_study(STUDIES[name], {})
        planner.wait()
    planner.choose("Make a report…")
    dialog = planner.window.findChild(ReportDialog)
    dialog.results.item(1).setCheckState(Qt.Unchecked)
    planner.click(dialog.down)
    planner.click(dialog.down)
    dialog.boxes[".pdf"].setChecked(False)
    dialog.name.setText("r.xlsx")
    dialog.folder.setText(str(tmp_path))
    planner.click(dialog.write)
    planner.wait()
    rows = list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Headline figures"].values)[1:]
    check, _, move_up = (kept.result.title for kept in workspace.document.project.results)
    assert list(dict.fromkeys(row[0] for row in rows)) == [f"1. {move_up}", f"2. {check}"]


def test_a_result_repeats_though_its_scenario_was_edited_while_it_ran(planner, workspace):
    document = workspace.document
    workspace.run_study(STUDIES["queue"], {})
    document.edit(document.scenario.changed(fleet=document.scenario.fleet[:4]), "Edit")
    planner.wait()
    planner.click("Repeat as it was")
    planner.wait()
    assert workspace.results.verdict.label.text().endswith("came out the same.")
    planner.click("Run again")
    planner.wait()
    assert "differ. The scenario" in workspace.results.verdict.label.text()
    project = document.project
    assert [project.is_out_of_date(kept) for kept in project.results] == [True, True, False]

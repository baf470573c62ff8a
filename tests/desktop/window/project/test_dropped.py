import pytest
from PySide6.QtWidgets import QWizard


def drop(planner, path, text):
    path.write_text(text)
    planner.drop(path)
    planner.wait()


@pytest.mark.parametrize(
    "text", ["available_units,S0,S1\n1,0,1\n2,1,1\n", "Priority;Station\n1;S1\n2;S0\n"]
)
def test_a_dropped_compliance_table_is_scored(planner, workspace, tmp_path, text):
    workspace.show_study("simulate")
    workspace.studies.form.editor("calls").set_value(500)
    drop(planner, tmp_path / "ours.csv", text)
    (kept,) = workspace.document.project.results
    assert kept.result.sheets[0].table.level(1) == {"S1": 1}


def test_a_list_of_stations_is_imported(planner, workspace, tmp_path):
    drop(planner, tmp_path / "ours.csv", "station,x,y\nS0,0,0\nS1,900,900\n")
    planner.window.findChild(QWizard).reject()
    assert not workspace.document.project.results


def test_a_faulty_table_gets_its_own_error(planner, workspace, tmp_path):
    drop(planner, tmp_path / "ours.csv", "available_units,S0,Nowhere\n1,0,1\n2,1,1\n")
    assert "Nowhere" in planner.errors()[0]


def test_a_table_needs_its_region(planner, tmp_path):
    drop(planner, tmp_path / "ours.csv", "available_units,S0\n1,1\n")
    assert "Open or import its region first" in planner.errors()[0]

"""Opening a damaged project in the window."""

from pathlib import Path

import pytest

from ems_core import InputError, load_scenario, open_project, save_project
from ems_desktop.cli import main
from tests.core.files.project.test_damage import entries_of, zipped
from tests.core.files.project.test_project_file import sample


def test_one_damaged_result_costs_only_itself(planner, tmp_path, monkeypatch):
    save_project(sample(), path := tmp_path / "p.emsplan")
    before = zipped(path, entries_of(path) | {"results/1.json": b'{"stu'}).read_bytes()
    with pytest.raises(InputError, match=r'result 1 \("Table"\) cannot be read. Open it in the'):
        open_project(path)
    assert load_scenario(path).fingerprint == sample().scenario.fingerprint

    planner.drop(path)
    planner.wait()
    assert 'Left out: result 1 ("Table")' in planner.errors()[0]
    assert len(planner.window.document.project.scenarios) == 2
    accept = lambda _window, _title, offered, _kinds: (offered, "")  # noqa: E731
    monkeypatch.setattr("PySide6.QtWidgets.QFileDialog.getSaveFileName", accept)
    planner.choose("Save")
    planner.wait()
    assert path.read_bytes() == before
    assert len(open_project(tmp_path / "p (rescued).emsplan").scenarios) == 2


@pytest.mark.parametrize(
    ("index", "remedy"),
    [('{"format": "ems-desktop project", "version": 99}', "Update"), ("{", "Open a backup")],
)
def test_newer_and_damaged_files_are_explained(planner, tmp_path, capsys, index, remedy):
    path = zipped(Path(tmp_path, "p.emsplan"), {"project.json": index})
    assert main(["check", str(path)]) == 2
    planner.drop(path)
    planner.wait()
    assert remedy in planner.errors()[0] and remedy in capsys.readouterr().err

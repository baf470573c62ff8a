"""The command line with the standard streams that Windows gives it."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtWidgets import QMessageBox

from ems_desktop.cli import main, rescue

NAME = "Łódź 消防 é"
CHECK = ["check", "example:ambulance-county"]


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("EMS_DESKTOP_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("EMS_DEBUG", raising=False)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "home"


def with_streams(arguments, stdout=None, stderr=None):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", stdout)
        patch.setattr(sys, "stderr", stderr)
        return main(arguments)


@pytest.fixture
def boxes(qapp, monkeypatch):
    """Gives the text of each message box that has been shown."""
    shown = []

    class Watched(QMessageBox):
        def showEvent(self, event):
            shown.append(self.text())
            super().showEvent(event)

    monkeypatch.setattr("PySide6.QtWidgets.QMessageBox", Watched)
    return shown


def test_without_streams_a_missing_project_gets_a_box_and_a_log(home, boxes):
    assert with_streams([f"{NAME}.emsplan"]) == 2
    assert len(boxes) == 1 and f"{NAME}.emsplan does not exist" in boxes[0]
    assert f"{NAME}.emsplan does not exist" in (home / "ems-desktop.log").read_text("utf-8")


def test_without_streams_a_fault_in_starting_gets_a_box(home, boxes, monkeypatch):
    monkeypatch.setattr("ems_desktop.window.app.run_window", lambda _: 1 / 0)
    assert with_streams([]) == 1
    assert str(home / "ems-desktop.log") in boxes[0]


def test_without_streams_a_command_works_and_fails_into_the_log_alone(home, boxes):
    assert with_streams([*CHECK, "-o", "a.xlsx"]) == with_streams(["table", "--help"]) == 0
    assert Path("a.xlsx").exists() and not home.exists()
    assert with_streams(["check", "gone.toml"]) == 2
    assert "gone.toml" in (home / "ems-desktop.log").read_text("utf-8") and not boxes


@pytest.mark.parametrize("page", ["cp1252", "cp932"])
def test_redirected_output_is_utf8(page):
    out, err = (io.TextIOWrapper(io.BytesIO(), page) for _ in range(2))
    assert with_streams([*CHECK, "--set", f"name={NAME}", "-o", f"{NAME}.csv"], out, err) == 0
    assert NAME in out.buffer.getvalue().decode() and NAME in err.buffer.getvalue().decode()


def test_an_encoding_that_was_asked_for_is_kept(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    out = io.TextIOWrapper(io.BytesIO(), "cp1252")
    assert with_streams([*CHECK, "--set", "name=Café"], out) == 0
    assert b"Caf\xe9" in out.buffer.getvalue()


class Invalid(io.StringIO):
    """Fails as a closed pipe does on Windows."""

    def __init__(self, descriptor):
        super().__init__()
        self.fileno = lambda: descriptor

    def write(self, _):
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield Invalid(writing)
    os.close(writing)


@pytest.mark.parametrize(
    "arguments", [CHECK, [*CHECK, "--json"], ["report", "a.emsplan"], ["--help"], ["--version"]]
)
def test_a_closed_pipe_is_no_error(closed_pipe, home, arguments):
    with_streams([*CHECK, "-o", "a.emsplan"])
    said = io.StringIO()
    assert with_streams(arguments, closed_pipe, said) == 0
    assert "Error" not in said.getvalue() and not home.exists()


def test_the_same_error_from_a_file_is_reported():
    said = io.StringIO()
    with Path("answer.txt").open("w") as file:
        assert with_streams(CHECK, Invalid(file.fileno()), said) == 2
    assert "The result is kept in" in said.getvalue()


def test_closed_messages_do_not_cost_the_answer(closed_pipe, monkeypatch):
    monkeypatch.setattr("ems_desktop.cli.terminal._LOG_SECONDS", 0)
    out = io.StringIO()
    assert with_streams([*CHECK, "--json", "-o", "a.csv"], out, closed_pipe) == 0
    assert '"summary"' in out.getvalue()


@pytest.mark.parametrize("arguments", [[*CHECK, "-q"], ["--help"]])
def test_a_real_closed_pipe(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "ems_desktop", *arguments]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, timeout=300)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_denied_folder_is_tried_once_for_a_rescue(home, tmp_path, monkeypatch):
    make, tries = os.mkdir, []

    def make_elsewhere(path, *more):
        if Path(path).is_relative_to(home):
            tries.append(path)
            raise PermissionError
        make(path, *more)

    monkeypatch.setattr(os, "mkdir", make_elsewhere)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    said = rescue.rescue(lambda path: path.write_text("kept"), "a.json")
    assert Path(said.removeprefix("The result is kept in ")).read_text() == "kept"
    assert len(tries) == 1

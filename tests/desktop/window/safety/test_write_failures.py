"""Whatever stops a write, the message has a remedy, the old file is whole, and nothing strays."""

import errno
import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from ems_core import InputError, Progress, Project, open_project, run_study, save_project
from ems_core.files import atomic
from ems_desktop import export
from ems_desktop.cli import main
from ems_desktop.map.export import Snapshot
from ems_desktop.reports.export import ENDINGS
from tests.regions import small_region

REGION = small_region(crs="EPSG:28992")
posix = pytest.mark.skipif(os.name != "posix", reason="needs the system's limits and modes")


@pytest.fixture(scope="module")
def result():
    return run_study("check", REGION)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


@pytest.fixture
def source(tmp_path):
    save_project(Project.of(REGION), tmp_path / "source.emsplan")
    return str(tmp_path / "source.emsplan")


@pytest.fixture
def quick_pdf(monkeypatch):
    """Drawing one takes a second, and has no part in writing it."""
    monkeypatch.setattr("ems_desktop.reports.pdf.pdf_bytes", lambda *_: b"%PDF" * 500)


@contextmanager
def full_disk(folder, monkeypatch, room=100):
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        yield "room|Free some space"
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def full_at_the_last_moment(folder, monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", refuse)
    yield "The disk is full"


@contextmanager
def locked_on_windows(folder, monkeypatch):
    replace = Path.replace

    def refuse(path, target):
        if target.parent != folder:
            return replace(path, target)
        error = PermissionError(errno.EACCES, "The process cannot access the file")
        error.winerror = 32
        raise error

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0))
    yield "open in another program, such as Excel. Close it"


@pytest.mark.parametrize("ending", [*ENDINGS, ".emsplan"])
@pytest.mark.parametrize(
    "trouble", [pytest.param(full_disk, marks=posix), full_at_the_last_moment, locked_on_windows]
)
def test_every_format(result, folder, monkeypatch, quick_pdf, ending, trouble):
    path = folder / f"old{ending}"

    def write():
        save_project(Project.of(REGION), path) if ending == ".emsplan" else export(result, path)

    write()  # so that nothing is imported while the disk is full
    path.write_text("old")
    with trouble(folder, monkeypatch) as remedy, pytest.raises(InputError, match=remedy):
        write()
    assert [file.read_text() for file in folder.iterdir()] == ["old"]


@posix
def test_a_geopackage_that_nearly_fits_is_refused(result, folder):
    export(result, path := folder / "old.gpkg")
    old = path.read_bytes()
    with full_disk(folder, None, len(old) - 4096), pytest.raises(InputError, match="has room"):
        export(result, path)
    assert path.read_bytes() == old


@posix
def test_a_map_image_on_a_full_disk(planner, workspace, folder):
    planner.wait()
    snapshot, path = Snapshot(workspace.map.canvas), folder / "old.png"
    path.write_text("old")
    with full_disk(folder, None) as remedy, pytest.raises(InputError, match=remedy):
        snapshot.save(path, Progress())
    assert [file.read_text() for file in folder.iterdir()] == ["old"]


@posix
def test_read_only_folders_and_files(tmp_path):
    # Modes do not bind root, so the child gives up being root once it has what it needs.
    script = """
import os, pathlib, tempfile
from ems_core.base.errors import InputError
from ems_core.files.atomic import replacing
if os.geteuid() == 0:
    os.setuid(65534)
with tempfile.TemporaryDirectory() as name:
    folder = pathlib.Path(name)
    (path := folder / "old.csv").write_text("old")
    for shut in (folder, path):
        shut.chmod(0o500)
        try:
            with replacing(path) as temporary:
                temporary.write_text("new")
        except InputError as error:
            print(error, [file.read_text() for file in folder.iterdir()])
        shut.chmod(0o700)
"""
    shared = {key: value for key, value in os.environ.items() if key != "TMPDIR"}
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, env=shared
    )
    assert [line.partition("written. ")[2] for line in done.stdout.splitlines()] == [
        "Its folder is read-only. Save elsewhere. ['old']",
        "It is read-only. Choose another name. ['old']",
    ], done.stderr


@pytest.mark.parametrize("mark", ["~$old.xlsx", ".~lock.old.xlsx#"])
def test_a_file_that_a_spreadsheet_has_open(result, folder, source, capsys, mark):
    path = folder / "old.xlsx"
    for file in (path, folder / mark):
        file.write_text("old")
    with pytest.raises(InputError, match="It is open in"):
        export(result, path)
    assert main(["check", source, "-o", str(path)]) == 2
    said = capsys.readouterr()
    assert mark in said.err and not said.out  # refused before the run
    assert [file.read_text() for file in folder.iterdir()] == ["old", "old"]
    (folder / mark).unlink()
    export(result, path)
    assert path.read_bytes().startswith(b"PK")


def test_only_abandoned_temporary_files_are_removed(result, folder):
    fresh, stale = (folder / f".ems-00000000-1-0000000{n}.csv" for n in (1, 2))
    for file in (fresh, stale, own := folder / ".ems-notes.csv"):
        file.touch()
    for file in (stale, own):
        os.utime(file, (time.time() - 7200,) * 2)
    with atomic.replacing(folder / "slow.csv") as under_way:
        export(result, folder / "new.csv")
        assert set(folder.iterdir()) == {fresh, own, under_way, folder / "new.csv"}


def kept_in(said):
    return Path(said.partition("The result is kept in ")[2].splitlines()[0])


def test_the_command_line_keeps_the_result_elsewhere(folder, source, home, monkeypatch, capsys):
    other = folder.parent / "other.csv"
    with locked_on_windows(folder, monkeypatch):
        assert (
            main(["check", source, "--json", "-o", str(folder / "a.json"), "-o", str(other)]) == 2
        )
    said = capsys.readouterr()
    assert "open in another program" in said.err and other.exists()
    assert kept_in(said.err).is_relative_to(home)
    assert json.loads(kept_in(said.err).read_text()) == json.loads(said.out)


def test_a_fault_in_one_format_is_logged_and_costs_no_result(
    folder, source, home, monkeypatch, capsys
):
    monkeypatch.setattr("ems_desktop.reports.workbook.xlsx_bytes", lambda *_: 1 / 0)
    assert main(["check", source, "-o", str(folder / "a.xlsx"), "-o", str(folder / "a.csv")]) == 2
    assert open_project(kept_in(capsys.readouterr().err)).results[0].result.study == "check"
    assert "ZeroDivisionError" in (home / "ems-desktop.log").read_text()
    assert [file.name for file in folder.iterdir()] == ["a.csv"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_an_answer_printed_to_a_full_disk(source, monkeypatch, capsys):
    with Path("/dev/full").open("w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert main(["check", source, "--json"]) == 2
    said = capsys.readouterr().err
    assert "The disk is full" in said
    assert json.loads(kept_in(said).read_text())["units"] == len(REGION.fleet)


@pytest.mark.parametrize(("error", "status"), [(KeyError("odd"), 1), (MemoryError(), 2)])
def test_the_command_line_logs_a_fault(source, home, monkeypatch, capsys, error, status):
    def fail(*_):
        raise error

    monkeypatch.delenv("EMS_DEBUG", raising=False)
    monkeypatch.setattr("ems_core.studies.check.run.run", fail)
    assert main(["check", source]) == status
    assert str(home / "ems-desktop.log") in capsys.readouterr().err
    assert "in fail" in (home / "ems-desktop.log").read_text()

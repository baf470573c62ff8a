"""The installed command: its answers on real cities, and what goes wrong on Windows alone."""

import json
import math
import os
import re
import shutil
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from installer.checking import compiled_code, require, run_checkout, wait_until
from installer.windows.computer import Computer

# Solved to the end, so the answer does not depend on the computer's speed.
_MEXCRP = "--method mexcrp --time-limit 600 --json"
_SIMULATE = "simulate example:ambulance-county --calls 5000 --json"
# A fingerprint covers the last digits of the roads' lengths, too.
_OF_THE_RUN = {"created", "fingerprint", "Provenance"}
_TIME_MADE = re.compile(r"Made [\d: -]+")
_COMPILER, _SOLVER = "ems_core.simulation.precompile", "ems_core.solver.worker"


def same(ours: object, theirs: object) -> bool:
    """Equal but for the last digits of a sum, which follow the system's mathematics library."""
    if isinstance(ours, float) and isinstance(theirs, float):
        return math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-12)
    if isinstance(ours, list) and isinstance(theirs, list):
        return len(ours) == len(theirs) and all(map(same, ours, theirs))
    if isinstance(ours, dict) and isinstance(theirs, dict):
        keys = (ours.keys() | theirs.keys()) - _OF_THE_RUN
        return all(same(ours.get(k), theirs.get(k)) for k in keys if not k.endswith("seconds"))
    if isinstance(ours, str) and isinstance(theirs, str):
        return _TIME_MADE.sub("", ours) == _TIME_MADE.sub("", theirs)
    return ours == theirs


def _sheets(file: Path) -> dict[str, object]:
    book = CalamineWorkbook.from_path(file)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def check_city(settings: Path, computer: Computer) -> None:
    """Its MEXCRP table from the raw files, against the checkout's on Linux."""
    city = settings.parent.name
    folder = computer.work / f"{city} é"
    folder.mkdir()
    for file in settings.parent.iterdir():
        shutil.copyfile(file, folder / file.name)
    command = f"table {settings.name} {_MEXCRP}"
    answer = json.loads(computer.run(f"{command} -o windows.pdf -o windows.xlsx", folder))
    wanted = json.loads(run_checkout(folder, *command.split(), "-o", "linux.xlsx"))
    require(same(answer, wanted), f"Not as on Linux: {answer['summary']} {wanted['summary']}")
    sheets = [_sheets(folder / f"{system}.xlsx") for system in ("windows", "linux")]
    require(same(*sheets), "The workbook is not as on Linux.")
    printed = "".join(page.extract_text() for page in PdfReader(folder / "windows.pdf").pages)
    require("".join(wanted["summary"].split()) in "".join(printed.split()), "Not in the PDF.")
    print(f"        {city}: {answer['summary']}", flush=True)


def check_streams(computer: Computer) -> None:
    said = computer.run("check example:ambulance-county --set 'name=Łódź 消防'")
    require("Łódź 消防" in said, "Redirected output is not UTF-8.")
    for arguments in ("--help", "check example:ambulance-county -q"):
        reading, writing = os.pipe()
        os.close(reading)
        process = computer.start(arguments, output=writing)
        os.close(writing)
        complaint = process.communicate(timeout=300)[1].decode()
        require(not process.returncode and not complaint, f"With a closed pipe: {complaint}")


def check_open_geopackage(computer: Computer) -> None:
    """An edit that another program has saved to the file's log."""
    file = shutil.copy(computer.work / "zones.gpkg", computer.work / "open.gpkg")
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        left = database.execute("DELETE FROM zones WHERE fid > 30").rowcount
        arguments = "check --stations stations.xlsx --zones open.gpkg --units 6 --json"
        require(left and json.loads(computer.run(arguments))["zones"] == 30, "It missed the edit.")


def check_ctrl_c(computer: Computer) -> None:
    process = computer.start("table example:ambulance-county --calls 2000000000 --method mexcrp")
    wait_until(lambda: computer.processes(_SOLVER), "No solver started.")
    process.send_signal(signal.SIGINT)
    said = process.communicate(timeout=30)[1].decode()
    require(process.returncode in (0, 130) and "Stop" in said, f"After Ctrl-C: {said}")
    computer.wait_until_closed()


def check_children_end(computer: Computer) -> None:
    """While they are at work, with nothing compiled."""
    shutil.rmtree(computer.settings / "kernels")
    process = computer.start("table example:ambulance-county")
    for module in (_COMPILER, _SOLVER):
        wait_until(lambda: computer.processes(module), f"{module} did not start.")  # noqa: B023
    process.kill()
    computer.wait_until_closed()
    require(not compiled_code(computer), "The compiler went on to the end.")


def check_damaged_code(computer: Computer) -> None:
    wanted = json.loads(computer.run(_SIMULATE))
    for file in compiled_code(computer):
        with file.open("r+b") as damaged:
            damaged.seek(file.stat().st_size // 2)
            damaged.write(bytes(range(256)))
    before = compiled_code(computer)
    require(same(json.loads(computer.run(_SIMULATE)), wanted), "The answer changed.")
    require(compiled_code(computer).items() - before.items(), "Nothing was compiled again.")


def check_blocked_cache(computer: Computer) -> None:
    shutil.rmtree(kernels := computer.settings / "kernels")
    kernels.touch()  # a file, where the folder should be
    try:
        require(json.loads(computer.run(_SIMULATE))["summary"], "It gave no answer.")
        require(compiled_code(computer), "The code was not kept elsewhere.")
    finally:
        kernels.unlink()
    require(json.loads(computer.run("queue example:ambulance-county --json")), "No answer.")

"""What the checks of the Linux and the Windows bundle share."""

import json
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from select import select
from time import monotonic, sleep
from typing import Protocol, TypeVar

from ems_core.studies.catalogue import STUDIES
from ems_core.studies.study import Study

T = TypeVar("T")

STEP_SECONDS = 900
_TOWN = "--stations stations.xlsx --zones zones.gpkg --roads roads.osm.pbf --units 6"
_NETWORK = "example:service-network"
_FEW_MACHINES = f"{_NETWORK} --only-machines M01,M06,M08"
# Any other study runs on the town, or on the network if it is for networks.
_ARGUMENTS = {
    "check": f"{_TOWN} -o town.emsplan -o town.gpkg",
    "major-incidents": "example:fire-city --years 1",
    "risk-map": "example:fire-city --incidents 2",
    "routes": "town.emsplan --station S1 --zone Z55",
    "learn": f"{_NETWORK} --rounds 1 --calls 2000 -o learned.emsplan",
    "advise": "learned.emsplan --machine M04",
    "engineers-exact": f"{_FEW_MACHINES} --engineer-count 2",
    "parts": _FEW_MACHINES,
    "parts-sweep": f"{_FEW_MACHINES} --vary load --loads 0.5",
}
# Solved to the end by the solver's process, so the answer does not depend on the machine's speed.
_TABLE = (
    "table example:ambulance-county --method mexcrp --calls 5000 --time-limit 600 "
    "-o {0}.pdf -o {0}.xlsx -o {0}.csv -o {0}.html"
)


class CheckError(Exception):
    pass


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise CheckError(otherwise)


def wait_until(look: Callable[[], T | None], otherwise: str, seconds: float = 120) -> T:
    """What `look` gives, once that is anything."""
    latest = monotonic() + seconds
    while not (found := look()):
        require(monotonic() < latest, otherwise)
        sleep(0.2)
    return found


class Machine(Protocol):
    """A computer with the bundle, a folder to work in, and a home that began empty."""

    bundle: Path
    work: Path
    home: Path

    def run(self, arguments: str, folder: Path | None = None) -> str:
        """What the command prints. It must succeed."""


def compiled_code(machine: Machine) -> dict[Path, int]:
    return {file: file.stat().st_mtime_ns for file in machine.home.rglob("*.code")}


def logged(machine: Machine) -> str:
    return "".join(log.read_text("utf-8") for log in machine.home.rglob("ems-desktop.log"))


def run_checkout(folder: Path, *arguments: str) -> str:
    """The same command from the checkout, on this computer."""
    command = [sys.executable, "-P", "-m", "ems_desktop", *arguments, "-q"]
    return subprocess.check_output(command, cwd=folder, encoding="utf-8", timeout=STEP_SECONDS)


def study_command(study: Study) -> str:
    usual = "town.emsplan" if "fire" in study.services else _NETWORK
    if study.positional == "file":
        usual = f"calls.csv {usual}"
    if "calls" in study.parameters.model_fields:
        usual += " --calls 2000"
    return f"{study.name} {_ARGUMENTS.get(study.name, usual)} --json"


def check_table(machine: Machine) -> None:
    machine.run(_TABLE.format("table") + " -o county.emsplan")
    pdf, xlsx, csv = (machine.work / f"table.{end}" for end in ("pdf", "xlsx", "csv"))
    require(pdf.read_bytes().startswith(b"%PDF") and b"/Font" in pdf.read_bytes(), "A bad PDF.")
    require("xl/workbook.xml" in zipfile.ZipFile(xlsx).namelist(), "A bad workbook.")
    run_checkout(machine.work, *_TABLE.format("own").split())
    require(csv.read_bytes() == csv.with_stem("own").read_bytes(), "Not the checkout's table.")


def check_study(study: Study, machine: Machine) -> None:
    require(json.loads(machine.run(study_command(study)))["summary"], "It gave no answer.")


def check_cache(machine: Machine) -> None:
    before = compiled_code(machine)
    for kernel in ("engine.", "hypercube.", "rule."):
        require(any(file.name.startswith(kernel) for file in before), f"{kernel}* is not cached.")
    elsewhere = shutil.copytree(machine.work, machine.work.with_name("elsewhere"))
    machine.run(_TABLE.format("table"), elsewhere)
    for name in ("queue", "dispatch", "routes", "parts", "advise"):
        machine.run(study_command(STUDIES[name]), elsewhere)
    again = sorted(file.name for file, _ in compiled_code(machine).items() - before.items())
    require(not again, f"Compiled again: {again}")


def check_notices(machine: Machine) -> None:
    text = (machine.bundle / "_internal" / "LICENCES.txt").read_text("utf-8").lower()
    for words in ("python software foundation", "additional definitions", "eclipse public license"):
        require(words in text, f'The notices lack "{words}".')
    require("zuse institute" in text, "The notices lack the embedded libraries' copyright lines.")


def study_checks() -> dict[str, Callable[[Machine], None]]:
    """First those that make the others' projects."""
    studies = sorted(STUDIES.values(), key=lambda study: study.name not in ("check", "learn"))
    return {f"study {study.name}": partial(check_study, study) for study in studies}


@contextmanager
def virtual_display() -> Iterator[str]:
    """The name of a new X display."""
    require(shutil.which("Xvfb") and shutil.which("xdotool"), "Install xvfb and xdotool.")
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout is not None
            require(select([server.stdout], [], [], 60)[0], "Xvfb did not start.")
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


def take_picture(display: str, file: Path) -> None:
    if shutil.which("import"):  # ImageMagick's
        command = ["import", "-display", display, "-window", "root", str(file)]
        subprocess.run(command, check=True, timeout=60)


def explained(error: Exception) -> str:
    """With the last that a failed program said."""
    said = getattr(error, "stderr", None)
    return f"{error}\n{said.decode(errors='replace')[-3000:]}" if said else str(error)


def run_checks(checks: Mapping[str, Callable[[T], None]], machine: T) -> int:
    """Run them all, and return the exit status."""
    failed = []
    for name, check in checks.items():
        began = monotonic()
        try:
            check(machine)
            print(f"ok      {name} ({monotonic() - began:.0f} s)", flush=True)
        except (CheckError, OSError, ValueError, subprocess.SubprocessError) as error:
            print(f"FAILED  {name}: {explained(error)}", flush=True)
            failed.append(name)
    print("Failed: " + ", ".join(failed) if failed else f"All {len(checks)} checks passed.")
    return 1 if failed else 0

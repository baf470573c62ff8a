"""Builds the Windows installer on Linux, installs it under Wine, and checks the program.

python installer/start.py check-windows [INSTALLER] [--data FOLDER] [--keep FOLDER]
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from installer import checking, trial_files
from installer.bundle import file_stem
from installer.contents import ROOT
from installer.windows import check_commands, check_installer, check_window, setup_program
from installer.windows.computer import USER, Computer
from installer.windows.workshop import Workshop, missing_tools

Check = Callable[[Computer], None]

_CITIES = {
    "Utrecht from its tables": "utrecht/utrecht.toml",
    "Edmonton from OpenStreetMap": "edmonton/edmonton_roads.toml",
}


def all_checks(data: Path | None) -> dict[str, Check]:
    """In order: each finds what those before it have left."""
    cities = {}
    if data is not None:
        cities = {
            name: partial(check_commands.check_city, data / file) for name, file in _CITIES.items()
        }
    return {
        **cities,
        "licence notices": checking.check_notices,
        "a first table in the window": check_window.check_first_table,
        "reopen and cancel in the window": check_window.check_reopen_and_cancel,
        "a missing project, with no console": check_window.check_missing_project,
        "compliance table": checking.check_table,
        **checking.study_checks(),
        "nothing compiled again in another folder": checking.check_cache,
        "redirected and closed output": check_commands.check_streams,
        "a GeoPackage that is open elsewhere": check_commands.check_open_geopackage,
        "Ctrl-C": check_commands.check_ctrl_c,
        "children end with their parent": check_commands.check_children_end,
        "damaged compiled code": check_commands.check_damaged_code,
        "no room for compiled code": check_commands.check_blocked_cache,
        "no upgrade while it runs": check_installer.check_refusal_while_running,
        "upgrade": check_installer.check_upgrade,
        "uninstall": check_installer.check_uninstall,
    }


def _alone(check: Check, computer: Computer) -> None:
    """What a failed check leaves running must not fail the next."""
    try:
        check(computer)
    except Exception:
        computer.picture("failure.png")
        computer.wine.shut_down()
        raise


def build(workshop: Workshop) -> Path:
    out = ROOT / "dist" / "windows"
    print("Building the bundle. This takes about ten minutes.", flush=True)
    bundle = workshop.freeze(out)
    print("Packing the installer. This takes about five minutes.", flush=True)
    return setup_program.pack(bundle, out / f"{file_stem('Windows', 'AMD64')}.exe")


def try_out(workshop: Workshop, installer: Path, data: Path | None, keep: Path | None) -> int:
    print(f"Checking {installer} ({installer.stat().st_size / 1e6:.0f} MB).", flush=True)
    with tempfile.TemporaryDirectory(prefix="ems-check-") as scratch:
        wine = workshop.new_computer(Path(scratch), USER)
        computer = Computer(wine, Path(shutil.copy(installer, wine.home / "Downloads")))
        try:
            trial_files.write_all(computer.work)
            check_installer.check_install(computer)  # without which the others cannot be tried
            print("Installed.", flush=True)
            checks = {name: partial(_alone, check) for name, check in all_checks(data).items()}
            return checking.run_checks(checks, computer)
        finally:
            wine.shut_down()
            if keep:
                shutil.copytree(computer.work, keep, dirs_exist_ok=True)


def _arguments() -> argparse.Namespace:
    about = "Build the Windows installer, and test it under Wine."
    parser = argparse.ArgumentParser(prog="start.py check-windows", description=about)
    add = parser.add_argument
    add("installer", nargs="?", type=Path, help="test this one, and build none")
    words = "the folder of public data sets [default: EMS_REAL_DATA]"
    add("--data", type=Path, default=os.environ.get("EMS_REAL_DATA") or None, help=words)
    add("--keep", type=Path, help="a folder for the outputs and screenshots")
    given = parser.parse_args()
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        parser.error('This runs on Linux for x86_64. On Windows, build with "start.py bundle".')
    if advice := missing_tools():
        parser.error(f"Some programs are missing.\n{advice}")
    needed = [given.installer] if given.installer else []
    if given.data:
        needed += [given.data / file for file in _CITIES.values()]
    for file in needed:
        if not file.is_file():
            parser.error(f"{file} does not exist.")
    return given


def main() -> int:
    given = _arguments()
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").resolve()
    try:
        with checking.virtual_display() as display:
            workshop = Workshop(cache / "ems-desktop" / "wine", display)
            workshop.set_up()
            status = try_out(workshop, given.installer or build(workshop), given.data, given.keep)
    except (checking.CheckError, OSError, subprocess.SubprocessError) as error:
        print(f"Error: {checking.explained(error)}", file=sys.stderr)
        return 1
    if not given.data:
        print(f"Not checked, for want of --data: {'; '.join(_CITIES)}.")
    return status


if __name__ == "__main__":
    sys.exit(main())

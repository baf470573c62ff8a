"""Tests a built Linux bundle as a planner's machine would run it.

    python installer/start.py check-bundle [BUNDLE] [--keep FOLDER]

It runs with an empty environment and a new home. Where user namespaces are allowed, the bundle is
also read-only, and Python's libraries and the checkout are out of its sight.
"""

import argparse
import os
import shlex
import shutil
import site
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from pathlib import Path
from time import sleep

from installer import checking, trial_files
from installer.checking import require, wait_until
from installer.contents import ROOT

_UNSHARE = ["unshare", "--map-root-user", "--mount"]


class Machine:
    """Runs the bundle with nothing of the build's."""

    def __init__(self, bundle: Path, scratch: Path) -> None:
        self.work, self.home = scratch / "my work", scratch / "home"
        self.bundle, self._seen_as = bundle, scratch / "the program"
        for folder in (self.work, self.home, self._seen_as):
            folder.mkdir(parents=True)
        trial = [*_UNSHARE, "true"]
        self.sealed = bool(shutil.which("unshare")) and not subprocess.call(trial, timeout=60)

    def command(self, arguments: str, *variables: str) -> list[str]:
        program = (self._seen_as if self.sealed else self.bundle) / "ems-desktop"
        bare = ["env", "-i", "PATH=/nowhere", "LANG=C.UTF-8", "EMS_DEBUG=1", f"HOME={self.home}"]
        bare += [*variables, str(program), *shlex.split(arguments)]
        if not self.sealed:
            return bare
        steps = [["mount", "--bind", "-o", "ro", str(self.bundle), str(self._seen_as)]]
        hidden = {*site.getsitepackages(), sysconfig.get_path("stdlib"), str(ROOT)}
        for folder in sorted(filter(os.path.isdir, hidden), reverse=True):  # inner ones first
            steps.append(["mount", "-t", "tmpfs", "hidden", folder])
        return [*_UNSHARE, "sh", "-c", " && ".join(map(shlex.join, [*steps, ["exec", *bare]]))]

    def run(self, arguments: str, folder: Path | None = None) -> str:
        done = subprocess.run(
            self.command(arguments),
            cwd=folder or self.work,
            capture_output=True,
            timeout=checking.STEP_SECONDS,
        )
        require(done.returncode == 0, f"{arguments}\n{done.stderr.decode()[-2000:]}")
        return done.stdout.decode()


def check_window(machine: Machine) -> None:
    with checking.virtual_display() as name:
        display = f"DISPLAY={name}"
        find = ["env", display, "xdotool", "search", "--onlyvisible", "--name", "^county"]
        command = machine.command("county.emsplan", display)
        window = subprocess.Popen(command, cwd=machine.work, stderr=subprocess.PIPE, text=True)

        def shown_or_ended() -> bool:
            shown = subprocess.run(find, capture_output=True, timeout=60).returncode == 0
            return shown or window.poll() is not None

        try:
            wait_until(shown_or_ended, "No window showed the project.")
            sleep(5)  # for the map and the result to be drawn
            checking.take_picture(name, machine.work / "window.png")
            alive = window.poll() is None
        finally:
            window.kill()
        said = window.communicate(timeout=60)[1] + checking.logged(machine)
    require(alive and "Traceback" not in said, f"The window failed.\n{said}")


def check_all(machine: Machine) -> int:
    if not machine.sealed:
        print("User namespaces are not allowed here, so only the environment is emptied.")
    trial_files.write_all(machine.work)
    checks: dict[str, Callable[[Machine], None]] = {
        "licence notices": checking.check_notices,
        "compliance table": checking.check_table,
        "window": check_window,
        **checking.study_checks(),
        "nothing compiled again in another folder": checking.check_cache,
    }
    return checking.run_checks(checks, machine)


def main() -> int:
    parser = argparse.ArgumentParser(prog="start.py check-bundle", description="Test a bundle.")
    parser.add_argument("bundle", nargs="?", type=Path, default=ROOT / "dist" / "ems-desktop")
    parser.add_argument("--keep", type=Path, help="a folder for the outputs and a screenshot")
    given = parser.parse_args()
    if sys.platform != "linux":
        parser.error("This check runs on Linux only.")
    if not (given.bundle / "ems-desktop").is_file():
        parser.error(f'{given.bundle} is not a bundle. Run "start.py bundle" first.')
    with tempfile.TemporaryDirectory(prefix="ems-check-") as scratch:
        try:
            return check_all(Machine(given.bundle.resolve(), Path(scratch)))
        finally:
            if given.keep:
                shutil.copytree(Path(scratch, "my work"), given.keep, dirs_exist_ok=True)


if __name__ == "__main__":
    sys.exit(main())

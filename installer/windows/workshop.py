"""Builds the Windows bundle on Linux, with Windows' Python and wheels under Wine."""

import hashlib
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from installer.contents import ROOT
from installer.windows import stand_ins
from installer.windows.wine import Wine

_PYTHON = "3.11"
_PINS = ROOT / "installer" / "constraints.txt"
# pip goes by the system that it runs on, so it does not see what is needed on Windows alone.
_ON_WINDOWS = ("pefile", "pywin32-ctypes", "tzdata", "pip")
_DEBIAN = "wine wine64 nsis binutils-mingw-w64-x86-64 xvfb xdotool fonts-dejavu-core"
_PROGRAMS = ("wine", "wineserver", "makensis", f"{stand_ins.TOOLS}ld", "Xvfb", "xdotool")
_STEP_SECONDS = 3600


def missing_tools() -> str:
    """What to install, or ""."""
    advice = []
    if not all(map(shutil.which, _PROGRAMS)):
        advice.append(f"Run: sudo apt-get install --no-install-recommends {_DEBIAN}")
    if not shutil.which("micromamba"):
        advice.append("Put micromamba on the PATH. It fetches Windows' Python from conda-forge.")
    return "\n".join(advice)


class Workshop:
    """A folder that is kept between runs, and made again when its recipe or a pin changes."""

    def __init__(self, folder: Path, display: str) -> None:
        self._folder, self._display = folder, display
        self._python, self._icu = folder / "python", folder / "icu"
        self._packages = self._python / "Lib" / "site-packages"
        self._wine = Wine(folder / "prefix", "builder", display)

    def set_up(self) -> None:
        stamp = self._folder / "complete.txt"  # written last
        recipe = [_PINS, Path(__file__), Path(stand_ins.__file__)]
        wanted = hashlib.sha256(f"{self._folder} {_requirements()}".encode())
        for file in recipe:
            wanted.update(file.read_bytes())
        if stamp.exists() and stamp.read_text() == wanted.hexdigest():
            return
        print(f"Setting up Wine and Windows' Python in {self._folder}.", flush=True)
        stamp.unlink(missing_ok=True)
        for part in (self._python, self._icu, self._wine.prefix):
            shutil.rmtree(part, ignore_errors=True)
        self._fetch(self._python, f"python={_PYTHON}")
        shutil.rmtree(self._python / "lib", ignore_errors=True)  # laid out for Linux; hides "Lib"
        self._fetch(self._icu, f"icu={stand_ins.ICU_RELEASE}")
        self._install_wheels()
        self._make(self._wine)
        stamp.write_text(wanted.hexdigest())

    def freeze(self, out: Path) -> Path:
        """Build the checkout's bundle in `out`, and return its folder."""
        wine = self._wine
        variables = {
            "WINEPATH": f"{wine.path(self._python)};{wine.path(self._python / 'Library/bin')}",
            "PYTHONPATH": f"{wine.path(ROOT)};{wine.path(ROOT / 'core')}",
            "PYTHONPYCACHEPREFIX": r"C:\pycache",
        }
        command = (self._python / "python.exe", "-P", "-m", "installer.bundle", "--folder-only")
        try:
            wine.run(*command, out, folder=self._folder, variables=variables, seconds=_STEP_SECONDS)
        finally:
            wine.shut_down()
        return out / "ems-desktop"

    def new_computer(self, prefix: Path, user: str) -> Wine:
        """One with no Python, which cannot see this computer's files but for its fonts."""
        wine = Wine(prefix, user, self._display)
        self._make(wine)
        (prefix / "dosdevices" / "z:").unlink()
        (prefix / "dosdevices" / "y:").symlink_to("/usr/share")
        return wine

    def _make(self, wine: Wine) -> None:
        wine.create()
        qt, icu = self._packages / "PySide6", self._icu / "Library" / "bin"
        stand_ins.add_stand_ins(wine.system, qt, icu, self._python)

    def _fetch(self, folder: Path, package: str) -> None:
        where = ("--root-prefix", self._folder / "conda", "--prefix", folder)
        source = ("--platform", "win-64", "--override-channels", "--channel", "conda-forge")
        _run("micromamba", "create", "--yes", *where, *source, package)

    def _install_wheels(self) -> None:
        """With Linux's pip, which does it many times as fast as one under Wine."""
        pip = (sys.executable, "-m", "pip", "install", "--no-compile", "--constraint", _PINS)
        wheels = ("--platform", "win_amd64", "--python-version", _PYTHON, "--only-binary", ":all:")
        _run(*pip, *wheels, "--target", self._packages, *_requirements())


def _requirements() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [*project["dependencies"], *project["optional-dependencies"]["bundle"], *_ON_WINDOWS]


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True, capture_output=True, timeout=_STEP_SECONDS)

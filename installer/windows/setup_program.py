"""Packs a Windows bundle into its installer, with NSIS. This works on Windows and on Linux."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from ems_core import __version__
from installer import icons
from installer.contents import ROOT

_RECIPE = Path(__file__).with_name("ems-desktop.nsi")
_MOST_SECONDS = 3600


def nsis_compiler() -> str | None:
    """On Windows, NSIS does not put itself on the PATH."""
    homes = [os.environ.get(name) for name in ("ProgramFiles(x86)", "ProgramFiles")]
    usual = os.pathsep.join(str(Path(home, "NSIS")) for home in homes if home)
    return shutil.which("makensis") or shutil.which("makensis", path=usual)


def pack(bundle: Path, installer: Path) -> Path:
    if (compiler := nsis_compiler()) is None:
        raise FileNotFoundError(
            f"The bundle is in {bundle}. For its installer, install NSIS 3.08 or newer."
        )
    size = sum(file.stat().st_size for file in bundle.rglob("*") if file.is_file())
    with tempfile.TemporaryDirectory() as folder:
        icon = Path(folder, "icon.ico")
        icon.write_bytes(icons.ico(ROOT / "resources" / "icon.svg"))
        values = {
            "VERSION": __version__,
            "BUNDLE": bundle,
            "ICON": icon,
            "KILOBYTES": size // 1024,
            "OUTPUT": installer,
        }
        defined = [f"-D{name}={value}" for name, value in values.items()]
        command = [compiler, "-V2", "-WX", *defined, str(_RECIPE)]
        environment = {**os.environ, "LC_ALL": "C.UTF-8"}  # by which it reads accented paths
        subprocess.run(command, env=environment, check=True, timeout=_MOST_SECONDS)
    return installer

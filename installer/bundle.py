"""Builds the self-contained bundle for this system, and the file to hand out.

    python installer/start.py bundle [FOLDER]     FOLDER is dist by default

The Windows steps have been run under Wine only. The macOS steps are UNTESTED.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from time import monotonic

from ems_core import __version__
from ems_core.base import child
from installer.contents import ROOT
from installer.notices import FILE_NAME
from installer.windows import setup_program

HERE = ROOT / "installer"
_STEP_SECONDS = 3600


def run(*command: str | Path) -> None:
    subprocess.run([str(word) for word in command], check=True, timeout=_STEP_SECONDS)


def freeze(work: Path, out: Path) -> None:
    """From a wheel, as PyInstaller cannot follow an editable install's folders."""
    source = work / "source"  # a copy, or setuptools would reuse the files of an earlier build
    for folder in ("core", "ems_desktop", "resources", "docs"):
        shutil.copytree(ROOT / folder, source / folder)
    for file in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / file, source)
    pip = ("-m", "pip", "install", "--disable-pip-version-check", "--quiet", "--no-deps")
    target = ("--no-build-isolation", "--no-compile", "--target", work / "site")
    run(sys.executable, *pip, *target, source)
    options = ("--noconfirm", "--log-level=WARN", f"--workpath={work}/work", f"--distpath={out}")
    run(sys.executable, "-P", "-m", "PyInstaller", *options, HERE / "ems-desktop.spec")
    # PyInstaller says nothing of a broken import, so see that the program and its solver start.
    program, nothing = out / "ems-desktop" / "ems-desktop", subprocess.DEVNULL
    solver = [*child.ARGUMENTS, str(os.getpid()), "ems_core.solver.worker"]
    for trial in (["check", "example:ambulance-county", "-q"], solver):
        subprocess.run(
            [str(program), *trial], check=True, stdin=nothing, stdout=nothing, timeout=_STEP_SECONDS
        )


def add_linux_files(bundle: Path) -> None:
    shutil.copytree(HERE / "linux", bundle / "desktop", dirs_exist_ok=True)
    shutil.copy(ROOT / "resources" / "icon.svg", bundle / "desktop" / "ems-desktop.svg")
    (bundle / "desktop" / "install.sh").replace(bundle / "install.sh")
    (bundle / "install.sh").chmod(0o755)


def pack_for_linux(out: Path, name: str) -> Path:
    add_linux_files(out / "ems-desktop")
    with tarfile.open(out / f"{name}.tar.gz", "w:gz", compresslevel=6) as archive:
        archive.add(out / "ems-desktop", "ems-desktop")
    return out / f"{name}.tar.gz"


def pack_for_windows(out: Path, name: str) -> Path:
    return setup_program.pack(out / "ems-desktop", out / f"{name}.exe")


def pack_for_macos(out: Path, name: str) -> Path:
    image = out / f"{name}.dmg"
    with tempfile.TemporaryDirectory() as folder:
        run("ditto", out / "EMS Desktop.app", Path(folder, "EMS Desktop.app"))  # keeps signatures
        shutil.copy(out / "ems-desktop" / FILE_NAME, folder)
        Path(folder, "Applications").symlink_to("/Applications")
        options = ("-volname", "EMS Desktop", "-format", "UDZO", "-ov")
        run("hdiutil", "create", "-srcfolder", folder, *options, image)
    return image


def file_stem(system: str, processor: str) -> str:
    return f"ems-desktop-{__version__}-{system.replace('Darwin', 'macOS')}-{processor}".lower()


def main() -> int:
    parser = argparse.ArgumentParser(prog="start.py bundle", description="Build the bundle.")
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "dist")
    parser.add_argument("--folder-only", action="store_true", help="make no file to hand out")
    given = parser.parse_args()
    out, began = given.folder.resolve(), monotonic()
    pack = {"win32": pack_for_windows, "darwin": pack_for_macos}.get(sys.platform, pack_for_linux)
    earlier = out / "ems-desktop"
    if earlier.exists() and not (earlier / "_internal").is_dir():  # PyInstaller would delete it
        parser.error(f"{earlier} exists and is not a bundle. Choose another folder.")
    print("Building the bundle. This takes a few minutes.", flush=True)
    try:
        with tempfile.TemporaryDirectory(prefix="ems-bundle-") as work:
            freeze(Path(work), out)
        if given.folder_only:
            return 0
        file = pack(out, file_stem(platform.system(), platform.machine()))
    except (OSError, subprocess.SubprocessError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    print(f"Made {file} ({file.stat().st_size / 1e6:.0f} MB) in {monotonic() - began:.0f} s.")
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""Installing, upgrading and uninstalling."""

import subprocess
from pathlib import Path

from ems_core import __version__
from installer.checking import compiled_code, require, wait_until
from installer.windows.computer import Computer

_LISTING = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\EMSDesktop"
_TYPE = r"HKCU\Software\Classes\.emsplan"


def _installs(computer: Computer, *options: str) -> bool:
    try:
        computer.wine.run(computer.installer, "/S", *options)
    except subprocess.CalledProcessError:
        return False
    return True


def _registry(computer: Computer, key: str) -> str:
    try:
        return computer.wine.run("reg", "query", key).decode(errors="replace")
    except subprocess.CalledProcessError:
        return ""


def _shortcut(computer: Computer) -> Path:
    menu = computer.home / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs"
    return menu / "EMS Desktop.lnk"


def _files(folder: Path) -> set[Path]:
    return {path.relative_to(folder) for path in folder.rglob("*")}


def _merge_file_types(computer: Computer) -> None:
    """Windows adds a user's own file types to those of all users. Wine 8 does not."""
    for name in (".emsplan", "EMSDesktop.Project"):
        keys = (rf"{hive}\Software\Classes\{name}" for hive in ("HKCU", "HKLM"))
        computer.wine.run("reg", "copy", *keys, "/s", "/f")


def check_install(computer: Computer) -> None:
    # NSIS takes the folder without quotes, which Wine would put round a word with a space.
    where = f"/D={computer.wine.path(computer.bundle)}".split(" ")
    require(_installs(computer, *where) and computer.windowed.is_file(), "It did not install.")
    require(b'level="asInvoker"' in computer.installer.read_bytes(), "It asks for more rights.")
    # Wine 8 keeps a shortcut's path in the code page, so it cannot follow this user's.
    entry = _shortcut(computer).read_bytes()
    require(computer.windowed.name.encode() in entry, "The Start menu does not name the program.")
    require(__version__ in _registry(computer, _LISTING), "It is not among the installed apps.")
    computer.wine.shut_down()  # which writes the registry out
    shared = (computer.wine.prefix / "system.reg").read_text("utf-8")
    require("EMSDesktop" not in shared, "It wrote to the registry of all users.")
    _merge_file_types(computer)
    require(__version__ in computer.run("--version"), "The command does not run.")
    require(not compiled_code(computer), "Something is compiled already.")


def check_refusal_while_running(computer: Computer) -> None:
    before = _files(computer.bundle)
    computer.double_click(computer.windowed)
    computer.window("^EMS Desktop$")
    require(not _installs(computer), "It installed over the running program.")
    require(_files(computer.bundle) == before, "The running program's files changed.")
    computer.press("^EMS Desktop$", "ctrl+q")
    computer.wait_until_closed()


def check_upgrade(computer: Computer) -> None:
    """In place, without being told the folder. One that fails leaves the earlier version."""
    (computer.bundle / "kept here.emsplan").touch()
    wanted = _files(computer.bundle)
    (computer.bundle / "_internal" / "of an earlier version.dll").touch()
    earlier = _files(computer.bundle)
    (blocked := computer.bundle / "uninstall.exe").unlink()
    blocked.mkdir()
    require(not _installs(computer), "It took no notice of a file that it could not write.")
    require(_files(computer.bundle) == earlier, "A failed upgrade changed the files.")
    blocked.rmdir()
    require(_installs(computer), "It did not upgrade.")
    require(_files(computer.bundle) == wanted, "The files are not those of a new installation.")
    require("Averly" in computer.run("check county.emsplan"), "The project no longer opens.")


def check_uninstall(computer: Computer) -> None:
    projects = _files(computer.work)
    settings = {file for file in _files(computer.settings) if file.parts[0] != "kernels"}
    require(settings, "There are no settings to keep.")
    computer.wine.run(computer.bundle / "uninstall.exe", "/S")  # which goes on in a copy of itself
    wait_until(lambda: not _registry(computer, _LISTING), "It is still among the installed apps.")
    left = _files(computer.bundle)
    require(left == {Path("kept here.emsplan")}, f"The program's folder holds {sorted(left)[:5]}.")
    require(not _shortcut(computer).exists(), "It is still in the Start menu.")
    require(not _registry(computer, _TYPE), "Projects are still tied to it.")
    require(_files(computer.settings) == settings, "Settings are gone, or compiled code is left.")
    require(_files(computer.work) == projects, "Projects are gone.")

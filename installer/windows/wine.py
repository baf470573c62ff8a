"""A Windows computer as Wine presents it: a prefix, its user, and programs run in it."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path

from installer.checking import STEP_SECONDS

_OVERRIDES = (
    "mscoree=;mshtml=;winedbg.exe=d;winemenubuilder.exe=d;"  # no offers, debugger or Linux menus
    "ucrtbase=n,b;mscms=n;"  # from stand_ins.py
    "msvcp140,msvcp140_1,msvcp140_2,vcruntime140,vcruntime140_1=n"  # the program must bring its own
)
_PIPE = subprocess.PIPE


class Wine:
    def __init__(self, prefix: Path, user: str, display: str) -> None:
        self.prefix = prefix
        self.drive = prefix / "drive_c"
        self.home = self.drive / "users" / user
        self.system = self.drive / "windows" / "system32"
        # Nothing else of this computer's environment reaches the programs.
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(prefix),
            "USER": user,
            "LANG": "C.UTF-8",
            "DISPLAY": display,
            "WINEPREFIX": str(prefix),
            "WINEARCH": "win64",
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": _OVERRIDES,
        }

    def create(self) -> None:
        self.prefix.mkdir(parents=True, exist_ok=True)
        self.run("wineboot", "--init")
        self.run("winecfg", "-v", "win10")
        self.shut_down()
        for folder in self.home.iterdir():  # Documents and the like are links to the Linux home
            if folder.is_symlink():
                folder.unlink()
                folder.mkdir()

    def path(self, file: Path) -> str:
        """As Windows programs spell it."""
        if file.is_relative_to(self.drive):
            return "C:\\" + "\\".join(file.relative_to(self.drive).parts)
        return "Z:" + str(file).replace("/", "\\")

    def start(
        self,
        *command: str | Path,
        folder: Path | None = None,
        variables: Mapping[str, str] | None = None,
        output: int = _PIPE,
    ) -> subprocess.Popen[bytes]:
        """With pipes: Windows' Python does not start on Linux's files or terminals."""
        return subprocess.Popen(
            ["wine", *(self.path(word) if isinstance(word, Path) else word for word in command)],
            cwd=folder or self.prefix,
            env={**self.environment, **(variables or {})},
            stdin=_PIPE,
            stdout=output,
            stderr=_PIPE,
        )

    def run(
        self,
        *command: str | Path,
        folder: Path | None = None,
        variables: Mapping[str, str] | None = None,
        seconds: float = STEP_SECONDS,
    ) -> bytes:
        """What the program prints. Raises `CalledProcessError` or `TimeoutExpired`."""
        process = self.start(*command, folder=folder, variables=variables)
        try:
            printed, said = process.communicate(timeout=seconds)
        finally:
            process.kill()
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, process.args, printed, said)
        return printed

    def shut_down(self) -> None:
        """End every program in this prefix."""
        for option in ("--kill", "--wait"):
            subprocess.run(["wineserver", option], env=self.environment, timeout=60)

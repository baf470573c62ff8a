"""A planner's Windows computer under Wine: its installed program, processes and screen."""

import shlex
import subprocess
from contextlib import suppress
from pathlib import Path
from time import sleep

import psutil

from installer.checking import require, take_picture, wait_until
from installer.windows.wine import Wine

# Windows' Western code page has the é, but not the Ł or the ź.
USER = "Répartition Łódź"


class Computer:
    def __init__(self, wine: Wine, installer: Path) -> None:
        self.wine, self.installer = wine, installer
        self.home = wine.home
        self.work = self.home / "Documents" / "Études Łódź"
        self.bundle = self.home / "Programmes à moi" / "EMS Desktop"
        self.command = self.bundle / "ems-desktop.exe"
        self.windowed = self.bundle / "ems-desktop-window.exe"
        self.settings = self.home / "AppData" / "Local" / "ems-desktop"
        self.work.mkdir()

    def run(self, arguments: str, folder: Path | None = None) -> str:
        words = shlex.split(arguments)
        return self.wine.run(self.command, *words, folder=folder or self.work).decode()

    def start(self, arguments: str, output: int = subprocess.PIPE) -> subprocess.Popen[bytes]:
        words = shlex.split(arguments)
        return self.wine.start(self.command, *words, folder=self.work, output=output)

    def double_click(self, file: Path) -> None:
        """As Explorer opens it: by its type, and with no standard streams."""
        opener = self.wine.start("start", file, folder=self.work, output=subprocess.DEVNULL)
        require(opener.wait(120) == 0, f"Nothing opens {file.name}.")

    def processes(self, module: str = "") -> list[psutil.Process]:
        """The program's, or only the children that run `module`."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                words = process.cmdline()
                own = process.environ().get("WINEPREFIX") == str(self.wine.prefix)
                if own and words and "ems-desktop" in words[0] and (not module or module in words):
                    found.append(process)
        return found

    def wait_until_closed(self) -> None:
        wait_until(lambda: not self.processes(), "A process of the program lives on.", 30)

    def wait_until_idle(self) -> None:
        def used_seconds() -> float:
            total = 0.0
            for process in self.processes():
                with suppress(psutil.Error):
                    total += sum(process.cpu_times()[:2])
            return total

        def is_idle() -> bool:
            before = used_seconds()
            sleep(3)
            return abs(used_seconds() - before) < 0.3

        wait_until(is_idle, "The program does not come to rest.", 600)

    def window(self, title: str) -> str:
        """The id of the window whose title matches, once there is one."""
        found = wait_until(
            lambda: self._xdotool("search", "--onlyvisible", "--name", title),
            f'No window is called "{title}".',
            300,
        )
        return found.split()[0]

    def press(self, title: str, *keys: str) -> None:
        self._xdotool("windowfocus", self.window(title))
        sleep(1)
        self._xdotool("key", *keys)

    def type(self, text: str) -> None:
        self._xdotool("type", text)

    def picture(self, name: str) -> None:
        take_picture(self.wine.environment["DISPLAY"], self.work / name)

    def _xdotool(self, *arguments: str) -> str:
        command, environment = ["xdotool", *arguments], self.wine.environment
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
        return done.stdout

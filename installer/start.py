"""Sets EMS Desktop up in `.venv`, if need be, and starts it. Needs nothing but Python.

    python installer/start.py [ARGUMENTS]       run ems-desktop; with no arguments, the window
    python installer/start.py test [ARGUMENTS]  run pytest
    python installer/start.py lint              check style, types and imports
    python installer/start.py bundle [FOLDER]   build the self-contained bundle
    python installer/start.py check-bundle      test it, on Linux
    python installer/start.py check-windows     build the Windows installer and test it, under Wine

The syntax is kept old enough for an older Python to reach the message about its version.
"""

import hashlib
import os
import platform
import re
import signal
import subprocess
import sys
import time
from pathlib import Path
from threading import Thread

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
STAMP = VENV / "ems-desktop-installed.txt"  # written last, so it marks a whole installation
PINS = Path("installer", "constraints.txt")
# What the pinned packages are built for. pyproject.toml has the same versions of Python.
OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 14)
OLDEST_MACOS = (14,)
OLDEST_GLIBC = {"x86_64": (2, 34), "aarch64": (2, 39)}
STEP_SECONDS = 2 * 3600  # enough for a slow line; a step that takes longer is stuck
LINTERS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
WITH_TOOLS = ("test", "lint", "check-windows")
BUNDLERS = {
    "bundle": "installer.bundle",
    "check-bundle": "installer.check_bundle",
    "check-windows": "installer.windows.check",
}


class SetupError(Exception):
    """The message says what to do."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def dotted(version: "tuple[int, ...]") -> str:
    return ".".join(map(str, version))


def numbers_in(version: str) -> "tuple[int, ...]":
    return tuple(map(int, re.findall(r"\d+", version)))


def python_obstacle() -> str:
    """Why the packages cannot be installed for this Python, and what to use; or ""."""
    version = tuple(sys.version_info[:2])
    if not OLDEST_PYTHON <= version <= NEWEST_PYTHON:
        this = f"Python {dotted(version)}"
    elif sys.implementation.name != "cpython":
        this = sys.implementation.name
    elif "free-threading" in sys.version:
        this = "a free-threaded Python"
    elif sys.maxsize < 2**32:
        this = "a 32-bit Python"
    else:
        return ""
    return (
        f"EMS Desktop needs Python {dotted(OLDEST_PYTHON)} to {dotted(NEWEST_PYTHON)}, 64-bit, and "
        f"this is {this}. Install one of those from python.org, and run this with it."
    )


def computer_obstacle() -> str:
    """Why the packages cannot be installed for this processor and system; or ""."""
    system, processor = platform.system(), platform.machine().lower()
    if system == "Windows":
        # On ARM, a Python for x64 may report the computer's processor, but names its own build.
        if processor == "amd64" or "(AMD64)" in sys.version:
            return ""
        return (
            "Some packages are not made for Windows on ARM. Install the Python for x64, called "
            '"Windows installer (64-bit)" on python.org, which Windows 11 also runs on ARM.'
        )
    if system == "Darwin":
        if processor != "arm64":
            return (
                "Some packages are not made for Intel Macs. Use a Mac with Apple silicon, or "
                "Windows or Linux. If this Mac has Apple silicon, this Python runs under Rosetta: "
                "install one from python.org."
            )
        if numbers_in(platform.mac_ver()[0] or "99") < OLDEST_MACOS:
            return f"EMS Desktop needs macOS {dotted(OLDEST_MACOS)} or newer. Update this Mac."
        return ""
    if system != "Linux" or processor not in OLDEST_GLIBC:
        return (
            f"Some packages are not made for {system} on {processor}. Use Windows on x64, "
            "a Mac with Apple silicon, or Linux on x86_64 or aarch64."
        )
    library, version = platform.libc_ver()
    if library != "glibc" or numbers_in(version) < OLDEST_GLIBC[processor]:
        return (
            f"On {processor}, EMS Desktop needs a Linux with glibc "
            f"{dotted(OLDEST_GLIBC[processor])} or newer, such as Ubuntu 24.04 or Debian 13."
        )
    return ""


def succeeds(*command: "str | Path") -> bool:
    """Run a step. It prints to standard error, as `--json` owns standard output."""
    try:
        words = [str(word) for word in command]
        return subprocess.call(words, cwd=ROOT, stdout=2, timeout=STEP_SECONDS) == 0
    except (OSError, subprocess.TimeoutExpired):
        return False


def stage_of(lines: "list[str]") -> "tuple[str, str]":
    """What pip is doing, and how far it is, from what it has printed."""
    if any(line.startswith("Installing collected") for line in lines):
        return "Unpacking the packages", ""
    names = [found[1] for found in map(re.compile(r"Collecting ([\w.-]+)").match, lines) if found]
    return "Fetching the packages", f"{len(names)}, {names[-1]}" if names else ""


def show_progress(pip: "subprocess.Popen[bytes]", lines: "list[str]") -> None:
    """Until pip ends: a line for each stage, which on a terminal also counts the time."""
    began, shown = time.monotonic(), ""
    while pip.poll() is None and time.monotonic() - began < STEP_SECONDS:
        stage, detail = stage_of(list(lines))
        if sys.stderr.isatty():
            minutes, seconds = divmod(int(time.monotonic() - began), 60)
            text = f"{stage} ({detail})" if detail else stage
            print(f"\r{minutes}:{seconds:02} {text:72.72}", end="", file=sys.stderr, flush=True)
        elif stage != shown:
            say(stage)
        shown = stage
        time.sleep(0.2)


def pip_installs(*arguments: "str | Path") -> bool:
    """Shows progress, and pip's own output only if it fails."""
    options = ["--disable-pip-version-check", "--prefer-binary", "--no-input"]
    pip = subprocess.Popen(
        [str(PYTHON), "-m", "pip", "install", *options, *map(str, arguments)],
        cwd=ROOT,
        env=dict(os.environ, PYTHONUNBUFFERED="1", PYTHONIOENCODING="utf-8"),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    lines = []

    def listen() -> None:
        for line in pip.stdout or ():
            lines.append(line.decode("utf-8", "replace").rstrip())

    listener = Thread(target=listen, daemon=True)
    listener.start()
    try:
        show_progress(pip, lines)
    finally:
        pip.kill()
        if sys.stderr.isatty():
            say("")
    listener.join(5)
    if pip.returncode != 0:
        say("\n".join(lines))
    return pip.returncode == 0


def fingerprint() -> str:
    contents = [(ROOT / name).read_bytes() for name in ("pyproject.toml", PINS)]
    return hashlib.sha256(b"\0".join(contents)).hexdigest()


def read_stamp() -> "list[str]":
    """What was installed; nothing if `.venv` is half made, has moved or has lost its Python."""
    try:
        folder, *installed = STAMP.read_text("utf-8").splitlines()
    except (OSError, ValueError):
        return []
    return installed if folder == str(ROOT) and succeeds(PYTHON, "-I", "-S", "-c", "") else []


def make_venv() -> None:
    obstacle = python_obstacle() or computer_obstacle()
    if obstacle:
        raise SetupError(obstacle)
    say(f"Setting up EMS Desktop in {VENV}. This happens once and takes a few minutes.")
    say("Preparing a Python for it")
    python = getattr(sys, "_base_executable", sys.executable)  # not one inside the old .venv
    if not succeeds(python, "-m", "venv", "--clear", VENV):
        raise SetupError(
            f"{VENV} could not be made. Check that you may write to that folder. "
            'On Debian or Ubuntu, first run "sudo apt-get install python3-venv".'
        )


def install(with_tools: bool, with_bundler: bool) -> None:
    installed, wanted = read_stamp(), fingerprint()
    stamp, extras = [wanted], []
    if with_tools or "tools" in installed:
        stamp.append("tools")
        extras.append("dev")
    if with_bundler or "bundler" in installed:
        stamp.append("bundler")
        extras.append("bundle")
    if installed == stamp:
        return
    if installed:
        say("Updating the installed packages.")
    else:
        make_venv()
    if not pip_installs("-c", PINS, "-e", f".[{','.join(extras)}]" if extras else "."):
        raise SetupError(
            "The packages could not be installed; the lines above say why. This step needs the "
            f"internet and about 2 GB of disk. Run this again, or to start afresh, delete {VENV}."
        )
    STAMP.write_text("\n".join([str(ROOT), *stamp]), "utf-8")


def hand_over(*arguments: str) -> int:
    """Let the installed Python take over, so that Ctrl-C and the exit status are its own."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def lint() -> int:
    failed = []
    for tool, *options in LINTERS:
        name = " ".join([tool, *options])
        say(f"== {name}")
        if not succeeds(SCRIPTS / tool, *options):
            failed.append(name)
    say("Failed: " + ", ".join(failed) if failed else "All checks passed.")
    return 1 if failed else 0


def main(arguments: "list[str]") -> int:
    word = arguments[0] if arguments else ""
    try:
        install(with_tools=word in WITH_TOOLS, with_bundler=word in BUNDLERS)
    except (SetupError, OSError) as error:
        say(f"Error: {error}")
        return 2
    except KeyboardInterrupt:
        say("Stopped. Run this again to finish the set-up.")
        return 130
    if word == "lint":
        return lint()
    if word in BUNDLERS:
        os.environ["PYTHONPATH"] = str(ROOT)
        return hand_over("-P", "-m", BUNDLERS[word], *arguments[1:])
    if word == "test":
        if os.environ.get("EMS_REAL_DATA"):
            os.environ["EMS_REAL_DATA"] = str(Path(os.environ["EMS_REAL_DATA"]).resolve())
        if not arguments[1:]:  # the whole suite, which is worth several cores
            os.environ.setdefault("PYTEST_ADDOPTS", "-n auto --maxprocesses 4 --dist loadfile")
        os.chdir(ROOT)
        return hand_over("-m", "pytest", *arguments[1:])
    # -P keeps a stray numpy.py in the caller's folder from being imported.
    return hand_over("-P", "-m", "ems_desktop", *arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

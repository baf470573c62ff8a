"""The user's own folder, and the log of failures in it. The command line uses them without Qt."""

import faulthandler
import logging
import os
import platform
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from ems_core import __version__

_LINE = f"%(asctime)s %(levelname)s ({__version__} on {platform.system()}) %(name)s: %(message)s"


def user_folder() -> Path:
    """Where the preferences, the log and the autosaved copies are kept."""
    if chosen := os.environ.get("EMS_DESKTOP_HOME"):
        return Path(chosen)
    variable, usual = {
        "Windows": ("LOCALAPPDATA", "~/AppData/Local"),
        "Darwin": ("", "~/Library/Preferences"),
    }.get(platform.system(), ("XDG_CONFIG_HOME", "~/.config"))
    base = Path(os.environ.get(variable, ""))
    if not base.is_absolute():
        base = Path(os.path.expanduser(usual))  # noqa: PTH111 (Path's own raises without a home)
    return base / "ems-desktop"


def log_path() -> Path:
    return user_folder() / "ems-desktop.log"


def start_log() -> logging.Handler:
    """Write the application's warnings and errors to the log until `stop_log`."""
    handler: logging.Handler
    try:
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            log_path(), "a", 1_000_000, 1, encoding="utf-8", errors="backslashreplace"
        )
    except OSError:  # a read-only profile must not keep the window shut
        handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter(_LINE))
    logging.getLogger("ems_desktop").addHandler(handler)
    return handler


def stop_log(handler: logging.Handler) -> None:
    logging.getLogger("ems_desktop").removeHandler(handler)
    with suppress(OSError):  # a full disk
        handler.close()


def log_fault(what: str, error: BaseException | None = None) -> str:
    """Log one failure where no log is open, and say where it went."""
    handler = start_log()
    logging.getLogger("ems_desktop").error(what, exc_info=error)
    stop_log(handler)
    return where_to_look()


def where_to_look() -> str:
    if os.access(log_path(), os.W_OK):
        return f"The details are in {log_path()}"
    return f"The log ({log_path()}) cannot be written."


@contextmanager
def logging_crashes() -> Iterator[None]:
    """Have a crash in compiled code leave each thread's position in the log."""
    with ExitStack() as stack:
        # Windows would also report the exceptions that its own dialogs raise and handle.
        if sys.platform != "win32" and not faulthandler.is_enabled():
            with suppress(OSError):
                faulthandler.enable(stack.enter_context(log_path().open("a")))
                stack.callback(faulthandler.disable)
        yield

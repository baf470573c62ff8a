"""The log of unexpected failures, for sending with a bug report."""

import logging
from logging.handlers import RotatingFileHandler
from pathlib import Path

from ems_desktop.window.preferences import user_folder


def log_path() -> Path:
    return user_folder() / "ems-desktop.log"


def start_log() -> logging.Handler:
    """Write the application's warnings and errors to the log until `stop_log`."""
    handler: logging.Handler
    try:
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), "a", 1_000_000, 1, encoding="utf-8")
    except OSError:  # a read-only profile must not keep the window shut
        handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.getLogger("ems_desktop").addHandler(handler)
    return handler


def stop_log(handler: logging.Handler) -> None:
    logging.getLogger("ems_desktop").removeHandler(handler)
    handler.close()


def where_to_look() -> str:
    return f"Your project is still open. The details are in {log_path()}"

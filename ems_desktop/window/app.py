"""Starts the application."""

import logging
import sys
from functools import partial
from importlib.resources import files
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

from ems_core.base.errors import InputError
from ems_desktop.common import plain
from ems_desktop.common.log import logging_crashes, where_to_look
from ems_desktop.window.file_events import FileEvents
from ems_desktop.window.main import MainWindow

# Every cell that Qt paints calls into Python, and waits this long for a busy worker to yield.
_SWITCH_SECONDS = 0.0002


def make_application() -> QApplication:
    existing = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else QApplication(["ems-desktop"])
    application.setApplicationName("EMS Desktop")
    application.setDesktopFileName("ems-desktop")  # how Wayland finds the icon
    application.setStyle("Fusion")  # the one style that follows a palette on every system
    application.setWindowIcon(QIcon(str(files("ems_desktop.resources") / "icon.svg")))
    return application


def run_window(source: str | None = None) -> int:
    """Show the window, on a project, a settings file or "example:NAME", until it is closed."""
    application = make_application()
    window = MainWindow()
    if sys.platform == "darwin":
        application.installEventFilter(FileEvents(window, window.files.take))
    QTimer.singleShot(0, window, window.preload.start)
    QTimer.singleShot(0, window, window.compile_in_background)
    if source is not None:
        QTimer.singleShot(0, window, partial(window.files.take, [source]))
    return run_until_closed(window)


def run_until_closed(window: MainWindow) -> int:
    window.closed.connect(QApplication.exit)
    window.show()
    hook, interval = sys.excepthook, sys.getswitchinterval()
    sys.excepthook = partial(_report, window)
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        with logging_crashes():
            return QApplication.exec()
    finally:
        window.autosave.write_now()  # there is work to keep only if the window was not closed
        window.jobs.shut_down()
        window.upkeep.shut_down()
        sys.excepthook = hook
        sys.setswitchinterval(interval)


def _report(
    window: MainWindow, kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    """An error on the GUI thread is logged and shown, and the window lives on."""
    if isinstance(error, KeyboardInterrupt):
        QTimer.singleShot(0, window, window.close)
    elif isinstance(error, InputError):
        plain.show_error(window, "That could not be done.", str(error))
    else:
        logging.getLogger(__name__).error("Unexpected error", exc_info=error)
        if not any(box.isVisible() for box in window.findChildren(QMessageBox)):
            detail = f"{error!r}\n\nYour project is still open. {where_to_look()}"
            plain.show_error(window, "Something went wrong.", detail)

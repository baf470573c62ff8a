"""Tells of a failure to start in a box, where there is no console to print it on."""

import ctypes
import sys

from ems_core.base.errors import InputError
from ems_desktop.cli.display import require_display

_TITLE = "EMS Desktop"
_WARNING_ICON = 0x30


def alert(message: str) -> None:
    try:
        require_display()
    except InputError:  # Qt itself is what failed
        if sys.platform == "win32":
            ctypes.windll.user32.MessageBoxW(None, message, _TITLE, _WARNING_ICON)
    else:
        _show_with_qt(message)


def _show_with_qt(message: str) -> None:
    from PySide6.QtCore import Qt, QTimer
    from PySide6.QtWidgets import QApplication, QMessageBox

    _application = QApplication.instance() or QApplication(["ems-desktop"])
    box = QMessageBox(QMessageBox.Icon.Warning, _TITLE, message)
    box.setTextFormat(Qt.TextFormat.PlainText)
    if QApplication.platformName() in ("offscreen", "minimal"):  # nobody could close it
        QTimer.singleShot(0, box, box.accept)
    box.exec()

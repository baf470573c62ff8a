"""Finds out whether a window can open. Qt would abort the process instead of raising."""

import ctypes
import os
import sys
from importlib.util import find_spec
from pathlib import Path

from ems_core.base.child import Child
from ems_core.base.errors import InputError
from ems_desktop.common.system import missing_library

_WITHOUT = 'The commands need no display: see "ems-desktop --help".'
_SECONDS_TO_ANSWER = 60
_PLUGINS = {"xcb": "libqxcb.so", "wayland": "libqwayland.so"}


def require_display() -> None:
    """Raise `InputError` with the remedy if there is no display or Qt lacks a library."""
    asked = os.environ.get("QT_QPA_PLATFORM", "")
    if sys.platform == "linux" and asked in ("", *_PLUGINS):
        _require_server(asked)
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        raise InputError(f"The window cannot open. {missing_library(str(error))}") from None


def _require_server(asked: str) -> None:
    x11, wayland = os.environ.get("DISPLAY"), os.environ.get("WAYLAND_DISPLAY")
    if not x11 and not wayland and asked != "wayland":
        raise InputError(
            "The window cannot open, as there is no display. Start it from a desktop session, "
            f'or connect with "ssh -X". {_WITHOUT}'
        )
    if x11 and not wayland and asked != "wayland":
        _load_plugin("xcb")
        if _x_server_answers():
            return
    elif _qt_starts():
        return
    else:
        _load_plugin(asked or "wayland")
    raise InputError(
        f'The window cannot open, as the display "{wayland or x11 or ""}" does not answer. '
        f'Start it from a desktop session, or connect with "ssh -X". {_WITHOUT}'
    )


def _load_plugin(platform: str) -> None:
    spec = find_spec("PySide6")
    if spec is None or spec.origin is None:
        return
    plugin = Path(spec.origin).parent / "Qt/plugins/platforms" / _PLUGINS[platform]
    try:
        if plugin.exists():
            ctypes.CDLL(str(plugin))
    except OSError as error:
        raise InputError(f"The window cannot open. {missing_library(str(error))}") from None


def _x_server_answers() -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError as error:
        raise InputError(f"The window cannot open. {missing_library(str(error))}") from None
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        xcb.xcb_disconnect(connection)
        return False
    return True  # left open: a server whose last client leaves resets, and would refuse Qt


def _qt_starts() -> bool:
    """Under Wayland, Qt chooses between plugins by rules of its own, so let it try."""
    child = Child("ems_desktop.cli.display")
    try:
        return child.status(_SECONDS_TO_ANSWER) == 0
    finally:
        child.stop()


if __name__ == "__main__":
    from PySide6.QtGui import QGuiApplication

    QGuiApplication([])

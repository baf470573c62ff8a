"""Light and dark palettes, or whichever the system prefers."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}

_Role = QPalette.ColorRole
_LIGHT_AND_DARK = {
    (_Role.Window,): ("#f1f2f4", "#2a2d31"),
    (_Role.Button,): ("#f1f2f4", "#303338"),
    (_Role.Base, _Role.ToolTipBase): ("#ffffff", "#1d1f22"),
    (_Role.AlternateBase,): ("#f5f7fa", "#25282c"),
    (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText): ("#1b1e22", "#e6e8eb"),
    (_Role.PlaceholderText,): ("#5c636b", "#b6bcc4"),
    (_Role.Highlight, _Role.Accent): ("#0b5c9c", "#2f78c0"),
    (_Role.HighlightedText,): ("#ffffff", "#ffffff"),
    (_Role.Link, _Role.LinkVisited): ("#0b5c9c", "#7db8f2"),
}


def apply_theme(name: str) -> None:
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = name == "dark" or (name != "light" and system_is_dark)
    palette = QPalette(QColor(_LIGHT_AND_DARK[_Role.Button,][dark]))
    for roles, colours in _LIGHT_AND_DARK.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#858b93"))
    if palette != QApplication.palette():
        QApplication.setPalette(palette)
        # Fusion outlines tick boxes and menus in a darkened window colour, lost on a dark one.
        palette.setColor(_Role.Window, QColor(_LIGHT_AND_DARK[_Role.Window,][False]))
        for kind in ("QCheckBox", "QRadioButton", "QMenu"):
            QApplication.setPalette(palette, kind)  # type: ignore[arg-type]  # Qt wants a str

"""Small widgets that behave well in a narrow, scrolling panel and keep users' text as text."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import (
    QLabel,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ems_desktop.common.plain import is_dark, tooltip

_COLOURS = {"error": ("#b3261e", "#ff8a80"), "warning": ("#8a5a00", "#ffcc66")}


def problem_colour(severity: str, palette: QPalette) -> QColor:
    return QColor(_COLOURS[severity][is_dark(palette)])


def small_button(text: str, help: str) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tooltip(help))
    button.setAccessibleName(help)
    return button


class Message(QLabel):
    """A problem or a remark, which takes no room while there is none."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._severity = ""
        self.setMinimumWidth(40)
        self.hide()

    def say(self, text: str, severity: str = "error") -> None:
        self._severity = severity
        self.setText(text)
        self.setVisible(bool(text))
        self._recolour()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._recolour()
        super().changeEvent(event)

    def _recolour(self) -> None:
        role, palette = QPalette.ColorRole.WindowText, QPalette()
        if self._severity:
            palette.setColor(role, problem_colour(self._severity, self.palette()))
        if palette.color(role) != self.palette().color(role):
            self.setPalette(palette)


def scrolling(content: QWidget) -> QScrollArea:
    """`content` at the top of an area that scrolls up and down."""
    holder = QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(6, 6, 6, 6)
    layout.addWidget(content)
    layout.addStretch()
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setWidget(holder)
    return area

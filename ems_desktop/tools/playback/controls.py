"""The bar under the map while a plan is watched."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QMenu,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ems_desktop.common import plain
from ems_desktop.tools.playback.scrubber import Scrubber

_SPEEDS = {
    "1 min/s": 1,
    "2 min/s": 2,
    "5 min/s": 5,
    "15 min/s": 15,
    "1 hour/s": 60,
    "4 hours/s": 240,
}


class Line(QLabel):
    """One line whatever it says, so that the map above never changes size."""

    def __init__(self, *, bold: bool = False) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.words = ""
        self.setFont(plain.label(bold=bold).font())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def say(self, words: str) -> None:
        self.words, line = words, " ".join(words.split())
        self.setText(self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, self.width()))
        self.setToolTip(plain.tooltip(words))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.say(self.words)


class Controls(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.heading, self.state = Line(bold=True), Line()
        self.totals, self.latest = Line(), Line()
        self.scrubber = Scrubber()
        self.play = _button("Pause", "Play or pause (Space)")
        self.play.setMinimumWidth(self.play.sizeHint().width())
        self.back = _button("Back", "To the event before (,)")
        self.step = _button("Step", "To the next event (.)")
        self.late = _button("Next late", "To the next late arrival (L)")
        self.speed = plain.combo("Speed")
        self.speed.setMinimumContentsLength(6)
        self.speed.setToolTip("Simulated time for each second (slower: S, faster: F)")
        for words, minutes in _SPEEDS.items():
            self.speed.addItem(words, minutes)
        self.speed.setCurrentText("5 min/s")
        self.more = _button("More", "Other weeks, coverage by type, and the event log")
        self.menu = QMenu(self)
        self.more.setMenu(self.menu)
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.leave = _button("Close", "Stop watching (Esc)")
        self._lay_out()

    def _lay_out(self) -> None:
        top, buttons = QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.heading, 1)
        top.addWidget(self.leave)
        for control in (self.play, self.back, self.step, self.late, self.speed):
            buttons.addWidget(control)
        buttons.addStretch()
        buttons.addWidget(self.more)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 3, 6, 3)
        layout.setSpacing(2)
        layout.addLayout(top)
        for line in (self.state, self.totals, self.latest, self.scrubber):
            layout.addWidget(line)
        layout.addLayout(buttons)


def _button(words: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setText(words)
    button.setToolTip(tip)
    return button

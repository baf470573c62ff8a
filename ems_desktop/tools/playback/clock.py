"""The minute on show, and how it advances."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from PySide6.QtCore import QElapsedTimer, QObject, QTimer, Signal

_FRAME_MS = 40
_LONGEST_FRAME_MS = 250  # after a stall, carry on rather than leap


class Clock(QObject):
    moved = Signal()
    playing_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.minute = self.begins = self.ends = 0.0
        self.speed = 1.0  # minutes a second
        self._since = QElapsedTimer()
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._tick)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def play(self) -> None:
        if self.minute >= self.ends:
            self.go_to(self.begins)
        self._since.start()
        self._timer.start()
        self.playing_changed.emit()

    def pause(self) -> None:
        self._timer.stop()
        self.playing_changed.emit()

    def toggle(self) -> None:
        (self.pause if self.playing else self.play)()

    def go_to(self, minute: float) -> None:
        self.minute = min(max(minute, self.begins), self.ends)
        self.moved.emit()

    def step(self, minutes: Sequence[float], forward: bool = True) -> None:
        """Pause at the next of these minutes, or the one before, if there is one."""
        self.pause()
        at = (
            bisect_right(minutes, self.minute) if forward else bisect_left(minutes, self.minute) - 1
        )
        if 0 <= at < len(minutes):
            self.go_to(minutes[at])

    def _tick(self) -> None:
        self.go_to(self.minute + self.speed * min(self._since.restart(), _LONGEST_FRAME_MS) / 1000)
        if self.minute >= self.ends:
            self.pause()

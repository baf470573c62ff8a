"""The slider along the week, with its days and a tick for each late call."""

from collections.abc import Sequence
from math import ceil, floor

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSlider, QStyle

from ems_core.scenario.week import DAY_MINUTES, DAYS
from ems_desktop.map.paths import pen
from ems_desktop.map.theme import theme_for


class Scrubber(QSlider):
    """Its value is the minute."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.late_minutes: Sequence[float] = ()
        self.setAccessibleName("Time")
        self.setToolTip("Drag to any moment. The ticks are late arrivals.")
        self.setPageStep(60)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumHeight(2 * self.fontMetrics().height() + 14)

    def _track(self) -> tuple[float, float]:
        handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
        return handle / 2, max(self.width() - handle, 1)

    def _x(self, minute: float) -> float:
        left, width = self._track()
        return left + width * (minute - self.minimum()) / max(self.maximum() - self.minimum(), 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click goes straight there, and the drag carries on from it."""
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            left, width = self._track()
            share = (event.position().x() - left) / width
            self.setValue(round(self.minimum() + share * (self.maximum() - self.minimum())))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        theme, middle = theme_for(self.palette()), self.height() / 2
        with QPainter(self) as painter:
            painter.setPen(pen(theme.hospital, 1))
            for x in {self._x(minute) // 1 for minute in self.late_minutes}:
                painter.drawLine(QLineF(x, middle - 15, x, middle - 9))
            painter.setPen(pen(theme.muted, 1))
            font = self.font()
            font.setPointSizeF(0.85 * font.pointSizeF())
            painter.setFont(font)
            days = range(floor(self.minimum() / DAY_MINUTES), ceil(self.maximum() / DAY_MINUTES))
            for day in days:
                x = self._x(max(day * DAY_MINUTES, self.minimum()))
                painter.drawLine(QLineF(x, middle + 8, x, self.height() - 2))
                room = QRectF(x + 3, middle, self._x((day + 1) * DAY_MINUTES) - x - 3, middle + 1)
                painter.drawText(room, Qt.AlignmentFlag.AlignBottom, DAYS[day % 7][:3])

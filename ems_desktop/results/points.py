"""The points of a chart that stand for a plan, to be picked by mouse or keyboard."""

from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from ems_core.base.words import show
from ems_core.results.parts import Chart, FollowUp
from ems_desktop.common import plain

_HINT = "Click a ringed point to get that plan, ready to print. Or use the arrow keys and Enter."
_REACH_PIXELS = 12
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}


class Offer(NamedTuple):
    spot: tuple[float, float]  # on the plot
    words: str
    follow_up: FollowUp


def _offers(chart: Chart, lying: bool) -> list[Offer]:
    names, offers = dict(enumerate(chart.categories)), []
    for series in chart.series:
        for x, y, follow_up in zip(series.x, series.y, series.follow_ups, strict=False):
            across = f"{chart.x_label}: {show(names.get(round(x), x), chart.x_format)}"
            words = f"{follow_up.label}\n{across}. {chart.y_label}: {show(y, chart.y_format)}."
            offers.append(Offer((y, x) if lying else (x, y), words, follow_up))
    return sorted(offers, key=lambda offer: offer.spot[lying])


class Points(QObject):
    chosen = Signal(object)  # the FollowUp

    def __init__(self, chart: Chart, plot: Any, lying: bool) -> None:
        super().__init__(plot)
        self._plot, self.offers = plot, _offers(chart, lying)
        self._current: int | None = None
        self._rings = pg.ScatterPlotItem()
        self._rings.setZValue(1)
        self.hint = plain.label(_HINT, scale=0.9)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.hint.setMinimumHeight(2 * self.hint.fontMetrics().lineSpacing() + 2)
        self.hint.setVisible(False)
        self._live = False

    def activate(self) -> None:
        self._live = bool(self.offers)
        if self._live:
            self.hint.show()
            self._plot.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            self._plot.setAccessibleDescription(_HINT)
            self._plot.installEventFilter(self)
            self._plot.viewport().installEventFilter(self)
            self.draw()

    def draw(self) -> None:
        """Call after the plot was cleared."""
        if self._live:
            if self._rings.scene() is None:
                self._plot.addItem(self._rings)
            current = np.arange(len(self.offers)) == self._current
            ink = QGuiApplication.palette().text().color()
            pens = [pg.mkPen(ink, width=3 if own else 1) for own in current]
            spots = np.array([offer.spot for offer in self.offers])
            self._rings.setData(pos=spots, size=15 + 5 * current, pen=pens, brush=None)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QKeyEvent) and kind == QEvent.Type.KeyPress:
            return self._press(event.key())
        if isinstance(event, QMouseEvent):
            self._point(event)
            event.accept()  # else it comes again, by way of the plot
            return True
        if kind == QEvent.Type.FocusIn and self._current is None:
            self._mark(0)
        elif kind == QEvent.Type.FocusOut or (
            kind == QEvent.Type.Leave and not self._plot.hasFocus()
        ):
            self._mark(None)
        return kind == QEvent.Type.ToolTip  # the plot would hide the tip that a point shows

    def _press(self, key: int) -> bool:
        if key in _STEPS:
            at = 0 if self._current is None else self._current + _STEPS[Qt.Key(key)]
            self._mark(min(max(at, 0), len(self.offers) - 1))
            return True
        if (
            key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)
            and self._current is not None
        ):
            self.chosen.emit(self.offers[self._current].follow_up)
            return True
        return False

    def _point(self, event: QMouseEvent) -> None:
        away = [(self.pixel(offer) - event.position()).manhattanLength() for offer in self.offers]
        at = int(np.argmin(away)) if min(away) <= _REACH_PIXELS else None
        self._mark(at)
        shape = Qt.CursorShape.ArrowCursor if at is None else Qt.CursorShape.PointingHandCursor
        self._plot.viewport().setCursor(shape)
        words = "" if at is None else plain.tooltip(self.offers[at].words)
        QToolTip.showText(event.globalPosition().toPoint(), words, self._plot)
        pressed = event.type() == QEvent.Type.MouseButtonPress
        if at is not None and pressed and event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(self.offers[at].follow_up)

    def pixel(self, offer: Offer) -> QPointF:
        in_scene = self._plot.getViewBox().mapViewToScene(QPointF(*offer.spot))
        return QPointF(self._plot.mapFromScene(in_scene))

    def _mark(self, at: int | None) -> None:
        if at != self._current:
            self._current = at
            self.hint.setText(_HINT if at is None else self.offers[at].words)
            self._plot.setAccessibleDescription(self.hint.text())
            self.draw()

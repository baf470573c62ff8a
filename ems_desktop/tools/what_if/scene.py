"""The marks of a what-if on the map: units at stations, the incident, and moves as arrows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPolygonF

from ems_desktop.map.camera import Camera
from ems_desktop.map.live import Live, Point
from ems_desktop.map.paths import pen
from ems_desktop.map.symbols import Sprites, Symbol
from ems_desktop.map.tokens import Token

_RED = "#d0121b", "#ff7a70"
INCIDENT = Token("star", *_RED, "solid", 15)  # it shows around a station at the same spot
RESPONDER = Token("triangle", *_RED, radius=5)
MOVE = Token("bar", "#0b3fb3", "#9ccaff", radius=9)
_CLEAR_PIXELS = 11  # between a station's centre and an arrow
_HEAD_PIXELS = 13


class Arrow(NamedTuple):
    start: Point
    end: Point
    words: str


@dataclass(frozen=True, eq=False)
class Scene(Live):
    name: str = "What if"
    stations: Sequence[tuple[Symbol, Point]] = ()
    arrows: Sequence[Arrow] = ()

    def paint(self, painter: QPainter, camera: Camera, sprites: Sprites) -> None:
        def pixel(point: Point) -> QPointF:
            return QPointF(*camera.to_pixels(np.array(point)).tolist())

        super().paint(painter, camera, sprites)
        lines = [QLineF(pixel(arrow.start), pixel(arrow.end)) for arrow in self.arrows]
        for line in lines:
            _paint_arrow(painter, line, sprites)
        for symbol, point in self.stations:
            sprites.paint(painter, symbol, pixel(point).x(), pixel(point).y())
        for line, arrow in zip(lines, self.arrows, strict=True):
            _paint_tag(painter, line, arrow.words, sprites)


def _paint_arrow(painter: QPainter, line: QLineF, sprites: Sprites) -> None:
    if line.length() < 1:
        return
    along = (line.p2() - line.p1()) / line.length()
    across = QPointF(-along.y(), along.x()) * _HEAD_PIXELS / 2
    tip = line.p2() - along * min(_CLEAR_PIXELS, line.length() / 4)
    neck = tip - along * _HEAD_PIXELS
    for colour, extra in ((sprites.theme.panel, 3), (MOVE.colour(sprites.theme), 0)):
        painter.setPen(pen(colour, 3.5 + extra))
        painter.drawLine(line.p1(), neck)
        painter.setPen(pen(colour, 1 + extra))
        painter.setBrush(QColor(colour))
        painter.drawPolygon(QPolygonF([tip, neck + across, neck - across]))
    painter.setBrush(Qt.BrushStyle.NoBrush)


def _paint_tag(painter: QPainter, line: QLineF, words: str, sprites: Sprites) -> None:
    """On the arrow's middle, or beside an arrow that it would hide."""
    font = QFont(sprites.font)
    font.setBold(True)
    box = QRectF(QPointF(), QFontMetricsF(font).size(0, words)).adjusted(-4, -1, 4, 1)
    middle = line.center()
    if line.length() < box.width() + 4 * _HEAD_PIXELS:
        steep = abs(line.dy()) > abs(line.dx())
        middle += QPointF(box.width() / 2 + 12, 0) if steep else QPointF(0, box.height() + 4)
    box.moveCenter(middle)
    painter.setPen(pen(sprites.theme.panel, 1))
    painter.setBrush(QColor(MOVE.colour(sprites.theme)))
    painter.drawRoundedRect(box, 4, 4)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setFont(font)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, words)

"""The marks for what moves or happens on the map. Shape tells them apart; colour only helps."""

from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF, QTransform

from ems_desktop.map.paths import pen
from ems_desktop.map.theme import Theme

Form = Literal["circle", "diamond", "triangle", "square", "plus", "bar", "star", "cross"]
Fill = Literal["solid", "hollow"]

_ARM = 0.4
_Corners = dict[str, list[tuple[float, float]]]
_QUARTERS: _Corners = {  # a quarter of each outline, turned four times
    "diamond": [(0, -1.25)],
    "square": [(0.85, -0.85)],
    "plus": [(-_ARM, -1.1), (_ARM, -1.1), (_ARM, -_ARM)],
    "cross": [(0.62, -1.0), (1.0, -0.62), (0.38, 0)],
    "star": [(0, -1.3), (0.27, -0.65), (0.92, -0.92), (0.65, -0.27)],
}
_OUTLINES: _Corners = {
    "triangle": [(0, -1.25), (1.2, 0.85), (-1.2, 0.85)],
    "bar": [(-0.9, -0.35), (0.9, -0.35), (0.9, 0.35), (-0.9, 0.35)],
}


class Token(NamedTuple):
    form: Form
    light: str  # its colour on a light map
    dark: str
    fill: Fill = "solid"
    radius: int = 7

    def colour(self, theme: Theme) -> str:
        return self.dark if theme.dark else self.light


def paint_token(painter: QPainter, token: Token, theme: Theme) -> None:
    """Around the origin, with a halo that sets it off from any zone."""
    outline, colour = _outline(token), token.colour(theme)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.strokePath(outline, pen(theme.panel, min(4, token.radius / 2)))
    painter.fillPath(outline, QColor(colour if token.fill == "solid" else theme.panel))
    if token.fill == "hollow":
        painter.strokePath(outline, pen(colour, 2.2))


def _outline(token: Token) -> QPainterPath:
    path, size = QPainterPath(), token.radius - (token.fill == "hollow") / 2
    if token.form == "circle":
        path.addEllipse(QPointF(), size, size)
        return path
    turns = [QTransform().rotate(90 * n) for n in range(4 if token.form in _QUARTERS else 1)]
    corners = (_QUARTERS | _OUTLINES)[token.form]
    path.addPolygon(QPolygonF([t.map(QPointF(*c) * size) for t in turns for c in corners]))
    path.closeSubpath()
    return path

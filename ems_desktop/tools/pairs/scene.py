"""The candidates' routes on the map, with one pair and its overlap standing out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPolygonF

from ems_core.base.arrays import Floats
from ems_core.base.words import show
from ems_core.dispatch.pairs import Pair, Pairs
from ems_core.studies.shared_routes.report import pair_name
from ems_core.travel.layout import layout_of
from ems_desktop.map.camera import Camera
from ems_desktop.map.canvas import Canvas
from ems_desktop.map.live import Live, Pin
from ems_desktop.map.paths import pen
from ems_desktop.map.roads import HIGHLIGHT
from ems_desktop.map.symbols import Sprites
from ems_desktop.map.tokens import Token
from ems_desktop.tools.what_if.scene import INCIDENT

_BLUE, _GREY = ("#0b3fb3", "#9ccaff"), ("#30363f", "#d5dae0")
CHOSEN, OTHER = Token("bar", *_BLUE, radius=9), Token("bar", *_GREY, radius=6)
SHARED = Token("bar", *HIGHLIGHT, radius=11)
_SENT, _STAYING = Token("triangle", *_BLUE), Token("circle", *_GREY, radius=5)


class Stroke(NamedTuple):
    points: Floats  # km
    token: Token
    width: float


@dataclass(frozen=True, eq=False)
class RouteScene(Live):
    name: str = "Pairs"
    strokes: Sequence[Stroke] = ()  # the last is on top

    def paint(self, painter: QPainter, camera: Camera, sprites: Sprites) -> None:
        for points, token, width in self.strokes:
            line = QPolygonF([QPointF(x, y) for x, y in camera.to_pixels(points).tolist()])
            for colour, extra in ((sprites.theme.panel, 2), (token.colour(sprites.theme), 0)):
                painter.setPen(pen(colour, width + extra))
                painter.drawPolyline(line)
        super().paint(painter, camera, sprites)


def scene_of(found: Pairs, pair: Pair) -> RouteScene:
    scenario, layout = found.scenario, layout_of(found.scenario)
    lines = {row: layout.plane.to_km(line) for row, line in found.lines.items()}
    strokes = [Stroke(line, OTHER, 2.2) for row, line in lines.items() if row not in pair.stations]
    strokes += [Stroke(lines[row], CHOSEN, 3.5) for row in set(pair.stations)]
    if len(pair.overlap) > 1:
        strokes.append(Stroke(layout.plane.to_km(pair.overlap), SHARED, 6))
    x, y = layout.zones[found.zone].tolist()
    pins = [Pin(INCIDENT._replace(radius=9), (x, y), scenario.zones[found.zone].label)]
    for row, (x, y) in enumerate(layout.stations.tolist()):
        token = _SENT if row in pair.stations else _STAYING
        pins.append(Pin(token, (x, y), scenario.stations[row].label))
    key = [
        (pins[0].token, "Incident"),
        (_SENT, "Sent"),
        (CHOSEN, "Their routes"),
        (SHARED, f"Shared: {show(pair.drives.shared, 'minutes')}"),
        (OTHER, "Other candidates"),
    ]
    return RouteScene(pair_name(found, pair), pins, key, None, strokes=strokes)


def zoom_to(canvas: Canvas, found: Pairs) -> None:
    points = layout_of(found.scenario).plane.to_km(np.vstack([*found.lines.values()]))
    box = np.r_[points.min(axis=0) - 0.1, points.max(axis=0) + 0.1]
    footer = canvas.picture.legend(canvas.camera.width).height
    wanted = canvas.camera.fitted(tuple(box.tolist()), 45, footer)
    canvas.zoom(wanted.scale / canvas.camera.scale)
    canvas.pan(wanted.x - canvas.camera.x, wanted.y - canvas.camera.y)

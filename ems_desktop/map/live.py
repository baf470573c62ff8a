"""One frame of an animation on the map."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import cos, sin, sqrt
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter

from ems_core.base.arrays import Floats
from ems_desktop.common import plain
from ems_desktop.map.camera import Camera
from ems_desktop.map.paths import pen
from ems_desktop.map.shading import Shading
from ems_desktop.map.symbols import Sprites, Symbol
from ems_desktop.map.tokens import Token

_REACH_PIXELS = 11
_STEP_PIXELS = 13
_GOLDEN_ANGLE = 2.4

Point = tuple[float, float]  # km


class Pin(NamedTuple):
    token: Token
    point: Point
    words: str = ""  # shown on hover
    goal: Point | None = None  # a line leads there
    steps_aside: bool = False  # for other such pins at its spot


@dataclass(frozen=True, eq=False)
class Live:
    title: str
    pins: Sequence[Pin]  # the last is on top
    key: Sequence[tuple[Symbol | Token, str]]
    shading: Shading | None
    name: str = "Playback"  # in the list of layers

    def paint(self, painter: QPainter, camera: Camera, sprites: Sprites) -> None:
        spots = self._pixels(camera).tolist()
        for pin, spot in zip(self.pins, spots, strict=True):
            if pin.goal is not None and pin.goal != pin.point:
                line = QLineF(*spot, *camera.to_pixels(np.array(pin.goal)).tolist())
                for colour, width in (
                    (sprites.theme.panel, 3),
                    (pin.token.colour(sprites.theme), 1.5),
                ):
                    painter.setPen(pen(colour, width))
                    painter.drawLine(line)
        for pin, (x, y) in zip(self.pins, spots, strict=True):
            sprites.paint(painter, pin.token, x, y)

    def details_at(self, camera: Camera, x: float, y: float) -> str:
        near = np.hypot(*(self._pixels(camera) - (x, y)).T) <= _REACH_PIXELS
        words = [self.pins[at].words for at in np.flatnonzero(near)[::-1]]
        return plain.tooltip("\n".join([line for line in words if line][:8]))

    def _pixels(self, camera: Camera) -> Floats:
        pixels = camera.to_pixels(np.array([pin.point for pin in self.pins]).reshape(-1, 2))
        seen: Counter[Point] = Counter()
        for at, pin in enumerate(self.pins):
            if pin.steps_aside:
                if earlier := seen[pin.point]:
                    angle = earlier * _GOLDEN_ANGLE
                    pixels[at] += _STEP_PIXELS * sqrt(earlier) * np.array([cos(angle), sin(angle)])
                seen[pin.point] += 1
        return pixels

"""A service network's machines: points, each in the colour that the layer gives it."""

import numpy as np
from PySide6.QtGui import QPainter

from ems_core.base.arrays import Floats
from ems_desktop.map.camera import Camera
from ems_desktop.map.symbols import Sprites, Symbol

_REACH_PIXELS = 11


def machine_radius(count: int) -> int:
    return 7 if count <= 150 else 5 if count <= 1000 else 3


def paint_machines(
    painter: QPainter, sprites: Sprites, pixels: Floats, colours: np.ndarray, chosen: set[int]
) -> None:
    """`colours` holds 0xAARRGGBB for each machine. Those `chosen` are marked, and lie on top."""
    radius, spots, fills = machine_radius(len(pixels)), pixels.tolist(), colours.tolist()
    for row in sorted(range(len(spots)), key=chosen.__contains__):
        symbol = Symbol("machine", 0, radius, row in chosen, fills[row])
        sprites.paint(painter, symbol, *spots[row])


def machine_at(points: Floats, camera: Camera, x: float, y: float) -> int | None:
    away = np.hypot(*(camera.to_pixels(points) - (x, y)).T)
    return int(away.argmin()) if (away <= _REACH_PIXELS).any() else None

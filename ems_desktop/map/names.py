"""The words on a printed map of routes and areas: their titles, and the stations' names."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QPainter

from ems_core.base.arrays import Floats
from ems_desktop.map.camera import Camera
from ems_desktop.map.markers import SIDES, Taken
from ems_desktop.map.roads import Drawn, titled
from ems_desktop.map.symbols import Label, Sprites

_DOT, _MOST_NAMES = 3, 40


def paint_names(
    painter: QPainter,
    camera: Camera,
    sprites: Sprites,
    shapes: Sequence[Drawn],
    stations: Floats,
    names: Sequence[str],
) -> None:
    """Titles always show. Names show where there is room, those nearest a title first."""
    tags, dots = titled(shapes), camera.to_pixels(stations)
    spots = camera.to_pixels(np.reshape([shape.label_at for shape in tags], (-1, 2)))
    taken, size = Taken(), np.array([camera.width, camera.height])
    for x, y in dots.tolist():
        taken.add(x, y, _DOT, _DOT)

    def put(label: Label, at: Floats, sides: Floats) -> None:
        half = np.array(sprites.measure(label)[1:]) / 2
        places = np.clip(at + sides * (half + _DOT), half, size - half)
        free = (place for place in places if taken.is_free(*place, *(half - 1)))
        if (place := next(free, places[0] if label.tag else None)) is not None:
            taken.add(*place, *(half - 1))
            sprites.paint(painter, label, *place.tolist())

    for shape, spot in zip(tags, spots, strict=True):
        put(Label(shape.title, minor=False, tag=True), spot, np.roll(SIDES, -2, axis=0))
    away = np.linalg.norm(dots[:, None] - spots, axis=2).min(axis=1, initial=np.inf)
    for row in np.argsort(away, kind="stable")[:_MOST_NAMES]:
        if (dots[row] > 0).all() and (dots[row] < size).all():
            put(Label(names[row], minor=False), dots[row], SIDES)

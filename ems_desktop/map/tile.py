"""A picture of the ground, drawn once on a worker and then shifted and recoloured cheaply.

Only images, painters and paths are used there. They are plain values, not QObjects, and Qt
allows them on any thread.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from ems_core.base.arrays import Ints
from ems_core.base.progress import Progress
from ems_desktop.map.camera import Camera
from ems_desktop.map.lines import pixel_runs
from ems_desktop.map.paths import paths_of, pen
from ems_desktop.map.roads import network_strokes
from ems_desktop.map.theme import Theme

if TYPE_CHECKING:
    from ems_desktop.map.ground import Ground

_SMALLEST_OUTLINED_PIXELS = 5


@dataclass(eq=False)
class Tile:
    ground: "Ground"
    camera: Camera
    ratio: float
    theme: Theme
    run_zones: Ints
    run_lengths: Ints
    ink: QImage  # all but the zones' colours, on a clear background
    _colours: np.ndarray | None = None
    _pixels: np.ndarray | None = None  # the memory of `_image`
    _image: QImage = field(default_factory=QImage)

    def paint(self, painter: QPainter, camera: Camera, colours: np.ndarray) -> None:
        """`colours` holds 0xAARRGGBB for each zone, and last for the land outside them."""
        if colours is not self._colours:
            self._recolour(colours)
        zoom = camera.scale / self.camera.scale
        corner = QPointF(camera.x - self.camera.x * zoom, camera.y - self.camera.y * zoom)
        if zoom == 1:
            painter.drawImage(corner, self._image)
            return
        whole = QRectF(corner, self._image.deviceIndependentSize() * zoom)
        seen = whole.intersected(QRectF(0, 0, camera.width, camera.height))
        back = self.ratio / zoom
        source = QRectF((seen.topLeft() - corner) * back, seen.size() * back)
        if not seen.isEmpty():
            painter.drawImage(seen, self._image, source)

    def _recolour(self, colours: np.ndarray) -> None:
        pixels = np.repeat(colours[self.run_zones], self.run_lengths)
        image = QImage(pixels.data, self.ink.width(), self.ink.height(), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(self.ratio)
        with QPainter(image) as painter:
            painter.drawImage(0, 0, self.ink)
        self._colours, self._image, self._pixels = colours, image, pixels


def draw_tile(
    ground: "Ground", camera: Camera, ratio: float, theme: Theme, progress: Progress
) -> Tile:
    runs = pixel_runs(ground.zones, camera, ratio)
    size = round(camera.width * ratio), round(camera.height * ratio)
    ink = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
    ink.setDevicePixelRatio(ratio)
    ink.fill(0)
    with QPainter(ink) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if ground.zone_km * camera.scale >= _SMALLEST_OUTLINED_PIXELS:
            hairline = pen(theme.zone_edge, 0)
            for path in paths_of(ground.zones, camera, batch=3000):
                progress.check()
                painter.strokePath(path, hairline)
        _draw_backdrop(painter, ground, camera, theme, progress)
    return Tile(ground, camera, ratio, theme, *runs, ink)


def _draw_backdrop(
    painter: QPainter, ground: "Ground", camera: Camera, theme: Theme, progress: Progress
) -> None:
    def stroke(kind: str, colour: str, width: float) -> None:
        for path in paths_of(ground.backdrop[kind], camera, batch=200):
            progress.check()
            painter.strokePath(path, pen(colour, width))

    stroke("region", theme.border, 1.2)
    for path in paths_of(ground.backdrop["water"], camera):
        painter.fillPath(path, QColor(theme.water))
    stroke("water", theme.shore, 1.0)
    stroke("stream", theme.shore, 1.6)
    # Roads widen as one zooms in, though far less than to scale.
    road = float(np.clip(0.36 * camera.scale**0.4, 0.6, 4))
    for kind, colour, width in network_strokes(ground.backdrop, camera, theme, road):
        stroke(kind, colour, width)
    stroke("bridge", theme.border, 2.2 * road + 3.5)
    for kind, width in (("road", road), ("motorway", 2.2 * road)):
        stroke(kind, theme.casing, width + min(road, 1.3))
        stroke(kind, theme.road, width)

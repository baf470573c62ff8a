"""The map as an image file."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QImageWriter, QPainter

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.atomic import replacing
from ems_desktop.map.canvas import Canvas
from ems_desktop.map.symbols import Sprites
from ems_desktop.map.tile import draw_tile

FILTERS = "PNG image (*.png);;JPEG image (*.jpg *.jpeg)"
_ENDINGS = (".png", ".jpg", ".jpeg")
_LEAST_WIDTH = 2000  # pixels: enough for a slide or a page


class Snapshot:
    """The map at this moment. It is taken on the GUI thread, and can be saved on any."""

    def __init__(self, canvas: Canvas) -> None:
        content, sprites = canvas.picture.content, canvas.picture.sprites
        if content is None:
            raise InputError(f"There is no map to export. {canvas.picture.message}")
        self._camera = camera = canvas.camera
        self._ratio = ratio = min(max(2, -(-_LEAST_WIDTH // camera.width)), 4)
        picture = replace(canvas.picture, sprites=Sprites(sprites.theme, sprites.font, ratio))
        picture.refresh()
        self._ground, self._theme, self._colours = content.ground, sprites.theme, picture.colours
        size = camera.width * ratio, camera.height * ratio
        self._top = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
        self._top.setDevicePixelRatio(ratio)
        self._top.fill(0)
        with QPainter(self._top) as painter:
            picture.paint_places(painter, camera)
            picture.paint_frame(painter, camera, content.scenario.name)

    def save(self, path: Path, progress: Progress) -> None:
        if path.suffix.lower() not in _ENDINGS:
            raise InputError(f"{path.name} is not an image name. End it in .png or .jpg.")
        tile = draw_tile(self._ground, self._camera, self._ratio, self._theme, progress)
        image = QImage(self._top.size(), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(self._ratio)
        with QPainter(image) as painter:
            tile.paint(painter, self._camera, self._colours)
            painter.drawImage(0, 0, self._top)
        progress.check()
        # Into memory, since Qt does not say why a file could not be written.
        data, is_png = QBuffer(), path.suffix.lower() == ".png"
        writer = QImageWriter(data, b"png" if is_png else b"jpeg")
        writer.setQuality(-1 if is_png else 92)
        if not writer.write(image):
            raise RuntimeError(writer.errorString())
        with replacing(path) as temporary:
            temporary.write_bytes(data.data().data())

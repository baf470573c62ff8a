"""The surface the map is painted on: its camera and its cached tiles."""

from functools import partial

from PySide6.QtCore import QEvent, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QFontInfo, QPainter, QResizeEvent, QTransform
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView, QWidget

from ems_desktop.common.jobs import Jobs
from ems_desktop.common.latest import Latest
from ems_desktop.map.camera import Camera
from ems_desktop.map.content import Content
from ems_desktop.map.markers import Markers
from ems_desktop.map.picture import Picture
from ems_desktop.map.symbols import Sprites
from ems_desktop.map.theme import theme_for
from ems_desktop.map.tile import Tile, draw_tile

_SPARE_PIXELS = 160  # drawn beyond each edge, ready for a pan
_CLOSEST_SCALE = 3000.0  # pixels a kilometre


class Canvas(QGraphicsView):
    """The scene is the kilometre plane, north up. It holds no items: all is painted."""

    looked = Signal()  # the camera or the picture has changed

    def __init__(self, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(parent)
        self.camera = Camera()
        self.picture = Picture(self._sprites())
        self._fitting = True  # until the planner pans or zooms
        self._detail: Tile | None = None
        self._overview: Tile | None = None  # fills in while a new detail tile is drawn
        self._asked: tuple[object, Camera] | None = None
        self._tiles = Latest(jobs, "Drawing the map", self)
        self._tiles.done.connect(self._take_tile)
        self._tiles.failed.connect(self.show_message)
        self.setScene(QGraphicsScene(self))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setAcceptDrops(False)  # dropped files are the window's
        self.setMinimumSize(240, 200)
        self.setAccessibleName("Map")

    @property
    def busy(self) -> bool:
        return self._tiles.busy

    def show_content(self, content: Content) -> None:
        before, self.picture.content = self.picture.content, content
        self.picture.markers, self.picture.shading = Markers(content), None
        empty = not (content.scenario.zones or content.scenario.stations)
        advice = content.scenario.words("Add {zones} and {stations} to see them here.")
        self.picture.message = advice if empty else ""
        if before is None or before.ground is not content.ground:
            self._detail = self._overview = self._asked = None
            self._fitting |= before is None or _elsewhere(before, content)
        elif before.scenario is not content.scenario and before.box != content.box:
            self._fitting = False  # the map must not jump when a station is dropped at its edge

    def show_message(self, message: str) -> None:
        """Words in place of the map."""
        self.picture = Picture(self.picture.sprites, message=message)
        self.refresh()

    def refresh(self) -> None:
        """Call after changing `picture`."""
        self.picture.refresh()
        self._look(self.picture.fitted(self.camera) if self._fitting else self.camera)

    def fit(self) -> None:
        self._fitting = True
        self.refresh()

    def pan(self, right: float, down: float) -> None:
        self._fitting = False
        self._look(self.camera.shifted(right, down))

    def zoom(self, factor: float, at: tuple[float, float] | None = None) -> None:
        camera = self.camera
        widest = self.picture.fitted(camera).scale / 3
        scale = min(max(camera.scale * factor, widest), max(_CLOSEST_SCALE, widest))
        self._fitting = False
        at = at or (camera.width / 2, camera.height / 2)
        self._look(camera.zoomed(scale / camera.scale, *at))

    def _look(self, camera: Camera) -> None:
        self.camera = camera
        transform = QTransform(camera.scale, 0, 0, -camera.scale, camera.x, camera.y)
        self.setTransform(transform)
        # A scene of one pixel in the corner leaves Qt nothing to scroll.
        self.setSceneRect(transform.inverted()[0].mapRect(QRectF(0, 0, 1, 1)))
        self._ask_for_tile()
        self.viewport().update()
        self.looked.emit()

    def _ask_for_tile(self) -> None:
        content, sprites, camera = self.picture.content, self.picture.sprites, self.camera
        if content is None or not self.isVisible():
            return
        style = (content.ground, sprites.theme, sprites.ratio, camera.scale)
        if self._asked and self._asked[0] == style and self._asked[1].covers(camera.padded(40)):
            return
        wider = camera.padded(_SPARE_PIXELS)
        self._asked = style, wider
        self._tiles.request(partial(draw_tile, content.ground, wider, sprites.ratio, sprites.theme))

    def _take_tile(self, tile: Tile) -> None:
        content = self.picture.content
        if content is not None and tile.ground is content.ground:
            self._detail = tile
            if tile.camera.covers(Camera(width=99, height=99).fitted(content.box)):
                self._overview = tile
            self.viewport().update()

    def _sprites(self) -> Sprites:
        font = QFont(self.font())
        font.setPixelSize(max(QFontInfo(self.font()).pixelSize(), 12))
        return Sprites(theme_for(self.palette()), font, self.devicePixelRatioF())

    def event(self, event: QEvent) -> bool:
        restyled = (
            QEvent.Type.PaletteChange,
            QEvent.Type.FontChange,
            QEvent.Type.DevicePixelRatioChange,
            QEvent.Type.Show,
        )
        handled = super().event(event)
        if event.type() in restyled and hasattr(self, "_tiles"):
            self.picture.sprites = self._sprites()
            self.refresh()
        return handled

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.camera = self.camera.resized(self.viewport().width(), self.viewport().height())
        self.refresh()

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        detail = self._detail
        enough = detail is self._overview or (detail and detail.camera.covers(self.camera))
        tiles = [tile for tile in (None if enough else self._overview, detail) if tile]
        painter.save()
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self.picture.paint_ground(painter, self.camera, tiles)
        self.picture.paint_places(painter, self.camera)
        painter.restore()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.save()
        painter.resetTransform()
        self.picture.paint_frame(painter, self.camera)
        painter.restore()


def _elsewhere(before: Content, after: Content) -> bool:
    """Whether this is another region, rather than the same one after an edit."""
    size = max(before.box[2] - before.box[0], before.box[3] - before.box[1])
    return any(abs(a - b) > 0.05 * size for a, b in zip(before.box, after.box, strict=True))

"""A result's maps side by side. They are drawn on a worker, anew for each width and theme."""

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QFont, QImage, QPixmap, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_desktop.common import plain
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.latest import Latest
from ems_desktop.map.multiples import Multiples, draw_group, prepare
from ems_desktop.map.symbols import Sprites
from ems_desktop.map.theme import theme_for

_SETTLE_MS = 60


class Maps(QScrollArea):
    def __init__(self, result: Result, jobs: Jobs) -> None:
        super().__init__()
        self._result = result
        self._prepared: Multiples | None = None
        self.images: list[QImage] = []
        self.setWidgetResizable(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Maps side by side")
        self._say("Drawing the maps…")
        self._drawing = Latest(jobs, "Drawing the maps", self)
        self._drawing.done.connect(self._show)
        self._drawing.failed.connect(self._say)
        self._settled = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settled.timeout.connect(self._draw)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._settled.start()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._settled.start()

    def _draw(self) -> None:
        result, prepared, width = self._result, self._prepared, max(self.viewport().width(), 100)
        font = QFont(self.font())
        font.setPixelSize(self.fontInfo().pixelSize())
        sprites = Sprites(theme_for(self.palette()), font, self.devicePixelRatioF())

        def work(progress: Progress) -> tuple[Multiples, list[QImage]]:
            maps = prepared or prepare(result, progress)
            return maps, [draw_group(maps, one, width, sprites, progress) for one in maps.groups]

        self._drawing.request(work)

    def _say(self, words: str) -> None:
        self.setWidget(plain.label(words))

    def _show(self, drawn: tuple[Multiples, list[QImage]]) -> None:
        self._prepared, self.images = drawn
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 0, 0, 0)
        for image in self.images:
            label = plain.label("")
            label.setPixmap(QPixmap.fromImage(image))
            layout.addWidget(label)
        layout.addStretch()
        self.setWidget(page)

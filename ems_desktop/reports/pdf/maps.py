"""A result's maps side by side on pages."""

from PySide6.QtGui import QFont

from ems_core.progress import Progress
from ems_core.studies.result import Result
from ems_desktop.map.multiples import draw_group, prepare
from ems_desktop.map.symbols import Sprites
from ems_desktop.map.theme import LIGHT
from ems_desktop.reports.pdf.pages import Pages

_PIXELS_A_POINT = 3  # 216 an inch


def put_maps(pages: Pages, result: Result) -> None:
    font, progress = QFont(), Progress()
    font.setPixelSize(10)
    maps, sprites = prepare(result, progress), Sprites(LIGHT, font, _PIXELS_A_POINT)
    for group in maps.groups:
        image = draw_group(maps, group, int(pages.width), sprites, progress)
        size = image.deviceIndependentSize()
        # Shrinking a little is better than leaving most of a page empty.
        pages.need(0.75 * size.height())
        shrink = min(pages.room / size.height(), 1.0)
        pages.image(image, size.width() * shrink, size.height() * shrink)
        pages.y += size.height() * shrink + 6

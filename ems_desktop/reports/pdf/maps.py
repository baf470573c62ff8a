"""A result's maps side by side on pages."""

from PySide6.QtGui import QFont, QImage

from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.travel.plane import Plane
from ems_desktop.map.multiples import draw_group, draw_shapes, prepare
from ems_desktop.map.roads import drawn_shapes
from ems_desktop.map.symbols import Sprites
from ems_desktop.map.theme import LIGHT
from ems_desktop.reports.pdf.pages import Pages
from ems_desktop.reports.sketched import Named

_PIXELS_A_POINT = 3  # 216 an inch
_GAP = 10


def put_maps(pages: Pages, result: Result, compact: bool = False, names: Named = ()) -> None:
    """If `compact`, for a report: lone maps go two across, after its routes and areas.

    Those must then be in metres, as its sketch is. Their map shows the stations' `names`.
    """
    font, progress = QFont(), Progress()
    font.setPixelSize(10)
    maps, sprites = prepare(result, progress), Sprites(LIGHT, font, _PIXELS_A_POINT)
    width = int(pages.width)
    if compact and (drawn := drawn_shapes(result.shapes, Plane())):
        pages.heading(f"On the map ({maps.dots.lower()})", keep=0.38 * width)
        whole = bool(result.layers)  # a change to the region is seen in the whole of it
        _put_row(pages, [draw_shapes(maps, drawn, names, width, whole, sprites, progress)])
    lone = [group for group in maps.groups if compact and len(group) == 1]
    for group in (group for group in maps.groups if group not in lone):
        _put_row(pages, [draw_group(maps, group, width, sprites, progress)])
    across = 2 if len(lone) > 1 else 1
    narrow = (width - _GAP) // 2 if across == 2 else 3 * width // 4
    for first in range(0, len(lone), across):
        pair = lone[first : first + across]
        _put_row(pages, [draw_group(maps, group, narrow, sprites, progress) for group in pair])


def _put_row(pages: Pages, images: list[QImage]) -> None:
    sizes = [image.deviceIndependentSize() for image in images]
    height = max(size.height() for size in sizes)
    # Shrinking a little is better than leaving most of a page empty.
    pages.need(0.75 * height)
    shrink, x = min(pages.room / height, 1.0), 0.0
    bottom = pages.y + height * shrink
    for image, size in zip(images, sizes, strict=True):
        pages.y = bottom - size.height() * shrink  # the maps line up, whatever their legends take
        pages.image(image, size.width() * shrink, size.height() * shrink, x)
        x += size.width() * shrink + _GAP
    pages.y = bottom + 6

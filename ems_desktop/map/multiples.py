"""A result's layers as small maps side by side, with one legend for those that share a scale."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter

from ems_core.base.progress import Progress
from ems_core.results.parts import Layer
from ems_core.results.result import Result
from ems_core.scenario import Scenario, Settings, Zone
from ems_core.travel.layout import Layout
from ems_core.travel.plane import Plane
from ems_desktop.map.camera import Camera
from ems_desktop.map.ground import Ground, make_ground
from ems_desktop.map.legend import Legend, lines_of, paint_scale_bar
from ems_desktop.map.machines import paint_machines
from ems_desktop.map.names import paint_names
from ems_desktop.map.paths import pen
from ems_desktop.map.roads import Drawn, paint_shapes
from ems_desktop.map.shading import Shading, shade
from ems_desktop.map.symbols import Sprites
from ems_desktop.map.tile import draw_tile

_GAP, _MARGIN, _SCALE_BAR = 6, 6, 26
_NARROWEST, _MOST_ACROSS = 170, 4


@dataclass(frozen=True)
class Multiples:
    ground: Ground
    stations: np.ndarray
    groups: list[list[Shading]]
    schematic: bool
    dots: str  # what the legend says of the stations
    machines: np.ndarray  # a service network's zones, which are points and have no areas

    @property
    def extent(self) -> np.ndarray:
        return np.vstack([self.ground.zones.points, self.machines])


def prepare(result: Result, progress: Progress) -> Multiples:
    """The slow part, for a result with a `sketch`. It needs no Qt objects."""
    sketch = result.sketch
    assert sketch is not None
    outlines = sketch.outlines or ("",) * len(sketch.zones)
    zones = tuple(Zone(id=str(n), outline=outline) for n, outline in enumerate(outlines))
    points, stations = (np.reshape(p, (-1, 2)) / 1000 for p in (sketch.zones, sketch.stations))
    layout = Layout(points, stations, np.empty((0, 2)), Plane(), sketch.schematic)
    settings = Settings(service=result.provenance.service or "ambulance")
    scenario = Scenario(stations=(), zones=zones, backdrop=sketch.backdrop, settings=settings)
    alike: dict[str | int, list[Layer]] = {}
    for number, layer in enumerate(result.layers):
        alike.setdefault(layer.scale or number, []).append(layer)
    groups = []
    for layers in alike.values():
        values = np.array([layer.values for layer in layers], dtype=float)
        pairs = zip(layers, values, strict=True)
        groups.append(
            [shade(one.title, own, one.format, pool=values.ravel()) for one, own in pairs]
        )
    dots = scenario.words("Dots are {stations}")
    ground = make_ground(scenario, layout, None, progress)
    machines = points if scenario.is_maintenance else points[:0]
    return Multiples(ground, stations, groups, sketch.schematic, dots, machines)


def draw_group(
    maps: Multiples, group: list[Shading], width: int, sprites: Sprites, progress: Progress
) -> QImage:
    """As many across as fit and leave the rows evenly filled, under their legend."""
    most = min(max(width // _NARROWEST, 1), _MOST_ACROSS, len(group))
    rows = -(-len(group) // most)
    across = -(-len(group) // rows)
    camera = _camera(maps, (width - _GAP * (across - 1)) // max(across, min(most, 2)))
    measures = {shading.title.partition(": ")[0] for shading in group}
    shared = measures.pop() if len(measures) == 1 else ""
    fullest = max(group, key=lambda shading: len(shading.legend))
    note = maps.dots if len(maps.stations) else ""
    if maps.schematic:
        note += "; schematic, not to scale"
    legend = Legend(replace(fullest, title=shared or "Scale", note=note), [], sprites, width)
    titled = len(group) > 1 or group[0].title != shared  # else the legend has said it
    bold = QFont(sprites.font)
    bold.setBold(True)
    titles = [lines_of(s.title.removeprefix(f"{shared}: "), bold, camera.width - 4) for s in group]
    line = round(QFontMetricsF(bold).lineSpacing() * max(map(len, titles))) + 6 if titled else 0
    step, ratio, theme = line + camera.height + _GAP, sprites.ratio, sprites.theme
    size = round(width * ratio), round((legend.height + rows * step) * ratio)
    image = QImage(*size, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(theme.panel))
    tile = draw_tile(maps.ground, camera, ratio, theme, progress)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        legend.paint(painter, 0)
        for number, shading in enumerate(group):
            row, column = divmod(number, across)
            painter.resetTransform()
            painter.translate(column * (camera.width + _GAP), legend.height + row * step + line)
            if titled:
                painter.setFont(bold)
                painter.setPen(QColor(theme.ink))
                box = QRectF(2, -line, camera.width - 2, line - 3)
                painter.drawText(box, Qt.AlignmentFlag.AlignBottom, "\n".join(titles[number]))
            colours = np.array([theme.zone_colour(rgb) for rgb, _ in shading.legend], np.uint32)
            land = np.uint32(QColor(theme.land).rgb())
            tile.paint(painter, camera, np.append(colours[shading.classes], land))
            if len(maps.machines):
                spots = camera.to_pixels(maps.machines)
                paint_machines(painter, sprites, spots, colours[shading.classes], set())
            _paint_stations(painter, sprites, camera.to_pixels(maps.stations))
            if not number and not maps.schematic:
                paint_scale_bar(painter, sprites, camera.scale, camera.height)
    return image


def draw_shapes(
    maps: Multiples,
    shapes: list[Drawn],
    names: Sequence[tuple[str, float, float]],
    width: int,
    whole: bool,
    sprites: Sprites,
    progress: Progress,
) -> QImage:
    """Routes and areas, in a view that fits them, or the `whole` region too.

    `names` are stations with their places in metres.
    """
    region = [maps.extent] if whole else []
    points = np.vstack([*region, *(shape.lines.points for shape in shapes)])
    rim = (0.02 if whole else 0.15) * float(np.ptp(points, axis=0).max()) + 0.2
    west, south, east, north = np.r_[points.min(axis=0) - rim, points.max(axis=0) + rim].tolist()
    camera = Camera(width=width, height=width // 2).fitted((west, south, east, north), _MARGIN)
    ratio, theme = sprites.ratio, sprites.theme
    image = QImage(round(width * ratio), round(camera.height * ratio), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    land = np.full(len(maps.extent) + 1, QColor(theme.land).rgb(), np.uint32)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_tile(maps.ground, camera, ratio, theme, progress).paint(painter, camera, land)
        paint_shapes(painter, camera, shapes, theme)
        named = np.reshape([(x, y) for _, x, y in names], (-1, 2)) / 1000
        _paint_stations(painter, sprites, camera.to_pixels(named if names else maps.stations))
        paint_names(painter, camera, sprites, shapes, named, [name for name, *_ in names])
        paint_scale_bar(painter, sprites, camera.scale, camera.height)
    return image


def _paint_stations(painter: QPainter, sprites: Sprites, pixels: np.ndarray) -> None:
    painter.setPen(pen(sprites.theme.panel, 0.8))
    painter.setBrush(QColor(sprites.theme.ink))
    for x, y in pixels.tolist():
        painter.drawEllipse(QPointF(x, y), 2.6, 2.6)


def _camera(maps: Multiples, width: int) -> Camera:
    points = np.vstack([maps.extent, maps.stations])
    west, south = (points.min(axis=0) - 0.05).tolist()
    east, north = (points.max(axis=0) + 0.05).tolist()
    height = round(width * min(max((north - south) / (east - west), 0.4), 1.15))
    footer, margin = 0, _MARGIN
    if len(maps.machines):  # the scale bar could hide a whole machine
        footer, margin = _SCALE_BAR, _MARGIN + 3
    camera = Camera(width=width, height=height + footer)
    return camera.fitted((west, south, east, north), margin, footer)

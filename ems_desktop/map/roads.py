"""A road network as a backdrop, and a result's routes and areas above it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor, QPainter

from ems_core.base.arrays import Flags, Floats
from ems_core.results.parts import Shape
from ems_core.scenario import Scenario
from ems_core.scenario.roads import CLASSES
from ems_core.travel.plane import Plane
from ems_core.travel.roads import has_roads, road_map
from ems_desktop.map.camera import Camera
from ems_desktop.map.lines import Lines, lines_of
from ems_desktop.map.paths import paths_of, pen
from ems_desktop.map.theme import Theme

_KINDS = {"highway": CLASSES[:2], "through": CLASSES[2:5], "street": CLASSES[5:]}
HIGHLIGHT = "#d6009e", "#ff7ae0"  # on a light and on a dark map
_MOST_POINTS = 150_000  # lesser roads appear once so few of them are in view


@dataclass(frozen=True)
class Drawn:
    title: str
    lines: Lines
    label_at: Floats
    is_route: bool
    highlight: bool = False


def network_lines(scenario: Scenario) -> dict[str, Lines]:
    if not has_roads(scenario):
        return {}
    roads = road_map(scenario)
    sizes, starts = np.diff(roads.network.offsets), roads.network.offsets[:-1]
    boxes = np.hstack([pick.reduceat(roads.points, starts) for pick in (np.minimum, np.maximum)])

    def lines(chosen: Flags) -> Lines:
        owners = np.arange(chosen.sum())
        points = roads.points[np.repeat(chosen, sizes)]
        return Lines(points, np.repeat(owners, sizes[chosen]), owners, boxes[chosen])

    classes = np.array(CLASSES)[roads.network.classes]
    return {kind: lines(np.isin(classes, names)) for kind, names in _KINDS.items()}


def network_strokes(
    backdrop: dict[str, Lines], camera: Camera, theme: Theme, road: float
) -> list[tuple[str, str, float]]:
    """Kind, colour and width, from the bottom up. Hairlines are many times quicker to draw."""
    strokes = []
    for kind, width in (("street", 0.6 * road), ("through", road), ("highway", 1.6 * road)):
        points = backdrop[kind].touching(camera.box).sum() if kind in backdrop else 0
        if 0 < points <= _MOST_POINTS / 10:
            strokes += [(kind, theme.casing, width + min(road, 1.3)), (kind, theme.road, width)]
        elif 0 < points <= _MOST_POINTS or (points and kind == "highway"):
            strokes.append((kind, theme.casing if kind != "street" else theme.road, 0.0))
    return strokes


def drawn_shapes(shapes: Sequence[Shape], plane: Plane) -> list[Drawn]:
    import shapely

    from ems_desktop.map.cells import read_shapes

    drawn = []
    for shape, km in zip(shapes, read_shapes([s.wkt for s in shapes], plane), strict=True):
        if km is not None:
            lines, is_route = lines_of(np.array([km])), shapely.get_dimensions(km) == 1
            row = len(lines.points) // 3 if is_route else lines.points[:, 1].argmax()
            at = lines.points[row]
            drawn.append(Drawn(shape.title, lines, at, bool(is_route), shape.highlight))
    return drawn


def paint_shapes(painter: QPainter, camera: Camera, shapes: Sequence[Drawn], theme: Theme) -> None:
    tint = QColor(theme.selection)
    tint.setAlpha(45)
    for shape in shapes:
        for path in paths_of(shape.lines, camera):
            if shape.is_route:
                painter.strokePath(path, pen(theme.panel, 6))
            else:
                painter.fillPath(path, tint)
            painter.strokePath(path, pen(theme.selection, 3.5 if shape.is_route else 1.0))
            if shape.highlight:
                painter.strokePath(path, pen(HIGHLIGHT[theme.dark], 6))


def titled(shapes: Sequence[Drawn]) -> list[Drawn]:
    """Those whose titles are shown."""
    return [one for one in [s for s in shapes if s.highlight] or shapes if one.title]

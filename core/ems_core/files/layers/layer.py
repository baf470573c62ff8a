"""One map layer in memory, and moving shapes between coordinate systems."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ems_core.base.arrays import Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.travel.plane import converter

FARTHEST = 1e12  # beyond any coordinate system's numbers, yet safe to square
Shapes = NDArray[np.object_]  # shapely geometries; None where a feature has none


@dataclass(frozen=True, eq=False)
class MapLayer:
    attributes: dict[str, list[Any]]  # by column: text, numbers, True or False, None if empty
    geometries: Shapes  # flat, with x (or longitude) first
    crs: str | None  # a code or WKT; None if the file does not say
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.geometries)


Layers = dict[str, Callable[[Progress], MapLayer]]  # a file's layers by name, read on demand


def from_rows(rows: list[dict[str, Any]], shapes: list[Any], crs: str | None) -> MapLayer:
    names = dict.fromkeys(name for row in rows for name in row)
    geometries = np.empty(len(shapes), dtype=object)
    geometries[:] = shapes
    return MapLayer({name: [row.get(name) for row in rows] for name in names}, geometries, crs)


def off_the_map(shapes: Shapes) -> Ints:
    """Which shapes have a coordinate that is no number, or is absurdly large."""
    import shapely

    points, owners = shapely.get_coordinates(shapes, return_index=True)
    return np.unique(owners[~(np.abs(points) <= FARTHEST).all(axis=1)])


def reprojected(shapes: Shapes, source: str, target: str) -> Shapes:
    import shapely

    if source == target:
        return shapes
    convert = converter(source, target)
    if not np.isfinite(convert(shapely.get_coordinates(shapes))).all():
        raise InputError(
            f'Some coordinates lie outside "{source:.60}". Check the coordinate system.'
        )
    moved: Shapes = shapely.transform(shapes, convert)
    return moved


def areas_of(shapes: Shapes) -> Shapes:
    """The shapes' polygons, mended where they cross themselves. Other shapes become None."""
    import shapely

    areas: Shapes = np.where(shapely.get_dimensions(shapes) == 2, shapes, np.array(None))
    odd = ~shapely.is_valid(areas) | (shapely.get_type_id(areas) == 7)
    for index in np.flatnonzero(odd & ~shapely.is_missing(areas)):
        parts = shapely.get_parts(shapely.make_valid(areas[index]))
        areas[index] = shapely.union_all(parts[shapely.get_dimensions(parts) == 2])
    areas[shapely.is_empty(areas)] = None
    return areas

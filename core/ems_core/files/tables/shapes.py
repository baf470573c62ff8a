"""Shapes from a table's cells: WKT, or "(lat, lon)"."""

import re
from collections.abc import Sequence

import numpy as np

from ems_core.base.arrays import Flags, Floats
from ems_core.files.layers.layer import Shapes, areas_of, off_the_map
from ems_core.files.tables.cells import clean, is_missing
from ems_core.files.tables.table import Table
from ems_core.files.tables.values import AFTER_ADDRESS, PAIR
from ems_core.travel.plane import DEGREES

_SRID = re.compile(r"(?i)SRID=(\d+); ?")


def shapes_in(cells: list[str], heading: str) -> tuple[Shapes, Flags]:
    """The shapes, and which cells hold something that is no point, line or polygon."""
    import shapely

    latitude_first = not re.match(r"(?i)\W*(lon|lng|x)", heading)
    texts: list[str | None] = []
    for cell in map(clean, cells):
        if pair := PAIR.match(cell) or AFTER_ADDRESS.match(cell):
            cell = "POINT ({} {})".format(*(pair.group(2, 1) if latitude_first else pair.groups()))
        texts.append(None if is_missing(cell) else _SRID.sub("", cell, 1))
    shapes = from_wkt(texts)
    broken = shapely.is_missing(shapes) & np.array([text is not None for text in texts], bool)
    shapes[shapely.is_empty(shapes)] = None
    return shapely.force_2d(shapes), broken


def from_wkt(texts: Sequence[str | None]) -> Shapes:
    """None for a text that is no usable shape."""
    import shapely

    # GEOS reads curves, which shapely then cannot hold.
    plain = [None if t and re.search("(?i)CURVE|CIRC|SURFACE", t) else t for t in texts]
    with np.errstate(invalid="ignore", over="ignore"):
        shapes: Shapes = shapely.from_wkt(np.array(plain, dtype=object), on_invalid="ignore")
    shapes[off_the_map(shapes)] = None
    return shapes


def centres_of(shapes: Shapes) -> Floats:
    """Centroids, or a point inside where that lies outside, as it may for a crescent."""
    import shapely

    centres, areas = shapely.centroid(shapes), areas_of(shapes)
    outside = ~shapely.is_missing(areas) & ~shapely.intersects(areas, centres)
    centres[outside] = shapely.point_on_surface(areas[outside])
    return np.column_stack([shapely.get_x(centres), shapely.get_y(centres)])


def stated_crs(table: Table, columns: dict[str, int]) -> str | None:
    """The system of the table's coordinates, if the file or the planner names one for it."""
    if "geometry" in columns and "x" not in columns:
        if table.grid.layer:
            return table.grid.layer().crs and DEGREES
        found = (_SRID.match(clean(c[:30])) for c in table.sample.column(columns["geometry"]))
        code = next((match[1] for match in found if match and int(match[1])), None)
        return table.spec.reading.crs or (code and f"EPSG:{code}")
    return None if table.grid.layer and "geometry" in columns else table.spec.reading.crs


def looks_like_degrees(points: Floats) -> bool:
    return bool((np.median(np.abs(points), axis=0) <= 180).all() and np.median(points % 1) > 0)

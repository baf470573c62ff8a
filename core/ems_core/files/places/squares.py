"""Sharing demand out over square cells. Coordinates are in cell widths, so corners are whole."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.layers.layer import Shapes, areas_of
from ems_core.scenario.limits import LIMITS

_BATCH = 100  # cuts of a detailed coast are slow, and Cancel waits for the batch
_SLIVER = 1e-6  # of a cell: rounding, where a border runs along the grid


@dataclass(frozen=True)
class Squares:
    corners: Floats  # south-west
    shapes: Shapes  # cut off at the region's edge
    demand: Floats


def over_areas(areas: Shapes, demand: Floats, region: Any, progress: Progress) -> Squares:
    """Each polygon's demand is spread evenly over it. What lies outside `region` is dropped."""
    corners, cells = _filling(region, progress.part(0, 0.5))
    owners, touched = shapely.STRtree(cells).query(areas, "intersects")
    pieces = _cut(cells[touched], areas[owners], progress.part(0.5, 1))
    shares = shapely.area(pieces) / shapely.area(areas)[owners]
    return Squares(corners, cells, _sums(touched, shares * demand[owners], len(cells)))


def over_points(points: Floats, demand: Floats, region: Any, progress: Progress) -> Squares:
    """The cells that hold a point, or all those of `region`, in which the points then lie."""
    held, homes = np.unique(np.floor(points) @ [1, 1j], return_inverse=True)
    sums = _sums(homes, demand, len(held))
    corners = np.column_stack([held.real, held.imag])
    if region is None:
        _require_few(len(corners))
        return Squares(corners, _boxes(corners), sums)
    every, cells = _filling(region, progress)
    # The nearest, since a point on the region's very edge may fall in a cell just outside it.
    nearest = shapely.STRtree(shapely.points(every)).nearest(shapely.points(corners))
    return Squares(every, cells, _sums(nearest, sums, len(cells)))


def _sums(cells: Any, demand: Floats, count: int) -> Floats:
    return np.bincount(cells, demand, count).astype(float)


def _filling(region: Any, progress: Progress) -> tuple[Floats, Shapes]:
    _require_few(region.area)
    shapely.prepare(region)
    left, bottom, right, top = region.bounds
    # Ever smaller squares, so the empty space between far-flung parts costs nothing.
    size = 2 ** int(np.ceil(np.log2(max(right - left, top - bottom) + 1)))
    corners = np.floor([[left, bottom]])
    while size > 1:
        progress.check()
        size //= 2
        quarters = size * np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
        corners = (corners[:, None] + quarters).reshape(-1, 2)
        corners = corners[shapely.intersects(region, _boxes(corners, size))]
        _require_few(len(corners) / 1.05)
    cells = areas_of(_cut(_boxes(corners), np.full(len(corners), region), progress))
    kept = shapely.area(cells) > _SLIVER * min(region.area, 1)
    _require_few(kept.sum())
    return corners[kept], cells[kept]


def _cut(cells: Shapes, areas: Shapes, progress: Progress) -> Shapes:
    shapely.prepare(areas)
    pieces = cells.copy()
    crossing = np.flatnonzero(~shapely.contains(areas, cells))
    for start in range(0, len(crossing), _BATCH):
        progress.check()
        progress.report(start / len(crossing), "Making the grid")
        some = crossing[start : start + _BATCH]
        pieces[some] = shapely.intersection(cells[some], areas[some])
    return pieces


def _boxes(corners: Floats, size: float = 1) -> Shapes:
    boxes: Shapes = shapely.box(*corners.T, *(corners + size).T)
    return boxes


def _require_few(cells: float) -> None:
    if cells > LIMITS["zones"]:
        raise InputError(
            f"the grid would have {cells:,.0f} cells or more; the limit is {LIMITS['zones']:,}. "
            "Choose larger cells, and check the coordinate system."
        )

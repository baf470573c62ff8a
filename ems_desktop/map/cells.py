"""The area of each zone: its own outline, or else the land nearer to it than to any other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from ems_core.base.arrays import Floats
from ems_core.travel.plane import Plane
from ems_desktop.map.lines import BATCH

Shapes = np.ndarray  # of shapely geometries, with None where there is none
_FARTHEST_KM = 1e5  # beyond this a shape is surely in another coordinate system


def read_shapes(texts: Sequence[str], plane: Plane) -> Shapes:
    """WKT in scenario coordinates as shapes in km; None for text that is not a usable shape."""
    if len(texts) > BATCH:
        starts = range(0, len(texts), BATCH)
        return np.concatenate([read_shapes(texts[i : i + BATCH], plane) for i in starts])
    with np.errstate(invalid="ignore", over="ignore"):
        given = np.array([text or None for text in texts], dtype=object)
        shapes: Shapes = shapely.transform(
            shapely.from_wkt(given, on_invalid="ignore"), plane.to_km
        )
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    shapes[owner[~(np.abs(points) < _FARTHEST_KM).all(axis=1)]] = None
    shapes[shapely.is_empty(shapes)] = None
    return shapes


def areas_only(shapes: Shapes) -> Shapes:
    """Valid polygons: crossed outlines are mended, and points and lines are left out."""
    shapes = shapes.copy()
    broken = ~shapely.is_valid(shapes) | (shapely.get_type_id(shapes) == 7)  # or a collection
    shapes[broken] = shapely.buffer(shapely.make_valid(shapes[broken]), 0)
    shapes[~(shapely.area(shapes) > 0)] = None
    return shapes


def zone_areas(points: Floats, outlines: Shapes, region: Any, water: Any) -> tuple[Shapes, Any]:
    """Each zone's area, and the land they lie on. `region` and `water` may be empty."""
    cells, missing = outlines.copy(), shapely.is_missing(outlines)
    if missing.any():
        spacing = _spacing(points)
        if region.is_empty:
            region = _hull(points, spacing)
        shapely.prepare(region)
        # A zone outside the given region must still be seen.
        strays = points[missing & ~shapely.intersects_xy(region, points)]
        islands = shapely.buffer(shapely.points(strays), spacing / 2, quad_segs=4)
        region = shapely.union_all([region, *islands])
        free = region.difference(shapely.union_all(outlines[~missing]))
        cells[missing] = _clipped(_voronoi(points, spacing, region)[missing], free)
    if not water.is_empty:
        shapely.prepare(water)
        wet = shapely.intersects(water, cells)
        dry = areas_only(shapely.difference(cells[wet], water))
        # A zone wholly on the water, such as a harbour, keeps its area.
        cells[wet] = np.where(shapely.is_missing(dry), cells[wet], dry)
    return cells, region


def _spacing(points: Floats) -> float:
    """The distance between neighbours where zones are sparse, though not the very sparsest."""
    distinct = np.unique(points, axis=0)
    if len(distinct) < 2:
        return 1.0
    return max(float(np.quantile(KDTree(distinct).query(distinct, 2)[0][:, 1], 0.9)), 1e-3)


def _hull(points: Floats, spacing: float) -> Any:
    """The ground between zones that lie near each other, and a margin around it."""
    corners = np.vstack([_shaken(points, spacing), _guards(points, spacing)])
    triangles = corners[Delaunay(corners).simplices]
    sides = np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2)
    ground = shapely.coverage_union_all(
        shapely.polygons(triangles[sides.max(axis=1) < 5 * spacing])
    )
    shapely.prepare(ground)
    dots = shapely.points(points[~shapely.intersects_xy(ground, points)])
    parts = [*shapely.get_parts(ground), *dots[~shapely.dwithin(ground, dots, spacing / 20)]]
    hull = shapely.union_all(shapely.buffer(parts, 0.6 * spacing, quad_segs=4))
    # A small gap is just a sparse patch. A large one may be a lake or another service's area.
    holes = [shapely.Polygon(ring) for part in shapely.get_parts(hull) for ring in part.interiors]
    return shapely.union_all([hull, *(hole for hole in holes if hole.area < 0.05 * hull.area)])


def _shaken(points: Floats, spacing: float) -> Floats:
    """Moved by a hair, so that zones at one spot share its area and grids cause no ties."""
    return points + np.random.default_rng(0).uniform(-1, 1, points.shape) * spacing * 1e-3


def _guards(points: Floats, spacing: float) -> Floats:
    """Four far corners, which close every cell and make any set of points two-dimensional."""
    reach = 3 * float(np.ptp(points, axis=0).max()) + 10 * spacing
    guards: Floats = points.mean(axis=0) + reach * np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]])
    return guards


def _voronoi(points: Floats, spacing: float, region: Any) -> Shapes:
    """A point's cell is the hull of the circumcentres of the Delaunay triangles around it."""
    extent = np.vstack([points, np.reshape(region.bounds, (2, 2))])
    corners = np.vstack([_shaken(points, spacing), _guards(extent, spacing)])
    triangles = Delaunay(corners).simplices
    first, second, third = (corners @ [1, 1j])[triangles.T]
    b, c = second - first, third - first
    with np.errstate(divide="ignore", invalid="ignore"):
        centres = first + (abs(b) ** 2 * c - abs(c) ** 2 * b) / (2j * (b.conj() * c).imag)
    owner, centres = triangles.ravel(), np.repeat(centres, 3)
    order = np.argsort(owner)
    order = order[(owner[order] < len(points)) & np.isfinite(centres[order])]
    around = np.full(len(points), None, dtype=object)
    shapely.linestrings(centres.real[order], centres.imag[order], indices=owner[order], out=around)
    cells: Shapes = shapely.convex_hull(around)
    return cells


def _clipped(cells: Shapes, land: Any) -> Shapes:
    shapely.prepare(land)
    cut = ~shapely.contains_properly(land, cells)
    cells[cut] = areas_only(shapely.intersection(cells[cut], land))
    return cells

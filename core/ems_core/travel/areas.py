"""Drive-time areas: the ground that can be reached within some minutes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ems_core.base.arrays import Flags, Floats
from ems_core.base.progress import Progress
from ems_core.scenario import Scenario
from ems_core.travel.layout import layout_of
from ems_core.travel.roads import router_of

_CELLS = 25_000


def drive_time_areas(
    scenario: Scenario, starts: Floats, limits: Sequence[float], progress: Progress
) -> list[Any]:
    """For each limit, the area within it of any start, in km. It ends at the region's bounds."""
    layout = layout_of(scenario)
    places = np.vstack([layout.zones, starts])
    margin = max(0.03 * float(np.ptp(places, axis=0).max()), 0.5)
    corner, span = places.min(axis=0) - margin, np.ptp(places, axis=0) + 2 * margin
    side = float(np.sqrt(span.prod() / _CELLS))
    columns, rows = np.ceil(span / side).astype(int)
    centres = corner + side * (np.mgrid[:rows, :columns].reshape(2, -1)[::-1].T + 0.5)
    minutes = router_of(scenario).minutes(starts, centres, progress).min(axis=0)
    areas = []
    for limit in limits:
        progress.check()
        cells = _outline((minutes <= limit).reshape(rows, columns))
        areas.append(shapely.transform(cells, lambda points: corner + side * points))
    return areas


def _outline(inside: Flags) -> Any:
    """The cells as one shape, with its stairs cut off at the middle of each step."""
    change = np.diff(inside.astype(int), axis=1, prepend=0, append=0)
    (row, first), (_, last) = np.nonzero(change > 0), np.nonzero(change < 0)
    cells = shapely.segmentize(shapely.union_all(shapely.box(first, row, last, row + 1)), 1.0)
    polygons = []
    for part in shapely.get_parts(cells):
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(part)]
        shell, *holes = ((ring[1:] + ring[:-1]) / 2 for ring in rings)
        polygons.append(shapely.Polygon(shell, holes))
    return shapely.simplify(shapely.MultiPolygon(polygons), 0.3)

"""A grid of squares over recorded calls, as fine as their number allows."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.history.model import Records
from ems_core.travel.plane import Plane, plane_around

_SIDES_METRES = (250, 500, 750, 1000, 1500, 2000, 3000, 5000, 10_000, 20_000, 50_000)
_TYPICAL_INCIDENTS = 10  # in the median square
_FEW_SQUARES, _MOST_SQUARES = 30, 2500
_UNIT_RING = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])


@dataclass(frozen=True)
class Squares:
    """Those that hold an incident. Positions are in metres on `plane`."""

    plane: Plane
    side_metres: int
    corners: Floats  # south-west
    of_incident: Ints  # -1 without a place, or far from the rest

    @property
    def centres(self) -> Floats:
        return self.corners + self.side_metres / 2

    @property
    def rings(self) -> list[Floats]:
        return [corner + self.side_metres * _UNIT_RING for corner in self.corners]

    def in_coordinates(self, metres: Floats) -> Floats:
        """In the records' own system."""
        return self.plane.from_km(metres / 1000)


def squares_over(records: Records) -> Squares:
    """At least one incident must have coordinates."""
    points = np.column_stack([records.incidents.x, records.incidents.y])
    plane = plane_around(points, records.crs)
    metres = 1000 * plane.to_km(points)
    away = np.hypot(*metres.T)
    # One badly located call must not shrink the city to a dot.
    near = away <= 3 * np.nanquantile(away, 0.95, method="lower") + 2000
    for side in _SIDES_METRES:
        cells = np.floor(metres[near] / side)
        _, first, places, sizes = np.unique(
            cells[:, 0] + 1j * cells[:, 1],
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        if _are_large_enough(sizes):
            break
    of_incident = np.full(len(points), -1)
    of_incident[near] = places
    return Squares(plane, side, side * cells[first], of_incident)


def _are_large_enough(incidents: Ints) -> bool:
    if len(incidents) > _MOST_SQUARES:
        return False
    return bool(np.median(incidents) >= _TYPICAL_INCIDENTS) or len(incidents) < _FEW_SQUARES

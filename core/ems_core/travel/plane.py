"""A scenario's coordinates as kilometres on a flat map, or in another system."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError

DEGREES = "EPSG:4326"
_EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True)
class Plane:
    """A shift and a stretch that are true at the centre of the region.

    North stays up and grid cells stay rectangles. At 50 degrees latitude, east-west distances
    are 1% off for every 50 km north or south of the centre.
    """

    centre: tuple[float, float] = (0.0, 0.0)
    km_per_unit: tuple[float, float] = (0.001, 0.001)

    def to_km(self, points: Floats) -> Floats:
        km: Floats = (np.asarray(points, dtype=float) - self.centre) * self.km_per_unit
        return km

    def from_km(self, points: Floats) -> Floats:
        given: Floats = np.asarray(points, dtype=float) / self.km_per_unit + self.centre
        return given


def plane_around(points: Floats, crs: str | None) -> Plane:
    """The plane for `points` (n x 2, NaN where unknown). No `crs` means plain metres."""
    known = points[np.isfinite(points).all(axis=1)]
    if not len(known):
        return Plane()
    x, y = (float(value) for value in np.median(known, axis=0))
    return Plane((x, y), _scale(crs, x, y)) if crs else Plane((x, y))


def is_geographic(crs: str | None) -> bool:
    """Whether coordinates are degrees. Raises `InputError` for an unknown system."""
    if not crs or crs == DEGREES:
        return crs == DEGREES
    import pyproj

    try:
        return pyproj.CRS.from_user_input(crs).is_geographic
    except pyproj.exceptions.CRSError:
        raise InputError(
            f'"{crs}" is not a known coordinate system. Give its code, such as "{DEGREES}".'
        ) from None


def converter(source: str, target: str) -> Callable[[Floats], Floats]:
    """A function of n x 2 points. Those that have no place in `target` come out infinite."""
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f'Coordinates cannot be converted from "{source:.60}" to "{target:.60}". '
            'Give the system by its code, such as "EPSG:28992".'
        ) from None
    return lambda points: np.column_stack(transformer.transform(*points.T.tolist()))


def converted(points: Floats, source: str | None, target: str | None) -> Floats:
    """The points as they are, if either system is unknown."""
    return converter(source, target)(points) if source and target and source != target else points


@lru_cache(maxsize=16)
def _scale(crs: str, x: float, y: float) -> tuple[float, float]:
    if is_geographic(crs):
        north = float(np.radians(_EARTH_RADIUS_KM))
        return north * max(float(np.cos(np.radians(y))), 0.01), north
    import pyproj

    # Measured on the ground, which allows for feet and for Web Mercator's stretch alike.
    try:
        to_degrees = converter(crs, DEGREES)
    except InputError:
        raise InputError(f'"{crs}" is not tied to the Earth. Remove it to use metres.') from None
    lon, lat = to_degrees(np.array([(x, y), (x + 1000, y), (x, y + 1000)])).T.tolist()
    metres = pyproj.Geod(ellps="WGS84").inv([lon[0]] * 2, [lat[0]] * 2, lon[1:], lat[1:])[2]
    if not np.isfinite(metres).all() or min(metres) <= 0:
        raise InputError(f"The coordinates lie outside {crs}. Check the coordinate system.")
    return metres[0] / 1e6, metres[1] / 1e6

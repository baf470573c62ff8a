"""Coordinates that cannot be right: swapped, zero, or far from the rest."""

import numpy as np

from ems_core.base.arrays import Flags, Floats
from ems_core.checks.problem import PLACES, Problem, Severity, about_rows
from ems_core.checks.times import timed
from ems_core.scenario import Scenario
from ems_core.travel.given import has_zone_matrix
from ems_core.travel.layout import coordinates
from ems_core.travel.legs import transport_share
from ems_core.travel.plane import is_geographic, plane_around

# A region thins out gradually. It ends where the next point is this much further from its centre.
_GAP_FACTOR, _GAP_KM = 4.0, 30.0
_ABSURD_KM = 1000.0


def coordinate_problems(scenario: Scenario) -> list[Problem]:
    """Raises `InputError` when the coordinate system itself is unusable."""
    crs = scenario.settings.crs
    degrees = is_geographic(crs)
    points = {table: coordinates(getattr(scenario, table)) for table in PLACES}
    if np.isnan(points["zones"]).all():
        return []  # the layout is schematic, and uses no coordinates
    zones = points["zones"][np.isfinite(points["zones"]).all(axis=1)]
    # Missing coordinates are often exported as zeros, which must not pass for the centre.
    if crs and zones.any():
        zones = zones[zones.any(axis=1)]
    plane = plane_around(zones, crs)

    def km(given: Floats) -> Floats:
        return np.asarray(np.linalg.norm(plane.to_km(given), axis=1))

    everything = np.vstack(list(points.values()))
    edge = _edge_km(km(everything), float(np.median(km(zones))))
    problems = [] if crs else _degrees_as_metres(everything)
    for table, given in points.items():
        far = km(given) > edge
        zero = (far | degrees) & (given == 0).all(axis=1)
        swapped = far & (km(given[:, ::-1]) <= edge)
        impossible = np.zeros_like(far)
        if degrees:
            impossible = _off_the_globe(given)
            swapped |= impossible & ~_off_the_globe(given[:, ::-1])
        impossible &= ~swapped
        far &= ~(zero | swapped | impossible)
        absurd = far & (km(given) > _ABSURD_KM)
        axes = "latitude and longitude" if degrees else "X and Y"
        swap = "X is the longitude and Y the latitude." if degrees else "X is east and Y north."
        correct = "Correct the coordinates, or the coordinate system."
        for flags, says, remedy in (
            (zero, ("lies", "lie", "at (0, 0)"), "Give the real coordinates."),
            (swapped, ("seems", "seem", f"to have {axes} swapped"), f"Swap them: {swap}"),
            (impossible, ("has", "have", "an impossible latitude or longitude"), correct),
            (absurd, ("lies", "lie", f"over {_ABSURD_KM:,.0f} km from the rest"), correct),
        ):
            rows, severity = np.flatnonzero(flags), _severity(scenario, table, flags)
            items = getattr(scenario, table)
            problems += about_rows(severity, table, items, rows, "x", says=says, remedy=remedy)
        problems += about_rows(
            "warning",
            table,
            getattr(scenario, table),
            np.flatnonzero(far & ~absurd),
            "x",
            says=("lies", "lie", "far from the rest"),
            remedy="Check the coordinates.",
        )
    return problems


def _edge_km(km: Floats, typical_km: float) -> float:
    """The distance from the centre beyond which a point is no part of the region."""
    outer = np.sort(np.append(km[km > typical_km], typical_km))
    limits = _GAP_FACTOR * outer + _GAP_KM
    gaps = np.flatnonzero(outer[1:] > limits[:-1])
    return float(limits[gaps[0] if len(gaps) else -1])


def _off_the_globe(points: Floats) -> Flags:
    return (np.abs(points[:, 0]) > 360) | (np.abs(points[:, 1]) > 90)


def _severity(scenario: Scenario, table: str, flags: Flags) -> Severity:
    """A wrong position is an error unless all of the place's times are given."""
    unused = table == "hospitals" and not transport_share(scenario)
    given = has_zone_matrix(scenario) and timed(scenario)[table][flags].all()
    return "warning" if unused or given else "error"


def _degrees_as_metres(points: Floats) -> list[Problem]:
    known = points[np.isfinite(points).all(axis=1)]
    if np.abs(known).max() > 360 or not np.ptp(known, axis=0).any():
        return []
    message = (
        "The coordinates are read as metres, which makes the region only "
        f"{np.ptp(known, axis=0).max():.3g} m across. If they are longitude and latitude, set the "
        "coordinate system (crs) to EPSG:4326."
    )
    return [Problem("warning", message, "settings", field="crs")]

"""The areas on a map of recorded calls: the scenario's zones, or else a grid over the calls."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.history.model import Records
from ems_core.results.parts import Region, Sketch
from ems_core.results.sketch import sketch_of
from ems_core.scenario import Scenario, Zone
from ems_core.travel.plane import is_geographic, plane_around

_SIDES_METRES = (250, 500, 750, 1000, 1500, 2000, 3000, 5000, 10_000, 20_000, 50_000)
_TYPICAL_INCIDENTS = 10  # in the median square
_MOST_SQUARES = 2500


@dataclass(frozen=True)
class Areas:
    noun: str
    ids: list[str]
    names: list[str]
    of_incident: Ints  # -1 for none
    sketch: Sketch
    region: Region | None = None  # unless it is the scenario's


def areas_of(records: Records, scenario: Scenario | None, notes: list[str]) -> Areas | None:
    zones, located = records.incidents.zone, np.isfinite(records.incidents.x)
    if scenario is not None and 2 * (zones >= 0).sum() > located.sum():
        ids, names = [z.id for z in scenario.zones], [z.label for z in scenario.zones]
        return Areas("zone", ids, names, zones, sketch_of(scenario))
    if not located.any():
        notes.append("There is no map: that takes coordinates, or the ids of a scenario's zones.")
        return None
    return _grid(records, notes)


def _grid(records: Records, notes: list[str]) -> Areas | None:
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
        if len(sizes) <= _MOST_SQUARES and (
            np.median(sizes) >= _TYPICAL_INCIDENTS or len(sizes) < 30
        ):
            break
    corners, of_incident = side * cells[first], np.full(len(points), -1)
    of_incident[near] = places
    degrees, centres = is_geographic(records.crs), corners + side / 2
    names = [
        f"{y:.4f}, {x:.4f}" if degrees else f"{x:.0f}, {y:.0f}"
        for x, y in plane.from_km(centres / 1000)
    ]
    ring = side * np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    outlines = [_polygon(corner + ring) for corner in corners]
    zones = tuple(
        Zone(
            id=f"Square at {name}",
            x=x,
            y=y,
            outline=_polygon(plane.from_km((corner + ring) / 1000)),
        )
        for name, (x, y), corner in zip(names, plane.from_km(centres / 1000), corners, strict=True)
    )
    note = f"The map has squares of {side:,} m"
    note += "" if records.crs else ", taking X and Y for metres"
    if missing := int((~near).sum()):
        note += f". Incidents without a place, or far from the rest, are not on it: {missing:,}"
    notes.append(f"{note}.")
    sketch = Sketch(zones=centres.tolist(), stations=(), outlines=tuple(outlines))
    region = Region(crs=records.crs, zones=zones, stations=(), hospitals=(), units={})
    return Areas("square", [zone.id for zone in zones], names, of_incident, sketch, region)


def _polygon(ring: Floats) -> str:
    return f"POLYGON (({', '.join(f'{x:.9g} {y:.9g}' for x, y in ring)}))"

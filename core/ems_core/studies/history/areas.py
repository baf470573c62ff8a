"""The areas on a map of recorded calls: the scenario's zones, or else a grid over the calls."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.vocabulary import say
from ems_core.history.model import Records
from ems_core.history.squares import Squares, squares_over
from ems_core.results.parts import Region, Sketch
from ems_core.results.sketch import sketch_of
from ems_core.scenario import Scenario, Zone
from ems_core.travel.plane import is_geographic


@dataclass(frozen=True)
class Areas:
    kind: Literal["zone", "square"]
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
        notes.append(
            say("There is no map: that takes coordinates, or the ids of a scenario's {zones}.")
        )
        return None
    squares = squares_over(records)
    notes.append(_grid_note(squares, records.crs))
    return _as_areas(squares, records.crs)


def _as_areas(squares: Squares, crs: str | None) -> Areas:
    centres, rings = squares.in_coordinates(squares.centres), squares.rings
    degrees = is_geographic(crs)
    names = [f"{y:.4f}, {x:.4f}" if degrees else f"{x:.0f}, {y:.0f}" for x, y in centres]
    zones = tuple(
        Zone(id=f"Square at {name}", x=x, y=y, outline=_polygon(squares.in_coordinates(ring)))
        for name, (x, y), ring in zip(names, centres, rings, strict=True)
    )
    sketch = Sketch(
        zones=squares.centres.tolist(), stations=(), outlines=tuple(map(_polygon, rings))
    )
    region = Region(crs=crs, zones=zones, stations=(), hospitals=(), units={})
    return Areas("square", [zone.id for zone in zones], names, squares.of_incident, sketch, region)


def _grid_note(squares: Squares, crs: str | None) -> str:
    note = f"The map has squares of {squares.side_metres:,} m"
    if not crs:
        note += ", taking X and Y for metres"
    if missing := int((squares.of_incident < 0).sum()):
        note += say(
            ". {Incidents} without a place, or far from the rest, are not on it: {missing:,}",
            missing=missing,
        )
    return f"{note}."


def _polygon(ring: Floats) -> str:
    return f"POLYGON (({', '.join(f'{x:.9g} {y:.9g}' for x, y in ring)}))"

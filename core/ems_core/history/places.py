"""Where the recorded calls were."""

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.base.words import counted
from ems_core.files.calls.places import in_system, zones_of
from ems_core.files.tables.long_table import LongTable, points_of
from ems_core.scenario import Scenario
from ems_core.travel.layout import coordinates
from ems_core.travel.plane import DEGREES


def places_of(
    calls: LongTable, names: list[str], scenario: Scenario | None, kept: Flags, notes: list[str]
) -> tuple[Floats, Ints, str | None]:
    """Each row's point and zone, and the points' system. A row without them is still a call."""
    points, zones = np.full((len(kept), 2), np.nan), np.full(len(kept), -1)
    if "x" in calls or "geometry" in calls:
        points = points_of(calls).copy()
    located = np.asarray(np.isfinite(points).all(axis=1) & points.any(axis=1))
    points[~located] = np.nan
    degrees = located.any() and np.median(np.abs(points[located]), axis=0).max() <= 180
    crs = DEGREES if degrees else None
    if degrees and np.median(np.abs(points[located, 1])) > 90:
        points = points[:, ::-1]
        for name in {"x", "y", "geometry"} & calls.columns.keys():
            calls.values[name] = points if name == "geometry" else points[:, "xy".index(name)]
        notes.append(
            "Latitudes lay beyond 90 degrees, so latitude and longitude were swapped back."
        )
    if scenario is None or not (located.any() or "zone" in calls):
        return points, zones, crs
    try:
        zones, lost = zones_of(calls, names, scenario, [])
        centres = coordinates(scenario.zones)
        if located.any() and np.isfinite(centres).any() and (zones >= 0).any():
            crs = scenario.settings.crs
            points[located] = in_system(points[located], centres, crs, calls.table.label)
    except InputError as error:
        notes.append(
            say(
                "The {calls} could not be {put in|matched to} the scenario's {zones}. {error}",
                error=error,
            )
        )
        return points, zones, crs
    left = kept.copy()
    for reason, rows in lost.items():
        if (rows := rows & left).any():
            many = counted(int(rows.sum()), "row")
            where = f"{many} {reason} ({calls.rows_named(rows)})"
            notes.append(say("In no {zone}: {rows}.", rows=where))
            left &= ~rows
    return points, zones, crs

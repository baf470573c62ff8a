"""The zone of each recorded call, by its id or its coordinates."""

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.files.tables.cells import Lookup, is_missing
from ems_core.files.tables.long_table import LongTable, points_of
from ems_core.scenario import Scenario
from ems_core.travel.layout import coordinates
from ems_core.travel.plane import DEGREES, converted, is_geographic, plane_around

_LEAST_REACH_KM = 2.0
_LONE_REACH_KM = 25.0


def zones_of(
    calls: LongTable, names: list[str], scenario: Scenario, notes: list[str]
) -> tuple[Ints, dict[str, Flags]]:
    """Places in `scenario.zones`, and the rows that have none, by reason."""
    zones = np.full(len(calls.rows), -1)
    named, far = np.zeros(len(zones), bool), np.zeros(len(zones), bool)
    if "zone" in calls:
        find = Lookup((zone.id, zone.name) for zone in scenario.zones).find
        places = [scenario.zone_index.get(find(name) or "", -1) for name in names]
        zones = np.array(places)[calls.values["zone"]]
        named = np.array([not is_missing(name) for name in names])[calls.values["zone"]]
    mapped = any(zone.x is not None for zone in scenario.zones)
    if mapped and ("x" in calls or "geometry" in calls):
        zones, far = _by_coordinates(calls, zones, scenario, notes)
    elif "zone" not in calls:
        raise InputError(
            say(
                "{label} gives coordinates, but the {zones} have none. Give the {zones} "
                "coordinates, or each {call} the id of its {zone}.",
                label=calls.table.label,
            )
        )
    lost = zones < 0
    return zones, {
        say("far from every {zone}"): lost & far,
        say("{in|at} {a_zone} that the scenario lacks"): lost & named,
        "without a place": lost,
    }


def _by_coordinates(
    calls: LongTable, stated: Ints, scenario: Scenario, notes: list[str]
) -> tuple[Ints, Flags]:
    from scipy.spatial import KDTree

    label, crs = calls.table.label, scenario.settings.crs
    centres = coordinates(scenario.zones)
    plane, known = plane_around(centres, crs), np.flatnonzero(np.isfinite(centres[:, 0]))
    tree = KDTree(plane.to_km(centres[known]))
    # A zone reaches further where its neighbours are further off.
    spacing = tree.query(tree.data, [min(4, len(known))])[0][:, 0]
    reach = np.full(len(centres), np.inf)
    reach[known] = np.maximum(1.5 * spacing, _LEAST_REACH_KM) if len(known) > 1 else _LONE_REACH_KM

    def nearest(points: Floats) -> tuple[Ints, Floats]:
        km = np.nan_to_num(
            plane.to_km(in_system(points, centres, crs, label)), False, 1e9, 1e9, 1e9
        )
        gaps, places = tree.query(np.clip(km, -1e9, 1e9))
        return np.where(gaps <= reach[known[places]], known[places], -1), km

    points = points_of(calls)
    located = np.asarray(np.isfinite(points).all(axis=1) & points.any(axis=1))
    found, stated = np.full(len(points), -1), stated.copy()
    if located.any():
        found[located], km = nearest(points[located])
        if (found[located] < 0).mean() > 0.5 > (nearest(points[located][:999, ::-1])[0] < 0).mean():
            raise InputError(
                say(
                    "{label}: the {calls} lie far from the {zones}, and among them if latitude "
                    "and longitude (or X and Y) are swapped. Swap the two columns.",
                    label=label,
                )
            )
        # A district's number may happen to be the id of a zone elsewhere.
        both = (stated[located] >= 0) & (found[located] >= 0)
        own = stated[located][both]
        apart = np.hypot(*(km[both] - plane.to_km(centres[own])).T) > reach[own]
        if len(own) and apart.mean() > 0.25:
            heading = calls.heading("zone")
            notes.append(f'{label}: "{heading}" disagrees with the coordinates, and was not used.')
            stated[:] = -1
    if placed := int(((stated < 0) & (found >= 0)).sum()):
        notes.append(
            say(
                "{label}: {placed:,} of the rows were put in the nearest {zone}.",
                label=label,
                placed=placed,
            )
        )
    return np.where(stated >= 0, stated, found), located


def in_system(points: Floats, centres: Floats, crs: str | None, label: str) -> Floats:
    degrees = np.median(np.abs(points), axis=0).max() <= 180
    if is_geographic(crs) and not degrees:
        raise InputError(
            say(
                "{label}: the coordinates are not degrees, but those of the {zones} are. Give "
                "longitude and latitude, or set crs to the system of the {calls}.",
                label=label,
            )
        )
    if is_geographic(crs) or not degrees or np.nanmax(np.abs(centres)) <= 180:
        return points
    if crs is None:
        raise InputError(
            say(
                "{label} is in degrees, but the {zones} are not. Name the coordinate system of "
                'the {zones}, such as crs = "EPSG:28992".',
                label=label,
            )
        )
    return converted(points, DEGREES, crs)

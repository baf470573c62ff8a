"""Where the places of a scenario lie, in kilometres: by coordinates, or else by travel times."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.scenario import Place, Scenario, Site, per_scenario
from ems_core.travel.given import given_minutes
from ems_core.travel.plane import Plane, plane_around

_NEIGHBOURS = 3
_MOST_LANDMARKS = 60


@dataclass(frozen=True)
class Layout:
    """Positions as n x 2 arrays, always finite. `plane` converts to and from coordinates."""

    zones: Floats
    stations: Floats
    hospitals: Floats
    plane: Plane
    schematic: bool  # the zones have no coordinates, so distances only resemble travel times


@per_scenario
def layout_of(scenario: Scenario) -> Layout:
    zones = coordinates(scenario.zones)
    anchors = zones if len(zones) else coordinates(scenario.stations + scenario.hospitals)
    schematic = bool(np.isnan(anchors).all())
    if schematic:
        plane, zones = Plane(), _schematic_zones(scenario)
    else:
        plane = plane_around(anchors, scenario.settings.crs)
        zones = plane.to_km(zones)

    def place(sites: tuple[Site, ...]) -> Floats:
        points = plane.to_km(coordinates(sites))
        for row, site in enumerate(sites):
            if schematic and not site.moved:
                points[row] = np.nan
            if np.isnan(points[row]).any() and site.zone in scenario.zone_index:
                points[row] = zones[scenario.zone_index[site.zone]]
        return points

    stations, hospitals = place(scenario.stations), place(scenario.hospitals)
    if np.isnan(stations).any() or np.isnan(zones).any():
        minutes = given_minutes(scenario, "stations", "zones")
        stations = _fill_from_nearest(stations, zones, minutes)
        zones = _fill_from_nearest(zones, stations, minutes.T)
    if np.isnan(hospitals).any():
        minutes = given_minutes(scenario, "zones", "hospitals").T
        hospitals = _fill_from_nearest(hospitals, zones, minutes)
    return Layout(zones, stations, hospitals, plane, schematic)


def coordinates(places: tuple[Place, ...]) -> Floats:
    """x and y as given, n x 2; NaN where either is missing."""
    points = np.array([(place.x, place.y) for place in places], dtype=float).reshape(-1, 2)
    points[np.isnan(points).any(axis=1)] = np.nan
    return points


def _fill_from_nearest(points: Floats, others: Floats, minutes: Floats) -> Floats:
    """Put each unplaced point among the placed others that are closest in time."""
    points = points.copy()
    placed = np.isfinite(others).all(axis=1)
    for row in np.flatnonzero(np.isnan(points).any(axis=1)):
        usable = np.flatnonzero(placed & np.isfinite(minutes[row]))
        near = usable[np.argsort(minutes[row, usable])[:_NEIGHBOURS]]
        weights = 1 / (minutes[row, near] + 0.1) ** 2
        points[row] = np.average(others[near], axis=0, weights=weights) if len(near) else 0.0
    return points


def _schematic_zones(scenario: Scenario) -> Floats:
    """Landmark multidimensional scaling, with the stations as landmarks."""
    # Moved stations stay landmarks, or the whole picture would shift under a dragged one.
    unmoved = [station.changed(moved=False) for station in scenario.stations]
    minutes = given_minutes(scenario.changed(stations=unmoved), "stations", "zones")
    if not np.isfinite(minutes).any():
        step = 1 + len(scenario.zones) // _MOST_LANDMARKS
        minutes = given_minutes(scenario, "zones", "zones", every=step)
    minutes = minutes[np.isfinite(minutes).any(axis=1)]
    minutes = minutes[:: 1 + len(minutes) // _MOST_LANDMARKS]
    count = len(scenario.zones)
    turn = np.arange(count) * np.pi * (3 - np.sqrt(5))
    around = np.c_[np.cos(turn), np.sin(turn)]
    spiral: Floats = np.sqrt(np.arange(count) / max(count, 1))[:, None] * around
    if not minutes.size:
        return spiral
    travel = scenario.settings.travel
    finite = np.isfinite(minutes)
    km = np.where(finite, minutes, 1.5 * minutes[finite].max())
    km *= travel.speed_kmh / 60 / travel.detour
    # Two stations are as far apart as their shortest meeting in a zone.
    between = np.array([(row + km).min(axis=1) for row in km]) ** 2
    np.fill_diagonal(between, 0)
    centred = between - between.mean(axis=0) - between.mean(axis=1)[:, None] + between.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = np.zeros((count, 2))
    for axis, (value, vector) in enumerate(zip(values[::-1][:2], vectors.T[::-1], strict=False)):
        if value > max(1e-3 * values[-1], 1e-9):
            points[:, axis] = (between.mean(axis=1) - km.T**2) @ vector / (2 * np.sqrt(value))
        else:  # too few stations to span this axis
            points[:, axis] = km.min(axis=0) * np.sin(turn)
    if len(km) == 1:
        points = km.T * around
    # Zones with the same times would otherwise hide one another.
    return points + spiral * 0.002 * max(float(np.ptp(points)), 1.0)

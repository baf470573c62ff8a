"""Brings the coordinates of all files into one system, and catches the common slips."""

import numpy as np

from ems_core.base.arrays import Flags, Floats
from ems_core.base.errors import InputError
from ems_core.files.places.read import Places
from ems_core.travel.plane import DEGREES, converter, is_geographic

_WIDEST_DEGREES = 12  # small numbers that spread further are a local grid, not a region


def settle(files: list[Places], crs: str | None, kept: Floats, notes: list[str]) -> str | None:
    """The scenario's system, to which the points of `files` are converted in place.

    `kept` are the points of tables that are not being replaced, which are in `crs` already.
    """
    geographic = is_geographic(crs)
    files = [places for places in files if len(_known(places.points))]
    degrees = [places for places in files if _in_degrees(places, geographic)]
    others = [places for places in files if not any(places is other for other in degrees)]
    for places in degrees:
        _check_degrees(places)
    if others and geographic:
        raise InputError(
            f"{others[0].records.table.label}: the coordinates are not degrees, but the "
            f"coordinate system is {crs}. Give longitude and latitude, or set crs to their system."
        )
    if crs is None and degrees:
        if others or len(_known(kept)):
            other = others[0].records.table.label if others else "the rest of the scenario"
            table = degrees[0].records.table
            known = table.grid.layer or table.spec.reading.crs
            raise InputError(
                f"{table.label} is in {'a known system' if known else 'degrees'}, but {other} is "
                "not. Name the "
                'coordinate system of the latter, such as crs = "EPSG:28992".'
            )
        crs, geographic = DEGREES, True
        if not any(places.in_degrees for places in degrees):
            notes.append("X and Y were read as longitude and latitude in degrees.")
    elif crs is None and others:
        notes.append("No coordinate system is given, so X and Y were read as metres.")
    elif crs is not None and not geographic:
        for places in degrees:
            _project(places, crs)
            table = places.records.table
            what = "coordinates" if table.grid.layer or table.spec.reading.crs else "degrees"
            notes.append(f"{table.label}: {what} were converted to {crs}.")
    everything = [kept, *(places.points for places in files)]
    region = _known(max(everything, key=lambda points: len(_known(points))))
    for places in files:
        _check_against(places, region, 0.5 if geographic else 50_000)
    return crs


def _known(points: Floats) -> Floats:
    known: Floats = points[np.isfinite(points).all(axis=1)]
    return known


def _in_degrees(places: Places, expected: bool) -> bool:
    points = _known(places.points)
    if np.median(np.abs(points), axis=0).max() > 180:
        return False
    if places.in_degrees or expected:
        return True
    if "km" in places.records.table.headings[places.records.columns.get("x", 0)].casefold():
        return False
    points = points[points.any(axis=1)]
    if not len(points) or (points % 1 == 0).all():
        return False
    spread = 2 * np.median(np.abs(points - np.median(points, axis=0)), axis=0).max()
    return bool(spread < min(_WIDEST_DEGREES, np.abs(np.median(points, axis=0)).max() / 4))


def _refuse(places: Places, wrong: Flags, axis: str, reason: str) -> None:
    for index in np.flatnonzero(wrong)[:1]:
        name = axis if axis in places.records else "geometry"
        raise places.records.error(index, name, f'"{places.values["id"][index]}" {reason}')


def _check_degrees(places: Places) -> None:
    x, y = np.abs(places.points.T)
    _refuse(
        places,
        (y > 90) & (y <= 180) & (x <= 90),
        "y",
        "has a latitude beyond 90 degrees, so latitude and longitude seem swapped. Swap them back.",
    )
    _refuse(places, y > 90, "y", "has a latitude beyond 90 degrees. Correct it.")
    _refuse(places, x > 180, "x", "has a longitude beyond 180 degrees. Correct it.")
    _refuse(places, (x == 0) & (y == 0), "x", _AT_ORIGIN)


_AT_ORIGIN = "lies at (0, 0), which usually means that it was not located. Give its coordinates."


def _project(places: Places, crs: str) -> None:
    import pyproj

    convert = converter(DEGREES, crs)
    given = ~np.isnan(places.points[:, 0])
    area = pyproj.CRS.from_user_input(crs).area_of_use
    if area is not None:
        low, high = np.array(area.bounds[:2]) - 3, np.array(area.bounds[2:]) + 3
        inside, turned = (
            ((points >= low) & (points <= high)).all(axis=1)
            for points in (places.points, places.points[:, ::-1])
        )
        _refuse(places, turned & ~inside, "x", _SWAPPED)
    places.convert(convert)
    outside = given & ~np.isfinite(places.points).all(axis=1)
    _refuse(places, outside, "x", f"lies outside {crs}. Check its coordinates and the system.")


_SWAPPED = (
    "lies far from the other places, and among them if its latitude and longitude (or X and Y) "
    "are swapped. Swap them back."
)


def _check_against(places: Places, region: Floats, margin: float) -> None:
    centre = np.median(region, axis=0)
    reach = 6 * np.median(np.hypot(*(region - centre).T)) + margin
    away = np.hypot(*(places.points - centre).T)
    turned = np.hypot(*(places.points[:, ::-1] - centre).T)
    _refuse(places, (away > reach) & (places.points == 0).all(axis=1), "x", _AT_ORIGIN)
    _refuse(places, (away > reach) & (turned < np.minimum(reach, away / 3)), "x", _SWAPPED)

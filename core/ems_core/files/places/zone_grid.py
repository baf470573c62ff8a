"""A grid of zones from a boundary, from polygons with their demand, or from incident points."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from ems_core.base.arrays import Flags, Floats
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import counted
from ems_core.files.layers.layer import FARTHEST, Shapes, areas_of
from ems_core.files.places.boundary import Boundary
from ems_core.files.places.columns import grid_columns, holds_areas
from ems_core.files.places.read import Places, columns_note, demand_of
from ems_core.files.places.squares import Squares, over_areas, over_points
from ems_core.files.tables.cells import Exact, words_of
from ems_core.files.tables.columns import open_table
from ems_core.files.tables.grid import Grid
from ems_core.files.tables.long_table import LongTable, fingerprints, points_of
from ems_core.files.tables.records import Records
from ems_core.files.tables.shapes import centres_of, looks_like_degrees, shapes_in, stated_crs
from ems_core.files.tables.spec import FileSpec, Reading
from ems_core.files.tables.table import Table
from ems_core.scenario.limits import LIMITS
from ems_core.travel.plane import DEGREES, Plane, is_geographic, plane_around

_STRAY_KM = 50  # beyond six times the reach of most incidents


@dataclass
class _Given:
    """What is shared out: `areas` if there are any, else `points`."""

    points: Floats
    crs: str | None
    areas: Shapes | None = None
    demand: Floats | None = None  # none: by area, or one for each point
    heading: str = "demand"


def grid_of_zones(
    spec: FileSpec, boundary: Boundary | None, crs: str | None, progress: Progress
) -> Places:
    """`crs` is the scenario's. The places are in the file's own system, or in degrees."""
    notes: list[str] = []
    if boundary is not None and spec.role == "boundary":
        label, shapes = boundary.label, np.array([boundary.shape])
        given = _Given(centres_of(shapes), boundary.crs, shapes)
    else:
        table = open_table(spec, progress)
        label, columns = table.label, grid_columns(table).settled()
        read = _areas if holds_areas(table, columns) else _points
        given = read(table, columns, notes, progress.part(0, 0.5))
        notes += table.notes()
    if given.crs is None and crs and is_geographic(crs):
        raise InputError(f"{label} is not in degrees. Name its coordinate system.")
    system, metres = given.crs or crs, spec.reading.cell_metres or 0.0
    true = plane_around(given.points, system)
    east, north = (1000 * km / metres for km in true.km_per_unit)
    plane = Plane(true.centre, (east, north))  # its "kilometres" are cell widths
    edge = boundary and shapely.transform(boundary.shape_in(system), plane.to_km)
    try:
        squares, how = _shared(given, plane, edge, notes, label, progress.part(0.5, 1))
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    notes.append(
        say(
            "{label}: made {count:zones} of {metres:g} m, {how}.",
            label=label,
            count=len(squares.demand),
            metres=metres,
            how=how,
        )
    )
    return _as_places(squares, plane, given, Grid(label, lambda: iter(())), spec, notes)


def _shared(
    given: _Given, plane: Plane, edge: Any, notes: list[str], label: str, progress: Progress
) -> tuple[Squares, str]:
    elsewhere = InputError("nothing in it lies inside the boundary. Check both files' systems.")
    if given.areas is None:
        points = plane.to_km(given.points)
        demand = np.ones(len(points)) if given.demand is None else given.demand
        inside = np.full(len(points), True) if edge is None else _within(edge, points)
        if not inside.any():
            raise elsewhere
        squares = over_points(points[inside], demand[inside], edge, progress)
        how = "counting the points in each" if given.demand is None else "adding up the points"
    else:
        areas = areas_of(shapely.transform(given.areas, plane.to_km))
        region = shapely.union_all(areas)
        demand = shapely.area(areas) if given.demand is None else given.demand
        region = region if edge is None else areas_of(np.array([region & edge]))[0]
        if region is None:
            raise elsewhere
        squares = over_areas(areas, demand, region, progress)
        if given.demand is None:
            return squares, say("with {demand|failures} spread evenly over the area")
        how = say("sharing the {demand|failures} out by area")
    total, kept = float(demand.sum()), float(squares.demand.sum())
    if kept > total * (1 - 1e-5):  # the rest is rounding, and slivers too thin to be zones
        squares, kept = replace(squares, demand=squares.demand * (total / kept)), total
    else:
        notes.append(
            say(
                "{label}: {outside:.1%} of the {demand lies|failures lie} outside the boundary.",
                label=label,
                outside=1 - kept / total,
            )
        )
    return squares, f"{how} ({kept:,.7g} in all)"


def _within(edge: Any, points: Floats) -> Flags:
    shapely.prepare(edge)
    inside: Flags = shapely.intersects_xy(edge, *points.T)
    return inside


def _system(table: Table, columns: dict[str, int], points: Floats) -> str | None:
    stated = stated_crs(table, columns)
    in_km = "x" in columns and "km" in words_of(table.headings[columns["x"]])
    crs = stated or (DEGREES if looks_like_degrees(points) and not in_km else None)
    if is_geographic(crs) and np.median(np.abs(points[:, 1])) > 90:
        raise InputError(
            f"{table.label} has latitudes beyond 90 degrees, so latitude and longitude seem "
            "swapped. Swap them back."
        )
    return crs


def _areas(table: Table, columns: dict[str, int], notes: list[str], progress: Progress) -> _Given:
    records = Records(table, columns, table.whole(progress, LIMITS["zones"], "polygons"))
    areas = areas_of(shapes_in(records.cells("geometry"), records.heading("geometry"))[0])
    remedy = "is not a polygon. Correct it, or leave the row out with the row filter."
    records.refuse(shapely.is_missing(areas), "geometry", remedy)
    notes.append(columns_note(records))
    points = centres_of(areas)
    given = _Given(points, _system(table, columns, points), areas)
    if "demand" in records:
        given.demand, given.heading = np.array(demand_of(records, notes)), records.heading("demand")
    return given


def _points(table: Table, columns: dict[str, int], notes: list[str], progress: Progress) -> _Given:
    rows = LongTable(table, columns)
    converters = {name: rows.numbers(name) for name in ("x", "y", "demand")}
    heading = rows.heading("geometry") if "geometry" in rows else ""
    converters["geometry"] = lambda cells: centres_of(shapes_in(cells, heading)[0])
    rows.read(converters | {"id": fingerprints}, progress)
    notes.append(columns_note(rows))
    points = points_of(rows)
    kept = np.asarray((np.abs(points) <= FARTHEST).all(axis=1) & points.any(axis=1))
    if not kept.any():
        raise InputError(f"{table.label}: no row has coordinates. Choose their columns.")
    crs = _system(table, columns, points[kept])
    aside = {"with no coordinates": ~kept}
    away = np.hypot(*plane_around(points[kept], crs).to_km(points).T)
    aside["far from the rest"] = kept & (away > 6 * np.quantile(away[kept], 0.9) + _STRAY_KM)
    kept &= ~aside["far from the rest"]
    if "id" in rows:
        ids = np.where(kept, rows.values["id"], 0)
        first = np.zeros(len(ids), dtype=bool)
        first[np.unique(ids, return_index=True)[1]] = True
        aside[say("that repeat {a_incident}")] = (ids != 0) & ~first
        kept &= first | (ids == 0)
    for reason, which in aside.items():
        if which.any():
            number = counted(int(which.sum()), "row")
            notes.append(f"{table.label}: set aside {number} {reason} ({rows.rows_named(which)}).")
    given = _Given(points[kept], crs)
    if "demand" in rows:
        for index in np.flatnonzero((rows.values["demand"] < 0) | np.isinf(rows.values["demand"]))[
            :1
        ]:
            raise rows.error(int(index), "demand", "is not a number of 0 or more. Correct it.")
        given.demand = np.nan_to_num(rows.values["demand"][kept])
        given.heading = rows.heading("demand")
        if not given.demand.any():
            raise InputError(f'{table.label}: "{given.heading}" is 0 throughout. Choose another.')
    return given


def _as_places(
    squares: Squares, plane: Plane, given: _Given, grid: Grid, spec: FileSpec, notes: list[str]
) -> Places:
    """As if the zones had come in a table. Ids give the row from the north, and the column."""
    east, north = squares.corners.T
    rows, columns = (north.max() - north + 1).astype(int), (east - east.min() + 1).astype(int)
    order, digits = np.lexsort((columns, rows)), len(str(max(rows.max(), columns.max())))
    ids = [f"R{rows[at]:0{digits}}C{columns[at]:0{digits}}" for at in order]
    shapes = shapely.transform(squares.shapes[order], plane.from_km)
    demand = squares.demand[order].tolist()
    cells = [["id", given.heading], *([i, Exact(d)] for i, d in zip(ids, demand, strict=True))]
    grid = replace(grid, blocks=lambda: iter([(cells, 1.0)]))
    table = Table(grid, FileSpec(spec.path, "zones", Reading()), 1)
    block = table.whole(Progress(), LIMITS["zones"], say("{zones}"))
    outlines = shapely.to_wkt(shapes, rounding_precision=7 if is_geographic(given.crs) else 2)
    values = {"id": ids, "demand": demand, "outline": outlines.tolist()}
    records = Records(table, {"id": 0, "demand": 1}, block)
    return Places("zones", records, values, centres_of(shapes), False, notes).in_degrees_from(
        given.crs
    )

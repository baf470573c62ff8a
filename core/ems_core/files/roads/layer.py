"""The roads in a layer of lines, or in a table with a column of WKT."""

import re

import numpy as np
import shapely

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted, listed
from ems_core.files.roads.joining import joined
from ems_core.files.roads.network import Ways, network_of
from ems_core.files.roads.words import NOT_DRIVEN, class_of, direction_of, kmh_of
from ems_core.files.tables.columns import Columns, open_table, recognise
from ems_core.files.tables.headings import fields_of
from ems_core.files.tables.shapes import from_wkt
from ems_core.files.tables.spec import FileSpec
from ems_core.files.tables.table import Table
from ems_core.scenario.roads import LOCAL, MOTORWAY, RoadNetwork
from ems_core.travel.plane import DEGREES, converter, plane_around

_LINES = re.compile(r"\s*(SRID=\d+;)?(MULTI)?LINESTRING", re.IGNORECASE)


def road_columns(table: Table) -> Columns:
    columns = recognise(table, fields_of("roads"))
    # Lines are told by their cells, whatever the heading.
    drawn = [c for c in range(table.width) if any(map(_LINES.match, table.sample.column(c)))]
    if "geometry" not in columns.found and drawn:
        columns.found["geometry"] = drawn[-1]
        columns.questions.pop("geometry", None)
    elif "geometry" not in columns.found:
        columns.questions["geometry"] = (
            f"{table.label} has no lines. Give an OpenStreetMap file, or a layer of road lines."
        )
    return columns


def has_lines(table: Table) -> bool:
    return any(map(_LINES.match, table.sample.cells[: 5 * table.width]))


def read_lines(
    spec: FileSpec, crs: str | None, notes: list[str], progress: Progress
) -> RoadNetwork | None:
    """`crs` is the scenario's, which stands in where the file names none."""
    table = open_table(spec, progress)
    columns = road_columns(table).settled()
    rows: list[int] = []
    cells: dict[str, list[str]] = {name: [] for name in columns}
    shapes = [np.empty(0, object)]
    for block in table.blocks(progress.part(0, 0.4)):
        rows += block.rows
        for name, column in columns.items():
            cells[name] += block.column(column)
        shapes.append(
            from_wkt(
                [
                    c.rpartition(";")[2].replace("\xa0", " ")
                    for c in block.column(columns["geometry"])
                ]
            )
        )
    blank = [""] * len(rows)
    classes = _classes(cells.get("class", blank), notes)
    directions = _directions(table, columns, rows, cells.get("one_way", blank), notes)
    kmh = np.full(len(rows), np.nan)
    if "speed" in columns:
        kmh = _speeds(table.name(columns["speed"]), cells["speed"], notes)

    parts, owner = shapely.get_parts(np.concatenate(shapes), return_index=True)
    is_line = (shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0)
    if other := len(rows) - len(np.unique(owner[is_line])):
        notes.append(f"Left out for having no line: {counted(other, 'row')}.")
    driven = is_line & (classes[owner] != NOT_DRIVEN)
    if not driven.any():
        return None
    points, line = shapely.get_coordinates(parts[driven], return_index=True)
    owner = owner[driven]
    points, crs = _placed(table, points, crs)
    plane = plane_around(points, crs)
    motorway = classes[owner] == MOTORWAY
    km, line, nodes = joined(plane.to_km(points), line, motorway, notes, progress.part(0.4, 1))
    ways = Ways(plane.from_km(km), nodes, line, classes[owner], directions[owner], kmh[owner])
    return network_of(ways, crs, speed_limits=False)


def _placed(table: Table, points: Floats, crs: str | None) -> tuple[Floats, str | None]:
    """In degrees, or in plain metres where no coordinate system is known."""
    stated = table.spec.reading.crs
    own = table.grid.layer().crs if table.grid.layer else stated
    in_degrees = bool((np.abs(points) <= (180, 90)).all())
    crs = own or (DEGREES if crs and in_degrees else crs)
    if crs and crs != DEGREES:
        points, crs = converter(crs, DEGREES)(points), DEGREES
    if not (np.abs(points) <= ((360, 90) if crs else 1e9)).all():
        raise InputError(
            f"{table.label}: the lines do not fit the coordinate system. Give the file's own: "
            'crs = "EPSG:…" under [reading.roads].'
        )
    return points, crs


def _classes(cells: list[str], notes: list[str]) -> Ints:
    found = [class_of(cell) for cell in cells]
    unknown = {cell.strip() for cell, kind in zip(cells, found, strict=True) if kind is None}
    if unknown:
        names = listed([f'"{name}"' if name else "no class" for name in sorted(unknown)])
        notes.append(f"Taken for local streets: {names}.")
    if skipped := found.count(NOT_DRIVEN):
        notes.append(f"Left out as paths, tracks or the like: {counted(skipped, 'line')}.")
    return np.array([LOCAL if kind is None else kind for kind in found], dtype=np.int64)


def _directions(
    table: Table, columns: dict[str, int], rows: list[int], cells: list[str], notes: list[str]
) -> Ints:
    found = [direction_of(cell) for cell in cells]
    words = {cell.strip().casefold() for cell in cells}
    if "one_way" not in columns:
        notes.append("There is no one-way column, so all roads are two-way.")
    elif None in found:
        at = found.index(None)
        reason = f'"{cells[at]}" is not a direction. Use yes, no or -1; or FT, TF or B.'
        raise table.error(rows[at], columns["one_way"], reason)
    elif {"t", "f"} & words and "b" not in words:
        raise InputError(
            f'{table.label}, column "{table.name(columns["one_way"])}": T and F may mean true '
            "and false, or to and from. Use yes, no or -1; or FT, TF or B."
        )
    elif "n" in words and {"ft", "tf"} & words:
        notes.append('One-way "N" is read as two-way. If it means closed, filter those rows out.')
    return np.array(found, dtype=np.int64)


def _speeds(heading: str, cells: list[str], notes: list[str]) -> Floats:
    miles = "mph" in heading.casefold()
    kmh = np.array([kmh_of(cell, miles) for cell in cells])
    notes.append(f'"{heading}" is read as {"mph" if miles else "km/h"}.')
    if lacking := int(np.isnan(kmh).sum()):
        notes.append(f"With no usable speed, and so that of the class: {counted(lacking, 'line')}.")
    return kmh

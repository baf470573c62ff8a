"""Which columns hold the ids, positions and demand of places."""

import re
from dataclasses import replace

from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.files.tables.cells import as_id
from ems_core.files.tables.columns import Columns, ask_for, holds_numbers, recognise, unused
from ems_core.files.tables.headings import Field, fields_of
from ems_core.files.tables.table import Table, filled
from ems_core.travel.plane import is_geographic

# Numbers that a map layer often has, and that are no demand.
_NO_DEMAND = re.compile(
    r"(?i)dens|dichte|dichtheid|(per|/)[ _]?(sq|km|ha\b)|^shape_|^(fid|objectid)$"
)


def place_columns(table: Table, *, projected: bool = False) -> Columns:
    if table.spec.role == "zones" and table.spec.reading.cell_metres:
        return grid_columns(table)
    columns = _located(table, fields_of(table.spec.role), projected)
    found, stated = columns.found, table.spec.columns
    if "id" not in found and "id" not in columns.questions and "id" not in stated:
        first = table.first_column
        cells = table.sample.column(first)
        distinct = not table.grid.layer or len(set(map(as_id, cells)) - {""}) == len(cells)
        if first in unused(table, columns) and distinct:
            found["id"] = first
        elif "zone" in found or "name" in found:
            found["id"] = found.get("zone", found.get("name", 0))
    if "risk" in found and "risk" not in stated and not holds_numbers(table, found["risk"]):
        del found["risk"]  # classes such as "high" are no weights
    if table.spec.role == "zones":
        _ask_for_demand(table, columns)
    return columns


def grid_columns(table: Table) -> Columns:
    """The columns from which a grid is made. The id is an incident's, to count it once."""
    fields = [item for item in fields_of("zones") if item.name in ("x", "y", "geometry", "demand")]
    incident = next(item for item in fields_of("calls") if item.name == "id")
    columns = _located(table, [*fields, replace(incident, tiers=incident.tiers[:2])], False)
    found = columns.found
    if areas := holds_areas(table, found):
        for name in ("x", "y", "id"):
            found.pop(name, None)
            columns.questions.pop(name, None)
    elif "x" in found:
        found.pop("geometry", None)
    elif "geometry" not in found and not columns.questions:
        reason = "a grid is made from points or polygons, and no column seems to hold them."
        columns.questions["geometry"] = ask_for(table, "geometry", reason)
    if areas and len(table.sample.rows) > 1:
        _ask_for_demand(table, columns)
    return columns


def holds_areas(table: Table, found: dict[str, int]) -> bool:
    cells = table.sample.column(found["geometry"]) if "geometry" in found else []
    return any("POLYGON" in cell[:60].upper() for cell in cells)


def _located(table: Table, fields: list[Field], projected: bool) -> Columns:
    """A layer's shapes, or a column chosen for them, go before any columns of coordinates."""
    spec, last = table.spec, table.width - 1
    own = table.grid.layer and "geometry" not in spec.columns and filled(table.sample.column(last))
    shaped = bool(own or spec.columns.get("geometry"))

    def could_hold(item: Field, column: int) -> bool:
        if item.name == "demand":
            return not _NO_DEMAND.search(table.headings[column])
        return not (shaped and item.name in ("x", "y"))

    projected = not is_geographic(spec.reading.crs) if spec.reading.crs else projected
    columns = recognise(table, fields, projected=projected, could_hold=could_hold)
    found = columns.found
    if own:
        found["geometry"] = last
    for name, other in ("xy", "yx"):
        if other in found and name not in found and name not in columns.questions:
            reason = f'"{table.name(found[other])}" is one coordinate, but the other is missing.'
            columns.questions[name] = ask_for(table, name, reason)
    return columns


def _ask_for_demand(table: Table, columns: Columns) -> None:
    if "demand" not in {*columns.found, *columns.questions, *table.spec.columns}:
        spare = [column for column in unused(table, columns) if holds_numbers(table, column)]
        spare = [c for c in spare if not re.match(r"(?i)shape_|fid$|objectid$", table.headings[c])]
        if spare:
            names = listed([f'"{table.name(column)}"' for column in spare])
            reason = say(
                "no heading says which column is the {demand}; it could be {headings}.",
                headings=names,
            )
            way_out = say('Give "" to weigh all {zones} equally.')
            columns.questions["demand"] = f"{ask_for(table, 'demand', reason, spare[0])} {way_out}"

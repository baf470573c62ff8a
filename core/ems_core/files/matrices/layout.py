"""Whether a file of travel times is wide or long, and the time unit that it states."""

import re
from dataclasses import dataclass, replace

from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.files.matrices.dialect import Dialect, dialect_of, is_row_number
from ems_core.files.tables.cells import unit_in, words_of
from ems_core.files.tables.columns import (
    Columns,
    ask_for,
    hit_counter,
    holds_numbers,
    is_named_for,
    recognise,
    unused,
)
from ems_core.files.tables.formats import grids_of
from ems_core.files.tables.grid import Grid, choose_grid
from ems_core.files.tables.headings import fields_of
from ems_core.files.tables.spec import FileSpec, TimeUnit
from ems_core.files.tables.table import Table, filled, find_header, is_numeric, usual_width

_DISTANCE = {"distance", "dist", "km", "kilometres", "kilometers", "metres", "meters", "miles"}


@dataclass
class Layout:
    table: Table
    columns: Columns | None  # None for a wide matrix
    unit: TimeUnit | None  # as the headings state it
    program: str = ""  # that wrote it, if the headings tell


def matrix_layout(spec: FileSpec, progress: Progress, grids: list[Grid] | None = None) -> Layout:
    def fit(grid: Grid) -> float:
        numbers = sum(is_numeric(cell) for row in grid.head[:60] for cell in row[:10])
        if numbers <= 3:
            return 0
        return 2 if is_named_for(grid.sheet, spec.role) else 1

    grid = choose_grid(grids or grids_of(spec, progress), spec, fit)
    fields, stated = fields_of(spec.role), spec.reading.header_row
    usual = usual_width(grid.head)
    if spec.layout == "long" or (spec.layout is None and usual < 40):
        table = Table(
            grid, spec, find_header(grid, hit_counter(fields)) if stated is None else stated
        )
        if dialect := dialect_of(table):
            return _in_dialect(table, dialect)
        columns = _long_columns(table)
        if columns is not None:
            time = columns.found.get("time")
            unit = None if time is None else unit_in(table.headings[time])
            return Layout(table, columns, unit or _unit_in_titles(table))
    widths = [len(filled(row)) for row in grid.head[:60]]
    least = max(2, (max(widths) + 1) // 2) if max(widths) > 2 else max(widths)
    table = Table(grid, spec, stated or next(n for n, w in enumerate(widths, 1) if w >= least))
    below = [row for row in grid.head[table.header_row :] if filled(row)][:20]
    longer = [row for row in below if len(row) == table.width + 1 and row[-1].strip()]
    if table.headings[0] and len(longer) > len(below) / 2:
        table.shift_headings()
    corner = table.headings[table.first_column]
    return Layout(table, None, unit_in(corner) or _unit_in_titles(table))


def _in_dialect(table: Table, dialect: Dialect) -> Layout:
    spec = table.spec
    table.spec = replace(spec, columns={**dialect.columns, **spec.columns})
    columns = _long_columns(table) or Columns()
    taken = {name: table.headings[column] for name, column in columns.found.items()}
    numbered = dialect.program == "ArcGIS" and any(map(is_row_number, taken.values()))
    if numbered and spec.join is None:
        columns.questions[""] = (
            f"{table.label}: ArcGIS numbers its origins and destinations by row, so these are "
            "not your ids. Load the places into ArcGIS with their id as Name, or say whether the "
            'numbers are row numbers or ids: join = "position" or "id" under [travel].'
        )
    time = taken.get("time", "")
    if own := dialect.unit if time == dialect.columns.get("time") or "cost" in time else None:
        return Layout(table, columns, own, dialect.program)
    return Layout(table, columns, unit_in(time) or _unit_in_titles(table), dialect.program)


def _unit_in_titles(table: Table) -> TimeUnit | None:
    """A unit named above the table. "8 minutes" and "rush hour" name none."""
    above = [cell for row in table.grid.head[: max(table.header_row - 1, 0)] for cell in row]
    said = re.findall(
        r"(?i)(?:\bin |\(|\[|unit: ?)(seconds|minutes|hours|sec|min)\b", " ".join(above)
    )
    return unit_in(" ".join(said))


def _long_columns(table: Table) -> Columns | None:
    """The columns of a list of pairs; None if the table is a wide matrix."""
    columns = recognise(table, fields_of("travel_times"))
    found, spare = columns.found, unused(table, columns)
    named = {*found, *columns.questions}
    if not {"origin", "destination"} <= named:
        everything = unused(table, Columns())
        if len(everything) == 3 and _lists_pairs(table, everything):
            open_names = [n for n in ("origin", "destination", "time") if n not in named]
            found |= dict(zip(open_names, spare, strict=False))
            return columns
        if table.spec.layout is None and not any(table.spec.columns.values()):
            return None
    if "time" not in named:
        numeric = [column for column in spare if holds_numbers(table, column)]
        if len(numeric) == 1 and not _DISTANCE.intersection(words_of(table.headings[numeric[0]])):
            found["time"] = numeric[0]
    for item in fields_of("travel_times"):
        if item.name not in found:
            reason = f'no column was recognised as "{say(item.label)}".'
            if item.name == "time":
                reason += " Distances cannot stand in for times."
            columns.questions.setdefault(item.name, ask_for(table, item.name, reason))
    return columns


def _lists_pairs(table: Table, columns: list[int]) -> bool:
    first, second = (table.sample.column(column) for column in columns[:2])
    repeats = len(set(first)) <= 0.75 * len(first)
    return repeats or (len(first) > 200 and len(set(second)) == 1)

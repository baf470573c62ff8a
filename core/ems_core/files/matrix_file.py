"""Travel times as they stand in a file, wide or long, before they are joined to any place."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import count

import numpy as np

from ems_core.arrays import Floats, Ints
from ems_core.errors import InputError
from ems_core.files.cells import as_id, unit_in, words_of
from ems_core.files.columns import (
    Columns,
    ask_for,
    hit_counter,
    holds_numbers,
    is_named_for,
    recognise,
    unused,
)
from ems_core.files.grid import Grid, choose_grid, grids_of
from ems_core.files.headings import fields_of
from ems_core.files.numbers import BadCell, Numbers
from ems_core.files.spec import MINUTES_PER, FileSpec, TimeUnit
from ems_core.files.table import TOTAL, Block, Table, filled, find_header, is_numeric, usual_width
from ems_core.progress import Progress
from ems_core.scenario.limits import check_limit

_DISTANCE = {"distance", "dist", "km", "kilometres", "kilometers", "metres", "meters", "miles"}
_NEGATIVE = "is negative. Give 0 or more, or leave the cell empty if there is no route."


@dataclass
class Layout:
    table: Table
    columns: Columns | None  # None for a wide matrix
    unit: TimeUnit | None  # as the headings state it


@dataclass
class Times:
    """`minutes` (NaN where empty) takes the numbers to be in `unit`, or else in minutes."""

    label: str
    origins: list[str]
    destinations: list[str]
    minutes: Floats
    unit: TimeUnit | None
    basis: str  # why that unit
    wide: bool
    notes: list[str]


def matrix_layout(spec: FileSpec, progress: Progress, grids: list[Grid] | None = None) -> Layout:
    def fit(grid: Grid) -> float:
        numbers = sum(is_numeric(cell) for row in grid.head[:60] for cell in row[:10])
        return (numbers > 3) * (1 + is_named_for(grid.sheet, spec.role))

    grid = choose_grid(grids or grids_of(spec, progress), spec, fit)
    fields, stated = fields_of(spec.role), spec.reading.header_row
    usual = usual_width(grid.head)
    if usual < 40:
        table = Table(
            grid, spec, find_header(grid, hit_counter(fields)) if stated is None else stated
        )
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
        if not any(table.spec.columns.values()):
            return None
    if "time" not in named:
        numeric = [column for column in spare if holds_numbers(table, column)]
        if len(numeric) == 1 and not _DISTANCE.intersection(words_of(table.headings[numeric[0]])):
            found["time"] = numeric[0]
    for item in fields_of("travel_times"):
        if item.name not in found:
            reason = f'no column was recognised as "{item.label}".'
            if item.name == "time":
                reason += " Distances cannot stand in for times."
            columns.questions.setdefault(item.name, ask_for(table, item.name, reason))
    return columns


def _lists_pairs(table: Table, columns: list[int]) -> bool:
    first, second = (table.sample.column(column) for column in columns[:2])
    repeats = len(set(first)) <= 0.75 * len(first)
    return repeats or (len(first) > 200 and len(set(second)) == 1)


def read_times(spec: FileSpec, progress: Progress) -> Times:
    layout = matrix_layout(spec, progress)
    table = layout.table
    unit = spec.unit or layout.unit or spec.inherited_unit
    basis = "as the file says" if layout.unit and not spec.unit else "as set"
    numbers = table.numbers()
    numbers.minutes_per_unit = MINUTES_PER[unit or "minutes"]
    if layout.columns is None:
        origins, destinations, minutes = _wide(table, numbers, progress)
        if spec.origins == "columns":
            origins, destinations, minutes = destinations, origins, minutes.T
    else:
        origins, destinations, minutes = _long(table, layout.columns.settled(), numbers, progress)
    if numbers.durations and (unit is None or not numbers.bare):
        unit, basis = "minutes", "from times written as mm:ss or h:mm:ss"
    notes = table.notes()
    if layout.columns is not None:
        names = [table.name(layout.columns.found[n]) for n in ("time", "origin", "destination")]
        notes.append('{}: read "{}" as the time from "{}" to "{}".'.format(table.label, *names))
    wide = layout.columns is None
    return Times(table.label, origins, destinations, minutes, unit, basis, wide, notes)


def _values(table: Table, numbers: Numbers, block: Block, columns: list[int]) -> Floats:
    """The times in `columns` of each row."""
    if len(columns) == 1:
        cells = block.column(columns[0])
    else:
        shaped = np.array(block.cells, dtype=object).reshape(-1, block.width)
        cells = shaped[:, columns].ravel().tolist()
    try:
        values = numbers.read(cells)
        for index in np.flatnonzero(values < 0)[:1]:
            raise BadCell(int(index), f'"{cells[index].strip()}" {_NEGATIVE}')
    except BadCell as bad:
        row, column = divmod(bad.index, len(columns))
        raise table.error(block.rows[row], columns[column], bad.reason) from None
    return values.reshape(-1, len(columns))


def _wide(
    table: Table, numbers: Numbers, progress: Progress
) -> tuple[list[str], list[str], Floats]:
    key = table.first_column
    columns: dict[str, int] = {}
    for column in range(key + 1, table.width):
        id = as_id(table.headings[column])
        is_label = column < key + 4 and words_of(id)[-1:] in (["name"], ["label"], ["address"])
        if id and not is_label and not TOTAL.fullmatch(id):
            if columns.setdefault(id, column) != column:
                reason = (
                    f'"{id}" heads two columns. The first row and the first column must hold the '
                    "ids of stations or zones, each once."
                )
                raise table.error(table.header_row, column, reason)
    if not columns or not table.sample.rows:
        raise InputError(
            f"{table.label} holds no travel times. Give a matrix with ids in its first row and "
            "column, or three columns: from, to and time."
        )
    _check_length(table, len(columns), progress)
    rows: dict[str, int] = {}
    parts, positions = [], list(columns.values())
    for block in table.blocks(progress):
        for row, id in zip(block.rows, map(as_id, block.column(key)), strict=True):
            if not id:
                raise table.error(row, key, "the id is empty. Fill it in, or remove the row.")
            if rows.setdefault(id, row) != row:
                reason = f'"{id}" is a duplicate of row {rows[id]}. Keep one row for each place.'
                raise table.error(row, key, reason)
        check_limit("matrix cells", len(rows) * len(columns), table.label)
        parts.append(_values(table, numbers, block, positions))
    return list(rows), list(columns), np.concatenate(parts)


def _check_length(table: Table, width: int, progress: Progress) -> None:
    """Counting lines is quick, so a matrix over the limit is refused before it is read."""
    if not table.grid.delimiter or table.spec.path.stat().st_size < 100_000_000:
        return
    lines = 0
    with table.spec.path.open("rb") as file:
        while block := file.read(1 << 22):
            progress.check()
            lines += block.count(b"\n")
    check_limit("matrix cells", (lines - table.header_row - 1) * width, table.label)


class _Axis:
    """Numbers the ids of one column in order of appearance."""

    def __init__(self, column: int) -> None:
        self.column = column
        self.seen: defaultdict[str, int] = defaultdict(count().__next__)
        self._parts: list[np.ndarray] = []

    def add(self, block: Block) -> None:
        cells = block.column(self.column)
        self._parts.append(np.fromiter(map(self.seen.__getitem__, cells), np.int32, len(cells)))

    def finish(self) -> tuple[list[str], Ints]:
        ids: dict[str, int] = {}
        merged = np.array([ids.setdefault(as_id(cell), len(ids)) for cell in self.seen])
        return list(ids), merged[np.concatenate(self._parts)]


def _long(
    table: Table, columns: dict[str, int], numbers: Numbers, progress: Progress
) -> tuple[list[str], list[str], Floats]:
    starts, ends = _Axis(columns["origin"]), _Axis(columns["destination"])
    parts, rows = [], []
    for block in table.blocks(progress):
        starts.add(block)
        ends.add(block)
        check_limit("matrix cells", len(starts.seen) * len(ends.seen), table.label)
        parts.append(_values(table, numbers, block, [columns["time"]])[:, 0])
        rows.append(block.rows)
    if not parts:
        raise InputError(f"{table.label} has headings but no rows. Add the times below them.")

    def row_of(index: int) -> int:
        for part in rows:
            if index < len(part):
                break
            index -= len(part)
        return part[index]

    (origins, start), (destinations, end) = starts.finish(), ends.finish()
    for axis, ids, codes in ((starts, origins, start), (ends, destinations, end)):
        if "" in ids:
            row = row_of(int(np.argmax(codes == ids.index(""))))
            raise table.error(row, axis.column, "the id is empty. Fill it in, or remove the row.")
    values, cell = np.concatenate(parts), start * len(destinations) + end
    minutes = np.full(len(origins) * len(destinations), np.nan)
    minutes[cell] = values
    kept = minutes[cell]
    for index in np.flatnonzero((kept != values) & ~(np.isnan(kept) & np.isnan(values)))[:1]:
        other = row_of(int(np.flatnonzero(cell == cell[index])[-1]))
        raise table.error(
            other,
            columns["time"],
            f'the pair from "{origins[start[index]]}" to "{destinations[end[index]]}" is a '
            f"duplicate of row {row_of(int(index))}, with another time. Keep one of the two.",
        )
    return origins, destinations, minutes.reshape(len(origins), -1)

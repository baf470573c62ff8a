"""Travel times as they stand in a file, wide or long, before they are joined to any place."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.files.matrices.dialect import split_names
from ems_core.files.matrices.layout import matrix_layout
from ems_core.files.tables.cells import as_id, words_of
from ems_core.files.tables.numbers import BadCell, Numbers
from ems_core.files.tables.spec import MINUTES_PER, FileSpec, TimeUnit
from ems_core.files.tables.table import TOTAL, Block, Table
from ems_core.scenario.limits import check_limit
from ems_core.scenario.matrix import Kind

Axis = dict[Kind, dict[str, int]]  # for each kind of place, its ids and their positions
_NEGATIVE = "is negative. Give 0 or more, or leave the cell empty if there is no route."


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
    program: str = ""  # that wrote the file, if it can be told
    axes: tuple[Axis, Axis] | None = None  # the places, where they are not found by id


def read_times(spec: FileSpec, progress: Progress, is_place: Callable[[str], bool]) -> Times:
    layout = matrix_layout(spec, progress)
    table = layout.table
    unit = spec.unit or layout.unit or spec.inherited_unit
    basis = "as the file says" if layout.unit and not spec.unit else "as set"
    if layout.program and layout.unit and not spec.unit:
        basis = f"as {layout.program} writes them"
    numbers = table.numbers()
    numbers.minutes_per_unit = MINUTES_PER[unit or "minutes"]
    if layout.columns is None:
        origins, destinations, minutes = _wide(table, numbers, progress)
        if spec.origins == "columns":
            origins, destinations, minutes = destinations, origins, minutes.T
    else:
        columns = layout.columns.settled()
        origins, destinations, minutes = _long(table, columns, numbers, is_place, progress)
    if numbers.durations and (unit is None or not numbers.bare):
        unit, basis = "minutes", "from times written as mm:ss or h:mm:ss"
    notes = table.notes()
    if layout.columns is not None:
        names = [table.name(layout.columns.found[n]) for n in ("time", "origin", "destination")]
        pair = 'from "{1}" to "{2}"' if names[1] != names[2] else 'between the places in "{1}"'
        notes.append(f"{table.label}: " + f'read "{{0}}" as the time {pair}.'.format(*names))
    wide = layout.columns is None
    return Times(
        table.label, origins, destinations, minutes, unit, basis, wide, notes, layout.program
    )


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
        is_place = id and not is_label and not TOTAL.fullmatch(id)
        if is_place and columns.setdefault(id, column) != column:
            reason = say(
                '"{id}" heads two columns. The first row and the first column must hold the ids '
                "of {stations} or {zones}, each once.",
                id=id,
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

    def add(self, cells: list[str]) -> None:
        self._parts.append(np.fromiter(map(self.seen.__getitem__, cells), np.int32, len(cells)))

    def finish(self) -> tuple[list[str], Ints]:
        ids: dict[str, int] = {}
        merged = np.array([ids.setdefault(as_id(cell), len(ids)) for cell in self.seen])
        return list(ids), merged[np.concatenate(self._parts)]


def _long(
    table: Table,
    columns: dict[str, int],
    numbers: Numbers,
    is_place: Callable[[str], bool],
    progress: Progress,
) -> tuple[list[str], list[str], Floats]:
    starts, ends = _Axis(columns["origin"]), _Axis(columns["destination"])
    parts, rows = [], []
    for block in table.blocks(progress):
        names = block.column(starts.column), block.column(ends.column)
        if starts.column == ends.column:
            try:
                names = split_names(names[0], is_place)
            except BadCell as bad:
                raise table.error(block.rows[bad.index], starts.column, bad.reason) from None
        starts.add(names[0])
        ends.add(names[1])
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

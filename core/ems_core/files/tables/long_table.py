"""A table of up to millions of rows, of which only the wanted columns are kept, as arrays."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import count

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.tables.cells import as_id, clean, is_missing, unit_in, words_of
from ems_core.files.tables.numbers import BadCell, Numbers
from ems_core.files.tables.oversize import refuse_oversized
from ems_core.files.tables.spec import MINUTES_PER
from ems_core.files.tables.table import Table
from ems_core.files.tables.values import plain_degrees
from ems_core.scenario.limits import check_limit

Convert = Callable[[list[str]], np.ndarray]
_CHUNK_ROWS = 20_000
_DEGREE = r"([-+]?\d+(?:\.\d+)?)"
_POINT = re.compile(rf"(?i)(?:SRID=\d+;)?(POINT ?Z? ?)?[(\[]? ?{_DEGREE} ?[,; ] ?{_DEGREE}\b.*")
UNREADABLE = -np.inf  # in a column of numbers, where NaN is an empty cell


class Labels:
    """Reads a column of repeated words as places in `names`."""

    def __init__(self) -> None:
        self._seen: defaultdict[str, int] = defaultdict(count().__next__)

    def __call__(self, cells: list[str]) -> Ints:
        return np.fromiter(map(self._seen.__getitem__, cells), np.int64, len(cells))

    @property
    def names(self) -> list[str]:
        """Cleaned, so two may be the same."""
        return [as_id(cell) for cell in self._seen]


class LongTable:
    """`values[field]` has an entry for each row, made by that field's converter."""

    def __init__(self, table: Table, columns: Mapping[str, int]) -> None:
        self.table = table
        self.columns = dict(columns)
        self.rows: Ints = np.empty(0, np.int64)  # row numbers as a spreadsheet shows them
        self.values: dict[str, np.ndarray] = {}

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def heading(self, name: str) -> str:
        return self.table.headings[self.columns[name]]

    def read(self, converters: Mapping[str, Convert], progress: Progress) -> None:
        refuse_oversized(self.table.spec, "incident rows", progress)
        rows: list[int] = []
        cells: dict[str, list[str]] = {name: [] for name in self.columns}
        done: dict[str, list[np.ndarray]] = defaultdict(list)

        def convert() -> None:
            for name, column in cells.items():
                try:
                    done[name].append(converters[name](column))
                except BadCell as bad:
                    at = rows[bad.index], self.columns[name]
                    raise self.table.error(*at, bad.reason) from None
                column.clear()
            done[""].append(np.array(rows, dtype=np.int64))
            check_limit("incident rows", sum(map(len, done[""])), self.table.label)
            rows.clear()

        for block in self.table.blocks(progress):
            if len(rows) >= _CHUNK_ROWS:
                convert()
            rows += block.rows
            for name, position in self.columns.items():
                cells[name] += block.column(position)
        if not rows:
            raise InputError(f"{self.table.label} has headings but no rows. Add them below.")
        convert()
        self.rows = np.concatenate(done.pop(""))
        self.values = {name: np.concatenate(done.pop(name)) for name in self.columns}

    def error(self, index: int, name: str, reason: str) -> InputError:
        """Quotes the cell, for which the file is read again: its text is not kept."""
        row, column = int(self.rows[index]), self.columns[name]
        block = next(block for block in self.table.blocks(Progress()) if block.rows[-1] >= row)
        cell = clean(block.column(column)[block.rows.index(row)])
        return self.table.error(row, column, f'"{cell:.60}" {reason}')

    def rows_named(self, chosen: Flags) -> str:
        rows = self.rows[chosen]
        first = ", ".join(map(str, rows[:3]))
        if len(rows) > 3:
            return f"rows {first}, …"
        return f"rows {first}" if len(rows) > 1 else f"row {first}"

    def numbers(self, name: str, *, timed: bool = False) -> Convert:
        """A converter to numbers, or if `timed` to minutes by the heading's unit."""
        reader = self.table.numbers()
        if timed and name in self:
            reader.minutes_per_unit = MINUTES_PER[unit_in(self.heading(name)) or "minutes"]
        return lambda cells: _leniently(reader, cells)

    def points(self, name: str) -> Convert:
        """A converter of "POINT (x y)" or "(latitude, longitude)" to x and y."""
        x_first = name in self and re.match(r"(?i)\W*(lon|lng|x)", self.heading(name))

        def point(cell: str) -> tuple[float, float]:
            found = _POINT.fullmatch(cell.strip())
            if not found:
                return np.nan, np.nan
            one, two = float(found[2]), float(found[3])
            return (one, two) if found[1] or x_first else (two, one)

        return lambda cells: np.array(list(map(point, cells)))


def fingerprints(cells: list[str]) -> Ints:
    """Equal for equal ids within one run, and 0 for none: millions of ids are not worth keeping."""
    hashes = (0 if len(c) < 7 and is_missing(c) else hash(as_id(c)) for c in cells)
    return np.fromiter(hashes, np.int64, len(cells))


def _leniently(reader: Numbers, cells: list[str]) -> Floats:
    """One bad cell among a million is no reason to stop. One with two readings is."""
    try:
        return reader.read(cells)
    except BadCell:
        known: dict[str, float] = {}
    for index, cell in enumerate(cells):
        if cell not in known:
            try:
                known[cell] = reader.one(index, plain_degrees(cell))
            except BadCell as bad:
                if "decimal mark" in bad.reason:
                    raise
                known[cell] = UNREADABLE
    return np.array([known[cell] for cell in cells])


def points_of(calls: LongTable) -> Floats:
    if "x" not in calls:
        return calls.values["geometry"]
    scale = 1000 if "km" in words_of(calls.heading("x")) else 1
    points: Floats = np.column_stack([calls.values["x"], calls.values["y"]]) * scale
    return points

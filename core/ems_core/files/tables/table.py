"""The table inside a grid: its headings, and its rows without titles, blanks and totals."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted, listed
from ems_core.files.tables.cells import clean
from ems_core.files.tables.grid import EvenRows, Grid, Rows
from ems_core.files.tables.numbers import Numbers, decimal_mark
from ems_core.files.tables.spec import FileSpec
from ems_core.files.tables.where import RowFilter

_TOTALS = (
    r"(?:grand |sub-?|eind)?(?:totals?|totaal|totale|totalt|gesamt|gesamtergebnis|insgesamt|summe)"
    r"|sum|average|mean"
)
TOTAL = re.compile(rf"(?i)(?:{_TOTALS})(?: ?\(.*\))? ?:?")
_TOTAL_OF = re.compile(rf"(?i)(?:{_TOTALS})\b.*|.* total")
_FOOTNOTE = re.compile(
    r"(?i)[#*(©`]|//|\d+ (?:rows?|records?)\b|\S+ \S+ \S+ \S+|[^:]*[a-z]: "
    r"|(?:source|note|generated|exported|printed|page|end of)s?\b"
)
_SUSPECT = re.compile(rf"(?im)^\W*$|^\W*(?:{_TOTALS})\b| total$")
_UNIT = re.compile(
    r"(?i)[(\[][^\d]*[)\]]|-|%|°|s|sec|seconds|min|minutes|h|hours|m|km|deg|degrees|mm:ss|units?"
    r"|count|people|persons|per \w+"
)
_NUMERIC = re.compile(r"[-+−]?[\d.,: ]*\d")


@dataclass(frozen=True)
class Block:
    """Some rows of a table, as one flat list of cells."""

    rows: Sequence[int]  # row numbers as a spreadsheet shows them
    cells: list[str]
    width: int

    def column(self, index: int) -> list[str]:
        return self.cells[index :: self.width]


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def is_numeric(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell.strip()))


def filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell.strip(" \t\r\n\xa0\ufeff\x1a\x00")]


def usual_width(rows: Rows) -> int:
    """How many cells a row of the table fills."""
    counts = Counter(len(filled(row)) for row in rows)
    return max(counts, key=lambda count: (counts[count] * count, count), default=0)


def find_header(grid: Grid, hits: Callable[[Sequence[str]], int]) -> int:
    """The number of the row with the most known headings; 0 if the rows start without any."""
    if grid.layer:
        return 1
    usual = usual_width(grid.head)
    rows = [(n, filled(row)) for n, row in enumerate(grid.head[:60], 1) if filled(row)]
    # A title may use a known word too: the row that spans the table, or the lower one, wins.
    scores = [(hits(cells), min(len(cells), usual), n if usual == 1 else -n) for n, cells in rows]
    scores = [score for score in scores if score[0] and score[1] >= min(usual, 2)]
    if scores:
        return abs(max(scores)[2])
    wide = [(n, cells) for n, cells in rows if len(cells) >= 0.6 * usual]
    if not wide:
        raise InputError(
            f"{grid.label} has no table in its first 60 rows. Remove what stands above the table."
        )
    number, cells = wide[0]
    is_data = any(map(is_numeric, cells)) or (usual == 1 and re.search(r"\d", cells[0]))
    return 0 if is_data else number


class Table:
    def __init__(self, grid: Grid, spec: FileSpec, header_row: int) -> None:
        if header_row > len(grid.head):
            raise InputError(f"{grid.label} has no row {header_row}. Correct the header row.")
        self.grid = grid
        self.spec = spec
        self.label = grid.label
        self.header_row = header_row
        self.skipped: list[int] = []  # totals and footnotes met so far
        self.filtered = 0  # rows that the row filter has left out so far
        header = grid.head[header_row - 1] if header_row else []
        below = Counter(len(row) for row in grid.head[header_row:] if filled(row))
        usual = below.most_common(1)[0][0] if below else 0
        self.width = len(header) or usual
        self.headings = [clean(cell) for cell in header] or [""] * usual
        self._header = header
        self._readers: list[Numbers] = []
        self._units_row = header_row + 1 if not grid.layer and self._add_units() else 0
        self._usual = usual_width(grid.head[header_row:])

    def _add_units(self) -> bool:
        """A row of units below the headings, such as "(min)", becomes part of them."""
        below = [clean(cell) for row in self.grid.head[self.header_row :][:1] for cell in row]
        units = filled(below)
        if not (self.header_row and units) or not all(map(_UNIT.fullmatch, units)):
            return False
        for column, unit in enumerate(below[: self.width]):
            if unit.strip("([-])"):
                self.headings[column] += f" ({unit.strip('([])')})"
        return True

    def shift_headings(self) -> None:
        """For files whose header has no cell above the row names, as R writes them."""
        self.headings.insert(0, "")
        self.width += 1

    def name(self, column: int) -> str:
        """What the planner calls a column: its heading, with its letter if that is needed."""
        heading = self.headings[column]
        if heading and self.headings.count(heading) == 1:
            return heading
        return f"{heading} (column {column_letter(column)})" if heading else column_letter(column)

    def error(self, row: int, column: int, reason: str) -> InputError:
        return InputError(f'{self.label}, row {row}, column "{self.name(column)}": {reason}')

    @cached_property
    def sample(self) -> Block:
        """The first rows, never refused: enough to recognise columns and to show."""
        first = 1 if self.grid.layer else self.header_row + 1
        return self._sifted(self.grid.head[self.header_row :], first, strict=False)

    @cached_property
    def _filter(self) -> RowFilter:
        names = [self.name(column) for column in range(self.width)]
        return RowFilter(self.spec.reading.where, names, self.label)

    def passing(self, block: Block) -> Block:
        """The rows that the row filter keeps. `blocks` applies it; `sample` does not."""
        if not self.spec.reading.where:
            return block
        kept, width = self._filter.kept(block.cells, block.width), block.width
        cells = chain.from_iterable(block.cells[row * width : (row + 1) * width] for row in kept)
        return Block([block.rows[row] for row in kept], list(cells), width)

    @cached_property
    def _decimal(self) -> str | None:
        return decimal_mark(self.sample.cells[:20_000])

    def numbers(self) -> Numbers:
        """A reader for one column of numbers."""
        stated = self.spec.reading.decimal
        self._readers.append(Numbers(self.spec.role, stated, self._decimal, self.grid.delimiter))
        return self._readers[-1]

    def blocks(self, progress: Progress) -> Iterator[Block]:
        self.skipped, self.filtered, start, any_kept = [], 0, 1, False
        for rows, share in self.grid.blocks():
            progress.check()
            progress.report(share, f"Reading {self.spec.path.name}")
            above = max(0, self.header_row + 1 - start)
            first, start = start + above, start + len(rows)
            rows = list(rows)[above:] if above else rows
            first -= bool(self.grid.layer)  # a GIS numbers the features from 1
            every = self._regular(rows, first) or self._sifted(rows, first, strict=True)
            block = self.passing(every)
            self.filtered += len(every.rows) - len(block.rows)
            if block.rows:
                any_kept = True
                yield block
        if self.filtered and not any_kept:
            raise self._filter.nothing_left()

    def whole(self, progress: Progress, most: int, noun: str, spare: int = 0) -> Block:
        """Every row, refusing as soon as there are more than `most` and `spare` together."""
        rows: list[int] = []
        cells: list[str] = []
        for block in self.blocks(progress):
            rows += block.rows
            cells += block.cells
            if len(rows) > most + spare:
                raise InputError(
                    f"{self.label} has more than {most:,} {noun}, which is the limit. "
                    "Check that it is the right file; else split the region or use coarser data."
                )
        if not rows:
            raise InputError(f"{self.label} has headings but no rows. Add the {noun} below them.")
        return Block(rows, cells, self.width)

    def notes(self) -> list[str]:
        notes = list(self.grid.layer().notes if self.grid.layer else self.grid.notes)
        if self.spec.reading.where:
            left_out = counted(self.filtered, "row")
            notes.append(f"{self.label}: the filter {self._filter.text} left out {left_out}.")
        if self.skipped:
            rows = listed([str(row) for row in self.skipped])
            noun = "rows" if len(self.skipped) > 1 else "row"
            notes.append(f"{self.label}: skipped {noun} {rows} as totals or remarks.")
        for number in (reader.assumed for reader in self._readers if reader.assumed):
            whole = re.sub(r"\D", "", number)
            notes.append(f'{self.label}: numbers such as "{number}" were read as {whole}.')
        return notes

    @cached_property
    def first_column(self) -> int:
        """The first column that holds anything."""
        return next((c for c in range(self.width) if filled(self.sample.column(c))), 0)

    def _regular(self, rows: Rows | EvenRows, first: int) -> Block | None:
        """The rows as they are, if none needs a closer look. Most of a big file goes this way."""
        widths = {rows.width} if isinstance(rows, EvenRows) else set(map(len, rows))
        if self.width < 2 or widths != {self.width} or first <= self._units_row:
            return None
        cells = rows.cells if isinstance(rows, EvenRows) else list(chain.from_iterable(rows))
        block = Block(range(first, first + len(rows)), cells, self.width)
        leading = set(block.column(self.first_column))
        second = block.column(min(self.first_column + 1, self.width - 1))
        repeated = leading.intersection(self._header[self.first_column :][:1])
        return None if repeated or "" in second or _SUSPECT.search("\n".join(leading)) else block

    def _sifted(self, rows: Rows | EvenRows, first: int, *, strict: bool) -> Block:
        numbers: list[int] = []
        cells: list[str] = []
        for number, row in enumerate(rows, first):
            used = filled(row)
            if not used or row == self._header or number == self._units_row:
                continue
            if strict and len(row) != self.width:
                self._check_quotes(number, row)
            if not self.grid.layer and self._is_aside(used):
                if strict:
                    self.skipped.append(number)
                continue
            if strict and filled(row[self.width :]):
                raise InputError(
                    f"{self.label}, row {number}: it has {len(row)} cells, but there are "
                    f"{self.width} headings. Put quotes around cells that hold "
                    f'"{self.grid.delimiter}", or save the table as xlsx.'
                )
            numbers.append(number)
            cells += row[: self.width] + [""] * (self.width - len(row))
        return Block(numbers, cells, self.width)

    def _check_quotes(self, number: int, row: list[str]) -> None:
        if "\n" in row[-1] and self.grid.delimiter in row[-1]:
            raise InputError(
                f'{self.label}, row {number}: a quotation mark (") is opened and never closed. '
                "Close or remove it."
            )

    def _is_aside(self, used: list[str]) -> bool:
        text = clean(used[0])
        if TOTAL.fullmatch(text) or (len(used) < self._usual and _TOTAL_OF.fullmatch(text)):
            return True
        if all(re.fullmatch(r"\s*([-=_]{3,}|```\w*)\s*", cell) for cell in used):
            return True
        if self._usual == 1:
            return bool(re.match(r"(?i)# |(source|note)s?:", text))
        alone = len(used) == 1 or (len(used) < self._usual and re.match(r"(?i)# |source", text))
        return bool(alone and _FOOTNOTE.match(text))

"""A file as grids of text cells: one for a text file, one for each sheet of a workbook."""

import codecs
import csv
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property, partial
from io import TextIOWrapper
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Any

from ems_core.errors import Cancelled, InputError, did_you_mean
from ems_core.files.cells import Exact
from ems_core.files.layers.layer import MapLayer
from ems_core.files.layers.read import layers_in
from ems_core.files.sheet_size import check_sheets
from ems_core.files.spec import FileSpec
from ems_core.files.text import STRAY_BYTES, delimiter_of, encoding_of
from ems_core.paths import BARRED_CHARACTERS, is_barred_name
from ems_core.progress import Progress
from ems_core.scenario.limits import check_limit
from ems_core.words import listed


@dataclass(frozen=True)
class EvenRows:
    """Rows of one width, kept as one flat list of cells."""

    cells: list[str]
    width: int

    def __len__(self) -> int:
        return len(self.cells) // self.width

    def __iter__(self) -> Iterator[list[str]]:
        return (self.cells[at : at + self.width] for at in range(0, len(self.cells), self.width))


Rows = list[list[str]]
Blocks = Iterator[tuple[Rows | EvenRows, float]]  # with the share of the file read so far

_HEAD_ROWS = 300
_HEAD_CELLS = 500_000
_BLOCK_CELLS = 6_000  # small blocks stay in the cache, and let other threads in
_BLOCK_CHARACTERS = 60_000
_LONGEST_CELL = 20_000_000  # a boundary as WKT is one cell
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Grid:
    """Rows of cells as they stand in the file, blank ones too, so row numbers are true."""

    label: str  # the file, and the sheet where there are several
    blocks: Callable[[], Blocks]
    sheet: str = ""
    delimiter: str = ""
    hidden: bool = False
    notes: tuple[str, ...] = ()
    layer: Callable[[], MapLayer] | None = None  # if it is a map layer, whose shapes come last

    @cached_property
    def head(self) -> Rows:
        """The first rows, from which the layout is recognised."""
        rows: Rows = []
        for block, _ in self.blocks():
            rows += block
            full = len(rows) > 12 and sum(map(len, rows)) > _HEAD_CELLS
            if full or len(rows) >= _HEAD_ROWS:
                break
        return rows[:_HEAD_ROWS]

    @property
    def is_empty(self) -> bool:
        return not any(cell.strip() for row in self.head for cell in row)


@contextmanager
def opening(path: Path) -> Iterator[None]:
    """Turn a failure to read `path` into a message with the remedy."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Choose a file in it.")
        yield
    except FileNotFoundError:
        try:
            near = did_you_mean(path.name, [other.name for other in path.parent.iterdir()])
        except OSError:
            near = ""
        raise InputError(f"{path} does not exist.{near or ' Check the name and folder.'}") from None
    except OSError as error:
        if is_barred_name(path, error):
            raise InputError(f"{path} does not exist. {BARRED_CHARACTERS}") from None
        raise InputError(
            f"{path} could not be read ({error.strerror or error}). "
            "Close it in other programs, and check that you may open it."
        ) from None


def check_size(path: Path, progress: Progress) -> None:
    """Refuse a file that is too large, as it stands or unpacked."""
    check_limit("unpacked bytes", path.stat().st_size, path.name)
    if zipfile.is_zipfile(path):
        with _undamaged(path), zipfile.ZipFile(path) as archive:
            check_limit("unpacked bytes", sum(i.file_size for i in archive.infolist()), path.name)
            check_sheets(archive, path.name, progress)


def grids_of(spec: FileSpec, progress: Progress) -> list[Grid]:
    """Every grid in the file. Its contents tell the format, since endings often lie."""
    with opening(spec.path):
        with spec.path.open("rb") as file:
            start = file.read(4)
        check_limit("unpacked bytes", spec.path.stat().st_size, spec.path.name)
        if layers := layers_in(spec.path, progress):
            from ems_core.files.layers.as_grid import layer_grids

            return layer_grids(layers, spec, progress)
        if start in _WORKBOOK_STARTS:
            return _sheets(spec.path, progress)
        return [_text_grid(spec, progress)]


def choose_grid(grids: list[Grid], spec: FileSpec, fit: Callable[[Grid], float]) -> Grid:
    """The sheet that was asked for, or else the one that fits best."""
    wanted, names = spec.reading.sheet, [grid.sheet for grid in grids]
    noun = "layer" if grids and grids[0].layer else "sheet"
    if wanted is not None and any(names):
        named = [g for g in grids if g.sheet.strip().casefold() == wanted.strip().casefold()]
        if not named:
            raise InputError(f'{spec.path.name} has no {noun} "{wanted}". It has {listed(names)}.')
        grids = named
    filled = [grid for grid in grids if not grid.is_empty]
    filled = [grid for grid in filled if not grid.hidden] or filled
    if not filled:
        raise InputError(f"{spec.path.name} is empty. Choose the file that holds the table.")
    scores = [fit(grid) for grid in filled] if len(filled) > 1 else [0.0]
    best = [grid for grid, score in zip(filled, scores, strict=True) if score == max(scores)]
    if len(best) > 1:
        raise InputError(
            f"{spec.path.name} has several {noun}s that could hold the "
            f"{spec.role.replace('_', ' ')}: {listed([grid.sheet for grid in best])}. "
            f'Choose one: sheet = "{best[0].sheet}" under [reading.{spec.role}].'
        )
    return best[0]


def _text_grid(spec: FileSpec, progress: Progress) -> Grid:
    path, stated = spec.path, spec.reading.encoding
    encoding, guess = (stated, None) if stated else encoding_of(path, progress)
    try:
        if codecs.lookup(encoding).name == "utf-8":
            encoding = "utf-8-sig"
        with path.open(encoding=encoding, errors=STRAY_BYTES, newline="") as file:
            sample = file.read(1 << 18)
    except (LookupError, ValueError):
        raise InputError(
            f'{path.name} cannot be read in the encoding "{encoding}". '
            f'Give a known one: encoding = "cp1252" under [reading.{spec.role}].'
        ) from None
    if re.match(r'\s*(\{\s*"|\[\s*[\[{]|<\?xml|<!DOCTYPE|<html|<table)', sample, re.IGNORECASE):
        raise InputError(
            f"{path.name} is JSON, XML or HTML, not a table. Save it as CSV or xlsx, or a map "
            "layer as GeoJSON, KML or GeoPackage."
        )
    declared = re.match(r'"?sep=([^\r\n])"?[,; \t]*[\r\n]', sample, re.IGNORECASE)
    delimiter = spec.reading.delimiter or (declared[1] if declared else delimiter_of(sample))
    notes: tuple[str, ...] = ()
    if guess:
        setting = f'encoding = "{(*guess.others, "cp1252")[0]}" under [reading.{spec.role}]'
        notes = (guess.note(path.name, f"save it as CSV UTF-8, or state the encoding: {setting}."),)
    blocks = partial(_text_blocks, path, encoding, delimiter, bool(declared))
    return Grid(path.name, blocks, delimiter=delimiter, notes=notes)


def _text_blocks(path: Path, encoding: str, delimiter: str, declared: bool) -> Blocks:
    csv.field_size_limit(_LONGEST_CELL)
    with (
        opening(path),
        path.open("rb") as raw,
        TextIOWrapper(raw, encoding, STRAY_BYTES, newline="") as file,
    ):
        size = path.stat().st_size or 1
        done = 0
        try:
            if declared:
                file.readline()
                yield [[]], 0.0
            while lines := file.readlines(_BLOCK_CHARACTERS):
                rows: Rows | EvenRows | None = _split_evenly(lines, delimiter)
                if rows is None:  # a quoted cell may run on past these lines
                    reader = csv.reader(
                        chain(lines, file), delimiter=delimiter, skipinitialspace=True
                    )
                    rows = list(islice(reader, len(lines)))
                done += len(lines)
                yield rows, raw.tell() / size
        except (csv.Error, UnicodeError) as error:
            raise InputError(
                f"{path.name} cannot be read beyond row {done} ({error}). "
                "Save the file again as CSV or xlsx."
            ) from None


def _split_evenly(lines: list[str], delimiter: str) -> EvenRows | None:
    """Plain lines are split all at once, which is several times quicker than row by row."""
    text = "".join(lines)
    counts = set(map(str.count, lines, repeat(delimiter)))
    if len(counts) > 1 or '"' in text or f"{delimiter} " in text:
        return None
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
    return EvenRows(text.replace("\n", delimiter).split(delimiter), counts.pop() + 1)


@contextmanager
def _undamaged(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, Cancelled, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the reader's panics are not Exceptions
        if type(error).__name__ == "PasswordError":
            raise InputError(f"{path.name} has a password. Save a copy without one.") from None
        raise InputError(
            f"{path.name} is damaged, or is not a spreadsheet ({error!s:.80}). "
            "Save the table again as xlsx or CSV."
        ) from None


def _sheets(path: Path, progress: Progress) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _undamaged(path), path.open("rb") as file:
        check_size(path, progress)
        book = CalamineWorkbook.from_filelike(file)
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    loaded: dict[str, Any] = {}

    def blocks(name: str) -> Blocks:
        if name not in loaded:
            with _undamaged(path):
                loaded[name] = book.get_sheet_by_name(name)
        sheet = loaded[name]
        if sheet.start is None:
            return
        # The library yields the empty rows above the data, but not the empty columns before it.
        rows, margin, done = sheet.iter_rows(), [""] * sheet.start[1], 0
        while block := list(islice(rows, 1 + _BLOCK_CELLS // sheet.width)):
            done += len(block)
            yield [margin + list(map(_as_text, row)) for row in block], done / (sheet.end[0] + 1)

    return [
        Grid(
            f'{path.name}, sheet "{sheet.name}"' if len(sheets) > 1 else path.name,
            partial(blocks, sheet.name),
            sheet=sheet.name,
            hidden=sheet.visible != SheetVisibleEnum.Visible,
        )
        for sheet in sheets
    ]


def _as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return Exact(int(value) if value.is_integer() else value)
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
        return clock.removesuffix(".000")
    return str(value)

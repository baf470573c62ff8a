"""A file as grids of text cells: one for a text file, one for each sheet or layer."""

import codecs
import csv
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from io import TextIOWrapper
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Any

from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.files.layers.read import layers_in
from ems_core.files.opening import opening
from ems_core.files.tables.cells import as_text
from ems_core.files.tables.grid import Blocks, EvenRows, Grid, Rows
from ems_core.files.tables.sheet_size import check_sheets
from ems_core.files.tables.spec import FileSpec
from ems_core.files.text.decoding import STRAY_BYTES, delimiter_of, encoding_of
from ems_core.scenario.limits import check_limit

_BLOCK_CELLS = 6_000  # small blocks stay in the cache, and let other threads in
_BLOCK_CHARACTERS = 60_000
_LONGEST_CELL = 20_000_000  # a boundary as WKT is one cell
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def check_size(path: Path, progress: Progress) -> None:
    """Refuse a file that is too large, as it stands or unpacked."""
    check_limit("unpacked bytes", path.stat().st_size, path.name)
    if zipfile.is_zipfile(path):
        with _undamaged(path), zipfile.ZipFile(path) as archive:
            check_limit("unpacked bytes", sum(i.file_size for i in archive.infolist()), path.name)
            check_sheets(archive, path.name, progress)


def grids_of(spec: FileSpec, progress: Progress) -> list[Grid]:
    """Every grid in the file. Its contents tell the format, since endings often lie."""
    if spec.frame is not None:
        from ems_core.files.tables.from_frame import frame_grid

        return [frame_grid(spec)]
    with opening(spec.path):
        with spec.path.open("rb") as file:
            start = file.read(4)
        check_limit("unpacked bytes", spec.path.stat().st_size, spec.path.name)
        if layers := layers_in(spec.path, progress):
            from ems_core.files.tables.from_layer import layer_grids

            return layer_grids(layers, spec, progress)
        if start in _WORKBOOK_STARTS:
            return _sheets(spec.path, progress)
        return [_text_grid(spec, progress)]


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
            yield [margin + list(map(as_text, row)) for row in block], done / (sheet.end[0] + 1)

    return [
        Grid(
            f'{path.name}, sheet "{sheet.name}"' if len(sheets) > 1 else path.name,
            partial(blocks, sheet.name),
            sheet=sheet.name,
            hidden=sheet.visible != SheetVisibleEnum.Visible,
        )
        for sheet in sheets
    ]

"""Refuses a workbook that is too large, before the library unpacks its sheets whole."""

import re
from collections.abc import Iterator
from typing import IO
from zipfile import ZipFile

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.scenario.limits import LIMITS, check_limit

# The library drops whatever lies beyond these, without a word.
_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
_CHUNK_BYTES = 1 << 20
_SHEET_OR_ROW = re.compile(rb"<table:table(?=(?:-row)?[\s/>])")
_ROWS_REPEATED, _COLUMNS_REPEATED = (
    re.compile(rb"""table:number-%s-repeated\s*=\s*["']\+?0*(\d{1,18})""" % what)
    for what in (b"rows", b"columns")
)
_CELL_STARTS = (b"<table:table-cell", b"<table:covered-table-cell")
_FILLED = (b"office:value", b"-value=", b"table:formula")
_REMEDY = "Copy the table to a new workbook, or save it as CSV."


def check_sheets(archive: ZipFile, label: str, progress: Progress) -> None:
    """A sheet takes memory out to its last used cell, however small the file is."""
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            with archive.open(name) as sheet:
                _check_xlsx(sheet, label)
        elif name.casefold() == "content.xml":
            with archive.open(name) as content:
                _check_ods(content, label, progress)


def _check_xlsx(sheet: IO[bytes], label: str) -> None:
    if found := re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', sheet.read(4096)):
        width = sum(26**i * (letter - 64) for i, letter in enumerate(found[1][::-1]))
        if width * int(found[2]) > 110_000_000:
            raise InputError(
                f"{label} has a sheet that reaches to cell {found[1].decode()}"
                f"{found[2].decode()}, which is over the limit of 100 million cells. {_REMEDY}"
            )


def _check_ods(content: IO[bytes], label: str, progress: Progress) -> None:
    """Repeats count as if written out, except the empty ones that end a row or a sheet."""
    rows = width = cells = earlier = size = 0
    for part in _parts(content, progress):
        if not part.startswith(b"-row"):  # all sheets are unpacked together
            rows, width, earlier = 0, 0, cells
            continue
        repeated = _ROWS_REPEATED.search(part, 0, part.find(b">"))
        times = int(repeated[1]) if repeated else 1
        rows += times
        columns, length = _used(part.partition(b"</table:table-row>")[0])
        if columns:
            width, size = max(width, columns), size + times * length
            cells = earlier + rows * width
            if rows > _MOST_ROWS or width > _MOST_COLUMNS:
                raise InputError(
                    f"{label} has a sheet that reaches to row {rows:,} and column {width:,}; the "
                    f"limit is {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns. {_REMEDY}"
                )
            if cells > LIMITS["matrix cells"]:
                raise InputError(f"{label} is over the limit of 100 million cells. {_REMEDY}")
            check_limit("unpacked bytes", size, label)


def _parts(content: IO[bytes], progress: Progress) -> Iterator[bytes]:
    """The text of each sheet's start and each row. An XML parser would take far longer."""
    rest = b""
    while chunk := content.read(max(_CHUNK_BYTES, len(rest))):
        progress.check()
        *whole, rest = _SHEET_OR_ROW.split(rest + chunk)
        yield from whole
    yield rest


def _used(row: bytes) -> tuple[int, int]:
    """The columns up to the row's last filled cell, and their bytes with repeats written out."""
    last = -1
    for mark in _FILLED:
        last = max(last, row.rfind(mark, last + 1))
    if last < 0:
        return 0, 0
    end = row.find(b">", last)
    columns, length = sum(row.count(start, 0, end) for start in _CELL_STARTS), len(row)
    for found in _COLUMNS_REPEATED.finditer(row, 0, end):
        more, at = int(found[1]) - 1, found.end()
        columns += more
        if not row.startswith(b"/>", row.find(b">", at) - 1):  # it has text
            length += more * max(row.find(b"table-cell>", at) - row.rfind(b"<", 0, at), 0)
    return columns, length

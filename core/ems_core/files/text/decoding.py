"""The encoding and the delimiter of a text file."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.files.text.code_pages import Guess, guess_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLOCK = 1 << 22
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
_STRAY = re.compile(r"[;\t|]|,(?! )")
_NUMBER = re.compile(r"[-+\d.,\s]*")

csv.field_size_limit(2**30)  # a zone's outline can be megabytes long


def _as_western(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# For bytes that the encoding lacks, as when rows from another program were pasted in.
STRAY_BYTES = "ems-western"
codecs.register_error(STRAY_BYTES, _as_western)


def encoding_of(path: Path, progress: Progress) -> tuple[str, Guess | None]:
    """The file's encoding, and the guess behind it unless it is certain."""
    with path.open("rb") as file:
        block = file.read(_BLOCK)
        marked = block.startswith(codecs.BOM_UTF8)
        for mark, encoding in _MARKS:
            if block.startswith(mark):
                return encoding, None
        even, odd = block[0:2000:2].count(0), block[1:2000:2].count(0)
        if max(even, odd) > len(block[:2000]) / 8 and min(even, odd) < max(even, odd) / 10:
            return "utf-16-le" if odd > even else "utf-16-be", None
        if block.startswith(b"%PDF") or len(_BINARY.findall(block[:4096])) > 8:
            raise InputError(f"{path.name} is not a table. Save it as CSV or xlsx.")
        decoder = codecs.getincrementaldecoder("utf-8")()
        while block and not marked:
            progress.check()
            try:
                decoder.decode(block, final=len(block) < _BLOCK)
            except UnicodeDecodeError:
                guess = guess_page(block)
                return guess.encoding, guess
            block = file.read(_BLOCK)
    return "utf-8-sig", None


def delimiter_of(sample: str) -> str:
    """The delimiter that splits the most rows into equally many tidy cells."""
    return max(",;\t|", key=lambda delimiter: _tidiness(sample, delimiter))


def _tidiness(sample: str, delimiter: str) -> float:
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = [row for row in islice(reader, 100) if any(row)]
    split = [row for row in rows if len(row) > 1]
    if not split:
        return 0.0
    usual = Counter(map(len, split)).most_common(1)[0][0]
    return sum(
        (1.0 if len(row) == usual else 0.5) * sum(map(_is_tidy, row[:50])) / len(row[:50])
        for row in split
    )


def _is_tidy(cell: str) -> bool:
    if "\t" in cell or cell.count("(") != cell.count(")"):
        return False
    return not _STRAY.search(cell) or "(" in cell or bool(_NUMBER.fullmatch(cell))

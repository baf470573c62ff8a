"""Refuses a text file that is past a limit by counting its lines, before any of it is read."""

import csv
import io
from contextlib import suppress

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.files.tables.spec import FileSpec
from ems_core.files.text.decoding import delimiter_of
from ems_core.scenario.limits import LIMITS, limited_noun

_HEAD_BYTES = 1 << 22
_WIDE = 200  # columns, which only a matrix with a column for each place has
_LABEL_COLUMNS = 5
_OTHER_ROWS = 70  # titles, headings and totals


def refuse_oversized(spec: FileSpec, what: str, progress: Progress) -> None:
    """`what` is "matrix cells" or "incident rows". Any doubtful file is left to its reader."""
    with suppress(OSError, csv.Error):
        size, limit = spec.path.stat().st_size, LIMITS[what]
        if spec.reading.where or not 2 * limit < size <= LIMITS["unpacked bytes"]:
            return
        with spec.path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
        lines, each = head.count(b"\n"), _worth_of_a_line(head, what)
        # A file whose head points to under half the limit is not worth counting.
        if 2 * each * lines * size / len(head) > limit and _has_more_lines(
            spec, limit / each + _OTHER_ROWS, progress
        ):
            remedy = (
                say(
                    "Keep only the times from and to {stations} and {hospitals}, or use coarser "
                    "{zones}."
                )
                if what == "matrix cells"
                else "Export a shorter period, or split the region."
            )
            noun = limited_noun(what)
            raise InputError(
                f"{spec.path.name} has more than {limit:,} {noun}, which is the limit. {remedy}"
            )


def _worth_of_a_line(head: bytes, what: str) -> float:
    """Cells or rows for each line: blank lines and line breaks within cells count for nothing."""
    if b"\0" in head or head.lstrip(b"\xef\xbb\xbf \r\n")[:1] in (b"{", b"[", b"<"):
        return 0.0
    text = head[: head.find(b"\n", 1 << 16) + 1 or None].decode("latin-1")
    if text.count("\n") < 30:  # long lines, as of a wide matrix
        text = "".join(io.StringIO(head.decode("latin-1"), newline="").readlines()[:-1][:30])
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter_of(text[: 1 << 16]))
    widths = [len(row) for row in rows if any(row)]
    wide = what == "matrix cells"
    total = sum(width - _LABEL_COLUMNS if wide and width > _WIDE else 1 for width in widths)
    return total / max(text.count("\n"), 1)


def _has_more_lines(spec: FileSpec, most: float, progress: Progress) -> bool:
    block, lines = np.empty(1 << 18, np.uint8), 0
    with spec.path.open("rb", buffering=0) as file:
        while lines <= most and (filled := file.readinto(block.data)):
            progress.check()
            lines += int(np.count_nonzero(block[:filled] == ord("\n")))
    return lines > most

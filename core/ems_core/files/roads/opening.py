"""Hands a file to osmium, whatever it is called.

osmium opens files by their names in bytes. On Windows that fails for any accented letter in the
path, and on any system for a name that is not Unicode. Such a file is passed in memory instead.
"""

import bz2
import gzip
import io
import re
import zlib
from pathlib import Path
from typing import Any

import osmium

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress

_OPENERS: dict[str, Any] = {"osm.gz": gzip.open, "osm.bz2": bz2.open}
_MOST_BYTES = 2**32 - 1  # that osmium can unpack from memory


def osmium_input(path: Path, kind: str, progress: Progress) -> Any:
    """`kind` is as `osm_format` gives it. Raises `ValueError` for a damaged file."""
    if kind == "utf-16":  # as PowerShell saves a download
        xml = re.sub(r"^\s*<\?xml.*?\?>", "", path.read_text("utf-16"))
        return osmium.io.FileBuffer(xml.encode(), "osm")
    try:
        file = osmium.io.File(str(path.resolve()), kind)
        osmium.io.Reader(file, osmium.osm.NOTHING).close()
    except (RuntimeError, TypeError, UnicodeError):
        unpacked_kind = kind.partition(".")[0]
        return osmium.io.FileBuffer(_as_one_gzip(path, kind, progress), f"{unpacked_kind}.gz")
    return file


def _as_one_gzip(path: Path, kind: str, progress: Progress) -> memoryview:
    """The one form that osmium reads from memory a piece at a time, and to the end.

    It takes unpacked data in one piece, which for PBF costs time by the square of the size, and
    it stops after the first stream of a file that was packed in several.
    """
    packed, level = io.BytesIO(), 0 if kind == "pbf" else 1
    with _OPENERS.get(kind, open)(path, "rb") as file, gzip.open(packed, "wb", level) as packing:
        try:
            while piece := file.read(1 << 22):
                progress.check()
                packing.write(piece)
        except (EOFError, OSError, zlib.error) as error:
            raise ValueError(error) from None
    if packed.tell() > _MOST_BYTES:
        raise InputError(
            f"{path.name} is too large to be read where it is. Cut it to your region, or give it "
            "a name and a folder without accented letters."
        )
    return packed.getbuffer()

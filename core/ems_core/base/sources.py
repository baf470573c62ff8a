"""The source files that compiled code may take functions and constants from, besides its own.

Machine code holds a copy of all that it calls or reads, so a change to any of these files must
renew it. A test fails if a compiled function reaches another file.
"""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_FOLDERS = ("simulation/kernels", "simulation/policies")
_FILES = ("base/compiling.py", "scenario/learned.py", "scenario/tolerance.py")


def shared_sources() -> list[Path]:
    in_folders = [file for folder in _FOLDERS for file in (_PACKAGE / folder).rglob("*.py")]
    return sorted([*in_folders, *(_PACKAGE / name for name in _FILES)])


@cache
def stamp() -> bytes:
    """Changes whenever one of the shared sources does. It is empty in a bundle, which has none.

    It is taken once, as the sources may change while this process runs on with the old ones.
    """
    stamps = []
    for file in shared_sources():
        with suppress(OSError):
            found = file.stat()
            stamps.append(f"{file} {found.st_mtime_ns} {found.st_size}")
    return os.fsencode("\n".join(stamps))

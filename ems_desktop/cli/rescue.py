"""Keeps a result somewhere else when the file that was asked for cannot be written."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from uuid import uuid4

from ems_core.base.errors import InputError
from ems_core.files.atomic import remedy_for
from ems_desktop.cli.streams import discard_rest
from ems_desktop.common.log import log_fault, user_folder


def explained(error: Exception, path: Path) -> str:
    """Why `path` was not written. A fault of the program's own is logged."""
    if isinstance(error, InputError):
        return str(error)
    where = log_fault(f"Writing {path} failed", error)
    return f"{path} could not be written ({type(error).__name__}: {error}). {where}"


def print_or_explain(show: Callable[[], None]) -> str:
    """Print the answer. If it was sent to a file that did not take it, return why."""
    try:
        show()
        sys.stdout.flush()
    except OSError as error:
        discard_rest(sys.stdout)
        return f"The answer could not be printed. {remedy_for(error)}"
    return ""


def rescue(write: Callable[[Path], None], *names: str) -> str:
    """Write the first of `names` that can be written anywhere, and say where it is."""
    for folder in _new_folders():
        for path in (folder / name for name in names):
            with suppress(Exception):  # the first failure has been explained
                write(path)
                return f"The result is kept in {path}"
        with suppress(OSError):
            folder.rmdir()
    return "Nor could the result be kept anywhere else."


def _new_folders() -> Iterator[Path]:
    """In the user's folder, and then among the temporary files, which may be on another disk."""
    name = f"ems-{datetime.now():%Y-%m-%d-%H%M}-{uuid4().hex[:8]}"
    for home in (lambda: user_folder() / "rescued", tempfile.gettempdir):
        with suppress(OSError):
            # Not by `mkdtemp`, which on Windows tries a denied folder two billion times.
            (folder := Path(home(), name)).mkdir(mode=0o700, parents=True)
            yield folder

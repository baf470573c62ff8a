"""Failures to open a file, as messages with the remedy."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.paths import BARRED_CHARACTERS, is_barred_name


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

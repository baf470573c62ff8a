"""Writing a file so that a failure or a crash leaves the old one whole."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from shutil import copymode
from uuid import uuid4

from ems_core.errors import InputError

_REMEDIES = {
    errno.ENOSPC: "The disk is full. Free some space or save elsewhere.",
    errno.ENOENT: "Its folder does not exist. Create the folder or choose another.",
    errno.EISDIR: "That is a folder. Give a file name.",
    errno.EROFS: "The folder is read-only. Save elsewhere.",
    errno.EACCES: "It is read-only or open in another program. Close it there, or save elsewhere.",
}


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield an empty temporary file beside `path`, which takes its place once the block ends."""
    target = path.resolve()
    temporary = target.with_name(f".{uuid4().hex[:12]}{path.suffix}")
    try:
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.is_file():
            copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, f"{error.strerror or error}. Save elsewhere.")
        raise InputError(f"{path} could not be written. {remedy}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()

"""Writing a file so that a failure or a crash leaves the old one whole."""

import errno
import os
import re
import socket
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from shutil import copymode
from uuid import uuid4

from ems_core.base.errors import InputError
from ems_core.base.paths import BARRED_CHARACTERS, is_barred_name

_FULL = "The disk is full. Free some space or save elsewhere."
_FOLDER = "That is a folder. Give a file name."
_NO_FOLDER = "Its folder does not exist. Create the folder or choose another."
_READ_ONLY_FOLDER = "Its folder is read-only. Save elsewhere."
_READ_ONLY = "It is read-only or open in another program. Close it there, or save elsewhere."
_IN_USE = "It is open in another program, such as Excel. Close it there, or choose another name."
_REMEDIES = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: "Your share of the disk is full. Free some space or save elsewhere.",
    errno.EFBIG: "The disk does not take a file this large. Free some space or save elsewhere.",
    errno.ENOENT: _NO_FOLDER,
    errno.ENOTDIR: _NO_FOLDER,
    errno.EISDIR: _FOLDER,
    errno.ENAMETOOLONG: "The name is too long. Choose a shorter one.",
    errno.EROFS: _READ_ONLY_FOLDER,
    errno.EACCES: _READ_ONLY,
    errno.EPERM: _READ_ONLY,
    errno.EBUSY: _IN_USE,
}
_WINDOWS_DENIED, _WINDOWS_IN_USE = 5, (32, 33)
_PAUSES = (0.05, 0.15, 0.3)  # seconds

# A temporary file's name says which machine and process is writing it.
_MACHINE = f"{zlib.crc32(socket.gethostname().encode(errors='replace')):08x}"
_TEMPORARY = re.compile(r"\.ems-([0-9a-f]{8})-(\d{1,9})-[0-9a-f]{8}(\.[^.]*)?")
_ABANDONED_SECONDS = 3600


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield an empty temporary file beside `path`, which takes its place once the block ends."""
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".ems-{_MACHINE}-{os.getpid()}-{uuid4().hex[:8]}{path.suffix}"
    try:
        _require_free(path, target)
        _remove_leftovers(target.parent)
        try:
            temporary.touch(exist_ok=False)
        except PermissionError:
            raise _refusal(path, _READ_ONLY_FOLDER) from None
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        _require_free(path, target)
        with suppress(OSError):  # there is no old file, or the drive has no modes
            copymode(target, temporary)
        _replace(temporary, target)
    except OSError as error:
        if is_barred_name(path, error):
            raise _refusal(path, f"{BARRED_CHARACTERS} Choose another.") from None
        raise _refusal(path, remedy_for(error)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def remedy_for(error: OSError) -> str:
    if getattr(error, "winerror", None) in _WINDOWS_IN_USE:
        return _IN_USE
    return _REMEDIES.get(error.errno or 0, f"{error.strerror or error}. Save elsewhere.")


def obstacle(target: Path) -> str:
    """Why an existing file should not be replaced, even where the system allows it; or ""."""
    if not target.exists():
        return ""
    if not target.is_file():
        return _FOLDER if target.is_dir() else "It is not an ordinary file. Choose another name."
    # The spreadsheet would go on showing the old file, and later save it over the new one.
    for program, mark in (("Excel", f"~${target.name}"), ("LibreOffice", f".~lock.{target.name}#")):
        with suppress(OSError):  # the mark's name may be too long to exist
            if target.with_name(mark).exists():
                return (
                    f"It is open in {program}. Close it there, or choose another name. If nobody "
                    f'has it open, delete the hidden file "{mark}" beside it.'
                )
    return "" if os.access(target, os.W_OK) else "It is read-only. Choose another name."


def _require_free(path: Path, target: Path) -> None:
    if reason := obstacle(target):
        raise _refusal(path, reason)


def _refusal(path: Path, remedy: str) -> InputError:
    return InputError(f"{path} could not be written. {remedy}")


def _replace(temporary: Path, target: Path) -> None:
    for pause in (*_PAUSES, None):
        try:
            temporary.replace(target)
            break
        except OSError as error:
            # On Windows, virus scanners and indexers hold a file for a moment.
            held = getattr(error, "winerror", None) in (_WINDOWS_DENIED, *_WINDOWS_IN_USE)
            if not held or pause is None:
                raise
            time.sleep(pause)
    with suppress(OSError):  # so that the new name survives a power cut, where that is offered
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _remove_leftovers(folder: Path) -> None:
    """Remove the temporary files of runs that were killed."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if found := _TEMPORARY.fullmatch(entry.name):
                with suppress(OSError):
                    ended = found[1] == _MACHINE and _has_ended(int(found[2]))
                    if ended or time.time() - entry.stat().st_mtime > _ABANDONED_SECONDS:
                        Path(entry).unlink()


def _has_ended(process: int) -> bool:
    if os.name != "posix":  # on Windows, os.kill cannot merely ask
        return False
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False

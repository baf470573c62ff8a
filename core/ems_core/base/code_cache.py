"""Keeps compiled code between runs. No failure here is an error: the code is compiled again.

Machine code is run as it is read, so each file carries a checksum and a damaged one counts as
missing. Where the user's cache is full or denied, the files go among the temporary ones.
"""

import hashlib
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from uuid import uuid4

from ems_core.base import sources

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_EDITIONS_KEPT = 20
_ROOM_BYTES = 4 << 20  # about what the simulator takes


def read(name: str) -> bytes | None:
    """What `write` stored under this name, if it is there and whole."""
    for folder in _folders():
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            checksum, data = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(name, data):
                return data
    return None


def write(name: str, data: bytes) -> bool:
    """Whether any folder took it."""
    for folder in _folders():
        # Not by `tempfile`, which on Windows tries a denied folder two billion times.
        temporary = folder / f"{uuid4().hex[:16]}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(_checksum(name, data) + data)
            temporary.replace(folder / name)
            return True
        except OSError:
            with suppress(OSError):
                temporary.unlink()
    return False


def remove(name: str) -> None:
    for folder in _folders():
        with suppress(OSError):
            (folder / name).unlink()


def has_room() -> bool:
    name = f"{uuid4().hex[:16]}.tmp"
    taken = write(name, bytes(_ROOM_BYTES))
    remove(name)
    return taken


def whole_files(pattern: str) -> list[str]:
    names: set[str] = set()
    for folder in _folders():
        with suppress(OSError):
            names.update(file.name for file in folder.glob(pattern))
    return [name for name in sorted(names) if read(name) is not None]


def remove_old_editions() -> None:
    for folder in _folders():
        with suppress(OSError):
            editions = sorted(folder.parent.iterdir(), key=lambda path: path.stat().st_mtime)
            for old in editions[:-_EDITIONS_KEPT]:
                shutil.rmtree(old, ignore_errors=True)


def _checksum(name: str, data: bytes) -> bytes:
    return hashlib.sha256(name.encode() + data).digest()


def _folders() -> Iterator[Path]:
    """In the order in which they are tried."""
    for find in (_user_folder, _temporary_folder):
        try:
            home = find()
        except (OSError, RuntimeError):  # RuntimeError: the user has no home
            continue
        yield home / "kernels" / edition()


def _user_folder() -> Path:
    for name in ("EMS_CACHE", "LOCALAPPDATA", "XDG_CACHE_HOME"):
        if os.environ.get(name):
            return Path(os.environ[name]).resolve() / "ems-desktop"
    usual = "Library/Caches" if sys.platform == "darwin" else ".cache"
    return Path.home() / usual / "ems-desktop"


def _temporary_folder() -> Path:
    """Code from it will be run, so nobody else may be able to write there."""
    if sys.platform == "win32":  # where each user has a temporary folder
        return Path(os.environ.get("TEMP") or tempfile.gettempdir(), "ems-desktop")
    folder = Path(tempfile.gettempdir(), f"ems-desktop-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o022:
        raise PermissionError(f"{folder} is not this user's alone")
    return folder


@cache
def edition() -> str:
    """A name for all that the machine code depends on, so that any change starts a new folder."""
    from llvmlite import binding

    # A home folder may be shared by computers with different processors.
    processor = f"{binding.get_process_triple()} {binding.get_host_cpu_name()}"
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {processor}".encode())
    if getattr(sys, "frozen", False):  # the executable holds all the modules
        digest.update(Path(sys.executable).read_bytes())
    else:
        digest.update(sources.stamp())
    return digest.hexdigest()[:16]

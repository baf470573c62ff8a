"""Autosaved copies: a folder for each, locked for as long as a window is using it."""

import json
import shutil
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from uuid import uuid4

from PySide6.QtCore import QLockFile

from ems_core.base.errors import InputError
from ems_desktop.common.log import user_folder

_ABOUT = "about.json"
_INDEX = "project.json.gz"  # written last, so a folder without it holds no project


@dataclass(frozen=True)
class About:
    """What a copy is of. It is read at start-up, so it stands apart from the project."""

    name: str = ""
    contents: str = ""  # "2 scenarios and 1 result"
    path: str = ""  # the project's own file, if it has one
    stamp: str = ""  # of that file, as it was opened or last saved


class Copy:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or _home() / uuid4().hex[:12]
        # The system holds this lock for a live process, so its age alone never frees it.
        self._lock = QLockFile(f"{self.folder}.lock")

    def claim(self) -> bool:
        """Take the copy, unless another window has it."""
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def create(self) -> None:
        with suppress(OSError):
            self.folder.parent.mkdir(0o700, parents=True, exist_ok=True)
            if self.claim():
                self.folder.mkdir(exist_ok=True)
                return
        raise InputError(f"{self.folder.parent} is read-only, or its disk is full.")

    def remove(self) -> None:
        """Delete a copy that was claimed."""
        with suppress(OSError):
            (self.folder / _INDEX).unlink()
        shutil.rmtree(self.folder, ignore_errors=True)
        self.release()

    @property
    def written(self) -> datetime | None:
        try:
            return datetime.fromtimestamp((self.folder / _INDEX).stat().st_mtime)
        except FileNotFoundError:
            return None

    @property
    def about(self) -> About:
        try:
            stored = json.loads((self.folder / _ABOUT).read_bytes())
            return About(**{key: str(stored[key]) for key in vars(About())})
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return About()

    def describe(self, about: About) -> None:
        from ems_core.files.atomic import replacing

        with replacing(self.folder / _ABOUT) as temporary:
            temporary.write_text(json.dumps(vars(about)))


@dataclass(frozen=True)
class Orphan:
    """A copy whose window has gone."""

    copy: Copy
    about: About
    written: datetime

    def __str__(self) -> str:
        name = f'"{self.about.name}"' if self.about.name else "A project"
        contents = f" ({self.about.contents})" if self.about.contents else ""
        when = f"{self.written.day} {self.written:%B %Y at %H:%M}"
        return f"{name}{contents} had unsaved changes when EMS Desktop stopped. Autosaved {when}."


def orphans() -> list[Orphan]:
    """Newest first. Whatever cannot be looked at is passed over."""
    found = []
    with suppress(OSError):
        for copy in map(Copy, {entry.with_suffix("") for entry in _home().iterdir()}):
            if copy.claim():
                with suppress(OSError, ValueError, OverflowError):
                    if (written := copy.written) is None:
                        copy.remove()
                    else:
                        found.append(Orphan(copy, copy.about, written))
                copy.release()
    return sorted(found, key=lambda orphan: orphan.written, reverse=True)


def stamp_of(path: Path) -> str:
    """Tells one state of a project file from another, or is "" if there is no file.

    It is made of the zip's own checksums, since times are coarse on shared drives and are
    touched by programs that synchronise folders.
    """
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [(one.filename, one.CRC, one.file_size) for one in archive.infolist()]
    except OSError:  # if it cannot be read, the write will say why
        return ""
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return "not a project"
    return f"{zlib.crc32(repr(entries).encode()):08x}"


def _home() -> Path:
    return user_folder() / "autosave"

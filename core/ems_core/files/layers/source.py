"""A local file, or one member of a local zip."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from ems_core.base.progress import Progress


@dataclass(frozen=True)
class Source:
    path: Path
    member: str = ""

    @property
    def name(self) -> str:
        return PurePosixPath(self.member).name or self.path.name

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        if self.member:
            with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as member:
                yield member
        else:
            with self.path.open("rb") as file:
                yield file

    def start(self, size: int = -1) -> bytes:
        with self.open() as file:
            return file.read(size)

    def beside(self, ending: str) -> "Source | None":
        """The file of the same name with another ending, in any letter case."""
        if not self.member:
            wanted = f"{self.stem}{ending}".casefold()
            paths = (path for path in self.path.parent.iterdir() if path.name.casefold() == wanted)
            return next(map(Source, paths), None)
        wanted = f"{self.member.rpartition('.')[0]}{ending}".casefold()
        with zipfile.ZipFile(self.path) as archive:
            names = archive.namelist()
        return next((Source(self.path, n) for n in names if n.casefold() == wanted), None)

    def with_ending_added(self, ending: str) -> "Source | None":
        return self.beside(PurePosixPath(self.name).suffix + ending)

    def place_at(self, target: Path, progress: Progress) -> None:
        """Make it appear under another name: by a link where that is allowed, else as a copy."""
        if not self.member:
            with suppress(OSError):
                target.symlink_to(self.path.resolve())
            if target.exists():  # some systems report a link that they have not made
                return
        self.copy_to(target, progress)

    def copy_to(self, target: Path, progress: Progress) -> None:
        target.unlink(missing_ok=True)  # it must not be a link to the planner's own file
        with self.open() as file, target.open("wb") as copy:
            while chunk := file.read(1 << 22):
                progress.check()
                copy.write(chunk)

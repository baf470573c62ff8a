"""A copy of a project that is cheap to keep up to date: a folder with a file for each part.

A part is written once, under a new name, and the index last. So an edit costs only its scenario,
and the folder holds a whole project whenever the writer is stopped. Each file is a gzip, for the
sake of its checksum.
"""

import gzip
import re
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

from ems_core.base.progress import Progress
from ems_core.files.atomic import replacing
from ems_core.files.project.file import INDEX, PIECE, explaining_damage, index_bytes, sound_parts
from ems_core.files.project.parts import parts_of
from ems_core.results.project import Project


class ProjectCopy:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        # Each key is held beside its stem, so that no other object can come to have its id.
        self._stems: dict[tuple[str, object], tuple[str, object]] = {}

    def write(self, project: Project, progress: Progress) -> None:
        stems: dict[tuple[str, object], tuple[str, object]] = {}

        def stem(kind: str, key: object) -> str:
            known = kind, key if isinstance(key, str) else id(key)
            stems[known] = self._stems.setdefault(known, (f"{kind}/{uuid4().hex[:12]}", key))
            return stems[known][0]

        index, parts = parts_of(project, stem, progress)
        for name, make in parts.items():
            progress.check()
            if not self._file(name).exists():
                self._put(name, make(), progress)
        self._put(INDEX, index_bytes(index), progress)
        self._stems = stems
        for unused in set(self._folder.glob("*.gz")) - set(map(self._file, [INDEX, *parts])):
            with suppress(OSError):
                unused.unlink()

    def read(self, progress: Progress) -> tuple[Project, list[str]]:
        """The project, and whatever had to be left out as damaged."""

        def part(name: str) -> bytearray:
            data = bytearray()
            with gzip.open(self._file(name)) as file:
                while piece := file.read(PIECE):
                    progress.check()
                    data += piece
            return data

        with explaining_damage("The autosaved copy"):
            return sound_parts(part, "The autosaved copy", progress)

    def _file(self, name: str) -> Path:
        return self._folder / (re.sub(r"[^\w.]", "-", name) + ".gz")

    def _put(self, name: str, data: Any, progress: Progress) -> None:
        level = 1 if name.endswith(".json") else 0  # raw numbers hardly shrink
        with replacing(self._file(name)) as temporary, gzip.open(temporary, "wb", level) as file:
            for start in range(0, len(data), PIECE):
                progress.check()
                file.write(memoryview(data)[start : start + PIECE])

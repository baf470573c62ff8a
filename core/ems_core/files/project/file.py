"""The project file: one zip of JSON and raw numbers.

Format version 3. Older ones are laid out the same, and `upgrade` adds what their results lack:

    project.json       {"format", "version", "current", "scenarios": [...], "results": [...]}
                       and "earlier_scenarios": [...], as out-of-date results used them
    scenarios/N.json   settings, tables, backdrop, notes, and each matrix's ids and entry
    matrices/N.f64     minutes as little-endian doubles, row by row; shared between scenarios
    calls/N.f64        a call list, likewise: column after column
    roads/N/NAME       each array of a road network, little-endian; shared between scenarios
    results/N.json     one result
"""

import json
import lzma
import struct
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.version import VERSION as RELEASE
from ems_core.files.atomic import replacing
from ems_core.files.opening import opening
from ems_core.files.project.parts import ScenarioReader, json_bytes, parts_of
from ems_core.files.project.upgrade.results import upgrade_result
from ems_core.results.project import KeptResult, Project
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.limits import check_limit

T = TypeVar("T")

FORMAT = "ems-desktop project"
VERSION = 3
INDEX = "project.json"
PIECE = 1 << 21  # bytes between looks at Cancel
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, EOFError, OSError),
    *(RuntimeError, LookupError, TypeError, ValueError, AttributeError, ArithmeticError),
)


class _Explained(InputError):
    """A refusal of the whole file, which names it already."""


def save_project(
    project: Project, path: str | PathLike[str], progress: Progress | None = None
) -> None:
    """Write `project` whole. A failure or Cancel leaves any earlier file as it was."""
    progress, path = progress or Progress(), Path(path)
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
    index, makers = parts_of(project, lambda kind, _: f"{kind}/{next(numbers[kind])}", progress)
    parts = {INDEX: index_bytes(index)}
    for name, make in makers.items():
        progress.check()
        parts[name] = make()
    total, done = sum(map(len, parts.values())), 0
    check_limit("unpacked bytes", total, "The project")
    with (
        replacing(path) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name, data in parts.items():
            with archive.open(name, "w", force_zip64=len(data) > 2**30) as entry:
                for start in range(0, len(data), PIECE):
                    progress.check()
                    done += entry.write(memoryview(data)[start : start + PIECE])
                    progress.report(done / total, f"Saving {path.name}")


def index_bytes(index: dict[str, Any]) -> bytes:
    return json_bytes({"format": FORMAT, "version": VERSION, "written_by": RELEASE, **index})


def open_project(path: str | PathLike[str], progress: Progress | None = None) -> Project:
    """Read a project. Raises `InputError` if it is damaged, too large or from a newer release."""
    project, left_out = open_sound_parts(Path(path), progress or Progress())
    if left_out:
        raise InputError(
            f"{Path(path).name} is damaged: {', '.join(left_out)} cannot be read. Open it in the "
            "window, which keeps the rest, and save that under a new name. Or open a backup."
        )
    return project


def open_sound_parts(path: Path, progress: Progress) -> tuple[Project, list[str]]:
    """The project without any damaged results and scenarios, and what those were."""
    with _archive(path, progress) as read:
        return sound_parts(read, path.name, progress)


def open_scenario(path: Path, progress: Progress) -> Scenario:
    """The current scenario. Nothing else is read, so damage elsewhere does not matter."""
    with _archive(path, progress) as read:
        index = _index(read, path.name)
        (entry,) = (item["entry"] for item in index["scenarios"] if item["key"] == index["current"])
        return ScenarioReader(read, path.name, progress).scenario(entry)


@contextmanager
def _archive(path: Path, progress: Progress) -> Iterator[Callable[[str], bytearray]]:
    done = 0

    def read(name: str) -> bytearray:
        nonlocal done
        data = bytearray()
        with archive.open(name) as entry:
            while piece := entry.read(PIECE):
                progress.check()
                data += piece
                done += len(piece)
                progress.report(done / total, f"Opening {path.name}")
        return data

    with (
        opening(path),
        path.open("rb") as file,
        explaining_damage(path.name),
        zipfile.ZipFile(file) as archive,
    ):
        total = sum(entry.file_size for entry in archive.infolist())
        try:
            check_limit("unpacked bytes", total, path.name)
        except InputError as error:
            raise _Explained(error) from None
        yield read


@contextmanager
def explaining_damage(name: str) -> Iterator[None]:
    try:
        yield
    except _Explained as error:
        raise InputError(str(error)) from None
    except _DAMAGE as error:
        raise InputError(_unknown_part(name, error) or _damage(name, error)) from None


def _unknown_part(name: str, error: Exception) -> str:
    if isinstance(error, ValidationError) and error.errors()[0]["type"] == "extra_forbidden":
        unknown = error.errors()[0]["loc"][-1]
        return (
            f"{name} holds something that this version does not know ({unknown}). "
            "It was probably saved by a newer version: update EMS Desktop to open it."
        )
    return ""


def _damage(name: str, error: Exception) -> str:
    reason = str(error)
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        reason = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
    return (
        f"{name} is damaged, or is not an EMS Desktop project ({reason:.120}). "
        "Open a backup, or import the original files again."
    )


def _index(read: Callable[[str], bytearray], name: str) -> Any:
    index = json.loads(read(INDEX))
    if index["format"] != FORMAT:
        raise ValueError("it has another format")
    if index["version"] > VERSION:
        raise _Explained(
            f"{name} was saved by a newer version of EMS Desktop (format "
            f"{index['version']}; this version reads up to {VERSION}). Update to open it."
        )
    keys = [item["key"] for item in index["scenarios"]]
    texts = [*keys, *(item["scenario"] for item in index["results"])]
    if len(set(keys)) < len(keys) or not all(isinstance(text, str) for text in texts):
        raise ValueError("its scenarios cannot be told apart")
    if index["current"] not in keys:
        raise ValueError("its current scenario is missing")
    return index


def sound_parts(
    read: Callable[[str], bytearray], name: str, progress: Progress
) -> tuple[Project, list[str]]:
    """As `open_sound_parts`, from any store. Call it within `explaining_damage`."""
    index, reader = _index(read, name), ScenarioReader(read, name, progress)
    damage: list[tuple[str, Exception]] = []

    def sound(kind: str, make: Callable[[str], T]) -> Iterator[tuple[Any, T]]:
        for number, item in enumerate(index.get(f"{kind}s".replace(" ", "_"), ()), 1):
            try:
                yield item, make(item["entry"])
            except _DAMAGE as error:
                if _unknown_part(name, error):
                    raise
                called = f' ("{item["name"]}")' if "name" in item else ""
                damage.append((f"{kind} {number}{called}", error))

    scenarios = {item["key"]: scenario for item, scenario in sound("scenario", reader.scenario)}
    if not scenarios:
        raise damage[0][1]
    known = [*(one for _, one in sound("earlier scenario", reader.scenario)), *scenarios.values()]
    found = sound("result", partial(_result, read, index["version"]))
    results = [KeptResult.among(item["scenario"], result, known) for item, result in found]
    current = index["current"] if index["current"] in scenarios else next(iter(scenarios))
    return Project(scenarios, current, tuple(results)), [what for what, _ in damage]


def _result(read: Callable[[str], bytearray], version: int, entry: str) -> Result:
    stored = json.loads(read(entry))
    if version < 3:
        upgrade_result(stored)
    return Result.model_validate(stored)

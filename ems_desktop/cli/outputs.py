"""The files named with -o: refused before the run if need be, and written after it."""

import os
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ems_core.base.errors import InputError
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.files.atomic import obstacle
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_desktop.cli.parser import Request
from ems_desktop.reports.export import ENDINGS, export, require_ending

_PROJECT = ".emsplan"


def check(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    for path in outputs:
        require_ending(path, [*ENDINGS, _PROJECT])
        try:
            problem = _problem(path, inputs)
        except OSError as error:
            problem = f"{error.strerror}. Choose another name."
        if problem:
            raise InputError(f"{path} cannot be written. {problem}")


def check_log(request: Request, inputs: Sequence[Path]) -> None:
    if request.log is not None:
        require_ending(request.log, [".csv"])
        check([request.log], inputs)
        if request.log.resolve() in [path.resolve() for path in request.outputs]:
            raise InputError(f"{request.log} is named by both -o and --log. Give each its own.")


def check_set_aside(request: Request, inputs: Sequence[Path]) -> None:
    if (path := request.set_aside) is not None:
        require_ending(path, [".csv"])
        check([path], inputs)
        if path.resolve() in [other.resolve() for other in request.outputs]:
            raise InputError(f"{path} is named by both -o and --set-aside. Give each its own.")


def check_without_scenario(request: Request) -> None:
    projects = [path for path in request.outputs if path.suffix.lower() == _PROJECT]
    if projects or request.settings or request.units is not None:
        raise InputError(
            "--set, --units and -o X.emsplan need a scenario. Name one after the file."
        )


def write_set_aside(result: Result, path: Path, progress: Progress) -> None:
    from ems_desktop.reports.set_aside import export_set_aside

    export_set_aside(result, path, progress)


def write_log(
    scenario: Scenario, result: Result, path: Path, days: float, progress: Progress
) -> None:
    from ems_core.studies.watch import watch
    from ems_desktop.reports.events import export_log

    recording = watch(scenario, result, days=days, progress=progress.part(0, 0.9))
    export_log(recording, path, progress.part(0.9, 1))


def _problem(path: Path, inputs: Sequence[Path]) -> str:
    folder = path.resolve().parent
    if path.is_dir():
        return "It is a folder. Give a file name."
    if not folder.is_dir():
        return f"The folder {path.parent} does not exist. Create it or choose another."
    if any(_same_file(path, source) for source in inputs):
        return "It is one of the input files. Choose another name."
    if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        return "It or its folder is read-only. Save elsewhere."
    return obstacle(path.resolve())


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False


def scenario_files(request: Request) -> list[Path]:
    """The scenario's file, and whatever in its settings could be the name of a file."""
    source = user_path(request.source or "")
    settings: list[Any] = [request.settings]
    if (request.outputs or request.log) and source.suffix.lower() == ".toml":
        with suppress(OSError, ValueError):  # the loader will say what is wrong with it
            settings.append(tomllib.loads(source.read_text("utf-8-sig")))
    names = [name.replace("\\", "/") for name in _texts(settings)]
    return [source, *(source.parent / name for name in names)]


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts(inner)


def write(
    scenario: Scenario | None,
    result: Result,
    path: Path,
    paper: str,
    variants: Sequence[Scenario] = (),
) -> None:
    if path.suffix.lower() == _PROJECT and scenario is not None:
        from ems_core.files.project.file import save_project
        from ems_core.results.project import Project

        save_project(Project.adopting(scenario, result, *variants), path)
    else:
        export(result, path, paper=paper)

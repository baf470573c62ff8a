"""Reading a project on a worker, from its file or its autosaved copy."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from ems_core.base.progress import Progress
from ems_desktop.common import plain
from ems_desktop.window.project.copies import stamp_of

if TYPE_CHECKING:
    from ems_core.results.project import Project

PROJECT = ".emsplan"


def read_source(source: str, progress: Progress) -> tuple["Project", list[str], str]:
    """The project, what was left out of it as damaged, and its file's stamp."""
    from ems_core.files.load import load_scenario
    from ems_core.files.project.file import open_sound_parts
    from ems_core.results.project import Project

    if not source.lower().endswith(PROJECT):
        return _prepared(Project.of(load_scenario(source, progress=progress)), progress), [], ""
    stamp = stamp_of(Path(source))
    project, left_out = open_sound_parts(Path(source), progress)
    return _prepared(project, progress), left_out, stamp


def read_copy(folder: Path, progress: Progress) -> tuple["Project", list[str]]:
    """The project, and what was left out of it as damaged."""
    from ems_core.files.project.copy import ProjectCopy

    project, left_out = ProjectCopy(folder).read(progress)
    return _prepared(project, progress), left_out


def _prepared(project: "Project", progress: Progress) -> "Project":
    for scenario in project.scenarios.values():
        _ = scenario.fingerprint  # slow for a large region, so worked out here and remembered
    progress.check()
    return project


def tell_left_out(window: QWidget, name: str, left_out: Sequence[str]) -> None:
    from ems_core.base.words import listed

    if left_out:
        detail = (
            f"Left out: {listed(left_out)}.\n\nThe rest is open. Save it under a "
            "new name, and run any missing studies again."
        )
        plain.show_error(window, f"{name} is partly damaged.", detail)

"""Saving the open project, and leaving it without ever losing work unasked."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEventLoop, QFileInfo, SignalInstance
from PySide6.QtWidgets import QFileDialog

from ems_core.base.progress import Progress
from ems_desktop.common import plain
from ems_desktop.common.activity import finish_typing
from ems_desktop.common.file_names import file_stem
from ems_desktop.common.jobs import Job
from ems_desktop.window.pages import Pages
from ems_desktop.window.project.copies import stamp_of
from ems_desktop.window.project.reading import PROJECT

if TYPE_CHECKING:
    from ems_core.results.project import Project


def _write(project: "Project", path: Path, progress: Progress) -> str:
    from ems_core.files.project.file import save_project

    save_project(project, path, progress)
    return stamp_of(path)


class Saving:
    def __init__(self, pages: Pages) -> None:
        self._pages, self._window, self._activity = pages, pages.window(), pages.activity
        self._job: Job | None = None
        self.offered: Path | None = None  # the name to offer for a project that has none
        pages.closing.connect(self._forget)

    def _forget(self) -> None:
        self.offered = None

    def save(self, then: Callable[[], None] | None = None, *, ask: bool = False) -> None:
        """Save, asking for a name if there is none. `then` follows only a save that worked."""
        document = self._pages.document
        if document is None:
            return
        if self._job in self._activity.jobs.running:  # two writers could finish in the wrong order
            self._activity.say("Still saving. Try again in a moment.")
            return
        finish_typing()
        path = self._ask_for_path() if ask or document.path is None else self._own(document.path)
        if path is None:
            return
        project = document.project

        def saved(stamp: str) -> None:
            self._pages.stamp = stamp
            document.mark_saved(project, path)
            self._pages.preferences.add_recent(path)
            message = f"Saved {path}."
            if document.has_drafts:
                message += " An edited table is kept only once it is simulated."
            if self._held:
                message += " The settings that wait for a correction are not in it."
            self._activity.say(message)
            if then is not None:
                then()

        work = partial(_write, project, path)
        job = self._activity.run(f"Saving {path.name}", work, saved, "The project was not saved.")
        self._job = job

    def _own(self, path: Path) -> Path | None:
        """The project's own file, unless someone else's changes to it are to be kept."""
        if not self._pages.stamp or stamp_of(path) in ("", self._pages.stamp):
            return path
        question = (
            f"{path.name} was changed by another window or person since you opened it. "
            "Replacing it loses their changes."
        )
        answer = plain.ask(self._window, question, "Save under another name…", "Replace it")
        if answer is None:
            return None
        if answer == "Replace it":
            return path
        return self._ask_for_path(path.with_stem(f"{path.stem} (mine)"))

    def finish(self, or_until: SignalInstance) -> None:
        """Return once a save that is under way has ended."""
        if self._job in self._activity.jobs.running:
            loop = QEventLoop()
            self._job.ended.connect(loop.quit)
            or_until.connect(loop.quit)
            loop.exec()

    @property
    def _held(self) -> str:
        """The mistake that keeps typed settings out of the project, if there is one."""
        workspace = self._pages.workspace
        return workspace.editor.settings.mistake if workspace else ""

    @property
    def unfinished(self) -> bool:
        """Whether leaving now would lose anything."""
        document = self._pages.document
        unsaved = document is not None and (document.modified or document.has_drafts)
        return (
            unsaved or bool(self._held) or any(not job.quiet for job in self._activity.jobs.running)
        )

    def _ask_for_path(self, offered: Path | None = None) -> Path | None:
        document = self._pages.document
        assert document is not None
        fresh = self._pages.preferences.folder / f"{file_stem(document.scenario.name)}{PROJECT}"
        offered = offered or document.path or self.offered or fresh
        name, _ = QFileDialog.getSaveFileName(
            self._window, "Save the project", str(offered), f"Project (*{PROJECT})"
        )
        if not name or name.lower().endswith(PROJECT):
            return Path(name) if name else None
        path = Path(name + PROJECT)  # the dialog has not asked about this name
        if QFileInfo.exists(str(path)) and not plain.ask(
            self._window, f"Replace {path}?", "Replace"
        ):
            return None
        return path

    def leave(self, then: Callable[[], None]) -> None:
        """Call `then` once the planner has agreed to give up whatever is unfinished."""
        finish_typing()
        document = self._pages.document
        if self._job in self._activity.jobs.running:
            self._job.succeeded.connect(lambda _: self.leave(then))
            return
        running = [job.title for job in self._activity.jobs.running if not job.quiet]
        question = f'"{running[0]}" is still running. Stop it?' if running else ""
        if running and not plain.ask(self._window, question, "Stop it"):
            return
        if document is not None and document.has_drafts:
            question = (
                "You edited a compliance table without simulating it, so the edit is not part "
                "of the project. Discard the edit?"
            )
            if not plain.ask(self._window, question, "Discard the edit"):
                return
        question = f"Your last changes to the settings wait for a correction. {self._held}"
        if self._held and not plain.ask(self._window, question, "Discard those changes"):
            return
        if document is None or not document.modified:
            self._stop_jobs(then)
            return
        question = f'Save the changes to "{self._pages.project_name}"?'
        answer = plain.ask(self._window, question, "Save", "Don't save")
        if answer == "Save":
            self._stop_jobs(partial(self.save, partial(self._leave_if_saved, then)))
        elif answer is not None:
            self._stop_jobs(then)

    def _stop_jobs(self, then: Callable[[], None]) -> None:
        self._activity.jobs.abandon(quiet_too=False)
        then()

    def _leave_if_saved(self, then: Callable[[], None]) -> None:
        document = self._pages.document
        if document is not None and document.modified:  # edited while it was being written
            self.leave(then)
        else:
            then()

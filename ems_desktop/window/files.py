"""Opening, importing and saving projects, without ever losing work unasked."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEventLoop, QFileInfo
from PySide6.QtWidgets import QFileDialog

from ems_core.base.progress import Progress
from ems_desktop.common import plain
from ems_desktop.common.activity import finish_typing
from ems_desktop.common.file_names import file_stem
from ems_desktop.common.jobs import Job
from ems_desktop.window.copies import stamp_of
from ems_desktop.window.recovery import prepared

if TYPE_CHECKING:
    from ems_core.results.project import Project
    from ems_core.scenario import Scenario
    from ems_desktop.window.main import MainWindow
    from ems_desktop.window.table_choice import Tables

PROJECT = ".emsplan"
_OPENS = (PROJECT, ".toml")


def _read(source: str, progress: Progress) -> tuple["Project", list[str], str]:
    """The project, what was left out of it as damaged, and its file's stamp."""
    from ems_core.files.load import load_scenario
    from ems_core.files.project.file import open_sound_parts
    from ems_core.results.project import Project

    if not source.lower().endswith(PROJECT):
        return prepared(Project.of(load_scenario(source, progress=progress)), progress), [], ""
    stamp = stamp_of(Path(source))
    project, left_out = open_sound_parts(Path(source), progress)
    return prepared(project, progress), left_out, stamp


def _write(project: "Project", path: Path, progress: Progress) -> str:
    from ems_core.files.project.file import save_project

    save_project(project, path, progress)
    return stamp_of(path)


class ProjectFiles:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self._saving: Job | None = None
        self.stamp = ""  # of the project's file, as it was opened or last saved
        self._offered: Path | None = None  # the name to offer for a project that has none

    def forget(self) -> None:
        self.stamp, self._offered = "", None

    def choose_and_open(self) -> None:
        kinds = "Projects and settings (*.emsplan *.toml);;All files (*)"
        folder = str(self._window.preferences.folder)
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", folder, kinds)
        if name:
            self.take([name])

    def take(self, sources: Sequence[str]) -> None:
        """Open a project, settings file or example, score a compliance table, or import data."""
        whole = [s for s in sources if s.lower().endswith(_OPENS) or s.startswith("example:")]
        if whole:
            self.open(whole[0])
        elif len(sources) == 1:
            self._window.preload.then(partial(self._score_or_import, Path(sources[0])))
        else:
            self._import_data([Path(source) for source in sources])

    def _score_or_import(self, path: Path) -> None:
        window = self._window
        scenario = window.document.scenario if window.document else None

        def read(progress: Progress) -> "Tables":
            from ems_desktop.window.dropped import tables_in

            return tables_in(path, scenario, progress)

        def use(tables: "Tables") -> None:
            if tables and window.workspace is not None:
                window.workspace.score(path.name, tables)
            else:
                self._import_data([path])

        window.activity.run(f"Reading {path.name}", read, use, "The table could not be scored.")

    def _import_data(self, files: Sequence[Path]) -> None:
        if self._window.document is not None:
            self.import_into_scenario(files)
        else:
            self.import_project(files)

    def open(self, source: str) -> None:
        if self._window.pages.isEnabled():  # else one is being opened already
            self._window.preload.then(partial(self.leave, partial(self._open, source)))

    def _open(self, source: str) -> None:
        window = self._window
        path = None if source.startswith("example:") else Path(source).absolute()

        is_project = source.lower().endswith(PROJECT)
        if path is not None and is_project and window.recovery.steps_in_for(path):
            return

        def show(opened: tuple["Project", list[str], str]) -> None:
            project, left_out, stamp = opened
            if path is not None:
                window.preferences.add_recent(path)
            # What is left of a damaged file must not be saved over it by habit.
            own = path if is_project and not left_out else None
            window.show_project(project, own, unsaved=bool(left_out))
            self.stamp = stamp
            if path is not None and left_out:
                self._offered = path.with_stem(f"{path.stem} (rescued)")
                self.tell_left_out(path.name, left_out)

        name = path.name if path else "the example"
        self.load(f"Opening {name}", partial(_read, source), show, f"Could not open {name}.")

    def load(
        self, title: str, work: Callable[[Progress], Any], show: Callable[[Any], None], failure: str
    ) -> Job:
        """Run a job that ends by showing another project."""
        job = self._window.activity.run(title, work, show, failure)
        self._window.pages.setEnabled(False)  # an edit made now would be lost
        job.ended.connect(self._window.resume)
        return job

    def tell_left_out(self, name: str, left_out: Sequence[str]) -> None:
        from ems_core.base.words import listed

        if left_out:
            detail = (
                f"Left out: {listed(left_out)}.\n\nThe rest is open. Save it under a "
                "new name, and run any missing studies again."
            )
            plain.show_error(self._window, f"{name} is partly damaged.", detail)

    def generate_network(self) -> None:
        self._window.preload.then(self._ask_for_network)

    def _ask_for_network(self) -> None:
        from ems_desktop.window.random_network import RandomNetworkDialog

        dialog = RandomNetworkDialog(self._window)
        dialog.source_chosen.connect(self.open)
        dialog.open()

    def import_project(self, files: Sequence[Path] = ()) -> None:
        def show(scenario: "Scenario") -> None:
            from ems_core.results.project import Project

            self._window.show_project(Project.of(scenario), None, unsaved=True)

        self._window.preload.then(partial(self.leave, partial(self._import, files, None, show)))

    def import_into_scenario(self, files: Sequence[Path] = ()) -> None:
        if (document := self._window.document) is not None:
            finish_typing()
            self._import(files, document.scenario, partial(document.edit, text="Import files"))

    def _import(
        self, files: Sequence[Path], base: "Scenario | None", then: Callable[["Scenario"], None]
    ) -> None:
        from ems_desktop.wizard import ImportWizard

        wizard = ImportWizard(self._window.jobs, self._window, files=files, base=base)

        def finish(accepted: int) -> None:
            if accepted and wizard.scenario is not None:
                then(wizard.scenario)
            wizard.deleteLater()

        wizard.finished.connect(finish)
        wizard.open()

    def close_project(self) -> None:
        self.leave(self._window.show_start)

    def save(self, then: Callable[[], None] | None = None, *, ask: bool = False) -> None:
        """Save, asking for a name if there is none. `then` follows only a save that worked."""
        window, document = self._window, self._window.document
        if document is None:
            return
        if self._saving in window.jobs.running:  # two writers could finish in the wrong order
            window.activity.say("Still saving. Try again in a moment.")
            return
        finish_typing()
        path = self._ask_for_path() if ask or document.path is None else self._own(document.path)
        if path is None:
            return
        project = document.project

        def saved(stamp: str) -> None:
            self.stamp = stamp
            document.mark_saved(project, path)
            window.preferences.add_recent(path)
            message = f"Saved {path}."
            if document.has_drafts:
                message += " An edited table is kept only once it is simulated."
            if self._held:
                message += " The settings that wait for a correction are not in it."
            window.activity.say(message)
            if then is not None:
                then()

        work = partial(_write, project, path)
        job = window.activity.run(f"Saving {path.name}", work, saved, "The project was not saved.")
        self._saving = job

    def _own(self, path: Path) -> Path | None:
        """The project's own file, unless someone else's changes to it are to be kept."""
        if not self.stamp or stamp_of(path) in ("", self.stamp):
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

    def finish_saving(self) -> None:
        """Return once a save that is under way has ended."""
        if self._saving in self._window.jobs.running:
            loop = QEventLoop()
            self._saving.ended.connect(loop.quit)
            self._window.closed.connect(loop.quit)
            loop.exec()

    @property
    def _held(self) -> str:
        """The mistake that keeps typed settings out of the project, if there is one."""
        workspace = self._window.workspace
        return workspace.editor.settings.mistake if workspace else ""

    @property
    def unfinished(self) -> bool:
        """Whether leaving now would lose anything."""
        document = self._window.document
        unsaved = document is not None and (document.modified or document.has_drafts)
        return (
            unsaved or bool(self._held) or any(not job.quiet for job in self._window.jobs.running)
        )

    def _ask_for_path(self, offered: Path | None = None) -> Path | None:
        window, document = self._window, self._window.document
        assert document is not None
        fresh = window.preferences.folder / f"{file_stem(document.scenario.name)}{PROJECT}"
        offered = offered or document.path or self._offered or fresh
        name, _ = QFileDialog.getSaveFileName(
            window, "Save the project", str(offered), f"Project (*{PROJECT})"
        )
        if not name or name.lower().endswith(PROJECT):
            return Path(name) if name else None
        path = Path(name + PROJECT)  # the dialog has not asked about this name
        if QFileInfo.exists(str(path)) and not plain.ask(window, f"Replace {path}?", "Replace"):
            return None
        return path

    def leave(self, then: Callable[[], None]) -> None:
        """Call `then` once the planner has agreed to give up whatever is unfinished."""
        finish_typing()
        window, document = self._window, self._window.document
        if self._saving in window.jobs.running:
            self._saving.succeeded.connect(lambda _: self.leave(then))
            return
        running = [job.title for job in window.jobs.running if not job.quiet]
        question = f'"{running[0]}" is still running. Stop it?' if running else ""
        if running and not plain.ask(window, question, "Stop it"):
            return
        if document is not None and document.has_drafts:
            question = (
                "You edited a compliance table without simulating it, so the edit is not part "
                "of the project. Discard the edit?"
            )
            if not plain.ask(window, question, "Discard the edit"):
                return
        question = f"Your last changes to the settings wait for a correction. {self._held}"
        if self._held and not plain.ask(window, question, "Discard those changes"):
            return
        if document is None or not document.modified:
            self._stop_jobs(then)
            return
        question = f'Save the changes to "{window.project_name}"?'
        answer = plain.ask(window, question, "Save", "Don't save")
        if answer == "Save":
            self._stop_jobs(partial(self.save, partial(self._leave_if_saved, then)))
        elif answer is not None:
            self._stop_jobs(then)

    def _stop_jobs(self, then: Callable[[], None]) -> None:
        self._window.jobs.abandon(quiet_too=False)
        then()

    def _leave_if_saved(self, then: Callable[[], None]) -> None:
        document = self._window.document
        if document is not None and document.modified:  # edited while it was being written
            self.leave(then)
        else:
            then()

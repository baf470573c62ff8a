"""Opening a project, and taking in the files that the planner chooses or drops."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog

from ems_core.base.progress import Progress
from ems_desktop.common.activity import finish_typing
from ems_desktop.window.pages import Pages
from ems_desktop.window.preload import Preload
from ems_desktop.window.project.reading import PROJECT, read_source, tell_left_out
from ems_desktop.window.project.recovery import Recovery
from ems_desktop.window.project.saving import Saving

if TYPE_CHECKING:
    from ems_core.results.project import Project
    from ems_core.scenario import Scenario
    from ems_desktop.window.studies.table_choice import Tables

_OPENS = (PROJECT, ".toml")


class ProjectFiles:
    def __init__(self, pages: Pages, preload: Preload, saving: Saving, recovery: Recovery) -> None:
        self._pages, self._window = pages, pages.window()
        self._preload, self._saving, self._recovery = preload, saving, recovery

    def choose_and_open(self) -> None:
        kinds = "Projects and settings (*.emsplan *.toml);;All files (*)"
        folder = str(self._pages.preferences.folder)
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", folder, kinds)
        if name:
            self.take([name])

    def take(self, sources: Sequence[str]) -> None:
        """Open a project, settings file or example, score a compliance table, or import data."""
        whole = [s for s in sources if s.lower().endswith(_OPENS) or s.startswith("example:")]
        if whole:
            self.open(whole[0])
        elif len(sources) == 1:
            self._preload.then(partial(self._score_or_import, Path(sources[0])))
        else:
            self._import_data([Path(source) for source in sources])

    def _score_or_import(self, path: Path) -> None:
        pages = self._pages
        scenario = pages.document.scenario if pages.document else None

        def read(progress: Progress) -> "Tables":
            from ems_desktop.window.project.dropped import tables_in

            return tables_in(path, scenario, progress)

        def use(tables: "Tables") -> None:
            if tables and pages.workspace is not None:
                pages.workspace.score(path.name, tables)
            else:
                self._import_data([path])

        pages.activity.run(f"Reading {path.name}", read, use, "The table could not be scored.")

    def _import_data(self, files: Sequence[Path]) -> None:
        if self._pages.document is not None:
            self.import_into_scenario(files)
        else:
            self.import_project(files)

    def open(self, source: str) -> None:
        if self._pages.isEnabled():  # else one is being opened already
            self._preload.then(partial(self._saving.leave, partial(self._open, source)))

    def _open(self, source: str) -> None:
        pages = self._pages
        path = None if source.startswith("example:") else Path(source).absolute()

        is_project = source.lower().endswith(PROJECT)
        if path is not None and is_project and self._recovery.steps_in_for(path):
            return

        def show(opened: tuple["Project", list[str], str]) -> None:
            project, left_out, stamp = opened
            if path is not None:
                pages.preferences.add_recent(path)
            # What is left of a damaged file must not be saved over it by habit.
            own = path if is_project and not left_out else None
            pages.show_project(project, own, unsaved=bool(left_out), stamp=stamp)
            if path is not None and left_out:
                self._saving.offered = path.with_stem(f"{path.stem} (rescued)")
                tell_left_out(self._window, path.name, left_out)

        name = path.name if path else "the example"
        pages.load(f"Opening {name}", partial(read_source, source), show, f"Could not open {name}.")

    def generate_network(self) -> None:
        self._preload.then(self._ask_for_network)

    def _ask_for_network(self) -> None:
        from ems_desktop.window.random_network import RandomNetworkDialog

        dialog = RandomNetworkDialog(self._window)
        dialog.source_chosen.connect(self.open)
        dialog.open()

    def import_project(self, files: Sequence[Path] = ()) -> None:
        def show(scenario: "Scenario") -> None:
            from ems_core.results.project import Project

            self._pages.show_project(Project.of(scenario), None, unsaved=True)

        self._preload.then(partial(self._saving.leave, partial(self._import, files, None, show)))

    def import_into_scenario(self, files: Sequence[Path] = ()) -> None:
        if (document := self._pages.document) is not None:
            finish_typing()
            self._import(files, document.scenario, partial(document.edit, text="Import files"))

    def _import(
        self, files: Sequence[Path], base: "Scenario | None", then: Callable[["Scenario"], None]
    ) -> None:
        from ems_desktop.wizard import ImportWizard

        wizard = ImportWizard(self._pages.activity.jobs, self._window, files=files, base=base)

        def finish(accepted: int) -> None:
            if accepted and wizard.scenario is not None:
                then(wizard.scenario)
            wizard.deleteLater()

        wizard.finished.connect(finish)
        wizard.open()

    def close_project(self) -> None:
        self._saving.leave(self._pages.show_start)

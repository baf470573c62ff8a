"""Keeps a copy of unsaved work in the user's own folder, never in the project's file."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_desktop.common import plain
from ems_desktop.common.jobs import Jobs
from ems_desktop.window.pages import Pages
from ems_desktop.window.project.copies import About, Copy

if TYPE_CHECKING:
    from ems_core.files.project.copy import ProjectCopy

DELAY_MS = 2000  # from the first change, so that steady editing cannot put it off
RETRY_MS = 60_000


class Autosave(QObject):
    def __init__(self, pages: Pages) -> None:
        super().__init__(pages)
        self._pages = pages
        self.jobs = Jobs(self)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._write)
        self._copy: Copy | None = None
        self._writer: ProjectCopy | None = None
        self._warned = False
        self.warning = plain.label("Autosave is not working", bold=True)
        self.warning.setWordWrap(False)
        pages.activity.addPermanentWidget(self.warning)
        self.warning.hide()
        pages.replaced.connect(self._follow)
        pages.modified_changed.connect(self._follow)
        pages.closing.connect(self.discard)

    def adopt(self, copy: Copy) -> None:
        """Carry on in a recovered copy, so that the work is never without one."""
        self._copy = copy

    def _follow(self) -> None:
        document = self._pages.document
        if document is None or not document.modified:
            self.discard()
        elif not self._timer.isActive() or self._timer.remainingTime() > DELAY_MS:
            self._timer.start(DELAY_MS)

    def discard(self) -> None:
        """The work was saved, or given up on purpose."""
        self.stop()
        self.warning.hide()
        if self._copy is not None:
            self._copy.remove()
        self._copy = self._writer = None

    def stop(self) -> None:
        self._timer.stop()
        self.jobs.shut_down()

    def write_now(self) -> None:
        """Bring the copy up to date and wait for it, as the process may be about to end."""
        self.stop()
        self._write()
        self.jobs.wait()

    def _write(self) -> None:
        from ems_core.base.words import counted
        from ems_core.files.project.copy import ProjectCopy

        document = self._pages.document
        if document is None or not document.modified:
            return
        if self.jobs.running:
            self._timer.start(DELAY_MS)
            return
        copy = self._copy = self._copy or Copy()
        writer = self._writer = self._writer or ProjectCopy(copy.folder)
        try:
            copy.create()
        except InputError as error:
            self._fail(str(error))
            return
        project, path = document.project, str(document.path or "")
        counts = (
            counted(len(project.scenarios), "scenario"),
            counted(len(project.results), "result"),
        )
        name = Path(path).name or self._pages.project_name
        about = About(name, " and ".join(counts), path, self._pages.stamp)

        def write(progress: Progress) -> None:
            writer.write(project, progress)
            copy.describe(about)

        job = self.jobs.start("Autosave", write, quiet=True)
        job.succeeded.connect(self.warning.hide)
        job.failed.connect(self._fail)

    def _fail(self, reason: str) -> None:
        if not self._timer.isActive():
            self._timer.start(RETRY_MS)
        self.warning.setToolTip(plain.tooltip(reason))
        self.warning.show()
        if not self._warned:
            self._warned = True
            headline = "Autosave is not working, so save your work yourself."
            plain.show_error(self._pages.window(), headline, f"{reason}\n\nIt keeps trying.")

"""Makes a change to the document, at once or in a worker, and says why when it cannot."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.scenario import Scenario
from ems_desktop.common.document import Document
from ems_desktop.common.edits import record
from ems_desktop.common.jobs import Jobs

Change = Callable[[Scenario, Progress], tuple[Scenario, str]]  # also returns a remark


class Changer(QObject):
    refused = Signal(str)

    def __init__(self, document: Document, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self.jobs = document, jobs

    def apply(self, action: str, change: Change, *, slow: bool = False) -> bool:
        """Whether the change was made, or for a `slow` one, started."""
        before = self._document.scenario

        def work(progress: Progress) -> tuple[str, Scenario, Scenario, str]:
            with before.words.speaking():
                return action, before, *change(before, progress)

        if slow:
            job = self.jobs.start(action, work)
            job.succeeded.connect(self.finish)
            job.failed.connect(self.refused)
            return True
        try:
            self.finish(work(Progress()))
        except InputError as error:
            self.refused.emit(str(error))
            return False
        return True

    def finish(self, outcome: tuple[str, Scenario, Scenario, str]) -> None:
        """Record `(action, before, after, remark)`, unless that would overwrite a newer edit."""
        action, before, after, remark = outcome
        if self._document.scenario is not before:
            self.refused.emit(f"{action} was not applied, as the scenario changed. Try again.")
        elif after is not before:
            record(self._document, after, action, remark)

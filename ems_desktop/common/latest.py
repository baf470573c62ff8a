"""Background work of which only the newest request matters."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Signal

from ems_core.base.progress import Progress
from ems_desktop.common.jobs import Job, Jobs


class Latest(QObject):
    """Runs one job at a time. Of the requests made meanwhile, only the last is run next."""

    done = Signal(object)
    failed = Signal(str)

    def __init__(self, jobs: Jobs, title: str, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs, self._title = jobs, title
        self._job: Job | None = None
        self._next: Callable[[Progress], Any] | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    @property
    def superseded(self) -> bool:
        """Whether a newer request is waiting."""
        return self._next is not None

    def request(self, work: Callable[[Progress], Any]) -> None:
        self._next = work
        if self._job is None:
            self._start_next()

    def _start_next(self) -> None:
        work, self._next, self._job = self._next, None, None
        if work is not None:
            self._job = self._jobs.start(self._title, work, quiet=True)
            self._job.succeeded.connect(self.done)
            self._job.failed.connect(self.failed)
            self._job.ended.connect(self._start_next)

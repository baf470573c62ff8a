"""Runs long work on worker threads, with progress and Cancel."""

import logging
from collections.abc import Callable
from threading import Thread
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from ems_core.errors import Cancelled, InputError
from ems_core.progress import Progress

_POLL_MS = 30
_log = logging.getLogger(__name__)


class Job(QObject):
    """One piece of work. Exactly one of `succeeded`, `failed` and `cancelled` precedes `ended`.

    The worker touches no Qt object: it leaves plain values that the GUI thread collects.
    """

    progressed = Signal(float, str)
    succeeded = Signal(object)
    failed = Signal(str)
    cancelled = Signal()
    ended = Signal()

    def __init__(self, title: str, work: Callable[[Progress], Any], quiet: bool) -> None:
        super().__init__()
        self.title = title
        self.quiet = quiet  # background upkeep, not shown with a progress bar
        self._work = _Work(work)
        self._shown = self._work.state

    def cancel(self) -> None:
        self._work.progress.cancel()

    def _show_progress(self) -> None:
        if self._work.state != self._shown:
            self._shown = self._work.state
            self.progressed.emit(*self._shown)

    def _deliver(self) -> None:
        error = self._work.error
        if error is None:
            self.succeeded.emit(self._work.value)
        elif isinstance(error, Cancelled):
            self.cancelled.emit()
        elif isinstance(error, InputError):
            self.failed.emit(str(error))
        else:
            _log.error("%s failed", self.title, exc_info=error)
            self.failed.emit(f"{self.title} failed unexpectedly: {error!r}")
        self.ended.emit()


class _Work(Thread):
    def __init__(self, work: Callable[[Progress], Any]) -> None:
        super().__init__(name="ems-job")
        self._function = work
        self.state = (0.0, "")
        self.progress = Progress(lambda share, text: setattr(self, "state", (share, text)))
        self.value: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.value = self._function(self.progress)
        except Exception as error:
            self.error = error


class Jobs(QObject):
    """Starts jobs and delivers their signals on the GUI thread."""

    started = Signal(object)  # the Job

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: list[Job] = []
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    def start(self, title: str, work: Callable[[Progress], Any], *, quiet: bool = False) -> Job:
        """Run `work(progress)`. No signal fires before control returns to the event loop."""
        job = Job(title, work, quiet)
        self.running.append(job)
        job._work.start()
        self._timer.start()
        self.started.emit(job)
        return job

    def shut_down(self) -> None:
        """Cancel every job and wait for it, delivering nothing."""
        self._timer.stop()
        for job in self.running:
            job.cancel()
        while self.running:
            self.running.pop()._work.join()

    def _poll(self) -> None:
        for job in list(self.running):
            # A slot may open a dialog, whose event loop polls again before this call ends.
            if job not in self.running:
                continue
            job._show_progress()
            if not job._work.is_alive():
                self.running.remove(job)
                job._deliver()
        if not self.running:
            self._timer.stop()

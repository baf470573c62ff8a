"""Runs long work on worker threads, with progress and Cancel."""

import gc
import logging
import traceback
from collections.abc import Callable
from threading import Thread
from typing import Any, ClassVar

from PySide6.QtCore import QObject, QTimer, Signal

from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_desktop.common.log import where_to_look

_POLL_MS = 30
_SMALL_COLLECTIONS_TO_A_FULL_ONE = 100
_log = logging.getLogger(__name__)


class Job(QObject):
    """One piece of work. Exactly one of `succeeded`, `failed` and `cancelled` precedes `ended`.

    The worker touches no Qt object: it leaves plain values that the GUI thread collects.
    """

    progressed = Signal(float, str)
    offered = Signal(object)  # something to look at meanwhile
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
        self._interim: object = None

    def cancel(self) -> None:
        self._work.progress.cancel()

    def _show_progress(self) -> None:
        if self._work.state != self._shown:
            self._shown = self._work.state
            self.progressed.emit(*self._shown)
        if (interim := self._work.progress.interim) is not self._interim:
            self._interim = interim
            self.offered.emit(interim)

    def _deliver(self) -> None:
        error = self._work.error
        if error is None:
            self.succeeded.emit(self._work.value)
        elif isinstance(error, Cancelled):
            self.cancelled.emit()
        elif isinstance(error, InputError):
            if not self.quiet:
                _log.warning("%s: %s", self.title, error)
            self.failed.emit(str(error))
        else:
            _log.error("%s failed", self.title, exc_info=error)
            self.failed.emit(f"{self.title} {_explained(error)}\n\n{where_to_look()}")
        self.ended.emit()


def _explained(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "ran out of memory. Close other programs, or use fewer calls, zones or units."
    return f"failed unexpectedly. {type(error).__name__}: {error}"


class _Work(Thread):
    # Python collects garbage on whichever thread happens to allocate, and a widget destroyed on
    # a worker crashes Qt. So while any work is unfinished, only the GUI thread's poll collects.
    unfinished: ClassVar[set["_Work"]] = set()

    def __init__(self, work: Callable[[Progress], Any]) -> None:
        super().__init__(name="ems-job")
        self._function = work
        self.state = (0.0, "")
        self.progress = Progress(lambda share, text: setattr(self, "state", (share, text)))
        self.value: Any = None
        self.error: BaseException | None = None

    def run(self) -> None:
        try:
            self.value = self._function(self.progress)
        except BaseException as error:  # a library's sys.exit() is no success either
            traceback.clear_frames(error.__traceback__)  # frees what the work had allocated
            self.error = error

    def start(self) -> None:
        try:
            super().start()
        except RuntimeError as error:  # the system has no room for another thread
            self.error = error

    def finish(self) -> None:
        if self.is_alive():
            self.join()
        self.unfinished.discard(self)
        if not self.unfinished:
            gc.enable()


def _collect_garbage() -> None:
    young, middle, old = gc.get_count()
    if young > gc.get_threshold()[0]:
        gc.collect(2 if old > _SMALL_COLLECTIONS_TO_A_FULL_ONE else 1 if middle > 10 else 0)


class Jobs(QObject):
    """Starts jobs and delivers their signals on the GUI thread."""

    started = Signal(object)  # the Job

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: list[Job] = []
        self._abandoned: list[_Work] = []
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    def start(self, title: str, work: Callable[[Progress], Any], *, quiet: bool = False) -> Job:
        """Run `work(progress)`. No signal fires before control returns to the event loop."""
        job = Job(title, work, quiet)
        self.running.append(job)
        _Work.unfinished.add(job._work)
        gc.disable()
        job._work.start()
        self._timer.start()
        self.started.emit(job)
        return job

    def abandon(self, *, quiet_too: bool = True) -> None:
        """Cancel every job without waiting. Each ends at once as cancelled, with no answer."""
        while job := next((j for j in self.running if quiet_too or not j.quiet), None):
            self.running.remove(job)
            job.cancel()
            self._abandoned.append(job._work)
            job.cancelled.emit()
            job.ended.emit()

    def wait(self) -> None:
        """Block until every running job has ended, and deliver its signals."""
        for job in self.running:
            if job._work.is_alive():
                job._work.join()
        self._poll()

    def shut_down(self) -> None:
        """Cancel every job and wait for it, delivering nothing."""
        self._timer.stop()
        for job in self.running:
            job.cancel()
        while self.running:
            self.running.pop()._work.finish()
        while self._abandoned:
            self._abandoned.pop().finish()

    def _poll(self) -> None:
        _collect_garbage()
        for work in [work for work in self._abandoned if not work.is_alive()]:
            self._abandoned.remove(work)
            work.finish()
        for job in list(self.running):
            # A slot may open a dialog, whose event loop polls again before this call ends.
            if job not in self.running:
                continue
            job._show_progress()
            if not job._work.is_alive():
                self.running.remove(job)
                job._work.finish()
                job._deliver()
        if not self.running and not self._abandoned:
            self._timer.stop()

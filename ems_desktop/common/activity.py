"""Running jobs in the status bar, each with its progress and Cancel."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QStatusBar,
    QWidget,
)

from ems_core.base.progress import Progress
from ems_desktop.common import plain
from ems_desktop.common.jobs import Job, Jobs

_MESSAGE_MS = 12_000


class JobRow(QWidget):
    focus_freed = Signal()

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        self.label = plain.label(f"{job.title}…")
        self.label.setWordWrap(False)
        self.label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar = QProgressBar(maximum=0)
        self.bar.setMaximumWidth(200)
        self.bar.setAccessibleName(job.title)
        self.cancel = QPushButton("Cancel")
        self.cancel.setToolTip("Stop. A study keeps its best answer so far, if it has one.")
        self.cancel.clicked.connect(self._cancel)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.label, 2)
        layout.addWidget(self.bar, 1)
        layout.addWidget(self.cancel)
        job.progressed.connect(self._show)
        job.ended.connect(self._free_focus)
        job.ended.connect(self.hide)
        job.ended.connect(self.deleteLater)

    def _show(self, share: float, text: str) -> None:
        if self.cancel.isEnabled():
            self.label.setText(text or f"{self._job.title}…")
            self.bar.setMaximum(1000 if share else 0)
            self.bar.setValue(round(1000 * share))

    def _free_focus(self) -> None:
        """Qt would pass it on to the next job's Cancel, or to nothing."""
        if self.cancel.hasFocus():
            self.focus_freed.emit()

    def _cancel(self) -> None:
        self._free_focus()
        self._job.cancel()
        self.cancel.setEnabled(False)
        self.label.setText("Stopping…")


class Activity(QStatusBar):
    """Starts the window's work, and says how it is going and how it ended."""

    focus_freed = Signal()

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.jobs = jobs
        self.upkeep = plain.label(muted=True)
        self.upkeep.setWordWrap(False)
        self.upkeep.hide()
        self.addWidget(self.upkeep)
        self.setMinimumHeight(QPushButton("Cancel").sizeHint().height() + 6)  # so nothing jumps
        jobs.started.connect(self._add)

    def say(self, text: str) -> None:
        self.showMessage(text, _MESSAGE_MS)

    def run(
        self, title: str, work: Callable[[Progress], Any], then: Callable[[Any], None], failure: str
    ) -> Job:
        """Do `work` on a worker and pass its answer to `then`. `failure` heads an error."""
        job = self.jobs.start(title, work)

        def explain(message: str) -> None:
            plain.show_error(self.window(), failure, message)

        job.succeeded.connect(then)
        job.failed.connect(explain)
        job.cancelled.connect(lambda: self.say("Cancelled."))
        return job

    def cancel_shown(self) -> None:
        """Cancel every job that has a row here."""
        for job in self.jobs.running:
            if not job.quiet:
                job.cancel()

    def _add(self, job: Job) -> None:
        if not job.quiet:
            self.clearMessage()
            self.addPermanentWidget(row := JobRow(job), 1)
            row.focus_freed.connect(self.focus_freed)


def finish_typing() -> None:
    """Commit a half-typed value, which a shortcut or a menu would otherwise pass over."""
    if (widget := QApplication.focusWidget()) is not None:
        widget.clearFocus()
        widget.setFocus()

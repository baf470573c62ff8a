"""Work that a page waits for, shown with a progress bar and a way to stop it."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QPushButton, QWidget

from ems_core.base.progress import Progress
from ems_core.base.vocabulary import EMERGENCY_WORDS, Vocabulary
from ems_desktop.common.jobs import Job, Jobs


class Task(QWidget):
    """Runs one job at a time. Starting another discards the one before."""

    succeeded = Signal(object)
    failed = Signal(str)

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self._job: Job | None = None
        self._text = QLabel()
        self._bar = QProgressBar(maximum=100, textVisible=False)
        self.stop_button = QPushButton("Stop", autoDefault=False)
        self.stop_button.clicked.connect(self._stopped)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._text)
        layout.addWidget(self._bar, 1)
        layout.addWidget(self.stop_button)
        self.hide()

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self, title: str, work: Callable[[Progress], Any], words: Vocabulary = EMERGENCY_WORDS
    ) -> None:
        """The questions and refusals that `work` gives are in these `words`."""

        def speaking(progress: Progress) -> Any:
            with words.speaking():
                return work(progress)

        self.discard()
        self._job = job = self._jobs.start(title, speaking, quiet=True)
        job.progressed.connect(self._progressed)
        job.succeeded.connect(self._succeeded)
        job.failed.connect(self._failed)
        self._text.setText(f"{title}…")
        self._bar.setValue(0)
        self.show()

    def discard(self) -> None:
        if (job := self._job) is not None:
            job.cancel()
            job.blockSignals(True)
        self._end()

    def _end(self) -> None:
        self._job = None
        self.hide()

    def _progressed(self, share: float, _text: str) -> None:
        self._bar.setValue(round(100 * share))

    def _succeeded(self, value: object) -> None:
        self._end()
        self.succeeded.emit(value)

    def _failed(self, message: str) -> None:
        self._end()
        self.failed.emit(message)

    def _stopped(self) -> None:
        self.discard()
        self.failed.emit("Reading was stopped. Nothing has changed.")

"""The list of a scenario's problems, kept up to date by a worker."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QVBoxLayout, QWidget

from ems_core.base.words import counted
from ems_core.checks import Problem, find_problems
from ems_core.scenario import Scenario
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Job, Jobs
from ems_desktop.common.plain import label, tooltip

_ICONS = {
    "error": QStyle.StandardPixmap.SP_MessageBoxCritical,
    "warning": QStyle.StandardPixmap.SP_MessageBoxWarning,
}


class ProblemList(QWidget):
    checked = Signal()  # `problems` now describes the current scenario
    chosen = Signal(object)  # the Problem

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__()
        self._document, self._jobs = document, jobs
        self._checking: Scenario | None = None
        self._job: Job | None = None
        self.problems: list[Problem] = []
        self.title = label("Checking…", bold=True)
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setAccessibleName("Problems")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.title)
        layout.addWidget(self.list)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        document.scenario_changed.connect(self._check)
        self._check()

    @property
    def busy(self) -> bool:
        return self._job in self._jobs.running

    def _check(self) -> None:
        """One check runs at a time; edits made meanwhile are checked together afterwards."""
        if not self.busy:
            scenario = self._checking = self._document.scenario
            job = self._job = self._jobs.start(
                "Checking", lambda _: find_problems(scenario), quiet=True
            )
            job.succeeded.connect(self._show)
            job.failed.connect(self._show_failure)

    def _show_failure(self, message: str) -> None:
        self._show([Problem("error", message)])

    def _show(self, problems: list[Problem]) -> None:
        checked, self._checking = self._checking, None
        if checked is not self._document.scenario:
            self._check()
            return
        if problems != self.problems:
            self.list.clear()
            for found in problems:
                icon = self.style().standardIcon(_ICONS[found.severity])
                QListWidgetItem(icon, found.message, self.list).setToolTip(tooltip(found.message))
        self.problems = problems
        counts = {kind: sum(found.severity == kind for found in problems) for kind in _ICONS}
        words = [counted(count, kind) for kind, count in counts.items() if count]
        self.title.setText(", ".join(words) or "No problems found")
        self.checked.emit()

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self.problems[self.list.row(item)])

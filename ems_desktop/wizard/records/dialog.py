"""Call records by themselves, with no scenario open."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from ems_core.base.errors import InputError
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.results.project import KeptResult, Project
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.history.parameters import HistoryParameters
from ems_desktop.common import plain
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.notice import Notice
from ems_desktop.common.preferences import Preferences
from ems_desktop.common.task import Task
from ems_desktop.reports.export import export, formats
from ems_desktop.results.saving import SaveButton, beside_the_records
from ems_desktop.results.view import ResultView
from ems_desktop.wizard.records.setup import RecordsSetup
from ems_desktop.wizard.records.task_dialog import TaskDialog

_WELCOME = (
    "Choose an export from your dispatch system, with a row for each incident or for each unit "
    "sent. Its response times are shown here by place, hour and priority. Nothing is sent anywhere."
)


class RecordsDialog(TaskDialog):
    def __init__(self, jobs: Jobs, parent: QWidget, file: str = "") -> None:
        super().__init__(parent)
        self._jobs = jobs
        self.view: ResultView | None = None
        self.setWindowTitle("Call records")
        self.setup = RecordsSetup(jobs, HistoryParameters(file=file))
        self.read = QPushButton("Read records", default=True)
        self.notice, self.task = Notice(), Task(jobs)
        self._shown: QWidget = plain.label(_WELCOME, muted=True)
        self._shown.setMargin(40)
        self._right = QVBoxLayout()
        self._lay_out()
        self.read.clicked.connect(self._read)
        self.setup.recognised.connect(self._read)
        self.setup.changed.connect(self._mark_stale)
        self.task.succeeded.connect(self._show)
        self.task.failed.connect(self._refuse)
        self.resize(QSize(1280, 800).boundedTo(self.screen().availableSize() - QSize(20, 50)))

    def _lay_out(self) -> None:
        close = QPushButton("Close", autoDefault=False)
        close.clicked.connect(self.reject)
        buttons = QHBoxLayout()
        buttons.addWidget(close)
        buttons.addStretch()
        buttons.addWidget(self.read)
        left, right, halves = QWidget(), QWidget(), QSplitter(childrenCollapsible=False)
        column = QVBoxLayout(left)
        column.addWidget(self.setup, 1)
        column.addLayout(buttons)
        right.setLayout(self._right)
        self._right.addWidget(self.task)
        self._right.addWidget(self.notice)
        self._right.addWidget(self._shown, 1)
        halves.addWidget(left)
        halves.addWidget(right)
        halves.setSizes([520, 760])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(halves)

    def _read(self) -> None:
        try:
            parameters = self.setup.value()
        except InputError as error:
            self._refuse(str(error))
            return
        self.notice.say("")
        self.task.start("Reading the records", partial(STUDIES["history"].run, None, parameters))

    def _refuse(self, message: str) -> None:
        if self.view is not None:
            message += " The result below is the earlier one."
        self.notice.say(message, meaning="problem")

    def _mark_stale(self) -> None:
        if self.view is not None or self.task.busy:
            self.notice.say('Click "Read records" to apply your changes.')

    def _show(self, result: Result) -> None:
        tab, page = self.view.tabs.currentIndex() if self.view else 0, QWidget()
        document = Document(Project.of(Scenario(stations=(), zones=())), None)
        document.setParent(page)
        self.view = ResultView(document, KeptResult("", result), editable=False, jobs=self._jobs)
        self.view.tabs.setCurrentIndex(tab)
        stem, write = (
            beside_the_records(result, "report"),
            partial(_export, result, Preferences().paper),
        )
        self.export = SaveButton(self._jobs, "Export report…", stem, formats(result), write)
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.export)
        self._right.replaceWidget(self._shown, page)
        self._shown.hide()
        self._shown.deleteLater()
        self._shown = page


def _export(result: Result, paper: str, path: Path, progress: Progress) -> None:
    if path.resolve() == user_path(result.provenance.parameters["file"]).resolve():
        raise InputError(f"{path} holds the call records themselves. Choose another name.")
    export(result, path, paper=paper, progress=progress)

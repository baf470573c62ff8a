"""How to read one file of call records: its columns, filters and settings."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialogButtonBox, QTabWidget, QVBoxLayout, QWidget

from ems_core.base.errors import InputError
from ems_core.base.vocabulary import EMERGENCY_WORDS, Vocabulary
from ems_core.history.looking import Survey, survey
from ems_core.studies.shared.records import RecordParameters
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.task import Task
from ems_desktop.forms import ModelForm
from ems_desktop.forms.widgets import Message, scrolling
from ems_desktop.wizard.records.columns import ColumnChoices
from ems_desktop.wizard.records.filters import FilterChoices
from ems_desktop.wizard.records.task_dialog import TaskDialog

_SETTINGS = (
    "clock_start",
    "target_minutes",
    "first_day",
    "last_day",
    "date_order",
    "time_zone",
    "sheet",
    "encoding",
)


class RecordsSetup(QWidget):
    changed = Signal()
    recognised = Signal()  # a new file's columns leave no question

    def __init__(
        self, jobs: Jobs, parameters: RecordParameters, words: Vocabulary = EMERGENCY_WORDS
    ) -> None:
        super().__init__()
        self._words = words
        self._stated = dict(parameters.columns)
        self._looked_at = (parameters.file, parameters.sheet, parameters.encoding)
        self._new = True
        self.file = ModelForm(parameters, only=["file"], words=words)
        self.settings = ModelForm(parameters, only=_SETTINGS, words=words)
        self.settings.advanced.setChecked(True)
        self.columns = ColumnChoices(words)
        self.filters = FilterChoices(jobs, parameters.where, words)
        self.problem = Message()
        self.task = Task(jobs)
        self.tabs = QTabWidget()
        self.tabs.addTab(scrolling(self.columns), "Columns")
        self.tabs.addTab(self.filters, "Filters")
        self.tabs.addTab(scrolling(self.settings), "Settings")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.file, self.problem, self.task):
            layout.addWidget(widget)
        layout.addWidget(self.tabs, 1)
        self.file.changed.connect(self._edited)
        self.settings.changed.connect(self._edited)
        self.filters.changed.connect(self.changed)
        self.columns.chosen.connect(self._state)
        self.task.succeeded.connect(self._show)
        self.task.failed.connect(self.problem.say)
        self._look()

    def value(self) -> RecordParameters:
        """Raises `InputError`."""
        return self.settings.value().changed(
            file=self.file.value().file, columns=self._stated, where=self.filters.where
        )

    def _source(self) -> tuple[str, str | None, str | None]:
        sheet, encoding = (self.settings.editor(name).value() for name in ("sheet", "encoding"))
        return self.file.value().file, sheet, encoding

    def _edited(self) -> None:
        self.changed.emit()
        if (source := self._source()) != self._looked_at:
            if source[0] != self._looked_at[0]:  # what was said of one file is not true of the next
                self._stated, self._new = {}, True
                self.filters.clear.click()
            self._looked_at = source
            self._look()

    def _state(self, name: str, heading: str) -> None:
        self._stated[name] = heading
        self.changed.emit()
        self._look()

    def _reading(self) -> RecordParameters:
        file, sheet, encoding = self._looked_at
        return RecordParameters(file=file, sheet=sheet, encoding=encoding, columns=self._stated)

    def _look(self) -> None:
        self.problem.say("")
        if self._new:
            self.columns.show_survey(Survey({}, {}, {}))
            self.filters.offer(self._reading(), [])
        if self._looked_at[0]:
            self.task.start("Looking at the file", partial(survey, self._reading()), self._words)

    def _show(self, found: Survey) -> None:
        self.columns.show_survey(found)
        self.filters.offer(self._reading(), list(found.examples))
        new, self._new = self._new, False
        if found.questions:
            self.tabs.setCurrentIndex(0)
        elif new:
            self.recognised.emit()


class SetupDialog(TaskDialog):
    """Corrects the columns and picks the filters in the form of a study that reads records."""

    def __init__(self, jobs: Jobs, form: ModelForm[RecordParameters]) -> None:
        parameters = form.value()
        super().__init__(form)
        self._form = form
        self.setWindowTitle("Columns and filters")
        self.setup = RecordsSetup(jobs, parameters, form.words)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self._keep)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.setup, 1)
        layout.addWidget(buttons)
        self.resize(560, 660)

    def _keep(self) -> None:
        try:
            self._form.set_value(self.setup.value())
        except InputError as error:
            self.setup.problem.say(str(error))
        else:
            self.accept()

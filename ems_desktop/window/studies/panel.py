"""The studies, listed by question, each with the form made from its parameters."""

from collections import Counter
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from ems_core.base.errors import InputError
from ems_core.base.vocabulary import Vocabulary
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.shared.records import RecordParameters
from ems_core.studies.study import Parameters, Study
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.common.keyboard import focus_first
from ems_desktop.common.notice import Notice
from ems_desktop.forms import ModelForm
from ems_desktop.forms.crew import CrewEditor, EngineerEditor
from ems_desktop.window.studies.plan_list import PlanList
from ems_desktop.window.studies.policy_choice import PolicyChoice
from ems_desktop.window.studies.questions import Questions
from ems_desktop.window.studies.table_choice import TableChoice, bring_rules


class StudiesPanel(QWidget):
    run_requested = Signal(object, object)  # the Study and its Parameters
    score_requested = Signal()
    what_if_requested = Signal(object)  # the move-up study's Parameters

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._forms: dict[str, ModelForm[Parameters]] = {}
        self._pages: dict[str, QWidget] = {}
        self._running: Counter[str] = Counter()
        self.questions = Questions()
        self._offered: list[Study] = []
        self._words = Vocabulary()
        self.questions.currentRowChanged.connect(self._show_study)
        self._stack = QStackedWidget()
        self.questions.confirmed.connect(partial(focus_first, self._stack))
        self.problem = Notice()
        self.run = QPushButton()
        self.run.setFont(plain.label(bold=True).font())
        self.run.setMinimumSize(10 * self.fontMetrics().height(), 2 * self.fontMetrics().height())
        self.run.clicked.connect(self.request_run)
        self.score = QPushButton("Score the table you use today…")
        self.score.clicked.connect(self.score_requested)
        self._lay_out()
        context.document.scenario_changed.connect(self._follow_scenario)
        self._follow_scenario()

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        buttons.addWidget(self.score)
        buttons.addStretch()
        buttons.addWidget(self.run)
        layout = QVBoxLayout(self)
        layout.addWidget(plain.label("What do you want to know?", bold=True))
        layout.addWidget(self.questions)
        layout.addWidget(self._stack, 1)
        layout.addWidget(self.problem)
        layout.addLayout(buttons)

    @property
    def study(self) -> Study:
        return self.questions.study

    @property
    def form(self) -> ModelForm[Parameters]:
        return self._forms[self.study.name]

    def choose(self, name: str) -> None:
        self.questions.choose(name)

    def set_running(self, name: str, running: bool) -> None:
        self._running[name] += 1 if running else -1
        self._label_button()

    def is_running(self, name: str) -> bool:
        return self._running[name] > 0

    def request_run(self) -> None:
        if not self.run.isEnabled():
            return
        try:
            parameters = self.form.value()
        except InputError as error:
            self.problem.say(str(error), meaning="problem")
        else:
            self.problem.say("")
            self.run_requested.emit(self.study, parameters)

    def _request_what_if(self) -> None:
        try:
            self.what_if_requested.emit(self.form.value())
        except InputError as error:
            self.problem.say(str(error), meaning="problem")

    def _set_up_records(self) -> None:
        from ems_desktop.wizard.records.setup import SetupDialog

        try:
            SetupDialog(self._context.activity.jobs, self.form).open()  # type: ignore[arg-type]
        except InputError as error:
            self.problem.say(str(error), meaning="problem")

    def _show_study(self) -> None:
        if self.study.name not in self._pages:
            self._add_page(self.study)
        self._stack.setCurrentWidget(self._pages[self.study.name])
        self.problem.say("")
        self.score.setVisible(self.study.topic == STUDIES["table"].topic)
        self._label_button()

    def _label_button(self) -> None:
        running = self.is_running(self.study.name)
        self.run.setText("Running…" if running else plain.menu_text(self._words(self.study.action)))
        if running and self.run.hasFocus():  # else Qt passes the focus to another panel
            self.questions.setFocus()
        self.run.setEnabled(not running)

    def _add_page(self, study: Study) -> None:
        self._forms[study.name] = form = ModelForm(
            study.parameters.suggested(),
            scenario=self._context.document.scenario,
            editors={
                "table": partial(TableChoice, self._context),
                "plans": partial(PlanList, self._context),
                "policy": partial(PolicyChoice, self._context),
                "tuning": partial(PolicyChoice, self._context),
                "engineer": EngineerEditor,
                "crew": CrewEditor,
            },
        )
        bring_rules(form)
        form.changed.connect(self.problem.hide)
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 6, 6, 0)
        layout.addWidget(plain.label(self._words(study.help), muted=True))
        if study.on_map:
            on_map = QPushButton("Try it on the map")
            on_map.clicked.connect(self._request_what_if)
            layout.addWidget(on_map, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(form)
        if issubclass(study.parameters, RecordParameters):
            setup = QPushButton("Columns and filters…")
            setup.clicked.connect(self._set_up_records)
            layout.addWidget(setup, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addStretch()
        self._pages[study.name] = scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setWidget(page)
        self._stack.addWidget(scroll)

    def _offer(self, studies: list[Study]) -> None:
        """The forms are made anew, as another service has other words and fields."""
        chosen = self.study.name if self._offered else ""
        self._offered, self._words = studies, self._context.document.scenario.words
        for page in self._pages.values():
            self._stack.removeWidget(page)
            page.deleteLater()
        self._forms, self._pages = {}, {}
        with QSignalBlocker(self.questions):
            self.questions.offer(studies, self._words)
            self.questions.choose(chosen)
        self._show_study()

    def _follow_scenario(self) -> None:
        fitting = [
            study for study in STUDIES.values() if study.fits(self._context.document.scenario)
        ]
        if fitting != self._offered:
            self._offer(fitting)
        for form in self._forms.values():
            form.set_scenario(self._context.document.scenario)

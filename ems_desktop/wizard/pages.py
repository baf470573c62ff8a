"""The pages after the choice of files: columns, settings and the last look."""

from collections.abc import Iterator
from functools import partial
from html import escape

from PySide6.QtWidgets import (
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QSpinBox,
    QTabWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
    QWizardPage,
)

from ems_core.base.errors import InputError
from ems_core.base.words import counted, listed
from ems_core.checks import Problem
from ems_core.checks.defaults import target_warning
from ems_core.files.places.rate import states_rate
from ems_core.scenario import Scenario, Settings, nouns
from ems_core.scenario.assumed import has_default_target
from ems_core.scenario.limits import LIMITS
from ems_core.scenario.roads import CLASSES, RoadSpeeds
from ems_core.travel.plane import is_geographic
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.plain import label
from ems_desktop.common.task import Task
from ems_desktop.forms import ModelForm
from ems_desktop.forms.widgets import Message, problem_colour
from ems_desktop.wizard.draft import TITLES, Draft, for_window
from ems_desktop.wizard.file_view import FileView


class ColumnsPage(QWizardPage):
    def __init__(self, draft: Draft, jobs: Jobs) -> None:
        super().__init__()
        self._draft, self._jobs = draft, jobs
        self.setTitle("Check the columns")
        self.setSubTitle("This is how each file will be read. Correct whatever is wrong.")
        self.tabs = QTabWidget()
        self.views: dict[str, FileView] = {}  # made when reached, so the wizard opens at once
        self.message = Message()
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs)
        layout.addWidget(self.message)

    def _make_views(self) -> None:
        self.views = {role: FileView(self._draft, role, self._jobs) for role in TITLES}
        for role, view in self.views.items():
            self.tabs.addTab(view, self._draft.title(role))
            view.changed.connect(self._mark)

    def initializePage(self) -> None:
        if not self.views:
            self._make_views()
        self._draft.previews.clear()
        for index, (role, view) in enumerate(self.views.items()):
            self.tabs.setTabVisible(index, role in self._draft.specs)
            if role in self._draft.specs:
                view.refresh()
        self.tabs.setCurrentIndex(min(map(list(TITLES).index, self._draft.specs)))

    def cleanupPage(self) -> None:
        for view in self.views.values():
            view.task.discard()

    def isComplete(self) -> bool:
        return bool(self.views) and all(self.views[role].settled for role in self._draft.specs)

    def _mark(self) -> None:
        draft = self._draft
        asking = [draft.title(role) for role, seen in draft.previews.items() if seen.questions]
        for index, title in enumerate(map(draft.title, TITLES)):
            self.tabs.setTabText(index, f"{title} (!)" if title in asking else title)
        self.message.say(f"To go on, see {listed(asking)}." if asking else "", "warning")
        self.completeChanged.emit()


class SettingsPage(QWizardPage):
    _RESPONSE = ("response.target_minutes", "response.pre_travel_minutes")
    _GENERAL = ("name", "demand.calls_per_hour", *_RESPONSE, "crs")
    _WORK = ("work.on_scene", "work.transport_share", "work.handover")

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self.setTitle("Describe your service")
        self.setSubTitle("These shape every answer. You can change them, and more, afterwards.")
        self.message = Message()
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        layout = QVBoxLayout(self)
        layout.addWidget(self._scroll)
        layout.addWidget(self.message)

    def _make_forms(self) -> None:
        draft = self._draft
        self._words = words = draft.words
        form = partial(ModelForm, draft.settings, words=words)
        self.general: ModelForm[Settings] = form(only=self._GENERAL)
        self.general.changed.connect(self._hint)
        self.work: ModelForm[Settings] = form(only=self._WORK)
        self.travel: ModelForm[Settings] = form(only=["travel.speed_kmh"])
        speeds = [f"{name}_kmh" for name in (*CLASSES, "off_road")]
        self.roads: ModelForm[RoadSpeeds] = ModelForm(
            draft.settings.travel.roads, only=speeds, words=words
        )
        self._roads_title = label(words("Average speeds{ with sirens|}"), bold=True)
        self.units = QSpinBox(maximum=LIMITS["units"])
        fleet = QFormLayout()
        fleet.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        fleet.addRow(words("{Fleet} size ({units} on duty)"), self.units)
        left, right = QVBoxLayout(), QVBoxLayout()
        left.addWidget(self.general)
        left.addWidget(self._roads_title)
        left.addWidget(self.roads)
        right.addLayout(fleet)
        right.addWidget(self.work)
        right.addWidget(self.travel)
        inside = QWidget()
        sides = QHBoxLayout(inside)
        sides.setSpacing(36)
        for side in (left, right):
            side.addStretch()
            sides.addLayout(side, 1)
        self._scroll.setWidget(inside)

    def initializePage(self) -> None:
        if not self._scroll.widget() or self._draft.words.maintenance != self._words.maintenance:
            self._make_forms()
        given = self._draft.gives_fleet
        kept = (
            "As it is"
            if self._draft.base and "fleet" not in self._draft.specs
            else "As in the files"
        )
        self.units.setSpecialValueText(kept if given else "Required")
        self.travel.setVisible(not self._draft.has_times and not self._draft.has_roads)
        self._roads_title.setVisible(self._draft.has_roads)
        self.roads.setVisible(self._draft.has_roads)
        self._hint()

    def _hint(self) -> None:
        try:
            typed = self.general.value().changed(service=self._draft.settings.service)
        except InputError:
            self.message.say("")
        else:
            hints = f"{self._target_hint(typed)} {self._rate_hint(typed)}"
            self.message.say(hints.strip(), "warning")

    def _target_hint(self, settings: Settings) -> str:
        seen = self._draft.previews.get("zones")
        if not has_default_target(settings) or (seen and "target_minutes" in seen.columns):
            return ""
        return f"{target_warning(settings)} Enter the time that you promise."

    def _rate_hint(self, settings: Settings) -> str:
        """Whether the rate must be typed, or a column gives it."""
        seen, usual = self._draft.previews.get("zones"), Settings().demand.calls_per_hour
        if not seen or "demand" not in seen.columns:
            return ""
        heading = seen.headings[seen.columns["demand"]]
        if settings.demand.calls_per_hour != usual:
            return ""
        if not states_rate(heading, self._words.maintenance):
            return self._words(
                'Give your {calls} per hour: "{heading}" says only where they arise.',
                heading=heading,
            )
        return self._words(
            'Leave {calls} per hour at {usual:g} to take them from "{heading}".',
            usual=usual,
            heading=heading,
        )

    def validatePage(self) -> bool:
        try:
            with self._words.speaking():
                settings = self._typed_settings()
            self._require_fleet()
        except InputError as error:
            self.message.say(str(error))
            return False
        self._hint()
        self._draft.settings, self._draft.units = settings, self.units.value() or None
        return True

    def _typed_settings(self) -> Settings:
        general = self.general.value().changed(service=self._draft.settings.service)
        travel = self.travel.value().travel.changed(roads=self.roads.value())
        settings = general.changed(work=self.work.value().work, travel=travel)
        is_geographic(settings.crs)  # refuses a system that is not known
        return settings

    def _require_fleet(self) -> None:
        if not self.units.value() and not self._draft.gives_fleet:
            self.units.setFocus()
            self.units.selectAll()
            raise InputError(self._words("Give the {fleet} size: the number of {units} on duty."))


def _not_given(scenario: Scenario) -> Iterator[str]:
    """Starting values that the files do not bear out, and that make units seem idle."""
    settings, words = scenario.settings, scenario.words
    rate = settings.demand.calls_per_hour
    if rate == Settings().demand.calls_per_hour and not scenario.recorded:
        yield words(
            "{Calls} per hour is still at its starting value of {rate:g}, and every answer depends "
            "on it. Go back to give your own.",
            rate=rate,
        )
    if settings.work.on_scene == Settings().work.on_scene:
        yield words(
            "The mean {time_on_scene} is assumed to be {minutes:g} min, as you left it unchanged. "
            "If yours differs, go back to give it.",
            minutes=settings.work.on_scene.mean,
        )
    if scenario.hospitals and not settings.work.transport_share and not scenario.is_maintenance:
        yield "There are hospitals, but no patient is taken to one. Go back to give the share."


def _sizes(scenario: Scenario) -> str:
    words = scenario.words
    sizes = [
        counted(len(getattr(scenario, table)), words(noun))
        for table, noun in nouns.SINGULAR.items()
    ]
    if scenario.recorded:
        sizes.append(counted(len(scenario.recorded), words("recorded {call}")))
    return listed(sizes)


class ReviewPage(QWizardPage):
    def __init__(self, draft: Draft, jobs: Jobs) -> None:
        super().__init__()
        self._draft = draft
        self.scenario: Scenario | None = None
        self.setTitle("Review")
        self.setSubTitle("What was read, what was assumed, and what needs a second look.")
        self.summary = label(scale=1.2, bold=True)
        self.details = QTextBrowser(openLinks=False)
        self.retry = QPushButton("Read again", autoDefault=False)
        self.retry.clicked.connect(self.initializePage)
        self.task = Task(jobs)
        self.task.succeeded.connect(self._read)
        self.task.failed.connect(self._failed)
        top = QHBoxLayout()
        top.addWidget(self.summary, 1)
        top.addWidget(self.retry)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.details, 1)
        self.details.setAccessibleName("Review")
        self.setTabOrder(self.details, self.retry)  # the page opens on its text, so Enter imports
        layout.addWidget(self.task)

    def initializePage(self) -> None:
        self._show(None, "", "")
        self.retry.hide()
        self.task.start("Reading the files", self._draft.confirmed().build)

    def cleanupPage(self) -> None:
        self.task.discard()

    def isComplete(self) -> bool:
        return self.scenario is not None

    def _read(self, answer: tuple[Scenario, list[Problem]]) -> None:
        scenario, problems = answer
        errors = [found.message for found in problems if found.severity == "error"]
        warnings = [] if self._draft.base else list(_not_given(scenario))
        warnings += [found.message for found in problems if found.severity == "warning"]
        html = (
            self._section(
                "To correct before a study can run, now or in the editor", errors, "error"
            )
            + self._section("Worth a second look", warnings, "warning")
            + ("" if errors or warnings else "<p>The checks found no problems.</p>")
            + self._section("How the files were read", list(scenario.notes))
        )
        self._show(scenario, _sizes(scenario), html)

    def _failed(self, message: str) -> None:
        advice = "<p>Go back to change a choice, or correct the file and read it again.</p>"
        message = for_window(message, " under “Check the columns”")
        self._show(None, "Not imported", self._section("", [message], "error") + advice)

    def _show(self, scenario: Scenario | None, summary: str, html: str) -> None:
        self.scenario = scenario
        self.summary.setText(summary)
        self.details.setHtml(html)
        self.retry.show()
        self.completeChanged.emit()

    def _section(self, title: str, lines: list[str], severity: str = "") -> str:
        colour = f"color: {problem_colour(severity, self.palette()).name()}" if severity else ""
        items = "".join(f'<li style="margin-top: 3px; {colour}">{escape(x)}</li>' for x in lines)
        heading = f"<p><b>{title}</b></p>" if title else ""
        return f'{heading}<ul style="margin: 0 0 0 -20px">{items}</ul>' if lines else ""

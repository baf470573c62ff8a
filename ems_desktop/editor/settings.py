"""The editor's forms: the scenario's settings, and the fleet size."""

from collections.abc import Iterable
from contextlib import suppress

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ems_core.base.errors import InputError
from ems_core.base.fields import Model, field
from ems_core.base.progress import Progress
from ems_core.checks import Problem
from ems_core.location.fleet import with_units
from ems_core.scenario import Scenario
from ems_core.scenario.assumed import without_stale_notes
from ems_core.scenario.limits import LIMITS
from ems_desktop.common.document import Document
from ems_desktop.editor.change import Changer
from ems_desktop.forms import ModelForm
from ems_desktop.forms.widgets import Message, scrolling

_HELD = "Your changes wait until this is corrected. "


class SettingsPage(QWidget):
    """Each finished edit is one undo step."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown = document.scenario.settings
        self._marked: list[Message] = []
        self.form = ModelForm(self._shown, scenario=document.scenario)
        self.held = Message()
        self._area = scrolling(self.form)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._area)
        layout.addWidget(self.held)
        self.held.setMargin(6)
        self.form.changed.connect(self.commit)

    def show_scenario(self, *, another: bool) -> None:
        scenario = self._document.scenario
        self.form.set_scenario(scenario)
        if another or scenario.settings is not self._shown:
            self._shown = scenario.settings
            self.form.set_value(self._shown)
            self.held.say("")

    @property
    def mistake(self) -> str:
        return self.held.text().removeprefix(_HELD)

    def commit(self) -> None:
        try:
            settings = self.form.value()
        except InputError as error:
            self.held.say(f"{_HELD}{error}")
            return
        self.held.say("")
        if settings != self._shown:
            self._shown = settings
            edited = without_stale_notes(self._document.scenario.changed(settings=settings))
            self._document.edit(edited, "Edit settings")

    def set_problems(self, problems: Iterable[Problem]) -> None:
        if self.held.text():
            return  # the form is showing a problem of its own
        while self._marked:
            with suppress(RuntimeError):  # its row was removed meanwhile
                self._marked.pop().say("")
        for found in problems:
            if found.table == "settings" and (path := self.form.path(found.field)):
                self._marked.append(path[-1][1].problem)
                self._marked[-1].say(found.message, found.severity)

    def go_to(self, problem: Problem) -> None:
        if self.form.path(problem.field):
            self.form.reveal(problem.field)
            editor = self.form.editor(problem.field)
            editor.setFocus()
            self._area.ensureWidgetVisible(editor, 0, 120)


class FleetSize(Model):
    units: int = field(
        1,
        "{Fleet} size",
        "{Units} are added where they add most coverage, or removed where they add least.",
        ge=1,
        le=LIMITS["units"],
    )


class FleetSizeForm(ModelForm[FleetSize]):
    def __init__(self, document: Document, changer: Changer) -> None:
        super().__init__(FleetSize(), scenario=document.scenario)
        self._document, self._changer = document, changer
        self.changed.connect(self._resize)
        document.scenario_changed.connect(self._show_size)
        changer.refused.connect(self._show_size)
        self._show_size()

    def _show_size(self) -> None:
        self.set_value(FleetSize.model_construct(units=len(self._document.scenario.fleet)))

    def _resize(self) -> None:
        try:
            units = self.value().units
        except InputError:
            return

        def change(scenario: Scenario, _: Progress) -> tuple[Scenario, str]:
            resized = with_units(scenario, units)
            return resized, "" if resized is scenario else resized.notes[-1]

        self._changer.apply(self.words("Change {fleet} size"), change, slow=True)

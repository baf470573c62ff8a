"""A form for any model."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import Any, Generic, TypeVar

from pydantic import ValidationError
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QVBoxLayout, QWidget

from ems_core.base.errors import InputError
from ems_core.base.fields import Model, describe
from ems_core.base.vocabulary import Vocabulary
from ems_core.base.words import show
from ems_core.scenario import Duration, Scenario
from ems_desktop.forms.durations import missing_fields, starting_values
from ems_desktop.forms.fields import Editor
from ems_desktop.forms.nested import NestedEditor, ShownInside
from ems_desktop.forms.row import Factories, Row, make_editor
from ems_desktop.forms.values import explain, reason
from ems_desktop.forms.widgets import Message

M = TypeVar("M", bound=Model)


class ModelForm(Editor, Generic[M]):
    """Edits a copy of `value`. Fields that are not shown keep the value they were given.

    `only` names the fields to show, in order; "travel.speed_kmh" picks inside a nested model.
    It speaks `words`, or else those of the scenario that it is made with.
    """

    def __init__(
        self,
        value: M,
        parent: QWidget | None = None,
        scenario: Scenario | None = None,
        only: Iterable[str] | None = None,
        editors: Factories | None = None,
        words: Vocabulary | None = None,
    ) -> None:
        super().__init__(parent)
        self.words = words or (scenario.words if scenario else Vocabulary())
        self._given = value
        self._duration: Duration | None = None  # the last valid value, in a form for one
        self.rows: dict[str, Row] = {}
        self.problem = Message()
        self.remark = Message()
        self.advanced = QToolButton(autoRaise=True)
        self._folded = QWidget()
        self._add_rows(None if only is None else list(only), editors or {})
        self._lay_out()
        self.set_scenario(scenario)
        self.set_value(value)

    def value(self) -> M:
        """The validated model. Raises `InputError`, and shows each problem beside its field."""
        return self._read(reveal=True)

    def set_value(self, value: M) -> None:
        self._given = value
        for name, row in self.rows.items():
            row.editor.set_value(getattr(value, name, None))
            row.problem.say("")
        self.problem.say("")
        self._show_relevant()
        self._show_mean(value)

    def set_scenario(self, scenario: Scenario | None) -> None:
        """Offer this scenario's stations and zones."""
        for row in self.rows.values():
            if hasattr(row.editor, "set_scenario") and scenario is not None:
                row.editor.set_scenario(scenario)

    def editor(self, key: str) -> Any:
        """The widget that edits a field, by its dotted key."""
        return self.path(key)[-1][1].editor

    def path(self, key: str) -> list[tuple["ModelForm[Any]", Row]]:
        """The forms and rows that lead to a dotted key, as far as this form shows it."""
        name, _, rest = key.partition(".")
        if name not in self.rows:
            return []
        row = self.rows[name]
        if isinstance(row.editor, NestedEditor) and isinstance(row.editor.form, ModelForm):
            return [(self, row), *row.editor.form.path(rest)]
        return [(self, row)]

    def reveal(self, key: str) -> None:
        """Unfold whatever hides a field."""
        for form, row in self.path(key):
            if row.item.advanced:
                form.advanced.setChecked(True)

    def _add_rows(self, only: list[str] | None, editors: Factories) -> None:
        items = {item.name: item for item in describe(type(self._given), self.words)}
        for name in items if only is None else dict.fromkeys(k.partition(".")[0] for k in only):
            inner = [key.partition(".")[2] for key in only or () if key.startswith(f"{name}.")]
            make_form = partial(ModelForm, only=inner or None, editors=editors, words=self.words)
            editor = make_editor(items[name], editors, make_form) if name in items else None
            if editor is not None:
                self.rows[name] = row = Row(items[name], editor)
                if isinstance(self._given, Duration) and name == "distribution":
                    row.editor.changed.connect(self._start_distribution)
                row.editor.changed.connect(self._edited)

    def _lay_out(self) -> None:
        plain, folded = QVBoxLayout(self), QVBoxLayout(self._folded)
        for layout in (plain, folded):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(6)
        for row in self.rows.values():
            (folded if row.item.advanced else plain).addWidget(row)
        for widget in (self.remark, self.advanced, self._folded, self.problem):
            plain.addWidget(widget)
        plain.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.advanced.setCheckable(True)
        self.advanced.setText("Advanced")
        self.advanced.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.advanced.toggled.connect(self._unfold)
        self._unfold(False)

    def _unfold(self, shown: bool) -> None:
        self._folded.setVisible(shown)
        self.advanced.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)

    def _edited(self) -> None:
        self._show_relevant()
        self._show_mean(None)
        with suppress(InputError):
            self._show_mean(self._read(reveal=False))
        self.changed.emit()

    def _read(self, *, reveal: bool) -> M:
        with self.words.speaking():
            model, problems = self._validated()
        self.problem.say(str(problems.get("", "")))
        for name, row in self.rows.items():
            problem = problems.get(name, "")
            row.problem.say("" if isinstance(problem, ShownInside) else str(problem))
            if problem and reveal:
                self.reveal(name)
        for name, problem in problems.items():
            label = f"{self.rows[name].item.label}: " if name else ""
            raise InputError(f"{label}{problem}")
        assert model is not None
        return model

    def _validated(self) -> tuple[M | None, dict[str, InputError]]:
        """The model, and the problems by field. The name is empty for one of no field."""
        values, unused = dict(self._given), self._unused()
        problems: dict[str, InputError] = {}
        for name, row in self.rows.items():
            try:
                values[name] = row.item.default if name in unused else row.editor.value()
            except InputError as error:
                problems[name] = error
        for name in missing_fields(values) if isinstance(self._given, Duration) else ():
            problems.setdefault(name, InputError("Give a number."))
        try:
            return type(self._given).model_validate(values), problems
        except ValidationError as error:
            for found in error.errors():
                name = str(found["loc"][0]) if found["loc"] else ""
                if name in self.rows:
                    problems.setdefault(name, InputError(explain(self.rows[name].item, found)))
                elif not problems:
                    problems[""] = InputError(f"{name}: {reason(found)}" if name else reason(found))
        return None, problems

    def _unused(self) -> set[str]:
        """The fields that the present choices leave without effect. They take their defaults."""
        deciding = {name for row in self.rows.values() for name in row.item.when or ()}
        chosen = {name: self.rows[name].editor.value() for name in deciding & self.rows.keys()}
        return {name for name, row in self.rows.items() if not row.item.is_used(chosen)}

    def _show_relevant(self) -> None:
        unused = self._unused()
        for name, row in self.rows.items():
            needless = not row.item.offered
            if needless and getattr(self._given, name, None) == row.item.default:
                unused.add(name)
            if row.item.when or needless:
                row.setVisible(name not in unused)
        folded = [name for name, row in self.rows.items() if row.item.advanced]
        self.advanced.setVisible(not unused.issuperset(folded))

    def _start_distribution(self) -> None:
        if self._duration is not None:
            chosen = self.rows["distribution"].editor.value()
            for name, value in starting_values(chosen, self._duration).items():
                if name in self.rows:
                    self.rows[name].editor.set_value(value)

    def _show_mean(self, value: Model | None) -> None:
        self.remark.say("")
        if isinstance(value, Duration) and not missing_fields(dict(value)):
            self._duration = value
            if value.mean_minutes != value.mean:
                self.remark.say(f"Mean: {show(value.mean_minutes, 'minutes')}", "")

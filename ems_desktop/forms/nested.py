"""Editors for models inside a model."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QVBoxLayout

from ems_core.base.errors import InputError
from ems_core.base.fields import Description, Model
from ems_core.scenario import Scenario
from ems_desktop.forms.fields import Editor, FieldEditor
from ems_desktop.forms.lists import element_of
from ems_desktop.forms.widgets import small_button

MakeForm = Callable[[Model], Editor]


class ShownInside(InputError):
    """A problem that an inner form already shows beside its own field."""


def _inner_value(form: Editor, where: str = "") -> Any:
    try:
        return form.value()
    except InputError as error:
        raise ShownInside(f"{where}{error}") from None


class NestedEditor(FieldEditor):
    """One model. An optional one has a box that switches it on."""

    def __init__(self, item: Description, make_form: MakeForm) -> None:
        super().__init__(item)
        self.form = make_form(item.default or item.type.model_construct())
        self.box = QCheckBox(f"Use this (otherwise: {item.blank})" if item.blank else "Use this")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 0, 0, 4)
        layout.addWidget(self.box)
        layout.addWidget(self.form)
        self.box.setVisible(item.optional)
        self.box.toggled.connect(self.form.setVisible)
        self.box.toggled.connect(self.changed)
        self.form.changed.connect(self.changed)

    def value(self) -> Any:
        return _inner_value(self.form) if self.box.isChecked() else None

    def set_value(self, value: Any) -> None:
        used = value is not None or not self.item.optional
        with QSignalBlocker(self.box):
            self.box.setChecked(used)
        self.form.setVisible(used)
        if value is not None:
            self.form.set_value(value)

    def set_scenario(self, scenario: Scenario | None) -> None:
        self.form.set_scenario(scenario)


class _Entry(QFrame):
    def __init__(self, form: Editor) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.form = form
        self.remove = small_button("Remove", "Remove this entry")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.addWidget(form)
        layout.addWidget(self.remove, alignment=Qt.AlignmentFlag.AlignRight)


class ModelsEditor(FieldEditor):
    """Any number of models, each in a frame of its own."""

    def __init__(self, item: Description, make_form: MakeForm) -> None:
        super().__init__(item)
        self._make_form = make_form
        self._scenario: Scenario | None = None
        self.entries: list[_Entry] = []
        self.add = small_button("Add", f"Add an entry to {item.label}")
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self.add)
        self.setFocusProxy(self.add)
        self.add.clicked.connect(self._add)

    def value(self) -> Any:
        forms = enumerate((entry.form for entry in self.entries), 1)
        models = tuple(_inner_value(form, f"entry {number}: ") for number, form in forms)
        return models or (None if self.item.optional else ())

    def set_value(self, value: Any) -> None:
        models = value or ()
        while len(self.entries) > len(models):
            self._drop(self.entries[-1])
        for entry, model in zip(self.entries, models, strict=False):
            entry.form.set_value(model)
        for model in models[len(self.entries) :]:
            self._append(model)

    def set_scenario(self, scenario: Scenario | None) -> None:
        self._scenario = scenario
        for entry in self.entries:
            entry.form.set_scenario(scenario)

    def _append(self, model: Model) -> None:
        entry = _Entry(self._make_form(model))
        entry.form.set_scenario(self._scenario)
        entry.form.changed.connect(self.changed)
        entry.remove.clicked.connect(self._remove)
        self._layout.insertWidget(len(self.entries), entry)
        self.entries.append(entry)

    def _add(self) -> None:
        self._append(element_of(self.item).type.model_construct())
        self.changed.emit()

    def _remove(self) -> None:
        self._drop(next(entry for entry in self.entries if entry.remove is self.sender()))
        self.changed.emit()

    def _drop(self, entry: _Entry) -> None:
        self.entries.remove(entry)
        with QSignalBlocker(entry.form):  # losing the focus would finish an edit
            entry.hide()
        entry.deleteLater()

"""Editors for single values."""

from typing import Any

from PySide6.QtCore import QSignalBlocker, QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QCompleter, QHBoxLayout, QLabel, QLineEdit, QWidget

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.fields import Description
from ems_core.base.vocabulary import say
from ems_core.scenario import Place, Scenario, nouns
from ems_desktop.common.plain import Combo, menu_text
from ems_desktop.forms.values import from_text, to_text, unit_of


class Editor(QWidget):
    """Edits one field, or a whole model. The package's docstring gives the protocol."""

    changed = Signal()  # the user finished an edit, valid or not

    def value(self) -> Any:
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        raise NotImplementedError

    def set_scenario(self, scenario: Scenario | None) -> None:
        """Most editors need nothing from the scenario."""


class FieldEditor(Editor):
    wide = True  # it goes under its label rather than beside it

    def __init__(self, item: Description) -> None:
        super().__init__()
        self.item = item

    def _in_a_row(self, first: QWidget, *others: QWidget) -> None:
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(first, 1)
        for widget in others:
            layout.addWidget(widget)
        first.setAccessibleName(self.item.label)
        self.setFocusProxy(first)


class TextEditor(FieldEditor):
    """A number or a line of text. Left untouched, it returns the very value it was given."""

    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self.wide = item.type is str
        self.line = QLineEdit(placeholderText=item.blank)
        self._given: Any = None
        self._shown = self._reported = ""
        self._in_a_row(self.line, *([QLabel(unit_of(item))] if item.unit else []))
        self.line.editingFinished.connect(self._finish)

    def value(self) -> Any:
        if self._given is not None and self.line.text() == self._shown:
            return self._given
        return from_text(self.item, self.line.text())

    def set_value(self, value: Any) -> None:
        self.line.setText(to_text(self.item, value))
        self.line.setCursorPosition(0)
        self._given = value
        self._shown = self._reported = self.line.text()

    def _finish(self) -> None:
        if self.line.text() != self._reported:
            self._reported = self.line.text()
            self.changed.emit()


class FlagEditor(FieldEditor):
    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self.box = QCheckBox(menu_text(item.label))
        self._in_a_row(self.box)
        self.box.toggled.connect(self.changed)

    def value(self) -> bool:
        return self.box.isChecked()

    def set_value(self, value: Any) -> None:
        with QSignalBlocker(self.box):
            self.box.setChecked(bool(value))


class ChoiceEditor(FieldEditor):
    def __init__(self, item: Description) -> None:
        super().__init__(item)
        choices: dict[Any, str] = {None: _capital(item.blank)} if item.optional else {}
        choices.update(item.choices.items() if item.choices else [(True, "Yes"), (False, "No")])
        self._values = list(choices)
        self.combo = Combo()
        self.combo.addItems([str(words) for words in choices.values()])
        self.wide = max(len(str(words)) for words in choices.values()) > 16
        self._in_a_row(self.combo)
        self.combo.currentIndexChanged.connect(self.changed)

    def value(self) -> Any:
        return self._values[self.combo.currentIndex()]

    def set_value(self, value: Any) -> None:
        with QSignalBlocker(self.combo):
            self.combo.setCurrentIndex(self._values.index(value) if value in self._values else 0)


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]


class UnitTypeEditor(FieldEditor):
    """One of the fleet's types. A type that the fleet has lost stays until another is picked."""

    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self._types: list[str] = []
        self.combo = Combo()
        self._in_a_row(self.combo)
        self.combo.currentIndexChanged.connect(self.changed)

    def value(self) -> str:
        return str(self.combo.currentData() or "")

    def set_value(self, value: Any) -> None:
        offered = list(dict.fromkeys(["", *self._types, value or ""]))
        with QSignalBlocker(self.combo):
            self.combo.clear()
            for name in offered:
                self.combo.addItem(name or _capital(self.item.blank), name)
            self.combo.setCurrentIndex(offered.index(value or ""))

    def set_scenario(self, scenario: Scenario | None) -> None:
        self._types = sorted({unit.type for unit in scenario.fleet}) if scenario else []
        self.set_value(self.value())


def place_texts(places: tuple[Place, ...]) -> dict[str, str]:
    """By id, the words that stand for each place in a list."""
    return {p.id: f"{p.name} ({p.id})" if p.name not in ("", p.id) else p.id for p in places}


class PlaceEditor(FieldEditor):
    """One station or zone: picked from the list, or found by typing part of its name or id."""

    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self._places: tuple[Place, ...] | None = None
        self._texts: dict[str, str] = {}
        self._reported = ""
        self._list = QStringListModel(self)
        self.combo = Combo()
        self.combo.setEditable(True)
        self.combo.setInsertPolicy(Combo.InsertPolicy.NoInsert)
        self.combo.setModel(self._list)
        self.combo.view().setProperty("uniformItemSizes", True)
        completer = QCompleter(self._list, self)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.combo.setCompleter(completer)
        line = self.combo.lineEdit()
        assert line is not None
        line.setPlaceholderText(item.blank)
        line.editingFinished.connect(self._finish)
        self.combo.currentIndexChanged.connect(self._finish)
        self._in_a_row(self.combo)

    def value(self) -> str | None:
        name = self.typed_id()
        if not name:
            return None if self.item.optional else ""
        if self._places is not None and name not in self._texts:
            hint = did_you_mean(name, list(self._texts)[:2000]) or " Pick one from the list."
            noun = say(nouns.SINGULAR[f"{self.item.kind}s"])
            raise InputError(f'There is no {noun} "{name}".{hint}')
        return name

    def typed_id(self) -> str:
        text = self.combo.currentText().strip()
        if text in self._texts:
            return text
        named = [p.id for p in self._places or () if text and text in (self._texts[p.id], p.name)]
        return named[0] if len(named) == 1 else text

    def set_value(self, value: Any) -> None:
        self._reported = self._texts.get(value, value or "")
        with QSignalBlocker(self.combo):
            self.combo.setCurrentIndex(self.combo.findText(self._reported))
            self.combo.setEditText(self._reported)

    def set_scenario(self, scenario: Scenario | None) -> None:
        places = getattr(scenario, f"{self.item.kind}s", None)
        if places is not self._places:
            chosen = self.typed_id()
            self._places, self._texts = places, place_texts(places or ())
            with QSignalBlocker(self.combo):
                self._list.setStringList(list(self._texts.values()))
            self.set_value(chosen)

    def _finish(self) -> None:
        if self.combo.currentText() != self._reported:
            self._reported = self.combo.currentText()
            self.changed.emit()

"""Editors for tuples of plain values."""

import re
from dataclasses import replace
from typing import Any, get_args

from PySide6.QtCore import QEvent, QObject, QSignalBlocker
from PySide6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QListWidget,
    QPlainTextEdit,
    QSizePolicy,
    QVBoxLayout,
)

from ems_core.base.errors import InputError
from ems_core.base.fields import Description
from ems_core.base.vocabulary import Vocabulary, say
from ems_core.base.words import counted
from ems_core.files.tables.numbers import decimal_mark
from ems_core.scenario import Scenario, nouns
from ems_desktop.common.plain import Combo, label, menu_text
from ems_desktop.forms.fields import FieldEditor, place_texts
from ems_desktop.forms.values import bare, from_text, to_text, unit_of
from ems_desktop.forms.widgets import small_button


def element_of(item: Description) -> Description:
    """Describes one member of a tuple field."""
    return replace(item, type=bare(get_args(item.type)[0]), optional=False)


class ValuesEditor(FieldEditor):
    """Numbers or words, typed or pasted from a row, column or block of a spreadsheet."""

    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self._element = element_of(item)
        self._given: Any = None
        self._shown = self._reported = ""
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setPlaceholderText(item.blank or "Paste from Excel, or separate with ;")
        self.text.setAccessibleName(item.label)
        self.text.installEventFilter(self)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._count = label(muted=True)
        self._layout = layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.text)
        layout.addWidget(self._count)
        self.setFocusProxy(self.text)
        self.text.textChanged.connect(self._recount)
        self._recount()

    def value(self) -> Any:
        if self._given is not None and self.text.toPlainText() == self._shown:
            return self._given
        parts = self._parts()
        if not parts and self.item.optional:
            return None
        mark = decimal_mark(parts) or ""
        known = {to_text(self._element, value): value for value in self._given or ()}
        values = []
        for position, part in enumerate(parts, 1):
            try:
                values.append(known.get(part) or from_text(self._element, part, mark))
            except InputError as error:
                raise InputError(f"Value {position}: {error}") from None
        return tuple(values)

    def set_value(self, value: Any) -> None:
        self.text.setPlainText("; ".join(to_text(self._element, one) for one in value or ()))
        self._given = value
        self._shown = self._reported = self.text.toPlainText()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and self.text.toPlainText() != self._reported:
            self._reported = self.text.toPlainText()
            self.changed.emit()
        return False

    def _parts(self) -> list[str]:
        text = self.text.toPlainText().strip()
        if self._element.type is str:
            parts = re.split(r"[;\t\n]", text)
        elif re.search(r"[;\t\n]", text):
            parts = re.split(r"[;\t\n]|,\s", text)
        else:  # a comma separates only where it cannot be a decimal comma
            many_commas = " " not in text and text.count(",") > 1
            parts = text.split(",") if many_commas else re.split(r",?\s+", text)
        return [part.strip() for part in parts if part.strip()]

    def _recount(self) -> None:
        count = len(self._parts())
        unit = f", in {unit_of(self.item)}" if self.item.unit else ""
        self._count.setText(counted(count, "value") + unit)
        self._count.setVisible(count > 4 or bool(unit))
        self.text.setFixedHeight(self._lines(count) * self.fontMetrics().lineSpacing() + 14)

    def _lines(self, count: int) -> int:
        return 4 if count > 6 or self.text.blockCount() > 1 else 1


class ChecksEditor(FieldEditor):
    """Any number of fixed choices."""

    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self._given: Any = ()
        self.boxes: dict[Any, QCheckBox] = {}
        words = item.choices or {}
        texts = {v: str(words.get(v, str(v).capitalize())) for v in get_args(element_of(item).type)}
        across = 3 if max(map(len, texts.values())) <= 9 else 1
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for position, (value, text) in enumerate(texts.items()):
            self.boxes[value] = box = QCheckBox(menu_text(text))
            box.toggled.connect(self.changed)
            layout.addWidget(box, *divmod(position, across))

    def value(self) -> Any:
        ticked = tuple(value for value, box in self.boxes.items() if box.isChecked())
        if set(ticked) == set(self._given or ()):
            return self._given if self.item.optional else self._given or ()
        return ticked or (None if self.item.optional else ())

    def set_value(self, value: Any) -> None:
        self._given = value
        for choice, box in self.boxes.items():
            with QSignalBlocker(box):
                box.setChecked(choice in (value or ()))


class StationsEditor(FieldEditor):
    """Several stations or zones, in an order. One may be listed twice, to stand for two units."""

    def __init__(self, item: Description) -> None:
        super().__init__(item)
        self._ids: list[str] = []
        self._texts: dict[str, str] | None = None
        self.combo = Combo()
        self._invite(Vocabulary())
        self.combo.setAccessibleName(item.label)
        self.list = QListWidget()
        self.list.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.up = small_button("↑", "Move up")
        self.down = small_button("↓", "Move down")
        self.remove = small_button("✕", "Remove from the list")
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for column, widget in enumerate((self.combo, self.up, self.down, self.remove)):
            layout.addWidget(widget, 0, column)
        layout.addWidget(self.list, 1, 0, 1, 4)
        self.setFocusProxy(self.combo)
        self.combo.activated.connect(self._add)
        self.up.clicked.connect(self._move_up)
        self.down.clicked.connect(self._move_down)
        self.remove.clicked.connect(self._remove)
        self._show(0)

    def value(self) -> tuple[str, ...] | None:
        for name in self._ids:
            if self._texts is not None and name not in self._texts:
                noun = say(nouns.SINGULAR[self.item.kind])
                raise InputError(f'There is no {noun} "{name}". Remove it from the list.')
        return tuple(self._ids) or (None if self.item.optional else ())

    def set_value(self, value: Any) -> None:
        self._ids = list(value or ())
        self._show(0)

    def set_scenario(self, scenario: Scenario | None) -> None:
        self._texts = None if scenario is None else place_texts(getattr(scenario, self.item.kind))
        self.combo.clear()
        self._invite(scenario.words if scenario else Vocabulary())
        for name, text in (self._texts or {}).items():
            self.combo.addItem(text, name)
        self._show(self.list.currentRow())

    def _invite(self, words: Vocabulary) -> None:
        self.combo.setPlaceholderText(f"Add {words(nouns.WITH_ARTICLE[self.item.kind])}…")

    def _add(self, position: int) -> None:
        self._ids.append(self.combo.itemData(position))
        self._show(len(self._ids) - 1)
        self.changed.emit()

    def _move_up(self) -> None:
        self._move(-1)

    def _move_down(self) -> None:
        self._move(1)

    def _move(self, step: int) -> None:
        row = self.list.currentRow()
        if row >= 0 and 0 <= row + step < len(self._ids):
            self._ids.insert(row + step, self._ids.pop(row))
            self._show(row + step)
            self.changed.emit()

    def _remove(self) -> None:
        row = self.list.currentRow()
        if row >= 0:
            del self._ids[row]
            self._show(row)
            self.changed.emit()

    def _show(self, current: int) -> None:
        self.combo.setCurrentIndex(-1)
        self.list.clear()
        self.list.addItems([(self._texts or {}).get(name, name) for name in self._ids])
        self.list.setCurrentRow(min(current, len(self._ids) - 1))
        self.list.setFixedHeight(min(len(self._ids), 5) * max(self.list.sizeHintForRow(0), 0) + 6)
        for widget in (self.list, self.up, self.down, self.remove):
            widget.setVisible(bool(self._ids))

"""The columns that were recognised in call records, each of which can be corrected."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from ems_core.base.vocabulary import Vocabulary
from ems_core.history.columns import FIELDS
from ems_core.history.looking import Survey
from ems_desktop.common import plain
from ems_desktop.forms.widgets import Message


class ColumnChoices(QWidget):
    chosen = Signal(str, str)  # the field and its heading, "" for none

    def __init__(self, words: Vocabulary) -> None:
        super().__init__()
        labels = {item.name: words(item.label) for item in FIELDS}
        self.combos = {name: plain.combo(text) for name, text in labels.items()}
        self._examples = {name: plain.label(muted=True) for name in labels}
        self._questions = {name: Message() for name in labels}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for row, (name, combo) in enumerate(self.combos.items()):
            title, example = plain.label(labels[name]), self._examples[name]
            title.setWordWrap(False)
            title.setMinimumWidth(title.sizeHint().width())
            example.setWordWrap(False)
            for column, widget in enumerate((title, combo, example)):
                grid.addWidget(widget, 2 * row, column)
            grid.addWidget(self._questions[name], 2 * row + 1, 0, 1, 3)
            combo.activated.connect(partial(self._choose, name))
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(2, 1)

    def show_survey(self, survey: Survey) -> None:
        for name, combo in self.combos.items():
            combo.clear()
            combo.addItem("(none)", "")
            for heading in survey.examples:
                combo.addItem(heading, heading)
            heading = survey.found.get(name, "")
            combo.setCurrentIndex(combo.findData(heading))
            example = survey.examples.get(heading, "")
            self._examples[name].setText(example if len(example) < 24 else f"{example[:21]}…")
            self._questions[name].say(survey.questions.get(name, ""))

    def _choose(self, name: str, index: int) -> None:
        self.chosen.emit(name, self.combos[name].itemData(index))

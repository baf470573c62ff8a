"""The list of questions, under their topics."""

from collections.abc import Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ems_core.base.vocabulary import Vocabulary
from ems_core.studies.study import Study, by_topic
from ems_desktop.common import plain

_MOST_ROWS = 14.5  # leaves room for a form on a small screen; half a row shows there is more
_INDENT = "    "


class Questions(QListWidget):
    confirmed = Signal()  # by Enter

    def __init__(self) -> None:
        super().__init__()
        self._studies: dict[int, Study] = {}  # by row
        self.setAccessibleName("Questions")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSpacing(1)

    def offer(self, studies: Iterable[Study], words: Vocabulary) -> None:
        self.clear()
        self._studies = {}
        for topic, group in by_topic(studies).items():
            heading = QListWidgetItem(words(topic), self)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setFont(plain.label(bold=True).font())
            for study in group:
                self._studies[self.count()] = study
                item = QListWidgetItem(_INDENT + words(study.question), self)
                item.setToolTip(plain.tooltip(words(study.help)))
        rows = min(self.count(), _MOST_ROWS)
        self.setFixedHeight(round(rows * (self.sizeHintForRow(1) + 2)) + 6)
        self.setCurrentRow(1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.confirmed.emit()
        elif event.key() == Qt.Key.Key_Home:  # Qt would stop at the heading, and not move
            self.setCurrentRow(1)
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Qt would match from the start, where every question has its indent."""
        rows = sorted(self._studies, key=lambda row: row <= self.currentRow())
        starts = (r for r in rows if self.item(r).text().strip().lower().startswith(search.lower()))
        self.setCurrentRow(next(starts, self.currentRow()))

    @property
    def study(self) -> Study:
        return self._studies.get(self.currentRow(), self._studies[1])

    def choose(self, name: str) -> None:
        """A study that is not on offer leaves the choice as it is."""
        rows = (row for row, study in self._studies.items() if study.name == name)
        self.setCurrentRow(next(rows, self.currentRow()))

"""The compliance grid: look at a level, edit the table, simulate the edit."""

from collections import Counter

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from ems_core.base.words import counted, listed
from ems_core.results.parts import Sheet
from ems_core.results.project import KeptResult
from ems_desktop.common import plain
from ems_desktop.common.document import Document
from ems_desktop.common.notice import Notice
from ems_desktop.results.grid.model import GridModel
from ems_desktop.results.grid.view import GridView

_HINT = "Click a level to see it on the map. Type in a cell to change the table."
_EDITED = "Edited. The figures and exports are of the table as it was made, until you simulate."


class ComplianceGrid(QWidget):
    posts_changed = Signal()
    simulate_requested = Signal()

    def __init__(self, document: Document, kept: KeptResult, sheet: Sheet) -> None:
        super().__init__()
        self.sheet = sheet
        self.model = GridModel(document, kept, sheet, self)
        self.view = GridView(self.model)
        self.notice = Notice()
        self.hint = plain.label(_HINT, scale=0.9, muted=True)
        self.simulate = QPushButton("Simulate this table")
        self.simulate.clicked.connect(self.simulate_requested)
        self.notice.button.clicked.connect(self.model.discard_edit)
        bottom = QHBoxLayout()
        bottom.addWidget(self.hint, 1)
        bottom.addWidget(self.simulate)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.setSpacing(4)
        self.rules = plain.label(" ".join(sheet.rules), scale=0.9)
        layout.addWidget(self.rules)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.notice)
        layout.addLayout(bottom)
        self._level: int | None = None
        self.model.refreshed.connect(self._show_state)
        self.view.selectionModel().selectionChanged.connect(self._follow_selection)
        self.view.selectionModel().currentRowChanged.connect(self._follow_selection)
        self._show_state()

    @property
    def level(self) -> int | None:
        """The chosen number of available units."""
        return self._level

    @property
    def posts(self) -> dict[str, int] | None:
        return self.model.levels[self._level - 1] if self._level else None

    def make_read_only(self) -> None:
        self.model.read_only = True
        self.hint.hide()
        self.simulate.hide()

    def _follow_selection(self) -> None:
        row = self.view.currentIndex().row()
        level = row + 1 if row >= 0 and self.view.selectionModel().hasSelection() else None
        if level != self._level:
            self._level = level
            self._show_level()

    def _show_level(self) -> None:
        self.hint.setText(self._step_in_words(self._level) if self._level else _HINT)
        self.posts_changed.emit()

    def _step_in_words(self, level: int) -> str:
        now = Counter(self.model.levels[level - 1])
        below = Counter(self.model.levels[level - 2] if level > 1 else {})
        steps = [
            f"{verb} {listed([self.model.name(station) for station in stations], 3)}"
            for verb, stations in (("fill", now - below), ("give up", below - now))
            if stations
        ]
        return f"Going up to {level} available: {'; '.join(steps) or 'no change'}."

    def _show_state(self) -> None:
        problems = list(self.model.problems.values())
        action = "Discard edit" if self.model.edited else ""
        if problems:
            more = f" ({counted(len(problems) - 1, 'more problem')})" if problems[1:] else ""
            self.notice.say(problems[0] + more, action, "problem")
        else:
            self.notice.say(_EDITED if self.model.edited else "", action)
        self.simulate.setEnabled(not problems)
        self._show_level()

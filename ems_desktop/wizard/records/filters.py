"""Filters on call records, made by ticking a column's values."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ems_core.base.vocabulary import Vocabulary
from ems_core.base.words import counted
from ems_core.files.tables.where import Filter
from ems_core.history.looking import values_under
from ems_core.studies.shared.records import RecordParameters
from ems_desktop.common import plain
from ems_desktop.common.item_views import TickBoxes
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.task import Task

_VALUE = Qt.ItemDataRole.UserRole


class FilterChoices(QWidget):
    changed = Signal()

    def __init__(self, jobs: Jobs, where: Sequence[str], words: Vocabulary) -> None:
        super().__init__()
        self._words = words
        self.where = list(where)
        self._parameters = RecordParameters()
        self.column = plain.combo("Column to filter by")
        self.column.setPlaceholderText("Choose a column…")
        self.column.activated.connect(self._list_values)
        self.values = QListWidget()
        self.values.setItemDelegate(TickBoxes(self.values))
        self.values.setAccessibleName("Values to keep")
        self.values.itemChanged.connect(self._ticked)
        self.task = Task(jobs)
        self.task.succeeded.connect(self._show_values)
        self.summary = plain.label()
        self.task.failed.connect(self.summary.setText)
        self.clear = QPushButton("Clear filters", autoDefault=False)
        self.clear.clicked.connect(self._clear)
        below, layout = QHBoxLayout(), QVBoxLayout(self)
        below.addWidget(self.summary, 1)
        below.addWidget(self.clear)
        layout.addWidget(plain.label("Choose a column, and tick the values to keep.", muted=True))
        for widget in (self.column, self.task, self.values):
            layout.addWidget(widget)
        layout.addLayout(below)
        self._sum_up()

    def offer(self, parameters: RecordParameters, headings: Sequence[str]) -> None:
        known = [self.column.itemText(row) for row in range(self.column.count())]
        if (parameters.file, list(headings)) != (self._parameters.file, known):
            self.task.discard()
            self.values.clear()
            self.column.clear()
            self.column.addItems(headings)
        self._parameters = parameters

    def _list_values(self) -> None:
        self.values.clear()
        work = partial(values_under, self._parameters, self.column.currentText())
        self.task.start("Listing the values", work, self._words)

    def _show_values(self, values: list[tuple[str, int]]) -> None:
        with QSignalBlocker(self.values):
            for value, rows in values:
                item = QListWidgetItem(
                    f"{value or '(empty)'}  –  {counted(rows, 'row')}", self.values
                )
                item.setData(_VALUE, text := str(Filter(self.column.currentText(), value)))
                ticked = text in self.where
                item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)

    def _ticked(self, item: QListWidgetItem) -> None:
        text = item.data(_VALUE)
        self.where = [other for other in self.where if other != text]
        if item.checkState() == Qt.CheckState.Checked:
            self.where.append(text)
        self._sum_up()

    def _clear(self) -> None:
        for row in range(self.values.count()):
            self.values.item(row).setCheckState(Qt.CheckState.Unchecked)
        self.where = []
        self._sum_up()

    def _sum_up(self) -> None:
        self.summary.setText("; ".join(self.where) or "All rows are used.")
        self.clear.setEnabled(bool(self.where))
        self.changed.emit()

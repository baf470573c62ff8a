"""Making one report: which results, in what order, and under what title."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
)

from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.common.item_views import TickBoxes
from ems_desktop.reports.chapters import usual_title
from ems_desktop.reports.combined.write import ENDINGS, chosen_numbers, write_report
from ems_desktop.results.names import result_name
from ems_desktop.window.exporting import FilesDialog, Writer, cautions

_NUMBER = Qt.ItemDataRole.UserRole


class ReportDialog(FilesDialog):
    remembered_as = "report_formats"

    def __init__(self, context: Context) -> None:
        self._project = project = context.document.project
        super().__init__(context, ENDINGS, f"{project.scenario.name} report", "Make report")
        self.results = QListWidget()
        self.results.setItemDelegate(TickBoxes(self.results))
        self.results.setAccessibleName("Results in the report")
        self.results.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.results.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list_results()
        self.results.itemChanged.connect(self._follow_choice)
        self.results.model().rowsMoved.connect(self._follow_choice)
        self.up = QPushButton("Move &up", autoDefault=False)
        self.down = QPushButton("Move &down", autoDefault=False)
        self.up.clicked.connect(partial(self._move, -1))
        self.down.clicked.connect(partial(self._move, 1))
        self.title = QLineEdit()
        self.author = QLineEdit(context.preferences.text("report_author"))
        self.remarks = QPlainTextEdit(placeholderText="Your own words, for the first page")
        self.remarks.setTabChangesFocus(True)
        self.remarks.setFixedHeight(5 * self.fontMetrics().height())
        self.accepted.connect(lambda: context.preferences.set("report_author", self.author.text()))
        self.lay_out(QFormLayout(self))
        self._follow_choice()
        self.results.setFocus()

    def lay_out(self, form: QFormLayout) -> None:
        row, moves = QHBoxLayout(), QVBoxLayout()
        moves.addWidget(self.up)
        moves.addWidget(self.down)
        moves.addStretch()
        row.addWidget(self.results, 1)
        row.addLayout(moves)
        form.addRow(plain.label("Tick the results to report on, the most important first."))
        form.addRow(row)
        form.addRow("Title", self.title)
        form.addRow("Author", self.author)
        form.addRow("Remarks", self.remarks)
        super().lay_out(form)
        self.setMinimumWidth(44 * self.fontMetrics().height())

    @property
    def numbers(self) -> list[int]:
        items = map(self.results.item, range(self.results.count()))
        return [item.data(_NUMBER) for item in items if item.checkState() == Qt.CheckState.Checked]

    def writer(self) -> Writer:
        return partial(
            write_report,
            self._project,
            results=chosen_numbers(self._project, self.numbers),
            title=self.title.text(),
            author=self.author.text(),
            remarks=self.remarks.toPlainText(),
        )

    def _list_results(self) -> None:
        """Those that are out of date start unticked, unless all are."""
        project = self._project
        outdated = [project.is_out_of_date(kept) for kept in project.results]
        for number, (kept, old) in enumerate(zip(project.results, outdated, strict=True), 1):
            item = QListWidgetItem(result_name(project, kept), self.results)
            item.setData(_NUMBER, number)
            item.setToolTip(plain.tooltip(kept.result.summary))
            ticked = not old or all(outdated)
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self.results.setCurrentRow(0)

    def _move(self, step: int) -> None:
        row = self.results.currentRow()
        if row >= 0 and 0 <= row + step < self.results.count():
            self.results.insertItem(row + step, self.results.takeItem(row))
            self.results.setCurrentRow(row + step)
            self._follow_choice()

    def _follow_choice(self) -> None:
        chosen = [self._project.numbered(number) for number in self.numbers]
        self.caution.say(cautions(self._context.document, chosen))
        self.title.setPlaceholderText(usual_title(chosen[0].result) if chosen else "")

"""The project's kept results, one on show at a time."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from ems_core.results.parts import Sheet
from ems_core.results.project import KeptResult
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.watch import can_watch
from ems_desktop.common import plain
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.notice import Notice
from ems_desktop.results.compare import Comparison
from ems_desktop.results.names import result_name
from ems_desktop.results.view import ResultView


class ResultsPanel(QWidget):
    """Starts no work itself. Each request is about the result on show, `kept`."""

    shown_changed = Signal()
    posts_changed = Signal()
    export_requested = Signal()
    watch_requested = Signal()
    rerun_requested = Signal()  # on the scenario as it now is
    repeat_requested = Signal()  # as it was
    simulate_requested = Signal()
    follow_up_chosen = Signal(object)

    def __init__(
        self, document: Document, parent: QWidget | None = None, *, jobs: Jobs | None = None
    ) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._document = document
        self._listed: tuple[KeptResult, ...] = ()
        self.view: ResultView | None = None
        self.choice = plain.combo("Result")
        self.choice.activated.connect(self._choose)
        self.export = QPushButton("Export…")
        self.export.clicked.connect(self.export_requested)
        self.watch = QPushButton("Watch this plan")
        self.watch.setToolTip("Play a week under this plan on the map")
        self.watch.clicked.connect(self.watch_requested)
        self.compare = QPushButton("Compare")
        self.compare.setToolTip("Set this result beside another")
        self._others = QMenu(self)
        self._others.triggered.connect(self._compare)
        self.compare.setMenu(self._others)
        self.remove = QPushButton("Remove")
        self.remove.clicked.connect(self._remove)
        self.notice = Notice()
        self.notice.button.clicked.connect(lambda: self.rerun_requested.emit())
        self.notice.button.setToolTip("With the same settings, on the scenario as it now is")
        self.repeat = QPushButton("Repeat as it was")
        self.repeat.setToolTip("On the scenario as it then was, to check the numbers")
        self.repeat.clicked.connect(self.repeat_requested)
        self.notice.row.addWidget(self.repeat)
        self.verdict = Notice()  # on a result that was just run again
        self._empty = plain.label("No results yet. Run a study to get one.", muted=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        top = QHBoxLayout()
        top.addWidget(self.choice, 1)
        for button in (self.watch, self.export, self.compare, self.remove):
            top.addWidget(button)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(6, 6, 6, 2)
        self._layout.addLayout(top)
        self._layout.addWidget(self.notice)
        self._layout.addWidget(self.verdict)
        self._layout.addWidget(self._empty, 1)
        document.results_changed.connect(self._follow_results)
        document.scenario_changed.connect(self._label)
        document.draft_changed.connect(self._reveal)
        self._follow_results()

    @property
    def kept(self) -> KeptResult | None:
        return self.view.kept if self.view else None

    def show_result(self, kept: KeptResult | None) -> None:
        if kept is not self.kept:
            self.verdict.say("")
            if self.view is not None:
                if self.view.isAncestorOf(self.window().focusWidget()):
                    self.choice.setFocus()  # else Qt passes it to another panel
                self.view.blockSignals(True)
                self.view.hide()
                self.view.deleteLater()
            self.view = ResultView(self._document, kept, jobs=self._jobs) if kept else None
            if self.view is not None:
                self.view.posts_changed.connect(self.posts_changed)
                self.view.simulate_requested.connect(self.simulate_requested)
                self.view.follow_up_chosen.connect(self.follow_up_chosen)
                self._layout.addWidget(self.view, 1)
            self.shown_changed.emit()
        self._label()

    def _follow_results(self) -> None:
        """Show a result that was added or restored; else stay, or fall back on the latest."""
        before, self._listed = set(map(id, self._listed)), self._document.project.results
        new = [kept for kept in self._listed if id(kept) not in before]
        still = [kept for kept in self._listed if kept is self.kept]
        candidates = new or still or self._listed
        self.show_result(candidates[-1] if candidates else None)

    def _label(self) -> None:
        project, shown = self._document.project, self.kept
        self.choice.clear()
        self._others.clear()
        for number, kept in enumerate(self._listed):
            name = result_name(project, kept)
            self.choice.addItem(name)
            tip = plain.tooltip(f"{name}\n{kept.result.summary}")
            self.choice.setItemData(number, tip, Qt.ItemDataRole.ToolTipRole)
            if kept is shown:
                self.choice.setCurrentIndex(number)
            else:
                self._others.addAction(plain.menu_text(name)).setData(number)
        self.choice.view().setMinimumWidth(min(self.choice.view().sizeHintForColumn(0) + 30, 700))
        for control in (self.choice, self.export, self.remove):
            control.setEnabled(shown is not None)
        self.watch.setVisible(shown is not None and can_watch(shown.result))
        self.compare.setEnabled(len(self._listed) > 1)
        self._empty.setVisible(shown is None)
        self.repeat.setVisible(shown is not None and bool(shown.sources))
        if shown is None or not project.is_out_of_date(shown):
            self.notice.say("")
        elif shown.scenario_key not in project.scenarios:
            self.notice.say("Out of date: its scenario has been removed.")
        else:
            action = "Run again" if shown.result.study in STUDIES else ""
            self.notice.say("Out of date: the scenario has changed since this was made.", action)

    def _choose(self, number: int) -> None:
        kept = self._listed[number]
        self.show_result(kept)
        if kept.scenario_key in self._document.project.scenarios:
            self._document.switch_to(kept.scenario_key)

    def _reveal(self, sheet: Sheet) -> None:
        """Bring an edit into view, so that Undo never changes a table unseen."""
        for kept in self._listed:
            for number, other in enumerate(kept.result.sheets):
                if other is sheet:
                    self.show_result(kept)
                    assert self.view is not None
                    self.view.show_sheet(number)

    def _compare(self, action: QAction) -> None:
        if self.kept is not None:
            Comparison(
                self._document, self.kept, self._listed[action.data()], self, self._jobs
            ).show()

    def _remove(self) -> None:
        if self.kept is not None:
            self._document.remove_result(self.kept)

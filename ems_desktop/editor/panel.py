"""The scenario editor: the chooser, the tables and settings, and the list of problems."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QVBoxLayout, QWidget
from shiboken6 import isValid

from ems_core.checks import Problem
from ems_core.scenario.places import ROW_TYPES
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Jobs
from ems_desktop.editor.change import Changer
from ems_desktop.editor.chooser import ScenarioChooser
from ems_desktop.editor.estimate import LiveEstimate
from ems_desktop.editor.page import TablePage
from ems_desktop.editor.problems import ProblemList
from ems_desktop.editor.settings import FleetSizeForm, SettingsPage
from ems_desktop.forms.widgets import Message

_PROBLEMS_HEIGHT = 130


class EditorPanel(QWidget):
    """Every edit goes to the document's undo stack; the window supplies Undo and Redo."""

    def __init__(self, document: Document, jobs: Jobs, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._key = ""
        changer = Changer(document, jobs, self)
        self.chooser = ScenarioChooser(document)
        self.tables = {table: TablePage(table, document, changer) for table in ROW_TYPES}
        self.fleet_size = FleetSizeForm(document, changer)
        self.settings = SettingsPage(document)
        self.problems = ProblemList(document, jobs)
        self.estimate = LiveEstimate(document, jobs)
        self.message = Message()
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # so F1 follows a click
        if document.scenario.is_maintenance:  # its longer titles widen the panel
            self.tabs.setUsesScrollButtons(False)
        self._pages: dict[str, TablePage | SettingsPage] = {
            **self.tables,
            "settings": self.settings,
        }
        self._lay_out()
        changer.refused.connect(self.message.say)
        document.scenario_changed.connect(self._show_scenario)
        document.selection_changed.connect(self._show_selection)
        document.undo_stack.indexChanged.connect(self._show_remark)
        self.problems.checked.connect(self._mark_problems)
        self.problems.chosen.connect(self.go_to)
        self.tabs.currentChanged.connect(self.message.hide)
        self._show_scenario()

    def sizeHint(self) -> QSize:
        return QSize(360, 640)

    def go_to(self, problem: Problem) -> None:
        """Show the cell or setting that a problem belongs to."""
        if page := self._pages.get(problem.table):
            self.tabs.setCurrentWidget(page)
            page.go_to(problem)

    def show_held_settings(self) -> str:
        """Turn to typed settings that a mistake keeps out of the scenario, and say what it is."""
        if mistake := self.settings.mistake:
            self.tabs.setCurrentWidget(self.settings)
        return mistake

    def _lay_out(self) -> None:
        self.tables["fleet"].body.insertWidget(0, self.fleet_size)
        for page in self.tables.values():
            self.tabs.addTab(page, page.title)
        self.tabs.addTab(self.settings, "Settings")
        upper = QWidget()
        stack = QVBoxLayout(upper)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.addWidget(self.tabs, 1)
        stack.addWidget(self.message)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(upper)
        self._splitter.addWidget(self.problems)
        self._splitter.setStretchFactor(0, 1)
        self._fit_problems(False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(self.chooser)
        layout.addWidget(self.estimate)
        layout.addWidget(self._splitter, 1)

    def _show_scenario(self) -> None:
        key = self._document.project.current
        another, self._key = key != self._key, key
        self.message.say("")
        for page in self._pages.values():
            page.show_scenario(another=another)

    def _show_selection(self) -> None:
        from_table = any(page.is_selecting for page in self.tables.values())
        for page in self.tables.values():
            page.show_selection()
        chosen = self.tables.get(self._document.selected_kind)
        if chosen and self._document.selected_ids and not from_table:
            if len(chosen.view.selected()[0]) < len(self._document.selected_ids):
                chosen.filter.clear()
            self.tabs.setCurrentWidget(chosen)

    def _show_remark(self) -> None:
        """Say what else the newest edit did; see `edits.record`."""
        stack = self._document.undo_stack
        if not isValid(stack):  # it also signals while it is being destroyed
            return
        remark = stack.text(stack.index() - 1)
        if not stack.canRedo() and remark != stack.undoText():
            self.message.say(remark, "")

    def _mark_problems(self) -> None:
        problems = self.problems.problems
        for page in self.tables.values():
            page.model.set_problems(problems)
        self.settings.set_problems(problems)
        self._fit_problems(bool(problems))

    def _fit_problems(self, any_problems: bool) -> None:
        """Without problems the list gives up its room."""
        line = self.problems.title.sizeHint().height()
        was_folded = self.problems.maximumHeight() <= 2 * line
        self.problems.list.setVisible(any_problems)
        self.problems.setMaximumHeight(10_000 if any_problems else line)
        if any_problems and was_folded:
            self._splitter.setSizes([max(self.height() - _PROBLEMS_HEIGHT, 200), _PROBLEMS_HEIGHT])

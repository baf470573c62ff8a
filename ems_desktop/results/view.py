"""One result: the answer in a sentence, headline figures, then a tab for each kind of detail."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from ems_core.studies.project import KeptResult
from ems_core.studies.result import Sheet
from ems_desktop import plain
from ems_desktop.document import Document
from ems_desktop.results.about import About
from ems_desktop.results.figures import Figures
from ems_desktop.results.grid import ComplianceGrid
from ems_desktop.results.tables import Tables


class LazyTabs(QTabWidget):
    """Makes each page when it is first opened."""

    def __init__(self) -> None:
        super().__init__()
        self._makers: dict[int, Callable[[], QWidget]] = {}
        self.pages: dict[int, QWidget] = {}
        self.currentChanged.connect(self._make)

    def add(self, title: str, make: Callable[[], QWidget]) -> None:
        self._makers[self.count()] = make
        self.addTab(QWidget(), plain.menu_text(title))

    def _make(self, number: int) -> None:
        if (make := self._makers.pop(number, None)) and (holder := self.widget(number)):
            self.pages[number] = make()
            layout = QVBoxLayout(holder)
            layout.setContentsMargins(0, 0, 0, 0)
            layout.addWidget(self.pages[number])


class ResultView(QWidget):
    posts_changed = Signal()
    simulate_requested = Signal()
    follow_up_chosen = Signal(object)

    def __init__(self, document: Document, kept: KeptResult, *, editable: bool = True) -> None:
        super().__init__()
        self._document, self.kept, self._editable = document, kept, editable
        result = kept.result
        self.summary = plain.label(result.summary, bold=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.tabs = LazyTabs()
        for sheet in result.sheets:
            title = sheet.title if sheet.title and len(result.sheets) > 1 else "Compliance table"
            self.tabs.add(title, partial(self._make_grid, sheet))
        if result.charts:
            self.tabs.add("Charts", self._make_charts)
        if result.tables:
            self.tabs.add("Details", partial(Tables, result.tables))
        notes = f"Notes ({len(result.notes)})" if result.notes else "Notes"
        self.tabs.add(notes, partial(About, result))
        self.tabs.currentChanged.connect(self.posts_changed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.summary)
        layout.addWidget(Figures(result.figures))
        layout.addWidget(self.tabs, 1)

    @property
    def grid(self) -> ComplianceGrid | None:
        """The compliance grid, while its tab is the open one."""
        page = self.tabs.pages.get(self.tabs.currentIndex())
        return page if isinstance(page, ComplianceGrid) else None

    def _make_grid(self, sheet: Sheet) -> QWidget:
        grid = ComplianceGrid(self._document, self.kept, sheet)
        if not self._editable:
            grid.make_read_only()
        grid.posts_changed.connect(self.posts_changed)
        grid.simulate_requested.connect(self.simulate_requested)
        return grid

    def _make_charts(self) -> QWidget:
        from ems_desktop.results.charts import Charts  # pyqtgraph loads slowly

        charts = Charts(self.kept.result.charts)
        for view in charts.views:
            view.follow_up_chosen.connect(self.follow_up_chosen)
            view.follow_ups.setEnabled(self._editable)
        return charts

"""One result: the answer in a sentence, headline figures, then a tab for each kind of detail."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QPushButton, QTabWidget, QVBoxLayout, QWidget

from ems_core.results.contents import holds_policy, set_aside_tables
from ems_core.results.parts import Chart, Sheet
from ems_core.results.project import KeptResult
from ems_desktop.common import plain
from ems_desktop.common.document import Document
from ems_desktop.common.jobs import Jobs
from ems_desktop.results.about import About
from ems_desktop.results.cards import Cards
from ems_desktop.results.figures import Figures
from ems_desktop.results.grid.page import ComplianceGrid
from ems_desktop.results.learned import LearnedButtons
from ems_desktop.results.proposals import Proposals
from ems_desktop.results.tables import Tables


class LazyTabs(QTabWidget):
    """Makes each page when it is first opened. Tabs that do not all fit are also in a menu."""

    def __init__(self) -> None:
        super().__init__()
        self._makers: dict[int, Callable[[], QWidget]] = {}
        self.pages: dict[int, QWidget] = {}
        self.currentChanged.connect(self._make)
        self.more = QPushButton("All", self, flat=True)
        self.more.setAccessibleName("All tabs")
        self._menu = QMenu(self.more)
        self.more.setMenu(self._menu)
        self.more.hide()

    def add(self, title: str, make: Callable[[], QWidget]) -> None:
        self._makers[self.count()] = make
        number = self.addTab(QWidget(), plain.menu_text(title))
        self._menu.addAction(plain.menu_text(title), partial(self.setCurrentIndex, number))

    def resizeEvent(self, event: QResizeEvent) -> None:
        crowded = self.tabBar().sizeHint().width() > self.width()
        if crowded and self.cornerWidget() is None:
            self.more.setFixedWidth(4 * self.fontMetrics().height())
            self.setCornerWidget(self.more)
        self.more.setVisible(crowded)
        super().resizeEvent(event)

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

    def __init__(
        self,
        document: Document,
        kept: KeptResult,
        *,
        editable: bool = True,
        jobs: Jobs | None = None,
    ) -> None:
        super().__init__()
        self._document, self.kept, self._editable = document, kept, editable
        result = kept.result
        self.summary = plain.label(result.summary, bold=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.tabs = LazyTabs()
        self.sheets = self.tabs  # the tabs that hold the grids
        if len(result.sheets) > 1:
            self.tabs.add(f"Tables ({len(result.sheets)})", self._make_sheets)
        elif result.sheets:
            self.tabs.add("Compliance table", partial(self._make_grid, result.sheets[0]))
        for cards in result.card_sets:
            self.tabs.add(cards.title, partial(Cards, document, cards))
        if result.sketch:
            self.tabs.add("Maps", partial(self._make_maps, jobs or Jobs(self)))
        for table in result.tables:
            if table.leading:
                self.tabs.add(table.title, partial(Tables, [table]))
        # A chart that leads on to other plans would be missed among the rest.
        leading = [c for c in result.charts if any(series.follow_ups for series in c.series)][:1]
        for chart in leading:
            self.tabs.add(chart.title, partial(self._make_charts, [chart]))
        if rest := [chart for chart in result.charts if chart not in leading]:
            self.tabs.add("Charts", partial(self._make_charts, rest))
        if details := [table for table in result.tables if not table.leading]:
            self.tabs.add("Details", partial(Tables, details))
        if set_aside_tables(result):
            self.tabs.add("Set aside", partial(self._make_set_aside, jobs or Jobs(self)))
        notes = f"Notes ({len(result.notes)})" if result.notes else "Notes"
        self.tabs.add(notes, partial(About, result))
        self.tabs.currentChanged.connect(self.posts_changed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.summary)
        layout.addWidget(Figures(result.figures, result.baseline))
        if result.proposals and editable:
            self.proposals = Proposals(document, kept)
            layout.addWidget(self.proposals)
        if holds_policy(result) and editable:
            self.learned = LearnedButtons(result)
            self.learned.chosen.connect(self.follow_up_chosen)
            layout.addWidget(self.learned)
        layout.addWidget(self.tabs, 1)

    @property
    def grid(self) -> ComplianceGrid | None:
        """The compliance grid, while its tab is the open one."""
        page = self.sheets.pages.get(self.sheets.currentIndex())
        return page if isinstance(page, ComplianceGrid) and not self.tabs.currentIndex() else None

    def show_sheet(self, number: int) -> None:
        self.tabs.setCurrentIndex(0)
        self.sheets.setCurrentIndex(number)

    def _make_sheets(self) -> QWidget:
        self.sheets = LazyTabs()
        self.sheets.setDocumentMode(True)
        for number, sheet in enumerate(self.kept.result.sheets, 1):
            self.sheets.add(sheet.title or f"Table {number}", partial(self._make_grid, sheet))
        self.sheets.currentChanged.connect(self.posts_changed)
        return self.sheets

    def _make_grid(self, sheet: Sheet) -> QWidget:
        grid = ComplianceGrid(self._document, self.kept, sheet)
        if not self._editable:
            grid.make_read_only()
        grid.posts_changed.connect(self.posts_changed)
        grid.simulate_requested.connect(self.simulate_requested)
        return grid

    def _make_maps(self, jobs: Jobs) -> QWidget:
        from ems_desktop.results.maps import Maps  # Shapely and SciPy load slowly

        return Maps(self.kept.result, jobs)

    def _make_set_aside(self, jobs: Jobs) -> QWidget:
        from ems_desktop.results.saving import set_aside_page

        return set_aside_page(self.kept.result, jobs)

    def _make_charts(self, shown: Sequence[Chart]) -> QWidget:
        from ems_desktop.results.charts import Charts  # pyqtgraph loads slowly

        charts = Charts(shown)
        for view in charts.views if self._editable else ():
            view.points.chosen.connect(self.follow_up_chosen)
            view.points.activate()
        return charts

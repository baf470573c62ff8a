"""The life cycle of a tab that answers questions on the map."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, Protocol, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QLineEdit, QPushButton, QWidget

from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.common.latest import Latest
from ems_desktop.common.notice import Notice
from ems_desktop.map.live import Live
from ems_desktop.map.view import MapView

WORKING = "Working it out…"


class _OfScenario(Protocol):
    @property
    def scenario(self) -> Scenario: ...


A = TypeVar("A", bound=_OfScenario)


class MapTool(QWidget, Generic[A]):
    """It has the map, and follows clicks and edits, only while its tab is open.

    Answers are worked out in the background. One is shown only if nothing was asked since, and
    its scenario is still the one on show.
    """

    opened = Signal()  # it is about to take the map

    def __init__(self, context: Context, map_view: MapView, job_title: str) -> None:
        super().__init__()
        self._context, self._document, self._map = context, context.document, map_view
        self.answer: A | None = None
        self.place = QLineEdit(placeholderText="Click the map, or type a zone")
        self.problem, self.summary = Notice(), plain.label(bold=True)
        self.keep = QPushButton("&Keep as a result")
        self._worker = Latest(context.activity.jobs, job_title, self)
        self._worker.done.connect(self._take)
        self._worker.failed.connect(self._fail)
        self._document.scenario_changed.connect(self._scenario_changed)
        self._map.zone_clicked.connect(self._zone_clicked)
        self.keep.clicked.connect(self._keep)

    @abstractmethod
    def _follow(self, scenario: Scenario) -> None:
        """Fit the question to a scenario that may have changed, and ask it."""

    @abstractmethod
    def _set_zone(self, zone: str) -> None:
        """Put the incident in the zone with this id, and ask."""

    @abstractmethod
    def _show(self, answer: A) -> None:
        """Fill the tab and the map from a new answer."""

    @abstractmethod
    def _empty(self) -> None:
        """Take away what `_show` put in the tool's own widgets."""

    @abstractmethod
    def _keep(self) -> None:
        """Keep the chosen row, through `_add_result`."""

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():  # a window that comes back from being minimised has the map
            self.opened.emit()
            self._scenario_changed()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._map.show_live(None)

    def _scenario_changed(self) -> None:
        if self.isVisible():
            self._follow(self._document.scenario)

    def _zone_clicked(self, zone: str) -> None:
        if self.isVisible():
            self._set_zone(zone)

    def _request(self, work: Callable[[Progress], A]) -> None:
        if self.isVisible():
            self.keep.setEnabled(False)
            self._worker.request(work)

    def _take(self, answer: A) -> None:
        if not self._worker.superseded and answer.scenario is self._document.scenario:
            self.answer = answer
            self._show(answer)

    def _fail(self, message: str) -> None:
        if not self._worker.superseded:
            self._clear("")
            self.problem.say(message, meaning="problem")

    def _clear(self, summary: str) -> None:
        self.answer = None
        self._empty()
        self.summary.setText(summary)
        self.keep.setEnabled(False)
        self._draw(None)

    def _draw(self, scene: Live | None) -> None:
        if self.isVisible():
            self._map.show_live(scene)

    def _add_result(
        self, scenario: Scenario, work: Callable[[Progress], Result], title: str, failure: str
    ) -> None:
        keep = partial(self._document.add_result, self._document.project.current, used=[scenario])
        self._context.activity.run(title, work, keep, failure)


def question_row(labels: Sequence[QLabel], fields: Sequence[QWidget]) -> QGridLayout:
    """Each field under its label. The first takes the spare width."""
    grid = QGridLayout()
    grid.setVerticalSpacing(2)
    grid.setColumnStretch(0, 1)
    for at, (label, field) in enumerate(zip(labels, fields, strict=True)):
        label.setBuddy(field)
        grid.addWidget(label, 0, at)
        grid.addWidget(field, 1, at)
    return grid


def button_row(left: QPushButton, right: QPushButton) -> QHBoxLayout:
    row = QHBoxLayout()
    row.addWidget(left)
    row.addStretch()
    row.addWidget(right)
    return row

"""Ranks the pairs for the incident clicked on the map, while its tab is open."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ems_core.base.progress import Progress
from ems_core.base.words import show
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.shared_routes.parameters import FAMILIES, SharedRoutesParameters
from ems_core.studies.study import with_region
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.common.latest import Latest
from ems_desktop.common.notice import Notice
from ems_desktop.map.view import MapView
from ems_desktop.results.choices import choice_list

if TYPE_CHECKING:
    from ems_core.studies.shared_routes.pairs import Pair, Pairs

_COLUMNS = {
    "Pair": "Choose a row to see its routes on the map",
    "Late": "The chance that neither unit arrives within the target",
    "First arrival": "Mean time from the call until the first of the two arrives",
    "Shared": "Driving time on road that both use, where one delay holds up both",
}


def _work_out(scenario: Scenario, asked: SharedRoutesParameters, progress: Progress) -> Pairs:
    from ems_core.checks import require_usable
    from ems_core.studies.shared_routes.pairs import pairs_for

    import_module(
        "ems_core.studies.shared_routes.run"
    )  # here, so that it does not stall the window
    require_usable(scenario)
    return pairs_for(scenario, asked, progress)


def _as_result(found: Pairs, pair: Pair, progress: Progress) -> Result:
    from ems_core.studies.shared_routes.run import as_result

    return with_region(as_result(found, pair), found.scenario)


class PairsPanel(QWidget):
    opened = Signal()  # it is about to take the map

    def __init__(self, context: Context, map_view: MapView) -> None:
        super().__init__()
        self._context, self._document, self._map = context, context.document, map_view
        self.found: Pairs | None = None
        self.chart: QWidget | None = None
        self._worker = Latest(context.activity.jobs, "Comparing pairs", self)
        self.place = QLineEdit(placeholderText="Click the map, or type a zone")
        self.family, self.unit_type = plain.combo("Driving times"), plain.combo("Unit type")
        for name, words in FAMILIES.items():
            self.family.addItem(words, name)
        self.problem, self.summary = Notice(), plain.label(bold=True)
        self.notes = plain.label(muted=True, scale=0.9)
        self.pairs = choice_list("Pairs, the safest first", _COLUMNS)
        self.keep = QPushButton("&Keep as a result")
        self.zoom = QPushButton("&Zoom to the routes")
        self._column = QVBoxLayout(self)
        self._lay_out()
        self._worker.done.connect(self._take)
        self._worker.failed.connect(self._fail)
        self._document.scenario_changed.connect(self._follow_scenario)
        self._map.zone_clicked.connect(self._place_clicked)
        self.place.returnPressed.connect(self._ask)
        self.family.currentIndexChanged.connect(self._ask)
        self.unit_type.currentIndexChanged.connect(self._ask)
        self.pairs.currentItemChanged.connect(self._show_pair)
        self.keep.clicked.connect(self._keep)
        self.zoom.clicked.connect(self._zoom)

    def _lay_out(self) -> None:
        question = QGridLayout()
        question.setVerticalSpacing(2)
        self._labels = QLabel("&Incident at"), QLabel("&Driving times"), QLabel("Unit t&ype")
        for at, widget in enumerate((self.place, self.family, self.unit_type)):
            self._labels[at].setBuddy(widget)
            question.addWidget(self._labels[at], 0, at)
            question.addWidget(widget, 1, at)
        question.setColumnStretch(0, 1)
        question.setColumnStretch(1, 1)
        self._column.addLayout(question)
        for part in (self.problem, self.summary, self.pairs, self.notes):
            self._column.addWidget(part, part is self.pairs)
        buttons = QHBoxLayout()
        buttons.addWidget(self.zoom)
        buttons.addStretch()
        buttons.addWidget(self.keep)
        self._column.addLayout(buttons)

    @property
    def busy(self) -> bool:
        return self._worker.busy

    @property
    def pair(self) -> Pair | None:
        at = self.pairs.currentIndex().row()
        return self.found.ranked[at] if self.found and at >= 0 else None

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.opened.emit()
            self._follow_scenario()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._map.show_live(None)

    def _follow_scenario(self) -> None:
        if not self.isVisible():
            return
        scenario, chosen = self._document.scenario, self.unit_type.currentText()
        if self.found and self.found.scenario.zones[self.found.zone].id not in scenario.zone_index:
            self.place.clear()
        kinds = sorted({unit.type.strip() for unit in scenario.fleet} - {""})
        with QSignalBlocker(self.unit_type):
            self.unit_type.clear()
            self.unit_type.addItems(kinds)
            self.unit_type.setCurrentIndex(self.unit_type.findText(chosen))
        for widget in (self.unit_type, self._labels[2]):
            widget.setVisible(len(kinds) > 1)
        self._clear("Working it out…")
        self._ask()

    def _place_clicked(self, zone: str) -> None:
        if self.isVisible():
            self.place.setText(zone)
            self._ask()

    def _ask(self) -> None:
        asked = SharedRoutesParameters(
            zone=self.place.text().strip(),
            family=self.family.currentData(),
            unit_type=self.unit_type.currentText(),
        )
        self.keep.setEnabled(False)
        self._worker.request(partial(_work_out, self._document.scenario, asked))

    def _clear(self, words: str) -> None:
        self.found = None
        self.pairs.clear()
        self.summary.setText(words)
        self.notes.clear()
        self._set_chart(None)
        if self.isVisible():
            self._map.show_live(None)

    def _fail(self, message: str) -> None:
        if not self._worker.superseded:
            self._clear("")
            self.problem.say(message, meaning="problem")

    def _take(self, found: Pairs) -> None:
        if self._worker.superseded or found.scenario is not self._document.scenario:
            return
        from ems_core.studies.shared_routes.run import notes, summary

        self.found = found
        self.problem.say("", meaning="problem")
        self.summary.setText(summary(found))
        self.notes.setText(" ".join(notes(found)))
        with QSignalBlocker(self.unit_type):
            self.unit_type.setCurrentIndex(self.unit_type.findText(found.unit_type))
        with QSignalBlocker(self.pairs):
            self.pairs.clear()
            for pair in found.ranked:
                name = pair.label + " (closest)" * (pair is found.closest)
                times = (show(m, "minutes") for m in (pair.mean_minutes, pair.drives.shared))
                item = QTreeWidgetItem(self.pairs, [name, show(pair.late, "share"), *times])
                item.setToolTip(0, plain.tooltip(name))
                for column in range(1, len(_COLUMNS)):
                    item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight)
                if pair is found.ranked[0]:
                    self.pairs.setCurrentItem(item)
        self.keep.setEnabled(True)
        self._show_pair()

    def _show_pair(self) -> None:
        found, pair = self.found, self.pair
        if found is None or pair is None or not self.isVisible():
            return
        from ems_core.studies.shared_routes.run import curves
        from ems_desktop.results.charts import ChartView
        from ems_desktop.tools.pairs.scene import scene_of

        self._map.show_live(scene_of(found, pair))
        chart = ChartView(curves(found, [pair, found.ranked[0], found.closest]))
        lines = self.fontMetrics().height()
        chart.plot.setMinimumHeight(7 * lines)  # it gives way on a small screen
        self._set_chart(chart)

    def _set_chart(self, chart: QWidget | None) -> None:
        if self.chart is not None:
            self.chart.hide()
            self.chart.deleteLater()
        self.chart = chart
        if chart is not None:
            self._column.insertWidget(self._column.indexOf(self.notes), chart, 1)

    def _zoom(self) -> None:
        if self.found is not None:
            from ems_desktop.tools.pairs.scene import zoom_to

            zoom_to(self._map.canvas, self.found)

    def _keep(self) -> None:
        if self.found is not None and self.pair is not None:
            work = partial(_as_result, self.found, self.pair)
            key, used = self._document.project.current, [self.found.scenario]
            keep = partial(self._document.add_result, key, used=used)
            self._context.activity.run("Keeping the pairs", work, keep, "They could not be kept.")

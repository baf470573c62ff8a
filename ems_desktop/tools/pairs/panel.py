"""Ranks the pairs for the incident clicked on the map, while its tab is open."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QLabel, QPushButton, QTreeWidgetItem, QVBoxLayout, QWidget

from ems_core.base.progress import Progress
from ems_core.base.words import show
from ems_core.scenario import Scenario
from ems_core.studies.shared_routes.parameters import FAMILIES, SharedRoutesParameters
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.map.view import MapView
from ems_desktop.results.choices import choice_list
from ems_desktop.tools.map_tool import WORKING, MapTool, button_row, question_row

if TYPE_CHECKING:
    from ems_core.dispatch.pairs import Pair, Pairs
    from ems_desktop.tools.pairs.answer import Answer

_COLUMNS = {
    "Pair": "Choose a row to see its routes on the map",
    "Late": "The chance that neither unit arrives within the target",
    "First arrival": "Mean time from the call until the first of the two arrives",
    "Shared": "Driving time on road that both use, where one delay holds up both",
}


def _work_out(scenario: Scenario, asked: SharedRoutesParameters, progress: Progress) -> Answer:
    # Loaded on this thread, as it would stall the window.
    from ems_desktop.tools.pairs.answer import work_out

    return work_out(scenario, asked, progress)


class PairsPanel(MapTool["Answer"]):
    def __init__(self, context: Context, map_view: MapView) -> None:
        super().__init__(context, map_view, "Comparing pairs")
        self.chart: QWidget | None = None
        self.family, self.unit_type = plain.combo("Driving times"), plain.combo("Unit type")
        for name, words in FAMILIES.items():
            self.family.addItem(words, name)
        self.notes = plain.label(muted=True, scale=0.9)
        self.pairs = choice_list("Pairs, the safest first", _COLUMNS)
        self.zoom = QPushButton("&Zoom to the routes")
        self._column = QVBoxLayout(self)
        self._lay_out()
        self.place.returnPressed.connect(self._ask)
        self.family.currentIndexChanged.connect(self._ask)
        self.unit_type.currentIndexChanged.connect(self._ask)
        self.pairs.currentItemChanged.connect(self._show_pair)
        self.zoom.clicked.connect(self._zoom)

    def _lay_out(self) -> None:
        self._labels = QLabel("&Incident at"), QLabel("&Driving times"), QLabel("Unit t&ype")
        question = question_row(self._labels, (self.place, self.family, self.unit_type))
        question.setColumnStretch(1, 1)
        self._column.addLayout(question)
        for part in (self.problem, self.summary, self.pairs, self.notes):
            self._column.addWidget(part, 1 if part is self.pairs else 0)
        self._column.addLayout(button_row(self.zoom, self.keep))

    @property
    def found(self) -> Pairs | None:
        return self.answer.found if self.answer else None

    @property
    def pair(self) -> Pair | None:
        at = self.pairs.currentIndex().row()
        return self.found.ranked[at] if self.found and at >= 0 else None

    def _follow(self, scenario: Scenario) -> None:
        chosen = self.unit_type.currentText()
        if self.found and self.found.scenario.zones[self.found.zone].id not in scenario.zone_index:
            self.place.clear()
        kinds = sorted({unit.type.strip() for unit in scenario.fleet} - {""})
        with QSignalBlocker(self.unit_type):
            self.unit_type.clear()
            self.unit_type.addItems(kinds)
            self.unit_type.setCurrentIndex(self.unit_type.findText(chosen))
        for widget in (self.unit_type, self._labels[2]):
            widget.setVisible(len(kinds) > 1)
        self._clear(WORKING)
        self._ask()

    def _set_zone(self, zone: str) -> None:
        self.place.setText(zone)
        self._ask()

    def _ask(self) -> None:
        asked = SharedRoutesParameters(
            zone=self.place.text().strip(),
            family=self.family.currentData(),
            unit_type=self.unit_type.currentText(),
        )
        self._request(partial(_work_out, self._document.scenario, asked))

    def _empty(self) -> None:
        self.pairs.clear()
        self.notes.clear()
        self._set_chart(None)

    def _show(self, answer: Answer) -> None:
        from ems_core.studies.shared_routes.report import notes, row_name, summary

        found = answer.found
        self.problem.say("", meaning="problem")
        self.summary.setText(summary(found))
        self.notes.setText(" ".join(notes(found)))
        with QSignalBlocker(self.unit_type):
            self.unit_type.setCurrentIndex(self.unit_type.findText(found.unit_type))
        with QSignalBlocker(self.pairs):
            self.pairs.clear()
            for pair in found.ranked:
                name = row_name(found, pair)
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
        from ems_core.studies.shared_routes.report import curves
        from ems_desktop.results.charts import ChartView
        from ems_desktop.tools.pairs.scene import scene_of

        self._draw(scene_of(found, pair))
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
        if self.answer is None or self.pair is None:
            return
        from ems_desktop.tools.pairs.answer import as_result

        work = partial(as_result, self.answer, self.pair)
        self._add_result(self.answer.scenario, work, "Keeping the pairs", "They could not be kept.")

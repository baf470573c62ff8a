"""The headline figures of the scenario as it is being edited, found in a worker."""

from functools import partial

from PySide6.QtWidgets import QFrame, QGridLayout

from ems_core.base.progress import Progress
from ems_core.base.words import Format, show
from ems_core.queueing.today import Headline
from ems_core.scenario import Scenario
from ems_core.studies.shared.live_estimate import estimate
from ems_desktop.common.document import Document
from ems_desktop.common.edits import with_station_at
from ems_desktop.common.jobs import Jobs
from ems_desktop.common.latest import Latest
from ems_desktop.common.plain import label, tooltip

_FIGURES: dict[str, tuple[str, Format]] = {
    "late_share": ("Late", "share"),
    "mean_response_minutes": ("Response", "minutes"),
    "busy_fraction": ("Busy", "share"),
}
_HELP = (
    "The share of {calls} reached late, the mean response time and the share of the time that "
    "{units} are busy, with each {unit} at its home {station}. {method} Simulate before you decide."
)
_FORMULA = "This is a formula (Larson's approximation), and misses some late calls."
_SHORT_RUN = "This is a short simulation, so small differences may be chance."
Spot = tuple[str, float, float]  # a station's id, and where it is being held


class LiveEstimate(QFrame):
    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__()
        self._document = document
        self.shown: Headline | None = None
        self._settled: Headline | None = None  # of the scenario itself, whatever is being dragged
        self._before: Headline | None = None  # of the scenario before the last change
        self._dragged = False
        self.title = label("Estimating…", scale=0.9, muted=True)
        self.values = {name: label(bold=True) for name in _FIGURES}
        self.earlier = {name: label(scale=0.9, muted=True) for name in _FIGURES}
        self._lay_out()
        self._worker = Latest(jobs, "Estimating", self)
        self._worker.done.connect(self._show)
        self._worker.failed.connect(self._show_failure)
        document.scenario_changed.connect(self._follow)
        self._follow()

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def preview(self, station_id: str, x: float, y: float) -> None:
        """Show what dropping a dragged station here would give."""
        self._dragged = True
        self._worker.request(partial(_work, self._document.scenario, (station_id, x, y)))

    def end_preview(self) -> None:
        if self._dragged:
            self._follow()

    def _lay_out(self) -> None:
        self.setFrameShape(QFrame.Shape.StyledPanel)
        words = self._document.scenario.words
        method = _SHORT_RUN if words.maintenance else _FORMULA
        self.setToolTip(tooltip(words(_HELP, method=method)))
        self.setAccessibleName("Estimate")
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 3, 6, 3)
        grid.setVerticalSpacing(0)
        grid.addWidget(self.title, 0, 0, 1, len(_FIGURES))
        for column, name in enumerate(_FIGURES):
            for row, made in enumerate((self.values[name], self.earlier[name]), 1):
                made.setWordWrap(False)
                grid.addWidget(made, row, column)
            grid.setColumnStretch(column, 3 if name == "mean_response_minutes" else 2)

    def _follow(self) -> None:
        self._dragged = False
        self._worker.request(partial(_work, self._document.scenario, None))

    def _show(self, answer: tuple[Headline, bool]) -> None:
        """An answer that is already superseded is shown too, or a steady drag would show none."""
        self.shown, held = answer
        if not held and self.shown != self._settled:
            self._before, self._settled = self._settled, self.shown
        how = "by a short simulation" if self._document.scenario.is_maintenance else "not simulated"
        self.title.setText("Estimate if dropped here" if held else f"Estimate, {how}")
        self._write(self._settled if held else self._before)

    def _show_failure(self, message: str) -> None:
        self.shown = None
        self.title.setText(f"No estimate. {message}")
        self._write(None)

    def _write(self, before: Headline | None) -> None:
        for name, (words, form) in _FIGURES.items():
            self.values[name].setText(f"{words} {show(getattr(self.shown, name, None), form)}")
            self.earlier[name].setText(f"was {show(getattr(before, name), form)}" if before else "")


def _work(scenario: Scenario, spot: Spot | None, progress: Progress) -> tuple[Headline, bool]:
    with scenario.words.speaking():
        asked = with_station_at(scenario, *spot) if spot else scenario
        return estimate(asked, progress), bool(spot)

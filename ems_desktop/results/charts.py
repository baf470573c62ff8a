"""A result's charts, one below the other."""

from collections.abc import Sequence
from html import escape
from math import ceil, floor, log10
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication, QWheelEvent
from PySide6.QtWidgets import QLabel, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from ems_core.base.words import Format
from ems_core.results.parts import Cell, Chart, Series
from ems_desktop.common import plain
from ems_desktop.common.colours import series_colour
from ems_desktop.reports.content import axis_titles, series_styles
from ems_desktop.results.points import Points
from ems_desktop.results.tables import copy_rows

_UNBROKEN = 36  # a name in the legend of up to this many letters stays on one line
_LINES = (
    (Qt.PenStyle.SolidLine, "━━"),
    (Qt.PenStyle.DashLine, "╍╍"),
    (Qt.PenStyle.DotLine, "┅┅"),
)
_POINTS = (("o", "●"), ("s", "■"), ("t1", "▲"), ("d", "◆"), ("t", "▼"), ("star", "★"))
_MOST_NAMES = 30


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """Writes shares as percentages, and puts counts on whole numbers only."""

    def __init__(self, side: str, form: Format) -> None:
        super().__init__(side, maxTickLength=4)
        self._form = form
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0)

    def tickSpacing(self, low: float, high: float, size: float) -> Any:
        wanted = abs(high - low) / max(size / (30 if self.orientation == "left" else 55), 2) or 1.0
        power = 10.0 ** floor(log10(wanted))
        step = next(power * m for m in (1, 2, 5, 10) if power * m >= wanted)
        return [(max(step, 1) if self._form == "count" else step, 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        factor = 100 if self._form in ("share", "points") else 1
        decimals = max(0, ceil(-log10(spacing * factor) - 1e-9))
        sign = "%" if self._form == "share" else ""
        return [f"{value * factor:z,.{decimals}f}{sign}" for value in values]


class _Plot(pg.PlotWidget):  # type: ignore[misc]
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the page


class ChartView(QWidget):
    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self.chart = chart
        # Names are easier to read beside lying bars than squeezed under standing ones.
        self._lying = chart.kind == "bar" and len(chart.categories) > 5
        self._x_side, self._y_side = ("left", "bottom") if self._lying else ("bottom", "left")
        axes = {
            self._x_side: _Axis(self._x_side, chart.x_format),
            self._y_side: _Axis(self._y_side, chart.y_format),
        }
        self.plot = _Plot(axisItems=axes, enableMenu=False)
        self.plot.setAccessibleName(chart.title)
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.invertY(self._lying)
        self.plot.showGrid(x=self._lying, y=not self._lying, alpha=0.15)
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        lines = min(len(chart.categories), _MOST_NAMES) + 4 if self._lying else 0
        self.plot.setFixedHeight(max(17, ceil(1.4 * lines)) * self.fontMetrics().height())
        self._legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        layout = QVBoxLayout(self)
        layout.setSpacing(2)
        for part in (plain.label(chart.title, bold=True), self._legend, self.plot):
            layout.addWidget(part, part is self.plot)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction("Copy as a picture", self.copy_picture)
        self.addAction("Copy the values", self.copy_values)
        self.points = Points(chart, self.plot, self._lying)
        layout.insertWidget(1, self.points.hint)
        self._draw()

    def copy_picture(self) -> None:
        QGuiApplication.clipboard().setPixmap(self.grab())

    def copy_values(self) -> None:
        names = dict(enumerate(self.chart.categories))
        rows: list[Sequence[Cell]] = [("", self.chart.x_label, self.chart.y_label)]
        for series in self.chart.series:
            points = zip(series.x, series.y, strict=True)
            rows += [(series.label, names.get(round(x), x), y) for x, y in points]
        copy_rows(rows)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw()
        super().changeEvent(event)

    def _draw(self) -> None:
        chart, palette = self.chart, QGuiApplication.palette()
        ink = palette.text().color()
        self.plot.clear()
        self.plot.setBackground(palette.base().color())
        for side, text in zip((self._x_side, self._y_side), axis_titles(chart), strict=True):
            axis = self.plot.getAxis(side)
            axis.setPen(ink)
            axis.setTextPen(ink)
            axis.setLabel(escape(text), color=ink.name())
        if chart.categories:
            names = [_short(name) for name in chart.categories]
            every = ceil(len(names) / _MOST_NAMES)
            self.plot.getAxis(self._x_side).setTicks([list(enumerate(names))[::every]])
        keys, styles = [], series_styles(chart)
        for number, (series, style) in enumerate(zip(chart.series, styles, strict=True)):
            mark, shade = self._add(number, style, series), series_colour(style).name()
            name = escape(series.label)
            if len(name) <= _UNBROKEN:
                name = name.replace(" ", "&nbsp;").replace("-", "-&#8288;")
            keys.append(f'<span style="color: {shade}">{mark}</span>&nbsp;{name}')
        self._legend.setText(" &nbsp; ".join(keys))
        self._legend.setVisible(len(keys) > 1)
        self.points.draw()
        if chart.x_mark is not None:
            pen = pg.mkPen(ink, style=Qt.PenStyle.DashLine)
            self.plot.addItem(pg.InfiniteLine(chart.x_mark, 0 if self._lying else 90, pen))

    def _add(self, number: int, style: int, series: Series) -> str:
        """Draw one series and return its mark for the legend."""
        x, y, shade = np.array(series.x), np.array(series.y), series_colour(style)
        if self.chart.kind == "line" or series.line:
            dash, mark = _LINES[style % len(_LINES)]
            pen = pg.mkPen(shade, width=2 * self.devicePixelRatioF(), style=dash)
            self.plot.plot(x, y, pen=pen, antialias=True, symbol="o" if len(x) == 1 else None)
            return mark
        if self.chart.kind == "points":
            symbol, mark = _POINTS[style % len(_POINTS)]
            if any(other.line for other in self.chart.series):
                shade.setAlpha(110)  # the curves must show over the points
            self.plot.addItem(pg.ScatterPlotItem(x, y, symbol=symbol, brush=shade, pen=None))
            return mark
        if len(x):
            self._add_bars(number, x, y, shade)
        return "■"

    def _add_bars(self, number: int, x: Any, y: Any, shade: Any) -> None:
        gaps = np.diff(np.unique(np.concatenate([series.x for series in self.chart.series])))
        count = len(self.chart.series)
        thick = 0.8 * (gaps.min() if len(gaps) else 1) / count
        at = x + (number - (count - 1) / 2) * thick
        if self._lying:
            shape = {"y": at, "height": thick, "x0": 0, "width": y}
        else:
            shape = {"x": at, "width": thick, "height": y}
        self.plot.addItem(pg.BarGraphItem(brush=shade, pen=pg.mkPen(None), **shape))


def _short(name: str) -> str:
    return name if len(name) <= 24 else f"{name[:23]}…"


class Charts(QScrollArea):
    def __init__(self, charts: Sequence[Chart]) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.views = [ChartView(chart) for chart in charts]
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 0, 0, 0)
        for view in self.views:
            layout.addWidget(view)
        if len(charts) == 1 and charts[0].kind != "bar":  # alone, it takes the room there is
            self.views[0].plot.setMinimumHeight(10 * self.fontMetrics().height())
            self.views[0].plot.setMaximumHeight(40 * self.fontMetrics().height())
            self.views[0].plot.setSizePolicy(
                QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored
            )
        else:
            layout.addStretch()
        self.setWidget(page)

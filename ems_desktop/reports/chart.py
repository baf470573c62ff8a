"""A chart as lines, boxes and labels, for the PDF and the web page to draw alike.

Series differ by dash, outline and grey, so they survive a black and white printer.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, isfinite, log10
from textwrap import wrap
from typing import Literal

from ems_core.base.words import Format
from ems_core.results.parts import Chart
from ems_desktop.reports.content import axis_titles, series_styles
from ems_desktop.reports.plain import one_line

FONT_SIZE = 9.0
_LETTER = 0.62 * FONT_SIZE  # a generous guess at a letter's width
_DASHES = ((), (5.0, 3.0), (1.5, 2.5), (8.0, 3.0, 1.5, 3.0), (12.0, 4.0))
_FILLS = (0.15, 1.0, 0.6, 0.85, 0.4)

Point = tuple[float, float]


@dataclass(frozen=True)
class Line:
    points: Sequence[Point]
    width: float = 0.5
    grey: float = 0.0  # 0 is black, 1 white
    dash: tuple[float, ...] = ()


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    grey: float


@dataclass(frozen=True)
class Label:
    x: float
    y: float  # of its middle
    text: str
    anchor: Literal["start", "middle", "end"] = "start"


Shape = Line | Box | Label


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    start: float
    end: float

    def at(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def draw(chart: Chart, width: float) -> tuple[list[Shape], float]:
    """The shapes, with y running down, and the height that they take."""
    series = [
        [(x, y) for x, y in zip(s.x, s.y, strict=True) if isfinite(x) and isfinite(y)]
        for s in chart.series
    ]
    x_label, y_label = axis_titles(chart)
    chart = chart.model_copy(update={"x_label": x_label, "y_label": y_label})
    styles = series_styles(chart)
    plot = _named_bars if chart.kind == "bar" and chart.categories else _plot
    shapes, height = plot(chart, series, width)
    x, y = 0.0, height + 8
    for index, one in enumerate(chart.series if len(series) > 1 else ()):
        text = _cut(f"{index + 1}: {one.label}" if _is_numbered(chart) else one.label, width - 30)
        room = 40 + _LETTER * len(text)
        if x and x + room > width:
            x, y = 0, y + 13
        key = Line([(x, y), (x + 22, y)], 1.5, 0, _DASHES[styles[index] % 5])
        lined = chart.kind == "line" or one.line
        shapes += [key if lined else Box(x + 14, y - 4, 8, 8, _FILLS[styles[index] % 5])]
        shapes += [Label(x + 26, y, text)]
        x, height = x + room, y + 8
    return shapes, height


def _plot(chart: Chart, series: list[list[Point]], width: float) -> tuple[list[Shape], float]:
    xs = sorted({x for points in series for x, _ in points}) or [0.0]
    gap = min((b - a for a, b in pairwise(xs)), default=1.0)
    pad = gap / 2 if chart.kind == "bar" or len(xs) == 1 else 0
    span = [xs[0] - pad, xs[-1] + pad, *([] if chart.x_mark is None else [chart.x_mark])]
    y_ticks = _ticks([0, *(y for points in series for _, y in points)])
    y_texts = [_tick_text(tick, chart.y_format) for tick in y_ticks]
    left = 8 + _LETTER * max(map(len, y_texts))
    across = _Axis(min(span), max(span), left, width - 16)
    up = _Axis(y_ticks[0], y_ticks[-1], 140, 22)
    shapes: list[Shape] = [Label(0, 6, _cut(chart.y_label, width))]
    x_title = _lines(chart.x_label, width - left)
    shapes += [Label((left + width) / 2, 165 + 11 * n, t, "middle") for n, t in enumerate(x_title)]
    for tick, text in zip(y_ticks, y_texts, strict=True):
        y = up.at(tick)
        shapes += [Line([(left, y), (across.end, y)], grey=0.8 if tick else 0)]
        shapes += [Label(left - 5, y, text, "end")]
    for tick, text in _x_ticks(chart, span, width, whole=all(x == int(x) for x in xs)):
        if across.low <= tick <= across.high:
            x = across.at(tick)
            shapes += [Line([(x, 140), (x, 143)]), Label(x, 151, text, "middle")]
    if chart.x_mark is not None:
        x = across.at(chart.x_mark)
        shapes += [Line([(x, 140), (x, 22)], 1, 0.4, (2, 2))]
        shapes += [Label(x, 16, _tick_text(chart.x_mark, chart.x_format), "middle")]
    styles = series_styles(chart)
    bar = 0.8 * (across.at(gap) - across.at(0)) / max(len(series), 1)
    for index, points in enumerate(series):
        spots, fill = [(across.at(x), up.at(y)) for x, y in points], _FILLS[styles[index] % 5]
        if chart.kind == "bar":
            shift, zero = bar * (index - len(series) / 2), up.at(0)
            shapes += [Box(x + shift, min(y, zero), bar, abs(y - zero), fill) for x, y in spots]
        elif (chart.kind == "points" and not chart.series[index].line) or len(spots) == 1:
            if any(one.line for one in chart.series):  # the curves must show over the points
                shapes += [Box(x - 0.5, y - 0.5, 1, 1, fill) for x, y in spots]
                continue
            shapes += [Box(x - 2, y - 2, 4, 4, fill) for x, y in spots]
            if _is_numbered(chart):
                shapes += [Label(x, y - 9, str(index + 1), "middle") for x, y in spots]
        else:
            shapes += [
                Line(spots, 1.5, 0.45 * (styles[index] // 5 % 2), _DASHES[styles[index] % 5])
            ]
    return shapes, 161 + 11 * len(x_title)


def _is_numbered(chart: Chart) -> bool:
    """Many single points cannot be told apart by their greys."""
    single = all(len(series.x) <= 1 for series in chart.series)
    return chart.kind == "points" and single and len(chart.series) > 3


def _named_bars(chart: Chart, series: list[list[Point]], width: float) -> tuple[list[Shape], float]:
    """Bars lie flat, which leaves room for names. If there are too many, they stand."""
    places = [place for points in series for place, _ in points]
    lanes = len(series) if len(set(places)) < len(places) else 1  # lone bars face their names
    row = max(12.0, 6.0 * lanes + 4)
    bottom = 4 + row * len(chart.categories)
    if bottom > 500:
        return _plot(chart, series, width)
    names = [_cut(name, 0.45 * width) for name in chart.categories]
    ticks = _ticks([0, *(y for points in series for _, y in points)], 4)
    across = _Axis(ticks[0], ticks[-1], 8 + _LETTER * max(map(len, names)), width - 16)
    shapes: list[Shape] = [Label(width, bottom + 23, _cut(chart.y_label, width), "end")]
    shapes += [Label(across.start - 5, 4 + row * (i + 0.5), n, "end") for i, n in enumerate(names)]
    for tick in ticks:
        x = across.at(tick)
        shapes += [Line([(x, 2), (x, bottom)], grey=0.8 if tick else 0)]
        shapes += [Label(x, bottom + 9, _tick_text(tick, chart.y_format), "middle")]
    styles = series_styles(chart)
    bar = (row - 4) / lanes
    for index, points in enumerate(series):
        for place, value in points:
            start, end = sorted((across.at(0), across.at(value)))
            top = 6 + row * place + bar * (index % lanes)
            shapes += [Box(start, top, end - start, bar, _FILLS[styles[index] % 5])]
    return shapes, bottom + 30


def _x_ticks(
    chart: Chart, span: list[float], width: float, whole: bool
) -> Iterator[tuple[float, str]]:
    if chart.categories:
        shown = list(enumerate(chart.categories))[:: ceil(len(chart.categories) / 6)]
        yield from ((place, _cut(name, width / (len(shown) + 1))) for place, name in shown)
    else:
        ticks = (tick for tick in _ticks(span, 6) if not whole or tick == int(tick))
        yield from ((tick, _tick_text(tick, chart.x_format)) for tick in ticks)


def _ticks(values: Sequence[float], about: int = 5) -> list[float]:
    """Round numbers that span `values`."""
    low, high = min(values), max(values)
    high = high if high - low > 1e-12 else low + 1
    power = 10.0 ** floor(log10((high - low) / about))
    step = next(power * m for m in (1, 2, 5, 10, 20) if power * m * about >= high - low)
    return [round(i * step, 15) for i in range(floor(low / step), ceil(high / step - 1e-9) + 1)]


def _tick_text(value: float, form: Format) -> str:
    if form in ("share", "points"):
        return f"{100 * value:.6g}" + ("%" if form == "share" else "")
    return f"{value:,.10g}"


def _lines(text: str, width: float) -> list[str]:
    return wrap(one_line(text), max(int(width / _LETTER), 2), max_lines=3, placeholder="…") or [""]


def _cut(text: str, width: float) -> str:
    text, most = one_line(text), max(int(width / _LETTER), 2)
    return text if len(text) <= most else text[: most - 1] + "…"

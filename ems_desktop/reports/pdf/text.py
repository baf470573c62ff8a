"""Plain text wrapped to a width. Sizes are in points; nothing is read as markup."""

from functools import lru_cache
from typing import Literal

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption

from ems_desktop.reports.plain import one_line

Align = Literal["start", "middle", "end"]

SCALE = 10  # device units to a point, since Qt takes font sizes in whole units
_FAMILIES = ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans"]
_SHIFT = {"start": 0.0, "middle": 0.5, "end": 1.0}


@lru_cache
def _font(size: float, bold: bool) -> QFont:
    font = QFont(_FAMILIES)
    font.setStyleHint(QFont.StyleHint.SansSerif)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # so that a search for "fill" finds it
    font.setPixelSize(round(size * SCALE))
    font.setBold(bold)
    return font


def width_of(words: str, size: float, bold: bool = False) -> float:
    return QFontMetricsF(_font(size, bold)).horizontalAdvance(one_line(words)) / SCALE + 1


def elided(words: str, width: float, size: float, bold: bool = False) -> str:
    metrics = QFontMetricsF(_font(size, bold))
    return metrics.elidedText(one_line(words), Qt.TextElideMode.ElideRight, (width - 1) * SCALE)


class Text:
    """Every line is equally high, whichever fonts its letters come from."""

    def __init__(self, words: str, width: float, size: float, bold: bool, align: Align) -> None:
        self.size, self.width, self.line_height = size, width, 1.25 * size
        self._shift = _SHIFT[align]
        self._layout = QTextLayout(one_line(words), _font(size, bold))
        option = QTextOption(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        self._layout.setTextOption(option)
        self._layout.setCacheEnabled(True)
        self._layout.beginLayout()
        while (line := self._layout.createLine()).isValid():
            line.setLineWidth(width * SCALE)
        self._layout.endLayout()
        self.lines = self._layout.lineCount()
        self.height = self.lines * self.line_height

    def draw(self, painter: QPainter, x: float, y: float, lines: range) -> None:
        for row, number in enumerate(lines):
            line = self._layout.lineAt(number)
            left = x * SCALE + self._shift * (self.width * SCALE - line.naturalTextWidth())
            baseline = (y + row * self.line_height + 0.97 * self.size) * SCALE
            line.draw(painter, QPointF(left, baseline - line.ascent()))


@lru_cache(maxsize=20_000)
def text(words: str, width: float, size: float, bold: bool = False, align: Align = "start") -> Text:
    return Text(words, width, size, bold, align)

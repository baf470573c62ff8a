"""What frames the map: the legend along its foot, the scale bar, and marks such as Fictional."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath

from ems_desktop.map.paths import pen
from ems_desktop.map.shading import Shading, round_step
from ems_desktop.map.symbols import Label, Sprites, Symbol
from ems_desktop.map.tokens import Token

_MARGIN = 10
_GAP = 12
_ICON = 21
_MOST_LINES = 4

# A colour (0xRRGGBB), a symbol, or the style of plain words; and the words.
_Entry = tuple[int | Symbol | Token | str, str]


class Legend:
    """Entries flow into as many lines as the width needs."""

    def __init__(
        self,
        shading: Shading | None,
        key: Sequence[tuple[Symbol | Token, str]],
        sprites: Sprites,
        width: int,
    ) -> None:
        self._sprites, self._width = sprites, width
        self._line = QFontMetricsF(sprites.font).height() + 5
        self._placed: list[tuple[_Entry, float, int]] = []
        self._x, self._row = float(_MARGIN), 0
        if shading is not None:
            for style, words in (("title", shading.title), ("note", shading.note)):
                font = _font(sprites, bold=style == "title")
                for line in lines_of(words, font, width - 2 * _MARGIN):
                    self._flow([(style, line)])
            self._x = float(width)  # the colours start a new line
            self._flow(list(shading.legend))
            self._x += _GAP
        self._flow(list(key))
        self.height = round((self._row + 1) * self._line + _MARGIN) if self._placed else 0

    def _flow(self, entries: list[_Entry]) -> None:
        """Keep the entries on one line, the current or else the next, if they fit on one."""
        sized = [self._sized(entry) for entry in entries]
        needed = sum(width + _GAP for _, width in sized) - _GAP
        for entry, width in sized:
            if self._x > _MARGIN and self._x + max(needed, width) > self._width - _MARGIN:
                self._x, self._row = _MARGIN, self._row + 1
            self._placed.append((entry, self._x, self._row))
            self._x, needed = self._x + width + _GAP, 0

    def _sized(self, entry: _Entry) -> tuple[_Entry, float]:
        icon, words = entry
        metrics = QFontMetricsF(_font(self._sprites, bold=icon == "title"))
        words = _fitted(words, metrics, self._width - 2 * _MARGIN)
        return (icon, words), metrics.horizontalAdvance(words) + _room_for(icon)

    def paint(self, painter: QPainter, top: float) -> None:
        theme = self._sprites.theme
        painter.fillRect(QRectF(0, top, self._width, self.height), QColor(theme.panel))
        painter.fillRect(QRectF(0, top, self._width, 1), QColor(theme.casing))
        for (icon, words), x, row in self._placed:
            middle = top + _MARGIN / 2 + (row + 0.5) * self._line
            if isinstance(icon, Symbol | Token):
                self._sprites.paint(painter, icon, x + 8, middle)
            elif isinstance(icon, int):
                swatch = QRectF(round(x), round(middle) - 6, 17, 12)
                painter.fillRect(swatch, QColor(theme.border))
                painter.fillRect(swatch.adjusted(1, 1, -1, -1), QColor(theme.zone_colour(icon)))
            painter.setFont(_font(self._sprites, bold=icon == "title"))
            painter.setPen(QColor(theme.muted if icon == "note" else theme.ink))
            _write(painter, x + _room_for(icon), middle, words)


def _room_for(icon: object) -> int:
    """A style of plain words draws nothing before them."""
    return 0 if isinstance(icon, str) else _ICON


def paint_scale_bar(painter: QPainter, sprites: Sprites, scale: float, bottom: float) -> None:
    km = round_step(45 / scale)
    bar = QPainterPath(QPointF(_MARGIN + 2, bottom - _MARGIN - 5))
    for x, y in ((0, 5), (km * scale, 0), (0, -5)):
        bar.lineTo(bar.currentPosition() + QPointF(x, y))
    painter.strokePath(bar, pen(sprites.theme.panel, 4))
    painter.strokePath(bar, pen(sprites.theme.ink, 1.5))
    words = Label(f"{km:,g} km" if km >= 1 else f"{km * 1000:g} m", minor=False)
    sprites.paint(painter, words, _MARGIN + 2 + km * scale / 2, bottom - _MARGIN - 11)


def paint_marks(
    painter: QPainter, sprites: Sprites, width: int, heading: str, marks: list[str]
) -> None:
    """A heading at the top left, and under it remarks that must not be missed."""
    theme, top = sprites.theme, float(_MARGIN)
    lines = [(heading, True)] if heading else []
    lines += [(mark, False) for mark in marks]
    for words, is_heading in lines:
        painter.setFont(_font(sprites, bold=is_heading))
        metrics = QFontMetricsF(painter.font())
        words = _fitted(words, metrics, width - 4 * _MARGIN)
        box = QRectF(_MARGIN, top, metrics.horizontalAdvance(words) + 14, metrics.height() + 6)
        painter.setPen(pen(theme.casing, 1))
        painter.setBrush(QColor(theme.ink if is_heading else theme.panel))
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(QColor(theme.panel if is_heading else theme.muted))
        _write(painter, box.left() + 7, box.center().y(), words)
        top = box.bottom() + 4


def lines_of(words: str, font: QFont, width: float) -> list[str]:
    """Broken between words. Only what would take more than a few lines is cut."""
    metrics, lines = QFontMetricsF(font), list[str]()
    for word in words.split():
        longer = " ".join([*lines[-1:], word])
        if len(lines) == _MOST_LINES or metrics.horizontalAdvance(longer) <= width:
            lines[-1:] = [longer]
        else:
            lines.append(word)
    return [_fitted(line, metrics, width) for line in lines]


def _font(sprites: Sprites, bold: bool) -> QFont:
    font = QFont(sprites.font)
    font.setBold(bold)
    return font


def _fitted(words: str, metrics: QFontMetricsF, width: float) -> str:
    return metrics.elidedText(" ".join(words.split()), Qt.TextElideMode.ElideRight, width)


def _write(painter: QPainter, x: float, middle: float, words: str) -> None:
    painter.drawText(QPointF(x, middle + QFontMetricsF(painter.font()).capHeight() / 2), words)

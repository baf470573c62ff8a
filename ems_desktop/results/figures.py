"""The headline figures, each with its interval and today's value."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from ems_core.base.words import is_range, show, show_interval
from ems_core.results.parts import Figure
from ems_desktop.common import plain
from ems_desktop.common.colours import colour

_INTERVAL = "In brackets: the 95% interval. The true value lies within it 19 times out of 20."
_BESIDE_LETTERS = 17


def verdict(figure: Figure) -> str:
    """ "better" or "worse" than today; nothing where the two cannot be told apart."""
    if figure.value is None or figure.today is None or figure.lower_is_better is None:
        return ""
    if show(figure.value, figure.format) == show(figure.today, figure.format):
        return ""
    low, high = figure.interval or (figure.value, figure.value)
    today_low, today_high = figure.today_interval or (figure.today, figure.today)
    if low <= today_high and today_low <= high:
        return ""
    return "better" if (high < today_low) == figure.lower_is_better else "worse"


class Figures(QWidget):
    def __init__(self, figures: Sequence[Figure], today: str = "Today") -> None:
        super().__init__()
        self._verdicts: list[QLabel] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(1)
        compared = any(figure.today is not None for figure in figures)
        self._grid.setColumnStretch(0, 2)
        self._grid.setColumnStretch(6, 0 if compared else 1)  # keep values near their labels
        if compared:
            for column, heading in ((1, "This plan"), (4, today)):
                self._cell(0, column, plain.label(heading, scale=0.9, muted=True))
        for figure in figures:
            self._add(self._grid.rowCount(), figure)
        self._paint_verdicts()

    def _add(self, row: int, figure: Figure) -> None:
        self._grid.addWidget(plain.label(figure.label), row, 0)
        self._cell(row, 1, plain.label(show(figure.value, figure.format), bold=True))
        if word := verdict(figure):
            self._verdicts.append(plain.label(word, scale=0.9, bold=True))
            self._cell(row, 2, self._verdicts[-1])
        if figure.today is not None:
            self._cell(row, 4, plain.label(show(figure.today, figure.format)))
        for first, column, interval in ((1, 3, figure.interval), (4, 5, figure.today_interval)):
            if interval is not None and is_range(interval, figure.format):
                text = show_interval(interval, figure.format).removesuffix(" min")
                cell = plain.label(f"({text})", scale=0.85, muted=True)
                cell.setToolTip(plain.tooltip(_INTERVAL))
                if len(text) <= _BESIDE_LETTERS:
                    self._cell(row, column, cell)
                else:  # under its value, or the labels would have no room
                    self._cell(row + 1, first, cell, span=column - first + 1)

    def _cell(self, row: int, column: int, cell: QLabel, span: int = 1) -> None:
        cell.setWordWrap(False)
        cell.setMinimumWidth(0)
        cell.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        cell.setIndent(8 if column == 4 else 0)  # today's figures stand apart
        self._grid.addWidget(cell, row, column, 1, span)

    def _paint_verdicts(self) -> None:
        for word in self._verdicts:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, colour(word.text()))
            word.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._paint_verdicts()
        super().changeEvent(event)

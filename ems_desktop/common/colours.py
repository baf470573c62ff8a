"""Colours that carry a meaning, for light and dark palettes. None is the only sign of it."""

from PySide6.QtGui import QColor

from ems_desktop.common.plain import is_dark

_LIGHT_AND_DARK = {
    "better": ("#0b6b50", "#5fd3ab"),
    "worse": ("#b3400a", "#ffa070"),
    "post": ("#cfe2f5", "#274a6d"),
    "new post": ("#8fbce8", "#3470ab"),
    "problem": ("#fbd0c4", "#7a2e1e"),
    "notice": ("#fff1c2", "#57481a"),
}

# Okabe and Ito's set, which stays distinct with any colour blindness.
_SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8c8c8c")


def colour(meaning: str) -> QColor:
    return QColor(_LIGHT_AND_DARK[meaning][is_dark()])


def series_colour(number: int) -> QColor:
    return QColor(_SERIES[number % len(_SERIES)]).lighter(125 if is_dark() else 100)

"""Dates and times as they are spelt, taken apart without yet deciding what they mean.

A million cells have only a few shapes ("99/99/9999 9:99 PM"). Each shape is matched once, and the
digits of all its cells are then read by position. `moments` turns the parts into times.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.files.tables.cells import MISSING, clean


class Form(IntEnum):
    UNREADABLE = 0
    BLANK = 1
    NUMBER = 2  # in `seconds`
    CLOCK = 3  # a time of day, or an elapsed time
    DATE = 4  # `date` is year, month, day
    NUMBERED_DATE = 5  # `date` is as written, and its order is open


# `seconds` is NaN where a date has no time, and `offset` (ahead of UTC) where none is stated.
PARTS = np.dtype([("form", "i1"), ("date", "i2", 3), ("seconds", "f8"), ("offset", "f4")])
Parts = np.ndarray

_LONGEST = 64
_CHUNK = 50_000
_NINES = str.maketrans("012345678", "9" * 9)
_MONTHS = (
    "january januari januar janner janvier enero gennaio janeiro",
    "february februari februar fevrier febrero febbraio fevereiro",
    "march maart mrt marz maerz mrz mars marzo marco marts",
    "april avril abril aprile",
    "may mei mai mayo maggio maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august augustus aout agosto augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
_WORD = r"[^\W\d_]"
_DAY = r"(?P<d>99?)(?:st|nd|rd|th|er)?"
_YEAR = r"'?(?P<y>9999|99)"
_DATES = (
    r"(?P<y>9999)[-/.年] ?(?P<m>99?)[-/.月] ?(?P<d>99?)[.日]?",
    r"(?P<y>9999)(?P<m>99)(?P<d>99)(?=[t _])",
    r"(?P<a>99?)[-/. ] ?(?P<b>99?)[-/. ] ?(?P<c>9999|99)\.?",
    rf"{_DAY}[-/. ]*(?:of |de )?(?P<name>{_WORD}{{3,}})[-/., ]*(?:de )?{_YEAR}",
    rf"(?P<name>{_WORD}{{3,}})[-/. ]*{_DAY}[-/., ]+{_YEAR}",
    rf"(?P<y>9999)[-/. ](?P<name>{_WORD}{{3,}})[-/. ]+{_DAY}",
)
_HALF = r" ?(?P<half>[ap])\.? ?m\.?"
_SECONDS = r"(?P<s>99)(?:[.,:](?P<f>9+))?"
_CLOCKS = (
    rf"(?P<h>9{{1,5}})[:.h](?P<i>99)(?:[:.]{_SECONDS})?(?:{_HALF})?",
    rf"(?P<h>99)(?P<i>99)(?:{_SECONDS})?",
    rf"(?P<h>99?){_HALF}",
)
_ZONE = (
    r"(?: ?(?:h|hrs|uhr))? ?(?P<utc>z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<oh>99?)(?::?(?P<om>99))?)?"
    r"(?: (?:[a-z]{1,3}[sde]t|[a-z]{2,3}z)| ?[(\[].*[)\]])?"
)
_WEEKDAY = rf"(?:{_WORD}{{2,}}\.?,? )??"
_PATTERNS = (
    *(rf"{_WEEKDAY}{d}(?:,? +(?:at |- )?|[t_:-]){c}{_ZONE}" for d in _DATES for c in _CLOCKS),
    *(rf"{_WEEKDAY}{date}" for date in _DATES),
    *(rf"{clock}{_ZONE}" for clock in _CLOCKS),
    *(rf"{_CLOCKS[0]},? {date}" for date in _DATES),
    rf"{_WEEKDAY}(?P<name>{_WORD}{{3}}) +{_DAY} {_CLOCKS[0]}{_ZONE} (?P<y>9999)",
)
_NUMBER = re.compile(r"(?P<whole>9{1,19})(?:[.,](?P<f>9*))?")


class _Layout(NamedTuple):
    form: Form
    found: re.Match[str] | None = None
    month: int = 0


def parts_of(cells: Sequence[str]) -> Parts:
    """One entry of `PARTS` a cell. Those of several blocks of rows can be concatenated."""
    parts = np.zeros(len(cells), PARTS)
    parts["seconds"] = parts["offset"] = np.nan
    for start in range(0, len(cells), _CHUNK):
        _fill(parts[start : start + _CHUNK], cells[start : start + _CHUNK])
    return parts


def _fill(parts: Parts, cells: Sequence[str]) -> None:
    text = "|".join(cells)
    if not (text.isascii() and text.isprintable()) or "  " in text or '"' in text:
        cells = [unicodedata.normalize("NFKC", clean(cell)).replace("−", "-") for cell in cells]
    shapes: defaultdict[str, int] = defaultdict(count().__next__)
    codes = np.array([shapes[cell[: _LONGEST + 1].translate(_NINES)] for cell in cells])
    width = min(max(map(len, shapes)), _LONGEST) or 1
    letters = np.array(cells, dtype=f"U{width}").view(np.uint32).reshape(-1, width)
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    for shape, rows in zip(shapes, groups, strict=True):
        parts[rows] = _read(_layout(shape), letters[rows], parts[rows])


@lru_cache(maxsize=8192)
def _layout(shape: str) -> _Layout:
    if shape.strip(" :/").casefold() in MISSING | {"nat"}:
        return _Layout(Form.BLANK)
    if len(shape) > _LONGEST:
        return _Layout(Form.UNREADABLE)
    span = len(shape) - len(shape.lstrip(" '")), len(shape.rstrip())
    if found := _NUMBER.fullmatch(shape, *span):
        return _Layout(Form.NUMBER, found)
    for pattern in _PATTERNS:
        if found := re.compile(pattern, re.IGNORECASE).fullmatch(shape, *span):
            named = found.groupdict()
            month = _month(named["name"]) if "name" in named else 0
            if month is not None:
                dated = Form.DATE if "d" in named else Form.CLOCK
                return _Layout(Form.NUMBERED_DATE if "a" in named else dated, found, month)
    return _Layout(Form.UNREADABLE)


def _month(name: str) -> int | None:
    word = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    fits = [n for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return fits[0] if len(fits) == 1 else None


def _read(layout: _Layout, letters: np.ndarray, parts: Parts) -> Parts:
    parts["form"], found = layout.form, layout.found
    if found is None:
        return parts
    named = {name: text.casefold() for name, text in found.groupdict().items() if text}

    def number(name: str) -> Floats:
        start, end = found.span(name) if name in named else (0, 0)
        value: Floats = (letters[:, start:end] - 48.0) @ 10.0 ** np.arange(end - start)[::-1]
        return value

    fraction = number("f") / 10.0 ** len(named.get("f", ""))
    if layout.form == Form.NUMBER:
        parts["seconds"] = number("whole") + fraction
    elif layout.form == Form.NUMBERED_DATE:
        parts["date"] = np.column_stack([number(name) for name in "abc"])
    elif layout.form == Form.DATE:
        month = layout.month + number("m")
        parts["date"] = np.column_stack([full_year(number("y")), month, number("d")])
    if "h" in named:
        hour, minute, second = (number(name) for name in "his")
        wrong = (minute > 59) | (second > 60)
        if "half" in named:
            wrong |= hour > (12 if named["half"] == "a" else 23)
            hour = hour % 12 + (12 if named["half"] == "p" else 0)
        parts["seconds"] = 3600 * hour + 60 * minute + second + fraction
        wrong |= (parts["seconds"] > 86_400) & (layout.form != Form.CLOCK)
        parts["form"][wrong] = Form.UNREADABLE
    if "utc" in named or "sign" in named:
        sign = -1 if named.get("sign") == "-" else 1
        parts["offset"] = sign * (3600 * number("oh") + 60 * number("om"))
    return parts


def full_year(year: Floats | Ints) -> Ints:
    full: Ints = (year + np.select([year < 70, year < 100], [2000, 1900], 0)).astype(np.int64)
    return full

"""The meaning of one cell's text: a name, an id, a yes or no, a heading's words."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from typing import Any

from ems_core.files.tables.spec import TimeUnit

MISSING = frozenset({"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "<null>"})
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x00\x1a"))
_WHOLE = re.compile(r"(-?\d+)[.,]00?")
_GROUPED = re.compile(r"\d{1,3}([., ])\d{3}(\1\d{3})*")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_UNIT_NAMES: dict[TimeUnit, str] = {
    "seconds": "s sec secs seconds seconden sekunden secondes segundos",
    "minutes": "min mins minute minutes minuten minutos",
    "hours": "h hr hrs hours uren stunden heures horas",
}
UNIT_WORDS = {word: unit for unit, names in _UNIT_NAMES.items() for word in names.split()}


class Exact(str):
    """A spreadsheet's number as text: its point is a decimal point, whatever the locale."""

    __slots__ = ()


def clean(cell: str) -> str:
    """Without stray spaces, and without the guards that keep a spreadsheet from evaluating it."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    text = " ".join(cell.split())
    if text.startswith("'") and text.lstrip("' ").startswith(("=", "+", "-", "@")):
        return text[1:].lstrip()
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]
    return text


def as_id(cell: str) -> str:
    """`007` stays `007`; `3812.0` is `3812`."""
    if cell.isascii() and cell.isalnum():
        return cell
    text = clean(cell)
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else text


def is_missing(cell: str) -> bool:
    return clean(cell).casefold() in MISSING


def words_of(heading: str) -> list[str]:
    """The lower-case words of a heading, without accents: "stationIndex" has two."""
    plain = unicodedata.normalize("NFKD", _CAMEL.sub(" ", heading[:200]).replace("#", " number "))
    return _WORD.findall("".join(c for c in plain if not unicodedata.combining(c)).casefold())


def unit_in(heading: str) -> TimeUnit | None:
    """The time unit that a heading states, if it states just one."""
    if re.search(r"(?i)\b(h+|m+):(mm|ss)\b|km/h", heading):
        return None
    units = {UNIT_WORDS[word] for word in words_of(heading) if word in UNIT_WORDS}
    return units.pop() if len(units) == 1 else None


class Lookup:
    """Finds a place by its id; failing that, by an id spelled differently or by its name."""

    def __init__(self, places: Iterable[tuple[str, str]]) -> None:
        pairs = list(places)
        self._ids = {id for id, _ in pairs}
        self._loose = _unique((_loose(name), id) for id, name in pairs if name)
        self._loose |= _unique((_loose(id), id) for id, _ in pairs)

    def find(self, text: str) -> str | None:
        return text if text in self._ids else self._loose.get(_loose(text))


def _loose(text: str) -> str:
    """What is left of an id after a spreadsheet or a typist has had it."""
    if text.isascii() and text.isalnum():
        return (text.lstrip("0") or "0") if text.isdigit() else text.lower()
    text = unicodedata.normalize("NFKC", as_id(text)).casefold()
    if re.fullmatch(r"\d[.,]\d+e\+?0?\d", text):
        text = f"{float(text.replace(',', '.')):.12g}"
    if _GROUPED.fullmatch(text):
        text = re.sub(r"\D", "", text)
    return (text.lstrip("0") or "0") if text.isdigit() else text


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str | None]:
    found: dict[str, str | None] = {}
    for key, id in pairs:
        found[key] = id if found.get(key, id) == id else None
    return found


def as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return Exact(int(value) if value.is_integer() else value)
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
        return clock.removesuffix(".000")
    return str(value)

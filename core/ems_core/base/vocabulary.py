"""Sentences as templates, filled with a service's own nouns and with values.

In a template:

| Placeholder | Gives |
|---|---|
| `{unit}`, `{units}`, `{a_unit}` | One of `NOUNS`: "an engineer" in a service network |
| `{Unit}`, `{Units}`, `{A_unit}` | The same, with a capital |
| `{in a zone|at a machine}` | The first wording for fire and ambulance, the second for a network |
| `{name}`, `{size:,.0f}` | A value, as `str.format` would give it |
| `{drive:minutes}` | A number in one of the formats of `words.show` |
| `{count:units}` | "1 unit", "12 engineers" |

Values are never read as templates, so the planner's own text stays as it is.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal, TypeVar, get_args

from ems_core.base.words import Format, counted, show

A = TypeVar("A")
B = TypeVar("B")
Audience = Literal["emergency", "maintenance"]

# What fire and ambulance services say, and what a service network says.
_COUNTABLE = {
    "call": ("a call", "a failure"),
    "crew": ("a crew", "an engineer"),
    "fleet": ("a fleet", "a team"),
    "hospital": ("a hospital", "a warehouse"),
    "incident": ("an incident", "a failure"),
    "move_up": ("a move-up", "a relocation"),
    "station": ("a station", "a base"),
    "unit": ("a unit", "an engineer"),
    "zone": ("a zone", "a machine"),
}
_UNCOUNTABLE = {
    "demand": ("demand", "failure rate"),
    "mutual_aid": ("mutual aid", "outside help"),
    "on_scene": ("on scene", "on site"),
    "time_on_scene": ("time on scene", "repair time"),
    "turnout": ("turnout", "preparation"),
}
PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([^{}]*)\}")
_FORMATS = get_args(Format)


@cache
def _nouns(maintenance: bool) -> dict[str, str]:
    nouns = {key: wordings[maintenance] for key, wordings in _UNCOUNTABLE.items()}
    for key, wordings in _COUNTABLE.items():
        with_article = wordings[maintenance]
        noun = with_article.partition(" ")[2]
        nouns |= {key: noun, f"{key}s": f"{noun}s", f"a_{key}": with_article}
    return nouns | {key.capitalize(): noun.capitalize() for key, noun in nouns.items()}


NOUNS = frozenset(_nouns(False))


@dataclass(frozen=True)
class Vocabulary:
    """Call it with a template and its values. Never give it finished text."""

    service: str | None = None

    @property
    def maintenance(self) -> bool:
        return self.service == "maintenance"

    @property
    def audience(self) -> Audience:
        return "maintenance" if self.maintenance else "emergency"

    def __call__(self, template: str, /, **values: Any) -> str:
        if clashes := NOUNS.intersection(values):
            raise TypeError(f'"{min(clashes)}" is a noun, so it cannot name a value.')
        return PLACEHOLDER.sub(partial(self._filled, values), template)

    def _filled(self, values: dict[str, Any], found: re.Match[str]) -> str:
        inner, nouns = found[1], _nouns(self.maintenance)
        if inner is None:  # a doubled brace
            return found[0][0]
        if "|" in inner:
            return inner.split("|")[self.maintenance]
        if inner in nouns:
            return nouns[inner]
        name, _, form = inner.partition(":")
        if form in _FORMATS:
            return show(values[name], form)  # type: ignore[arg-type]
        if form in nouns:
            return counted(values[name], nouns[form.removesuffix("s")], nouns[form])
        return format(values[name], form)

    @contextmanager
    def speaking(self) -> Iterator[None]:
        """Within this, on this thread, `say` uses these words."""
        token = _spoken.set(self)
        try:
            yield
        finally:
            _spoken.reset(token)


EMERGENCY_WORDS = Vocabulary()
_spoken = ContextVar("vocabulary", default=EMERGENCY_WORDS)


def say(template: str, /, **values: Any) -> str:
    """The template in the words of the service that is being read, checked or studied."""
    return _spoken.get()(template, **values)


def spoken() -> Vocabulary:
    """The words that `say` uses now."""
    return _spoken.get()


def in_these_words(work: Callable[[A], B]) -> Callable[[A], B]:
    """`work` for another thread or computer, where `say` will use the words that it uses here."""
    return partial(_work_speaking, spoken(), work)


def _work_speaking(words: Vocabulary, work: Callable[[A], B], item: A) -> B:
    with words.speaking():
        return work(item)

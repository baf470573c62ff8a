"""A service's own words. The program is written in those of fire and ambulance services.

Text is reworded where it leaves for the planner. What the planner wrote is left alone, and so is
whatever must be typed: anything in quotes or square brackets, flags, keys and file names.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import chain

from ems_core.base.errors import InputError
from ems_core.base.fields import Description, Model, describe
from ems_core.scenario import Scenario, per_scenario
from ems_core.scenario.vocabulary_maintenance import (
    FIELDS,
    NEEDLESS,
    NEEDLESS_CHOICES,
    OWN,
    PHRASES,
)

_PHRASE = "|".join(map(re.escape, sorted(PHRASES, key=len, reverse=True)))
_ANY = re.compile(rf"\b(?:{_PHRASE})\b", re.IGNORECASE)
_WORD = re.compile(
    rf"\b(?:(?P<event>[Cc]all \d+) in|(?:(?P<article>[Aa]n?) )?(?P<phrase>(?i:{_PHRASE})))\b"
)
_TYPED = r'"[^"\n]*"|“[^”\n]*”|\[[^\]\n]*\]|--[\w-]+|\b[\w-]+(?:[._/\\=][\w-]+)+|\b\w+ = '
_FILE = re.compile(r"[^:\n]*?\.[A-Za-z]{3,7}(?=[:, ])")  # with which a note on an import starts


class Vocabulary:
    """Call it on the program's text. `names` are the planner's own, which may occur in it."""

    def __init__(self, service: str | None = None, names: Iterable[str] = ()) -> None:
        self.maintenance = service == "maintenance"
        self._names = {name for name in names if _ANY.search(name)} if self.maintenance else set()
        self._labels: dict[str, str] = {}

    def __call__(self, text: str) -> str:
        if not self.maintenance or text in self._names or not _ANY.search(text):
            return text
        parts = self._kept.split(text)
        parts[::2] = [_WORD.sub(_reworded, part) for part in parts[::2]]
        parts[1::2] = [self._labels.get(part, part) for part in parts[1::2]]
        return "".join(parts)

    def keeping(self, names: Iterable[str]) -> "Vocabulary":
        return Vocabulary("maintenance" if self.maintenance else None, chain(self._names, names))

    def with_labels(self, labels: Iterable[str]) -> "Vocabulary":
        """These, such as the names that the program gives to plans, are reworded even in quotes."""
        copy = self.keeping(())
        copy._labels = {f'"{label}"': f'"{self(label)}"' for label in labels}
        return copy

    def describe(self, model: type[Model]) -> list[Description]:
        """The model's fields, with their labels, help and choices in these words."""
        return [self._field(model, item) if self.maintenance else item for item in describe(model)]

    def needs(self, model: type[Model], name: str) -> bool:
        """Whether a field makes sense for this service."""
        keys = [name, *(f"{owner.__name__}.{name}" for owner in model.__mro__)]
        return (NEEDLESS if self.maintenance else OWN).isdisjoint(keys)

    @contextmanager
    def in_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if self.maintenance:
                error.args = (self(str(error)),)
            raise

    def _field(self, model: type[Model], item: Description) -> Description:
        label, help = FIELDS.get(f"{model.__name__}.{item.name}", (item.label, item.help))
        offered = (pair for pair in (item.choices or {}).items() if pair[0] not in NEEDLESS_CHOICES)
        choices = {key: self(str(text)) for key, text in offered} or None
        label, help, unit, blank = map(self, (label, help, item.unit, item.blank))
        return replace(item, label=label, help=help, unit=unit, blank=blank, choices=choices)

    @cached_property
    def _kept(self) -> re.Pattern[str]:
        names = "|".join(map(re.escape, sorted(self._names, key=len, reverse=True))) or "(?!)"
        return re.compile(rf"((?<!\w)(?:{names})(?!\w)|{_TYPED})")


def _reworded(found: re.Match[str]) -> str:
    if event := found["event"]:  # a call is in a zone, but a failure is at a machine
        return f"{'F' if event[0] == 'C' else 'f'}ailure{event[4:]} at"
    old = found["phrase"]
    if (new := PHRASES.get(old.lower())) is None:
        return found[0]
    new = new.upper() if old.isupper() else new[0].upper() + new[1:] if old[0].isupper() else new
    if not found["article"] or new == old:
        return found[0].removesuffix(old) + new
    return f"{found['article'][0]}{'n' * (new[0].lower() in 'aeio')} {new}"


@per_scenario
def _of_network(scenario: Scenario) -> Vocabulary:
    return Vocabulary("maintenance", names_in(scenario))


def words_for(scenario: Scenario | None) -> Vocabulary:
    return _of_network(scenario) if scenario and scenario.is_maintenance else Vocabulary()


def names_in(scenario: Scenario) -> Iterator[str]:
    """All that the planner has named."""
    settings = scenario.settings
    yield from (settings.name, settings.description)
    for place in (*scenario.stations, *scenario.zones, *scenario.hospitals):
        yield from (place.id, place.name)
    for unit in scenario.fleet:
        yield from (unit.id, unit.station, unit.type)
    yield from (kind.name for kind in settings.demand.call_types)
    yield from (period.name for period in settings.periods)
    yield from (file[0] for note in scenario.notes if (file := _FILE.match(note)))

"""Places and unit types by what the planner typed, with a suggestion for a slip."""

from collections.abc import Mapping, Sequence
from itertools import islice

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.words import listed
from ems_core.scenario.operation import unit_types
from ems_core.scenario.places import Place
from ems_core.scenario.scenario import Scenario

_MOST_COMPARED = 5000  # a suggestion among all zones would take seconds


def position_in(index: Mapping[str, int], name: str, noun: str, remedy: str = "") -> int:
    """By the exact key. `remedy` is said if no key comes near."""
    if name not in index:
        hint = did_you_mean(name, islice(index, _MOST_COMPARED)) or f" {remedy}".rstrip()
        raise InputError(f'There is no {noun} "{name}".{hint}')
    return index[name]


def place_named(places: Sequence[Place], name: str, noun: str, *, names_first: bool = False) -> int:
    """The position by exact id, else by id or name in any case, which must fit only one place."""
    found = places_fitting(places, name, noun, names_first=names_first)
    if len(found) > 1:
        ids = listed([places[at].id for at in found])
        raise InputError(f'"{name}" fits more than one {noun}: {ids}. Give the id.')
    return found[0]


def places_fitting(
    places: Sequence[Place], name: str, noun: str, purpose: str = "", *, names_first: bool = False
) -> list[int]:
    """The positions of all that `place_named` could mean: at least one."""
    key = name.casefold()
    found = [at for at, place in enumerate(places) if place.id == name]
    for field in ("name", "id") if names_first else ("id", "name"):
        if key and not found:
            found = [at for at, p in enumerate(places) if getattr(p, field).casefold() == key]
    if not found:
        known = [text for p in places[:_MOST_COMPARED] for text in (p.id, p.name) if text]
        why = f" to {purpose}" if purpose else ""
        raise InputError(f'There is no {noun} "{name}"{why}.{did_you_mean(name, known)}')
    return found


def places_named(places: Sequence[Place], names: Sequence[str], noun: str) -> tuple[int, ...]:
    return tuple(place_named(places, name, noun) for name in names)


def unknown_type(scenario: Scenario, asked: str) -> InputError:
    names = [name for name in unit_types(scenario) if name]
    hint = did_you_mean(asked, names) or f" The types are: {listed(names) or 'none'}."
    return InputError(
        scenario.words('No {unit} is of type "{asked}".{hint}', asked=asked, hint=hint)
    )

"""The settings of the move-up methods. Light, so that study parameters can inherit them."""

import re
from typing import Literal, NamedTuple

from pydantic import field_validator

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.fields import Model, field

Method = Literal["model", "kolesar-walker", "current-practice", "none"]
METHODS: dict[str, str] = {
    "model": "Move-up model",
    "kolesar-walker": "Kolesar-Walker",
    "current-practice": "Current practice",
    "none": "No moves",
}
_ALIASES = {"mcrp": "model", "kw": "kolesar-walker", "cp": "current-practice", "nr": "none"}


def method_named(name: str) -> str:
    """The key in `METHODS` for a method's plain name or the paper's."""
    key = re.sub(r"[\s_]+", "-", name.strip().casefold())
    key = _ALIASES.get(key, key)
    if key not in METHODS:
        hint = did_you_mean(name, METHODS) or f" Choose from {', '.join(METHODS)}."
        raise InputError(f'"{name}" is not a move-up method.{hint}')
    return key


class Requirement(NamedTuple):
    """Each zone of `area` needs `units` at its `closest` stations (None: the general number)."""

    area: str
    units: int
    closest: int | None


def requirements_in(text: str) -> list[Requirement]:
    """From text like "S01=2, Z17=2/5". Raises `ValueError`."""
    found = []
    for part in filter(None, map(str.strip, re.split(r"[,;\n]", text))):
        match = re.fullmatch(r"(.+?)\s*=\s*(\d{1,3})(?:\s*(?:/|of)\s*([1-9]\d{0,3}))?", part)
        if not match:
            raise ValueError(
                f'"{part}" cannot be read. Write "AREA=2/5" for 2 units at the 5 closest stations.'
            )
        found.append(Requirement(match[1], int(match[2]), int(match[3]) if match[3] else None))
    return found


class MoveUpSettings(Model):
    neighbourhood: int = field(
        3,
        "Keep a unit within the closest",
        "Every zone keeps a unit at one of this many closest stations (its response "
        "neighbourhood). The number grows when too few units are left.",
        unit="stations",
        ge=1,
        le=1000,
    )
    willingness: float = field(
        0.01,
        "Willingness to move",
        "W, from 0 to 1. Up to 0.5, only the moves that are needed. Above it, also each move "
        "that gives a staffed station to more than (1 - W) / W of all calls.",
        advanced=True,
        ge=0,
        le=1,
    )
    unit_type: str = field(
        "",
        "Unit type",
        "Each type is planned by itself.",
        advanced=True,
        kind="unit type",
        blank="the most common",
    )
    move_volunteers: bool = field(
        False, "Move volunteer units too", "Otherwise they stay at home.", advanced=True
    )
    required_units: str = field(
        "",
        "Required units by area",
        '"S01=2/5" keeps 2 units at the 5 closest stations of each zone in the service area of '
        'S01. Name stations, zones or "all", with commas between. Other zones need 1 unit.',
        advanced=True,
    )
    posts: Literal["automatic", "home", "open"] = field(
        "automatic",
        "Stations to keep covered",
        "Automatic takes the home stations, or every open one if you list the available units "
        "of a fleet with one type.",
        advanced=True,
        choices={
            "automatic": "Automatic",
            "home": "Home stations of the unit type",
            "open": "Every open station",
        },
    )
    kw_incident_minutes: float = field(
        180.0,
        "Expected incident length (Kolesar-Walker)",
        "How long that method expects a moved unit to stay away.",
        unit="min",
        advanced=True,
        gt=0,
        le=100_000,
    )
    kw_first: float | None = field(
        None,
        "Closest-unit constant (Kolesar-Walker)",
        "c1: the closest unit's mean distance over the square root of the service area.",
        advanced=True,
        blank="fitted",
        gt=0,
        le=1000,
    )
    kw_second: float | None = field(
        None,
        "Second-unit constant (Kolesar-Walker)",
        "c2: the same for the second closest unit.",
        advanced=True,
        blank="fitted",
        gt=0,
        le=1000,
    )

    @field_validator("required_units")
    @classmethod
    def _readable_requirements(cls, text: str) -> str:
        requirements_in(text)
        return text

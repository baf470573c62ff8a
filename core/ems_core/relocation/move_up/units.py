"""The units of the type being planned, and the stations they can wait at."""

import numpy as np

from ems_core.base.arrays import Flags, Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.scenario import Scenario
from ems_core.scenario.needs import type_key
from ems_core.scenario.operation import type_of_units, unit_types


def type_named(scenario: Scenario, name: str) -> int:
    """The place in `unit_types`. Blank means the most common type."""
    names = unit_types(scenario)
    if not name.strip():
        return int(np.bincount(type_of_units(scenario), minlength=1).argmax())
    keys = [type_key(known) for known in names]
    for key in (type_key(name), type_key(name).removesuffix("s")):
        if key in keys:
            return keys.index(key)
    hint = did_you_mean(name, names) or " Leave the type blank, or give a unit that type."
    raise InputError(f'No unit is of type "{name}".{hint}')


def posts_of(scenario: Scenario, at_home: Ints, every_open: bool) -> Flags:
    posts: Flags = (scenario.capacities > 0) & ((at_home > 0) | every_open)
    if not posts.any():
        raise InputError("No open station has a unit. Add units to the fleet, or open a station.")
    return posts

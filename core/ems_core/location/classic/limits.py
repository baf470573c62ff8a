"""What `Choices` allows: checked up front, and as constraints of a program."""

from collections.abc import Sequence

import numpy as np

from ems_core.base.arrays import Flags, Ints
from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.base.words import counted, listed
from ems_core.location.choices import Choices
from ems_core.solver import Builder


class Unserved(InputError):
    """No allowed plan serves every zone. `zones` are the positions of those left out."""

    def __init__(self, zones: Sequence[int], cause: str, remedy: str) -> None:
        super().__init__(zones, cause, remedy)
        self.zones, self.cause, self.remedy = tuple(zones), cause, remedy

    def __str__(self) -> str:
        return f"{self.cause} {counted(len(self.zones), 'zone')}. {self.remedy}"

    def naming(self, names: Sequence[str]) -> str:
        """The message with the zones named. `names` has one for every zone of the region."""
        which = listed([names[zone] for zone in self.zones])
        return f"{self.cause} {counted(len(self.zones), 'zone')}: {which}. {self.remedy}"


def require(serves: Flags, zones: Ints, cause: str, remedy: str) -> None:
    """Each of the zones (columns) needs a site (row) that serves it."""
    if len(missed := zones[~serves.any(axis=0)]):
        raise Unserved(missed.tolist(), cause, remedy)


def to_keep(choices: Choices, plan: Ints | int = 0) -> int:
    """How many more of today's units than in `plan` must stay where they are."""
    if choices.max_changes is None:
        return -choices.units
    needed = min(choices.units, int(choices.today.sum())) - choices.max_changes
    return needed - int(np.minimum(plan, choices.today).sum())


def check_sites(choices: Choices) -> None:
    if (choices.least > choices.most).any():
        raise InputError(
            "A station has more fixed units than it may hold. Fix fewer, or raise its capacity."
        )
    if not choices.most.any():
        raise InputError("No site may hold a unit. Add candidates, or raise their capacity.")


def check_units(choices: Choices) -> None:
    units, fixed, room = choices.units, int(choices.least.sum()), int(choices.most.sum())
    if units < 1:
        raise InputError(say("There are no {units} to place. Ask for at least one."))
    if fixed > units:
        raise InputError(
            say(
                "The plan has {size:units}, but {fixed} are fixed. Fix fewer, or add {units}.",
                size=units,
                fixed=fixed,
            )
        )
    if room < units:
        raise InputError(
            say(
                "The sites have room for {room:units}, not {size}. Add candidates, allow more "
                "{units} a site, or place fewer.",
                room=room,
                size=units,
            )
        )
    if (short := _changes_short(choices)) > 0:
        raise InputError(
            say(
                "The fixed {units}, candidates and capacities take at least {needed} from today. "
                "Allow more changes.",
                needed=counted((choices.max_changes or 0) + short, "change"),
            )
        )


def has_plan(choices: Choices) -> bool:
    fits = choices.least.sum() <= choices.units <= choices.most.sum()
    return bool(fits) and _changes_short(choices) <= 0


def _changes_short(choices: Choices) -> int:
    can_stay = np.maximum(np.minimum(choices.today, choices.most) - choices.least, 0).sum()
    free = choices.units - choices.least.sum()
    return to_keep(choices, choices.least) - int(min(free, can_stay))


def add_units(builder: Builder, choices: Choices) -> Ints:
    """Variables for the units by station, which take just the allowed plans."""
    most = np.minimum(choices.most, choices.units)
    units = builder.variables(0.0, most, choices.least, whole=True)
    builder.add(builder.constraints(choices.units, choices.units), units)
    if to_keep(choices) > 0:
        builder.add(builder.constraints(low=to_keep(choices)), _add_kept(builder, units, choices))
    return units


def _add_kept(builder: Builder, units: Ints, choices: Choices) -> Ints:
    """Variables that add up to at most the number of today's units that stay."""
    staffed = np.flatnonzero(choices.today)
    kept = builder.variables(0.0, choices.today[staffed])
    rows = builder.constraints(high=np.zeros(len(staffed)))
    builder.add(rows, kept)
    builder.add(rows, units[staffed], -1.0)
    return kept


def add_reach(builder: Builder, sites: Ints, covers: Flags) -> None:
    """Every zone (column) needs one of the variables `sites` that cover it."""
    site, zone = np.nonzero(covers)
    builder.add(builder.constraints(low=np.ones(covers.shape[1]))[zone], sites[site])

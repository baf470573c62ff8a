"""Travel times as the planner gave them."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError
from ems_core.scenario.limits import check_limit

Kind = Literal["zones", "stations", "hospitals"]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Minutes with sirens from one kind of place to another, joined to the places by id.

    Rows are origins. Infinity means unreachable. A place that is not listed at all gets
    estimated times.
    """

    origin_kind: Kind
    destination_kind: Kind
    origins: tuple[str, ...]
    destinations: tuple[str, ...]
    minutes: Floats

    def __post_init__(self) -> None:
        shape = (len(self.origins), len(self.destinations))
        check_limit("matrix cells", shape[0] * shape[1])
        given = self.minutes
        frozen = isinstance(given, np.ndarray) and not given.flags.writeable
        minutes = np.array(given, np.float64, order="C", copy=None if frozen else True)
        if minutes.shape != shape:
            raise InputError(f"The travel times have shape {minutes.shape}; the ids give {shape}.")
        if not (minutes >= 0).all():
            raise InputError("Travel times must be 0 or more. Use infinity for unreachable pairs.")
        minutes.flags.writeable = False
        object.__setattr__(self, "minutes", minutes)
        object.__setattr__(self, "origins", tuple(self.origins))
        object.__setattr__(self, "destinations", tuple(self.destinations))

    @cached_property
    def fingerprint(self) -> str:
        labels = (self.origin_kind, self.destination_kind, self.origins, self.destinations)
        digest = hashlib.sha256(ascii(labels).encode())
        digest.update(self.minutes.data)
        return digest.hexdigest()

"""A recorded list of calls, which a simulation can replay."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.scenario.limits import check_limit

NO_TRANSPORT = -1.0
UNTIMED_TRANSPORT = float("inf")  # taken to hospital, with a handover that was not recorded
COLUMNS = ("minutes", "zones", "kinds", "units", "on_scene", "handover", "response")


@dataclass(frozen=True, eq=False, kw_only=True)
class RecordedCalls:
    """One entry a call, in order of time. What was not recorded is drawn from the settings."""

    monday: date  # `minutes` count from the start of this day, by the clock on the wall
    zone_ids: tuple[str, ...]
    kind_names: tuple[str, ...]  # names of call types, or their priorities as text
    minutes: Floats
    zones: Ints  # places in `zone_ids`
    kinds: Ints  # places in `kind_names`; -1 where not recorded
    units: Ints  # how many were needed; 0 where not recorded
    on_scene: Floats  # NaN where not recorded, as for the next two
    handover: Floats  # NO_TRANSPORT where nobody was taken to hospital
    response: Floats  # as it really was; a replay is set beside it

    def __post_init__(self) -> None:
        check_limit("incident rows", len(self.minutes), say("The {call} list"))
        if not len(self.minutes) or len({len(getattr(self, name)) for name in COLUMNS}) > 1:
            raise InputError(
                say("The {call} list needs at least one {call}, and columns of one length.")
            )
        if self.monday.weekday() or not (np.diff(self.minutes, prepend=0.0) >= 0).all():
            raise InputError(
                say("The {call} list must be in order of time, counted from a Monday.")
            )
        zones_known = self.zones.min() >= 0 and self.zones.max() < len(self.zone_ids)
        if not zones_known or not -1 <= self.kinds.min() <= self.kinds.max() < len(self.kind_names):
            raise InputError(
                say("The {call} list refers to {zones} or {call} types that it does not name.")
            )

    def __len__(self) -> int:
        return len(self.minutes)

    def with_zones_renamed(self, renamed: Mapping[str, str]) -> "RecordedCalls":
        ids = tuple(renamed.get(name, name) for name in self.zone_ids)
        return self if ids == self.zone_ids else replace(self, zone_ids=ids)

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(ascii((self.monday, self.zone_ids, self.kind_names)).encode())
        for name in COLUMNS:
            digest.update(np.ascontiguousarray(getattr(self, name), dtype=float).data)
        return digest.hexdigest()

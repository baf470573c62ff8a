"""Which plans a location model may choose from, and its answer. Plans are units by station."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ems_core.base.arrays import Flags, Ints

Status = Literal["optimal", "best-found", "time-limit", "cancelled"]


@dataclass(frozen=True)
class Choices:
    units: int
    least: Ints  # by station: fixed units
    most: Ints  # by station: 0 where it is no candidate, 1 for one unit a site
    today: Ints
    max_changes: int | None = None  # how many of today's units may go elsewhere

    def changes(self, plans: Ints) -> Ints:
        """Units that change station; those only added or taken away do not count."""
        kept = np.minimum(plans, self.today).sum(axis=-1)
        changes: Ints = np.minimum(plans.sum(axis=-1), self.today.sum()) - kept
        return changes

    def allows(self, plans: Ints) -> Flags:
        """For one plan, or for each row."""
        fits = ((plans >= self.least) & (plans <= self.most)).all(axis=-1)
        near = self.max_changes is None or self.changes(plans) <= self.max_changes
        allowed: Flags = fits & near & (plans.sum(axis=-1) == self.units)
        return allowed


@dataclass(frozen=True)
class Located:
    plan: Ints
    objective: float
    bound: float | None  # what no plan can beat, where that is known
    status: Status
    notes: tuple[str, ...] = ()

"""Every drive found in a file, with the reason why it is not used, if there is one."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ems_core.base.arrays import Flags, Floats, Ints

Texts = NDArray[Any]  # of str


@dataclass(frozen=True)
class Rides:
    label: str  # of the file
    rows: Ints  # where each starts, as a spreadsheet numbers them
    vehicles: Texts
    starts: Floats  # seconds since 1970 by the clock on the wall; NaN without a date
    minutes: Floats
    straight_km: Floats
    driven_km: Floats | None  # known only from a GPS log
    reasons: Texts  # "" for a ride that is used
    notes: tuple[str, ...] = ()

    @property
    def kept(self) -> Flags:
        return np.asarray(self.reasons == "", dtype=bool)

    @property
    def dropped(self) -> dict[str, int]:
        return dict(Counter(self.reasons[~self.kept].tolist()).most_common())

    def without(self, unfit: Mapping[str, Flags]) -> "Rides":
        """Sets more rides aside, each for the first reason that holds."""
        reasons = self.reasons.copy()
        for reason, chosen in unfit.items():
            reasons[chosen & (reasons == "")] = reason
        return replace(self, reasons=reasons)

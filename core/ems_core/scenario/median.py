"""The median driving time as a function of distance."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from ems_core.base.arrays import Floats
from ems_core.base.fields import Model, field

_CRUISE = {"form": ["cruise"]}
_POINTS = {"form": ["points"]}


class Median(Model):
    """Gives the drives that no matrix or road network gives."""

    form: Literal["cruise", "points"] = field(
        "cruise",
        "Form",
        choices={"cruise": "Speed up, then cruise", "points": "A curve through points"},
    )
    acceleration: float = field(
        30.0,
        "Acceleration",
        "The speed gained in a minute, junctions and side streets included.",
        unit="km/h per min",
        ge=0.1,
        le=100_000,
        when=_CRUISE,
    )
    cruising_kmh: float = field(50.0, "Cruising speed", unit="km/h", ge=1, le=1000, when=_CRUISE)
    km: tuple[float, ...] = field(
        (), "Distances (km)", "From short to long.", max_length=200, when=_POINTS
    )
    minutes: tuple[float, ...] = field(
        (), "Times (min)", "One for each distance.", max_length=200, when=_POINTS
    )
    distance: Literal["straight-line", "driven"] = field(
        "straight-line",
        "Distance is measured",
        "A distance along the road is taken as the straight line times the detour factor.",
        choices={"straight-line": "In a straight line", "driven": "Along the road"},
    )

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.form == "points":
            if not self.km or len(self.km) != len(self.minutes):
                raise ValueError("give at least one distance, and one time for each distance.")
            steps = np.diff([self.km, self.minutes], prepend=0)
            if steps[0].min() <= 0 or steps[1].min() < 0 or self.minutes[0] <= 0:
                raise ValueError("give rising distances, and times that never fall, all above 0.")
        return self

    def minutes_at(self, km: Floats) -> Floats:
        """`km` is measured as `distance` says."""
        if self.form == "cruise":
            return cruise_minutes(km, self.acceleration, self.cruising_kmh)
        first, last = self.km[0], self.km[-1]
        # Far out, a curve rests on few rides and may be flat: go on at the last one's mean speed.
        inside = np.interp(km, self.km, self.minutes)
        minutes: Floats = inside * np.sqrt(np.minimum(km / first, 1)) * np.maximum(km / last, 1)
        return minutes


def cruise_minutes(km: Floats, acceleration: float, cruising_kmh: float) -> Floats:
    """Kolesar, Walker and Hausner (1975): speed up, cruise if there is room, and slow down."""
    rate, speed = acceleration / 60, cruising_kmh / 60
    return np.where(km <= speed**2 / rate, 2 * np.sqrt(km / rate), speed / rate + km / speed)

"""A road network as it was read, and the speeds at which it is driven."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.fields import Model, field

# Project files store a road's class as its place here, so add only at the end.
CLASSES = ("motorway", "trunk", "primary", "secondary", "tertiary", "local", "service")
MOTORWAY, LOCAL = CLASSES.index("motorway"), CLASSES.index("local")
ARRAYS = {
    "points": "<f8",
    "offsets": "<i8",
    "tails": "<i8",
    "heads": "<i8",
    "classes": "<i8",
    "one_way": "?",
    "km": "<f8",
    "kmh": "<f8",
}


def _speed(default: float, label: str, help: str = "") -> Any:
    return field(default, label, help, unit="km/h", ge=1, le=300)


class RoadSpeeds(Model):
    """Averages with sirens, junctions included."""

    motorway_kmh: float = _speed(100.0, "Motorways", "Freeways, with their ramps.")
    trunk_kmh: float = _speed(80.0, "Trunk roads", "Expressways and highways.")
    primary_kmh: float = _speed(60.0, "Primary roads", "Major arterials.")
    secondary_kmh: float = _speed(50.0, "Secondary roads", "Minor arterials.")
    tertiary_kmh: float = _speed(45.0, "Tertiary roads", "Collectors.")
    local_kmh: float = _speed(35.0, "Local streets", "Also roads of unknown class.")
    service_kmh: float = _speed(20.0, "Service roads", "Alleys and access roads.")
    off_road_kmh: float = _speed(
        25.0, "Off the network", "In a straight line between a place and its nearest road."
    )
    speeds_from: Literal["automatic", "class", "file"] = field(
        "automatic",
        "Speeds come from",
        "Automatic: a layer's speed column is used, and OpenStreetMap's speed limits are not.",
        choices={
            "automatic": "Automatic",
            "class": "The road's class",
            "file": "The file, where it has one",
        },
    )
    file_speed_factor: float = field(
        1.0, "Factor on the file's speeds", "Turns speed limits into speeds driven.", ge=0.1, le=3
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RoadNetwork:
    """Edges are stretches of road between junctions, drawn from tail to head."""

    points: Floats  # n x 2: the edges' lines, end to end
    offsets: Ints  # edge e has points[offsets[e] : offsets[e + 1]]
    tails: Ints
    heads: Ints
    classes: Ints  # places in CLASSES
    one_way: Flags  # driven from tail to head only
    km: Floats
    kmh: Floats  # as the file has it; NaN for none
    crs: str | None = None
    speed_limits: bool = False  # `kmh` holds signposted limits rather than a planner's speeds

    def __post_init__(self) -> None:
        for name, kind in ARRAYS.items():
            array = np.array(getattr(self, name), kind, order="C")
            array = array.reshape(-1, 2) if name == "points" else array
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        if not self._is_sound():
            raise ValueError("the roads do not form a network")

    def __getstate__(self) -> dict[str, object]:
        """Without the routers that are kept with it."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __len__(self) -> int:
        return len(self.km)

    def _is_sound(self) -> bool:
        columns = (self.tails, self.heads, self.classes, self.one_way, self.kmh, self.offsets[1:])
        if not len(self) or any(len(column) != len(self) for column in columns):
            return False
        ends = np.r_[self.tails, self.heads]
        return bool(
            (self.offsets[0], self.offsets[-1]) == (0, len(self.points))
            and (np.diff(self.offsets) >= 2).all()
            and 0 <= ends.min() <= ends.max() < len(ends)
            and 0 <= self.classes.min() <= self.classes.max() < len(CLASSES)
            and np.isfinite(self.points).all()
            and (np.isfinite(self.km) & (self.km >= 0)).all()
            and not (self.kmh <= 0).any()
        )

    @cached_property
    def junctions(self) -> int:
        return int(max(self.tails.max(), self.heads.max())) + 1

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(ascii((self.crs, self.speed_limits, len(self))).encode())
        for name in ARRAYS:
            digest.update(getattr(self, name).data)
        return digest.hexdigest()

    def minutes(self, speeds: RoadSpeeds) -> Floats:
        """The time to drive each edge."""
        kmh = np.array([getattr(speeds, f"{name}_kmh") for name in CLASSES])[self.classes]
        if {"automatic": not self.speed_limits, "file": True}.get(speeds.speeds_from):
            kmh = np.where(np.isnan(self.kmh), kmh, self.kmh * speeds.file_speed_factor)
        minutes: Floats = 60 * self.km / kmh
        return minutes

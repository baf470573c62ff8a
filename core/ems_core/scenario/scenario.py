"""One region and how it is run today."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.notebook import html_summary, unknown_key
from ems_core.base.vocabulary import Vocabulary
from ems_core.scenario.limits import LIMITS, check_limit
from ems_core.scenario.matrix import Matrix
from ems_core.scenario.places import ROW_TYPES, Feature, Hospital, Station, Unit, Zone
from ems_core.scenario.recorded import RecordedCalls
from ems_core.scenario.roads import RoadNetwork
from ems_core.scenario.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Scenario:
    """Immutable. Each row is valid by itself; `checks` finds the problems between rows."""

    is_bulky = True  # a cluster is sent it once, apart from the work that uses it

    stations: tuple[Station, ...]
    zones: tuple[Zone, ...]
    fleet: tuple[Unit, ...] = ()
    hospitals: tuple[Hospital, ...] = ()
    matrices: tuple[Matrix, ...] = ()
    settings: Settings = field(default_factory=Settings)
    recorded: RecordedCalls | None = None
    roads: RoadNetwork | None = None
    backdrop: tuple[Feature, ...] = ()
    notes: tuple[str, ...] = ()  # what was assumed or set aside on import

    def __post_init__(self) -> None:
        for name in ("stations", "zones", "fleet", "hospitals", "matrices", "backdrop", "notes"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        check_limit("stations", len(self.stations))
        check_limit("zones", len(self.zones))
        check_limit("hospitals", len(self.hospitals))
        check_limit("units", len(self.fleet))

    def __repr__(self) -> str:
        sizes = self.words(
            "{station_count:stations}, {zone_count:zones}, {unit_count:units}",
            station_count=len(self.stations),
            zone_count=len(self.zones),
            unit_count=len(self.fleet),
        )
        return f"<Scenario {self.name!r}: {sizes}>"

    def _repr_html_(self) -> str:
        settings = self.settings
        about = self.words(
            "{service} service, {rate:,.3g} {calls} an hour, a target of {target:g} min.",
            service=settings.service.capitalize(),
            rate=settings.demand.calls_per_hour,
            target=settings.response.target_minutes,
        )
        fictional = "Fictional: generated data." if settings.fictional else ""
        sizes = {name: len(getattr(self, name)) for name in ROW_TYPES}
        sizes["travel_times"] = sum(matrix.minutes.size for matrix in self.matrices)
        sizes["call_list"] = len(self.recorded or ())
        rows = [(key, f"{size:,}") for key, size in sizes.items() if size]
        lines = [fictional, about, *self.notes]
        return html_summary(self.name, lines, [("to_frame(key)", "Entries"), *rows])

    @property
    def table_keys(self) -> tuple[str, ...]:
        """What `to_frame` takes. They are also arguments of `load_scenario`."""
        return (*ROW_TYPES, "travel_times", "call_list")

    def to_frame(self, key: str) -> "pd.DataFrame":
        """A copy of one table, which can be edited and given to `load_scenario`."""
        from ems_core.scenario import frames  # pandas loads slowly

        if key == "travel_times":
            sites = {"stations": self.stations, "hospitals": self.hospitals}
            moved = {kind: [s.id for s in rows if s.moved] for kind, rows in sites.items()}
            return frames.times_frame(self.matrices, moved)
        if key == "call_list":
            return frames.calls_frame(self.recorded)
        if key not in ROW_TYPES:
            raise unknown_key("The scenario", key, self.table_keys)
        return frames.rows_frame(ROW_TYPES[key], getattr(self, key), self.settings.crs)

    def __getstate__(self) -> dict[str, Any]:
        """Without what was derived: its arrays would come back as other types to the kernels."""
        return {part.name: getattr(self, part.name) for part in fields(self)}

    def changed(self, **parts: Any) -> "Scenario":
        """A copy with some parts replaced."""
        return replace(self, **parts)

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def words(self) -> Vocabulary:
        """What its service calls things."""
        return Vocabulary(self.settings.service)

    @property
    def is_maintenance(self) -> bool:
        """Then a zone is one machine, a station a base, a unit an engineer, a hospital a warehouse.

        `demand.calls_per_hour` is the rate of failures with every machine working.
        """
        return self.settings.service == "maintenance"

    @cached_property
    def station_index(self) -> dict[str, int]:
        return {station.id: index for index, station in enumerate(self.stations)}

    @cached_property
    def zone_index(self) -> dict[str, int]:
        return {zone.id: index for index, zone in enumerate(self.zones)}

    @cached_property
    def demand_shares(self) -> Floats:
        demand = np.array([zone.demand for zone in self.zones], dtype=float)
        shares: Floats = demand / (float(demand.sum()) or 1.0)
        return shares

    @cached_property
    def target_minutes(self) -> Floats:
        """Each zone's target."""
        general = self.settings.response.target_minutes
        return np.array([zone.target_minutes or general for zone in self.zones], dtype=float)

    @cached_property
    def capacities(self) -> Ints:
        """The most units at each station; 0 where it is closed."""
        most = LIMITS["units"]
        given = [most if s.capacity is None else min(s.capacity, most) for s in self.stations]
        return np.array(given, dtype=np.int64) * [not s.closed for s in self.stations]

    @cached_property
    def homes(self) -> Ints:
        """Each unit's home station, by position. Needs a fleet without unknown stations."""
        return np.array([self.station_index[unit.station] for unit in self.fleet], dtype=np.int64)

    @cached_property
    def fingerprint(self) -> str:
        """Changes when, and only when, something that a result can depend on changes.

        Values left at their default are skipped, so a new setting outdates no saved result.
        """
        unused = {"name", "description"}
        parts = [self.settings.model_dump_json(exclude=unused, exclude_defaults=True)]
        for rows in (self.stations, self.zones, self.hospitals, self.fleet):
            parts += [row.model_dump_json(exclude_defaults=True) for row in rows] + ["|"]
        parts += [matrix.fingerprint for matrix in self.matrices]
        parts += [self.recorded.fingerprint] if self.recorded else []
        parts += [self.roads.fingerprint] if self.roads else []
        return hashlib.sha256("".join(parts).encode()).hexdigest()[:16]


def per_scenario(compute: Callable[[Scenario], T]) -> Callable[[Scenario], T]:
    """Remember `compute(scenario)` for as long as that scenario lives."""
    key = f"{compute.__module__}.{compute.__qualname__}"

    @wraps(compute)
    def remembered(scenario: Scenario) -> T:
        store = vars(scenario)
        if key not in store:
            store[key] = compute(scenario)
        value: T = store[key]
        return value

    return remembered

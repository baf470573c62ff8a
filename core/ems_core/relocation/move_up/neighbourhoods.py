"""Response neighbourhoods of any size (Usanov 2020, sections 2.3.1 and 2.8.2)."""

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.relocation.move_up.choice import Row
from ems_core.relocation.move_up.settings import MoveUpSettings, requirements_in
from ems_core.scenario import Scenario


class Neighbourhoods:
    """Each zone's closest stations among the `posts`, and how many units it needs there."""

    def __init__(
        self, scenario: Scenario, settings: MoveUpSettings, minutes: Floats, posts: Flags
    ) -> None:
        among = np.flatnonzero(posts)
        self._stations = len(posts)
        # Rank x zone. Of two stations equally close, the one listed first counts as closer.
        self.order: Ints = among[np.argsort(minutes[among], axis=0, kind="stable")]
        self.reached_by: Ints = np.isfinite(minutes[among]).sum(axis=0)
        self.first = min(settings.neighbourhood, len(among))
        self._units = np.ones(len(scenario.zones), dtype=np.int64)
        self._closest = np.full(len(scenario.zones), self.first)
        for area, units, closest in requirements_in(settings.required_units):
            zones = self._zones_of(scenario, area)
            self._units[zones], self._closest[zones] = units, closest or self.first
        self.most_units = int(self._units.max())
        self.last = max(self.first + len(among) - int(self._closest.min()), self.first)
        self._known: dict[int, list[Row]] = {}

    def rows(self, size: int) -> list[Row]:
        """The distinct neighbourhoods, as masks of stations, once grown from `first` to `size`."""
        if size not in self._known:
            closest = np.minimum(self._closest + size - self.first, self.reached_by)
            inside = np.zeros((len(closest), self._stations), dtype=bool)
            for rank in range(int(closest.max())):
                zones = np.flatnonzero(rank < closest)
                inside[zones, self.order[rank, zones]] = True
            packed = map(bytes, np.packbits(inside, axis=1, bitorder="little"))
            distinct = dict.fromkeys(zip(packed, self._units.tolist(), strict=True))
            rows = [(int.from_bytes(mask, "little"), units) for mask, units in distinct]
            self._known[size] = [(mask, units) for mask, units in rows if mask and units]
        return self._known[size]

    def _zones_of(self, scenario: Scenario, area: str) -> Ints:
        if area in scenario.station_index:
            zones = np.flatnonzero(self.order[0] == scenario.station_index[area])
            if not len(zones):
                raise InputError(
                    f'Required units: station "{area}" has no service area for this unit type. '
                    "Name another station, or zones."
                )
            return zones
        for zone in (area, area.removeprefix("zone ").strip()):
            if zone in scenario.zone_index:
                return np.array([scenario.zone_index[zone]])
        if area.casefold() == "all":
            return np.arange(len(scenario.zones))
        hint = did_you_mean(area, [*scenario.station_index, *scenario.zone_index])
        raise InputError(f'Required units: no station or zone has the id "{area}".{hint}')

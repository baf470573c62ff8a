"""How large incidents are and how long they last, by service area."""

from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.scenario import Duration, Scenario, per_scenario
from ems_core.scenario.operation import need_masks, size_shares
from ems_core.travel.reach import response_minutes


class Profile(NamedTuple):
    """Areas are stations; or there is just one, where no setting differs by area."""

    areas: Ints  # by zone
    extra_units: Floats  # areas x 0, 1, 2, ... units beyond a call type's needs: chances
    durations: tuple[Duration, ...]  # the first is the general one
    duration_of: Ints  # areas x an incident's units: places in `durations`

    def area_shares(self, scenario: Scenario) -> Floats:
        return np.bincount(self.areas, scenario.demand_shares, len(self.extra_units)).astype(float)


@per_scenario
def profile_of(scenario: Scenario) -> Profile:
    """Entries for a station that the scenario lacks are left out; the checks report them."""
    settings, index = scenario.settings, scenario.station_index
    sizes = {index[a.station]: a.sizes for a in settings.demand.area_sizes if a.station in index}
    timed = [one for one in settings.work.durations if not one.station or one.station in index]
    timed.sort(key=lambda one: (one.units, bool(one.station)))
    areas, count = np.zeros(len(scenario.zones), np.int64), 1
    if sizes or any(one.station for one in timed):
        minutes = np.where(scenario.capacities[:, None] > 0, response_minutes(scenario), np.inf)
        areas, count = minutes.argmin(axis=0), len(scenario.stations)
    general = size_shares(scenario)
    extra = np.zeros((count, max([len(general), *map(len, sizes.values())])))
    for area in range(count):
        shares = np.array(sizes.get(area, general))
        extra[area, : len(shares)] = shares / shares.sum()
    largest = max([extra.shape[1] + max(map(len, need_masks(scenario)))] + [d.units for d in timed])
    duration_of = np.zeros((count, largest + 1), np.int64)
    for place, one in enumerate(timed, 1):
        duration_of[index[one.station] if one.station else slice(None), one.units :] = place
    durations = (settings.work.on_scene, *(one.on_scene for one in timed))
    return Profile(areas, extra, durations, duration_of)


def mean_on_scene(scenario: Scenario, needs: int, own: Duration | None) -> tuple[Floats, Floats]:
    """By area and extra units: the share of a call type's incidents, and their mean minutes."""
    profile = profile_of(scenario)
    shares = profile.area_shares(scenario)[:, None] * profile.extra_units
    if own:
        return shares, np.full(shares.shape, own.mean_minutes)
    means = np.array([duration.mean_minutes for duration in profile.durations])
    return shares, means[profile.duration_of[:, needs : needs + shares.shape[1]]]


@per_scenario
def mean_repair(scenario: Scenario) -> float:
    chances, minutes = mean_on_scene(scenario, 1, None)
    return float((chances * minutes).sum())

"""Sites for new stations, in the zones that have none."""

import numpy as np
from scipy.spatial import KDTree

from ems_core.scenario import Scenario, Station, Zone
from ems_core.scenario.limits import LIMITS
from ems_core.travel.layout import layout_of

MOST_ZONE_SITES = 300


def zones_to_try(scenario: Scenario) -> tuple[list[Zone], bool]:
    """And whether they are only a sample: half spread by demand, and half evenly."""
    taken = {station.zone for station in scenario.stations if not station.moved}
    order = KDTree(layout_of(scenario).zones, leafsize=1).indices  # neighbours stay together
    free = np.array([at for at in order if scenario.zones[at].id not in taken], dtype=np.int64)
    most = min(MOST_ZONE_SITES, LIMITS["stations"] - len(scenario.stations))
    sampled = len(free) > most
    if sampled:
        weights = scenario.demand_shares[free] + 1 / len(free)
        marks = weights.sum() * (np.arange(most) + 0.5) / max(most, 1)
        free = np.unique(free[np.searchsorted(np.cumsum(weights), marks)])
    return [scenario.zones[at] for at in np.sort(free)], sampled


def stations_in(scenario: Scenario, zones: list[Zone]) -> list[Station]:
    """They turn out as fast as today's typical station."""
    crewed = [s for s in scenario.stations if not s.volunteer] or scenario.stations
    turnout = float(np.median([station.turnout_minutes for station in crewed]))
    taken, stations = set(scenario.station_index), []
    for zone in zones:
        name = f"new-{zone.id}"
        while name in taken:
            name += "+"
        taken.add(name)
        place = {"x": zone.x, "y": zone.y, "zone": zone.id, "turnout_minutes": turnout}
        stations.append(Station.parse({"id": name, "name": f"New in {zone.label}", **place}))
    return stations

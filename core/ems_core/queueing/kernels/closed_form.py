"""The closed forms' loops. Tables are zones x places, each zone's nearest station first."""

from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.compiling import compiled


class Ranked(NamedTuple):
    reached_by: Ints  # by zone: how many stations can reach it; later places are not read
    station: Ints
    minutes: Floats
    load: Floats  # erlangs, were the station to take every call of the zone
    on_time: Floats  # the chance that a drive from the station meets the target


@compiled()
def solve(
    ranked: Ranked, plan: Ints, loaded: int, asked: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """Busy share by unit; response, lost and covered by zone.

    A zone's calls load its `loaded` nearest units, and may be answered by its `asked` nearest.
    """
    zones = len(ranked.reached_by)
    first = np.zeros(len(plan) + 1, np.int64)
    for station in range(len(plan)):
        first[station + 1] = first[station] + plan[station]
    depth = min(max(loaded, asked), first[-1])
    busy = np.zeros(first[-1])
    units = np.empty((zones, depth), np.int64)
    places = np.empty((zones, depth), np.int64)
    found = np.zeros(zones, np.int64)
    for zone in range(zones):
        rank = place = 0
        while rank < depth and place < ranked.reached_by[zone]:
            station = ranked.station[zone, place]
            for extra in range(min(plan[station], depth - rank)):
                units[zone, rank], places[zone, rank] = first[station] + extra, place
                if rank < loaded:
                    busy[first[station] + extra] += ranked.load[zone, place]
                rank += 1
            place += 1
        found[zone] = rank
    for unit in range(len(busy)):
        busy[unit] /= 1 + busy[unit]

    response, lost, covered = np.zeros(zones), np.zeros(zones), np.zeros(zones)
    for zone in range(zones):
        left, answered, minutes = 1.0, 0.0, 0.0
        for rank in range(min(found[zone], asked)):
            unit, place = units[zone, rank], places[zone, rank]
            share = left * (1 - busy[unit])
            answered += share
            minutes += share * ranked.minutes[zone, place]
            covered[zone] += share * ranked.on_time[zone, place]
            left *= busy[unit]
        lost[zone] = left
        response[zone] = minutes / answered if answered > 0 else np.inf
    return busy, response, lost, covered


@compiled()
def solve_many(
    ranked: Ranked, plans: Ints, loaded: int, asked: int
) -> tuple[Floats, Floats, Floats]:
    """Response, lost and covered, each plans x zones."""
    shape = (len(plans), len(ranked.reached_by))
    response, lost, covered = np.empty(shape), np.empty(shape), np.empty(shape)
    for row in range(len(plans)):
        _, minutes, missed, reached = solve(ranked, plans[row], loaded, asked)
        for zone in range(shape[1]):
            response[row, zone] = minutes[zone]
            lost[row, zone] = missed[zone]
            covered[row, zone] = reached[zone]
    return response, lost, covered

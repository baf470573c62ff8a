"""Where the vehicle of a GPS track stood still, and the exact moments it left and arrived."""

from math import dist
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.progress import Progress

_STILL_KM = 0.06  # a parked vehicle's fixes wander this far
_WALKING_KMH = 5.0
_SWITCHED_OFF_SECONDS = 900.0
_CREEP_SECONDS = 20.0  # at most this long to drive out of the circle of a stop


class Stop(NamedTuple):
    first: int  # positions in the track
    last: int
    place: Floats


def stops_of(
    seconds: Floats, points: Floats, least_seconds: float, progress: Progress
) -> list[Stop]:
    """Stays of `least_seconds` or more, and both sides of a spell with the engine off."""
    pauses, steps = np.diff(seconds), np.hypot(*np.diff(points, axis=0).T)
    off = (pauses >= least_seconds) & (3600 * steps < _WALKING_KMH * pauses)
    edges = np.r_[True, off | (pauses > _SWITCHED_OFF_SECONDS), True].tolist()
    times, places, stops, first = seconds.tolist(), points.tolist(), [], 0
    while first < len(times):
        progress.check()
        last = first
        while last + 1 < len(times) and dist(places[last + 1], places[first]) < _STILL_KM:
            last += 1
        if times[last] - times[first] < least_seconds and not any(edges[first : last + 2]):
            first += 1
            continue
        # The first fix may still be on the way in, so the circle is drawn again around the middle.
        place = np.median(points[first : last + 1], axis=0)
        middle = place.tolist()
        while last + 1 < len(times) and dist(places[last + 1], middle) < _STILL_KM:
            last += 1
        stops.append(Stop(first, last, place))
        first = last + 1
    return stops


def lead_seconds(seconds: Floats, points: Floats, place: Floats) -> float:
    """The time between standing at `place` and the second fix, which is the first away from it.

    Fixes come every 10 to 30 seconds, so timing from the last one at rest would lengthen every
    ride. For an arrival, give the fixes backwards.
    """
    longest = abs(seconds[1] - seconds[0]) + _CREEP_SECONDS
    later = np.flatnonzero(np.abs(seconds[1:] - seconds[1]) >= 5) + 1
    if not len(later) or not (km := dist(points[1], points[later[0]])):
        return float(abs(seconds[1] - seconds[0]))
    return float(min(dist(place, points[1]) * abs(seconds[later[0]] - seconds[1]) / km, longest))

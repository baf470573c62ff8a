"""Cuts roads, as a file has them, into the edges between their junctions."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.scenario.roads import RoadNetwork
from ems_core.travel.plane import DEGREES

Box = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True)
class Ways:
    """Lines end to end. They meet wherever they have the same node."""

    points: Floats  # in degrees; NaN where the file lacks the node
    nodes: Ints
    way: Ints  # which line each point is on
    classes: Ints  # this and the rest: one for each line
    directions: Ints  # 1 as drawn, -1 against that, 0 both
    kmh: Floats


def network_of(ways: Ways, crs: str | None, speed_limits: bool) -> RoadNetwork | None:
    """`crs` is degrees, or None for plain metres. None if no line has any length."""
    row = np.arange(len(ways.way))
    order = np.lexsort((np.where(ways.directions[ways.way] < 0, -row, row), ways.way))
    points, nodes, way = ways.points[order], ways.nodes[order], ways.way[order]
    fresh = np.ones(len(way), bool)
    fresh[1:] = (nodes[1:] != nodes[:-1]) | (way[1:] != way[:-1])
    points, nodes, way = points[fresh], nodes[fresh], way[fresh]
    known = np.isfinite(points.sum(axis=1))
    goes_on = np.r_[(way[1:] == way[:-1]) & known[1:] & known[:-1], False]
    if not goes_on.any():
        return None
    _, node, visits = np.unique(nodes, return_inverse=True, return_counts=True)
    arrived = np.roll(goes_on, 1)
    cut = (visits[node] > 1) | ~goes_on | ~arrived
    first, last = np.flatnonzero(cut & goes_on), np.flatnonzero(cut & arrived)
    offsets = np.r_[0, np.cumsum(last - first + 1)]
    taken = np.arange(offsets[-1]) + np.repeat(first - offsets[:-1], np.diff(offsets))
    steps = np.zeros(len(points))
    steps[goes_on] = _km(points[goes_on], points[arrived], crs)
    tails, heads = np.split(np.unique(node[np.r_[first, last]], return_inverse=True)[1], 2)
    return RoadNetwork(
        points=points[taken],
        offsets=offsets,
        tails=tails,
        heads=heads,
        classes=ways.classes[way[first]],
        one_way=ways.directions[way[first]] != 0,
        km=np.add.reduceat(steps, first),
        kmh=ways.kmh[way[first]],
        crs=crs,
        speed_limits=speed_limits,
    )


def _km(starts: Floats, ends: Floats, crs: str | None) -> Floats:
    if crs != DEGREES:
        metres: Floats = np.hypot(*(ends - starts).T)
        return metres / 1000
    import pyproj

    # The repeated row keeps pyproj from taking a single pair for plain numbers.
    pairs = np.c_[starts, ends]
    km: Floats = pyproj.Geod(ellps="WGS84").inv(*np.r_[pairs, pairs[:1]].T)[2][:-1] / 1000
    return km

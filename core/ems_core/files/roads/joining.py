"""Finds where the lines of a layer meet, since a layer has no nodes that say so."""

import numpy as np
import shapely
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.progress import Progress
from ems_core.base.words import counted

_MEET_KM = 0.001
_BATCH = 2000
_MOSTLY_SPLIT = 0.25  # with fewer bare crossings than this to a junction, they are bridges


def joined(
    points: Floats, line: Ints, motorway: Flags, notes: list[str], progress: Progress
) -> tuple[Floats, Ints, Ints]:
    """The points (in km) with junctions added, and each one's line and node.

    Lines meet at a shared point, and where one ends on another. Lines that merely cross meet
    too, unless one is a motorway or the layer evidently marks its junctions.
    """
    side = np.flatnonzero(line[1:] == line[:-1])
    sides = shapely.linestrings(np.stack([points[side], points[side + 1]], axis=1))
    tree = shapely.STRtree(sides)
    ends = np.flatnonzero((np.diff(line, prepend=-1) != 0) | (np.diff(line, append=-1) != 0))
    end, touched = _pairs(tree, shapely.points(points[ends]), "dwithin", progress)
    gaps = [np.hypot(*(points[ends[end]] - points[side[touched] + k]).T) for k in (0, 1)]
    midway = np.minimum(gaps[0], gaps[1]) > _MEET_KM
    added, on = points[ends[end[midway]]], touched[midway]

    one, other = _pairs(tree, sides, "crosses", progress)
    level = (one < other) & ~motorway[line[side[one]]] & ~motorway[line[side[other]]]
    one, other = one[level], other[level]
    at = shapely.get_coordinates(shapely.centroid(shapely.intersection(sides[one], sides[other])))
    marks = np.vstack([points, added])
    visits = np.bincount(_nodes(marks))
    bare = KDTree(points[ends]).query(at)[0] > _MEET_KM
    if bare.any() and bare.sum() < _MOSTLY_SPLIT * (visits > 1).sum():
        notes.append(f"{counted(bare.sum(), 'crossing')} without a shared point: taken as bridges.")
    elif bare.any():
        notes.append(f"{counted(bare.sum(), 'crossing')} without a shared point: made junctions.")
        added, on = np.vstack([added, at[bare], at[bare]]), np.r_[on, one[bare], other[bare]]

    after = np.r_[np.arange(len(points)), side[on]]
    marks = np.vstack([points, added])
    order = np.lexsort((np.hypot(*(marks - points[after]).T), after))
    return marks[order], line[after[order]], _nodes(marks[order])


def _pairs(tree: shapely.STRtree, shapes: np.ndarray, test: str, progress: Progress) -> Ints:
    found, distance = [], _MEET_KM if test == "dwithin" else None
    for first in range(0, len(shapes), _BATCH):
        progress.check()
        progress.report(first / len(shapes), "Joining the roads")
        found.append(tree.query(shapes[first : first + _BATCH], test, distance))
        found[-1][0] += first
    return np.hstack(found)


def _nodes(points: Floats) -> Ints:
    pairs = KDTree(points).query_pairs(_MEET_KM, output_type="ndarray")
    near = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(points),) * 2)
    nodes: Ints = csgraph.connected_components(near, directed=False)[1].astype(np.int64)
    return nodes

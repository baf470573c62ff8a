"""Where places join a road network."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.scenario.roads import MOTORWAY, RoadNetwork
from ems_core.travel.plane import Plane, converted

_BATCH = 2000  # shapely holds Python's lock, and the window must keep answering
_AT_JUNCTION_KM = 1e-6


class Snaps(NamedTuple):
    points: Floats  # the places themselves, in km
    edges: Ints
    shares: Floats  # how far along the edge, from its tail
    off_km: Floats

    def only(self, rows: Any) -> "Snaps":
        return Snaps(self.points[rows], self.edges[rows], self.shares[rows], self.off_km[rows])


def main_part(network: RoadNetwork) -> Flags:
    """The edges of the longest part within which one can drive from anywhere to anywhere."""
    from scipy.sparse import csgraph, csr_array

    tails, heads, back = network.tails, network.heads, ~network.one_way
    arcs = np.r_[tails, heads[back]], np.r_[heads, tails[back]]
    graph = csr_array((np.ones(len(arcs[0])), arcs), shape=(network.junctions,) * 2)
    parts = csgraph.connected_components(graph, connection="strong")[1]
    inside = parts[tails] == parts[heads]
    longest = np.bincount(parts[tails], network.km * inside).argmax()
    main: Flags = inside & (parts[tails] == longest)
    return main


class RoadMap:
    """A network laid on a scenario's plane."""

    def __init__(self, network: RoadNetwork, crs: str | None, plane: Plane) -> None:
        self.network = network
        self.points = plane.to_km(converted(network.points, network.crs, crs))
        self._snapped: dict[bytes, Snaps] = {}

    @cached_property
    def _index(self) -> tuple[Ints, Any]:
        import shapely

        main = main_part(self.network)
        joinable = main & (self.network.classes != MOTORWAY)
        edges = np.flatnonzero(joinable if joinable.any() else main)
        sizes, lines = np.diff(self.network.offsets), []
        for part in np.array_split(edges, 1 + len(edges) // (5 * _BATCH)):
            owner = np.repeat(np.arange(len(part)), sizes[part])
            shift = self.network.offsets[part] - (np.cumsum(sizes[part]) - sizes[part])
            points = self.points[np.arange(len(owner)) + shift[owner]]
            lines.append(shapely.linestrings(points, indices=owner))
        return edges, shapely.STRtree(np.concatenate(lines))

    def snap(self, points: Floats) -> Snaps:
        """The nearest spot on the main part that is not on a motorway."""
        key = points.tobytes()
        if (snaps := self._snapped.get(key)) is None:
            batches = np.array_split(points, 1 + len(points) // _BATCH)
            columns = zip(*map(self._nearest, batches), strict=True)
            snaps = Snaps(points, *map(np.concatenate, columns))
            if len(points) > 500:
                self._snapped = dict([*self._snapped.items()][-3:]) | {key: snaps}
        return snaps

    def _nearest(self, points: Floats) -> tuple[Ints, Floats, Floats]:
        import shapely

        edges, tree = self._index
        dots = shapely.points(points)
        nearest = tree.nearest(dots)
        lines = tree.geometries[nearest]
        along, length = shapely.line_locate_point(lines, dots), shapely.length(lines)
        shares = np.where(along < _AT_JUNCTION_KM, 0.0, along / np.maximum(length, 1e-12))
        shares[length - along < _AT_JUNCTION_KM] = 1.0
        return edges[nearest], shares, shapely.distance(lines, dots)

    def line(self, edge: int, start: float, end: float) -> Floats:
        """The points of an edge from one share of its length to another, in either direction."""
        points = self.points[self.network.offsets[edge] : self.network.offsets[edge + 1]]
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
        low, high = sorted((start * along[-1], end * along[-1]))
        at = np.r_[low, along[(along > low) & (along < high)], high][:: 1 if start <= end else -1]
        return np.column_stack([np.interp(at, along, axis) for axis in points.T])

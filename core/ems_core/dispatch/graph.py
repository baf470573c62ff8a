"""A stand-in for roads: each zone and station linked to its neighbours (the Gabriel graph)."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay

from ems_core.base.arrays import Floats, Ints
from ems_core.scenario import Scenario, per_scenario
from ems_core.travel.layout import layout_of


@dataclass(frozen=True)
class NeighbourGraph:
    points: Floats  # the nodes, in km; places at one spot are one node
    zones: Ints  # their nodes
    stations: Ints
    km: csr_array

    def trees(self, stations: Ints) -> tuple[Floats, Ints]:
        """From each station: the km to every node, and the node before it or -1."""
        roots = self.stations[stations]
        km, before = dijkstra(self.km, directed=False, indices=roots, return_predecessors=True)
        return km, np.maximum(before, -1)


@per_scenario
def neighbour_graph(scenario: Scenario) -> NeighbourGraph:
    layout = layout_of(scenario)
    places = np.vstack([layout.zones, layout.stations]).round(6)
    points, nodes = np.unique(places, axis=0, return_inverse=True)
    tails, heads = _links(points).T
    km = np.hypot(*(points[tails] - points[heads]).T)
    # Grids have many equally short routes. Break the ties alike for every station.
    km *= 1 + 1e-6 * np.random.default_rng(0).random(len(km))
    graph = csr_array((km, (tails, heads)), shape=(len(points),) * 2)
    return NeighbourGraph(points, nodes[: len(layout.zones)], nodes[len(layout.zones) :], graph)


def _links(points: Floats) -> Ints:
    """Two points are neighbours if no third lies in the circle that has them as its diameter."""
    if len(points) < 3:
        return np.array([[0, len(points) - 1]])
    # Far corners keep the triangulation sound when all points are in line.
    reach = 3 * np.ptp(points, axis=0).max()
    framed = np.r_[points - points.mean(axis=0), reach * np.array([[-2, -1], [2, -1], [0, 2]])]
    mesh = Delaunay(framed)
    triangles = mesh.simplices.astype(np.int64)
    apex, one, other = np.concatenate([np.roll(triangles, k, axis=1) for k in range(3)]).T
    left, right = framed[one] - framed[apex], framed[other] - framed[apex]
    blocked = (left * right).sum(axis=1) <= 0
    keys = np.minimum(one, other) * len(framed) + np.maximum(one, other)
    links = np.column_stack(np.divmod(np.setdiff1d(keys, keys[blocked]), len(framed)))
    # A point too close to another to be triangulated hangs on that one.
    links = np.r_[links, mesh.coplanar[:, [0, 2]]]
    kept: Ints = links[(links < len(points)).all(axis=1)]
    return kept

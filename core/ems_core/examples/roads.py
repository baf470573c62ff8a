"""A fictional road network, and driving times over it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay, KDTree

from ems_core.base.arrays import Floats, Ints
from ems_core.examples.terrain import Terrain, waves

# With sirens, in open country and in the city centre.
_STREET_KMH = (48.0, 32.0)
_ROAD_KMH = (85.0, 52.0)
_MOTORWAY_KMH = (110.0, 100.0)
_START_MINUTES = 0.5  # pulling out and finding the address
_FERRY_MINUTES = 30.0  # crossing water without a bridge; keeps every corner reachable
_POINTS_PER_JUNCTION = 6


@dataclass(frozen=True)
class Roads:
    """Shapely lines."""

    main: list[Any]
    motorways: list[Any]
    bridges: list[Any]


def make_roads(terrain: Terrain, random: np.random.Generator) -> Roads:
    main, motorways = _main_roads(terrain, random), _motorways(terrain, random)
    spans = shapely.get_parts(shapely.intersection([*main, *motorways], terrain.river))
    return Roads(main, motorways, list(spans[shapely.length(spans) > 0]))


class Network:
    """Streets join neighbouring points on dry land. Only main roads and motorways bridge water.

    The first nodes are the `points` it was built for. Every road is two-way.
    """

    def __init__(self, terrain: Terrain, roads: Roads, points: Floats) -> None:
        main, main_links = _chain(roads.main, len(points))
        local = np.vstack([points, main])
        fast, fast_links = _chain(roads.motorways, len(local))
        nodes = np.vstack([local, fast])
        exits = np.arange(0, len(fast), _POINTS_PER_JUNCTION)
        ramps = np.c_[exits + len(local), KDTree(local).query(fast[exits])[1]]
        streets = np.vstack([_neighbours(local), ramps])
        built_up = np.sqrt(np.minimum(terrain.density(nodes), 1))

        def drive(links: Ints, kmh: tuple[float, float]) -> Floats:
            km = np.hypot(*(nodes[links[:, 0]] - nodes[links[:, 1]]).T)
            minutes: Floats = 60 * km / np.interp(built_up[links].mean(axis=1), (0, 1), kmh)
            return minutes + 1e-6  # the graph takes a zero for a missing link

        lines = shapely.linestrings(nodes[streets])
        wet = shapely.intersects(terrain.river, lines)
        wet |= shapely.intersects(terrain.still_water, lines)
        links = np.sort(np.vstack([main_links, fast_links, streets]), axis=1)
        minutes = np.concatenate(
            [
                drive(main_links, _ROAD_KMH),
                drive(fast_links, _MOTORWAY_KMH),
                drive(streets, _STREET_KMH) + _FERRY_MINUTES * wet,
            ]
        )
        # Where a street doubles a main road, the main road comes first and is kept.
        first = np.unique(links[:, 0] * len(nodes) + links[:, 1], return_index=True)[1]
        ends = tuple(links[first].T.astype(np.int32))
        self._graph = coo_array((minutes[first], ends), (len(nodes),) * 2).tocsr()
        self._count = len(points)

    def minutes_from(self, origins: Ints) -> Floats:
        """Driving time with sirens from some of the points (rows) to all of them."""
        paths = dijkstra(self._graph, directed=False, indices=origins)
        minutes: Floats = (paths[:, : self._count] + _START_MINUTES).round(2)
        return minutes


def _neighbours(points: Floats) -> Ints:
    """The sides of the Delaunay triangles, each once."""
    starts, others = Delaunay(points).vertex_neighbor_vertices
    pairs = np.column_stack([np.repeat(np.arange(len(points)), np.diff(starts)), others])
    once: Ints = pairs[pairs[:, 0] < pairs[:, 1]]
    return once


def _chain(lines: list[Any], first_node: int) -> tuple[Floats, Ints]:
    """The distinct points of the lines, and the links along them as pairs of node numbers."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    points, node = np.unique(points.round(6), axis=0, return_inverse=True)
    return points, np.c_[node[:-1], node[1:]][line[:-1] == line[1:]] + first_node


def _winding(random: np.random.Generator, start: Floats, end: Floats, bend: float) -> Floats:
    share = np.linspace(0, 1, 14)
    aside = bend * np.sin(np.pi * share) * waves(random, 2 * share, 4, 1.0)
    step = end - start
    points: Floats = start + np.outer(share, step) + np.outer(aside, [-step[1], step[0]])
    return points


def _main_roads(terrain: Terrain, random: np.random.Generator) -> list[Any]:
    """Between towns with no third town between them, with bridges kept well apart."""
    towns = terrain.towns
    pairs = towns[_neighbours(towns)]
    middles, half = pairs.mean(axis=1), np.hypot(*(pairs[:, 0] - pairs[:, 1]).T) / 2
    direct = KDTree(towns).query(middles)[0] > 0.999 * half
    roads: list[Any] = []
    bridges: list[Any] = []
    for index in np.argsort(np.hypot(*middles.T)):
        road = shapely.LineString(_winding(random, pairs[index, 0], pairs[index, 1], 0.06))
        if not direct[index] or terrain.still_water.intersects(road):
            continue
        if terrain.river.intersects(road):
            bridge = road.intersection(terrain.river)
            apart = 0.1 * terrain.recipe.radius_km + 0.3 * np.hypot(*middles[index])
            if bridge.geom_type != "LineString" or any(bridge.distance(b) < apart for b in bridges):
                continue
            bridges.append(bridge)
        roads.append(road)
    return roads


def _motorways(terrain: Terrain, random: np.random.Generator) -> list[Any]:
    """A ring around the city, and three routes out of the region."""
    recipe = terrain.recipe
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    radii = 0.8 * recipe.city_km * (1 + 0.08 * waves(random, angles, 4, 1.5))
    ring = radii[:, None] * np.c_[np.cos(angles), np.sin(angles)]
    lines = [shapely.LineString([*ring, ring[0]])]
    for degrees in (85, 160, 270):
        start = ring[round((recipe.coast_degrees + degrees) / 5) % len(ring)]
        end = start / np.hypot(*start) * 1.4 * recipe.radius_km
        route = shapely.LineString(_winding(random, start, end, 0.04))
        lines.append(route.segmentize(recipe.radius_km / 30))
    dry = terrain.region.difference(terrain.still_water)
    parts = shapely.get_parts(shapely.line_merge(shapely.intersection(lines, dry)))
    return list(parts[shapely.length(parts) > 0.2 * recipe.city_km])

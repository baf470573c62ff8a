"""The random grid cities of Usanov, van de Ven and van der Mei (2020), section 5.1."""

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.dispatch.lateness import pair_late, single_late
from ems_core.dispatch.model import DispatchModel

_Graph = list[dict[int, int]]  # by node: from each neighbour to the number of the edge


def random_grid(
    d: int, units: int, load: float, gamma: float, seed: int, *, correlation: float, sent: int = 2
) -> DispatchModel:
    """A thinned d x d grid with one unit at each of `units` nodes.

    An edge takes a minute on average, and so does a job. `load` is incidents per unit in that
    time, and the target is `gamma` times the longest route. The seed and the two sizes alone
    settle the graph, the stations, the routes and each zone's share of the incidents.
    """
    if d < 2 or not 1 <= units <= d * d:
        raise ValueError("A grid needs a side of 2 or more, and from 1 unit to one at every node.")
    if not (0 < load < np.inf and 0 <= gamma < np.inf):
        raise ValueError("The load must be above 0, and the target factor 0 or more.")
    if sent not in (1, 2):
        raise ValueError("One or two units are sent to an incident.")
    rng = np.random.default_rng(seed)
    graph = _thinned_grid(d, rng)
    stations = rng.choice(d * d, units, replace=False)
    rates = rng.uniform(size=d * d)
    overlap = np.zeros((d * d, units + 1, units + 1))
    for zone in range(d * d):
        overlap[zone, :units, :units] = _shared_edges(graph, stations, zone, rng)
    edges = np.diagonal(overlap, axis1=1, axis2=2).copy()
    longest = edges.max()
    edges[:, units] = 2 * longest  # outside help shares no road, even with itself
    target = gamma * longest
    if sent == 1:
        late = single_late(edges, target, 1.0)
    else:
        own = edges[:, :, None] - overlap
        late = pair_late(own, own.transpose(0, 2, 1), overlap, target, target, 1.0, correlation)
        late = (late + late.transpose(0, 2, 1)) / 2  # symmetric to the last digit
    return DispatchModel(
        rates=rates * load * units / rates.sum(),
        return_rate=1.0,
        units=np.ones(units, dtype=np.int64),
        minutes=np.ascontiguousarray(edges[:, :units].T),
        late=late,
    )


def _thinned_grid(d: int, rng: np.random.Generator) -> _Graph:
    """Remove random edges until a random share is left, or none can go without a split."""
    edges = [(node, node + 1) for node in range(d * d) if node % d < d - 1]
    edges += [(node, node + d) for node in range(d * d - d)]
    graph: _Graph = [{} for _ in range(d * d)]
    for number, (a, b) in enumerate(edges):
        graph[a][b] = graph[b][a] = number
    spare = len(edges) - round(len(edges) * rng.uniform(0.4, 1))
    for number in rng.permutation(len(edges)).tolist():
        if spare == 0:
            break
        a, b = edges[number]
        del graph[a][b], graph[b][a]
        if b in _steps_from(graph, a):
            spare -= 1
        else:
            graph[a][b] = graph[b][a] = number
    return graph


def _steps_from(graph: _Graph, start: int) -> dict[int, int]:
    steps, queue = {start: 0}, [start]
    for node in queue:
        for neighbour in graph[node]:
            if neighbour not in steps:
                steps[neighbour] = steps[node] + 1
                queue.append(neighbour)
    return steps


def _shared_edges(graph: _Graph, stations: Ints, zone: int, rng: np.random.Generator) -> Floats:
    """Stations x stations: the edges common to their routes, each a random shortest path."""
    steps = _steps_from(graph, zone)
    routes = []
    for node in stations.tolist():
        route, here = set(), node
        while here != zone:
            nearer = [each for each in graph[here] if steps[each] < steps[here]]
            there = nearer[int(rng.random() * len(nearer))]
            route.add(graph[here][there])
            here = there
        routes.append(route)
    return np.array([[len(a & b) for b in routes] for a in routes], dtype=np.float64)

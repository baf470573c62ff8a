"""How much of their way to a zone two stations have in common, and how much drives vary.

Fastest routes to one place stay together once they meet, so what they share is their last stretch.
"""

from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.progress import Progress
from ems_core.dispatch.graph import neighbour_graph
from ems_core.scenario import Scenario
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import distances_km, station_minutes
from ems_core.travel.reach import mean_delay_minutes
from ems_core.travel.roads import has_roads, route, router_of

ASSUMED_VARIATION = 0.25  # standard deviation over mean, where the scenario gives no spread
_PAIRS_AT_ONCE = 500_000
_SHORTEST_PHASE = 1e-4
_ONE_SIGMA = 0.8413447460685429  # the normal distribution at 1


class _Trees(NamedTuple):
    """Stations in rows. Lengths are minutes on roads, and km between neighbouring zones."""

    reached: Floats  # by node
    before: Ints  # by node; -1 where the route starts
    last: Ints  # by zone: the node that it comes from on the zone's edge; -1 if it takes no road
    rest: Floats  # by zone: the length driven on that edge
    within: Flags  # by zone: the route starts on that edge, and passes no node
    whole: Floats  # by zone
    off_road: Floats  # by zone, without rows: the final stretch that every route has
    first_edges: Ints  # by station
    first_ends: Ints  # by station: the two nodes of that edge


def shared_minutes(
    scenario: Scenario, stations: Ints, zones: Ints, progress: Progress | None = None
) -> Floats:
    """Zones x stations x stations: mean minutes in common, with the whole drive on the diagonal.

    Where a matrix gives other times than the routes take, the common stretch is scaled as the
    drive that it shrinks most. An unreachable zone has infinity on the diagonal, and shares 0.
    """
    stations, zones = np.asarray(stations, dtype=np.int64), np.asarray(zones, dtype=np.int64)
    progress, count = progress or Progress(), len(stations)
    shared = np.zeros((len(zones), count, count))
    if not shared.size:
        return shared
    minutes = station_minutes(scenario)[np.ix_(stations, zones)]
    drives = np.where(np.isfinite(minutes), minutes, 0.0)
    trees = (_road_trees if has_roads(scenario) else _zone_trees)(scenario, stations, zones)
    pace = np.divide(drives, trees.whole, out=np.zeros_like(drives), where=trees.whole > 0)
    starts = layout_of(scenario).stations[stations]
    firsts, seconds = np.triu_indices(count, 1)
    together = (starts[firsts] == starts[seconds]).all(axis=1)
    at_once = max(1, _PAIRS_AT_ONCE // count**2)
    for first in range(0, len(zones), at_once):
        progress.check()
        block = np.arange(first, min(first + at_once, len(zones)))
        z = np.repeat(block, len(firsts))
        a, b = np.tile(firsts, len(block)), np.tile(seconds, len(block))
        common = _in_common(trees, a, b, z) * np.minimum(pace[a, z], pace[b, z])
        common[np.tile(together, len(block))] = np.inf
        common = np.clip(common, 0, np.minimum(drives[a, z], drives[b, z]))
        shared[z, a, b] = shared[z, b, a] = common
    shared[:, np.arange(count), np.arange(count)] = minutes.T
    return shared


def route_lines(scenario: Scenario, stations: Ints, zone: int) -> list[Floats]:
    """Each station's route to the zone, as points in the scenario's coordinates."""
    if has_roads(scenario):
        ends = [(scenario.stations[row].id, scenario.zones[zone].id) for row in stations]
        return [np.array(route(scenario, *pair).line) for pair in ends]
    graph, lines = neighbour_graph(scenario), []
    for before in graph.trees(stations)[1]:
        nodes = [graph.zones[zone]]
        while before[nodes[-1]] >= 0:
            nodes.append(before[nodes[-1]])
        lines.append(layout_of(scenario).plane.from_km(graph.points[nodes[::-1]]))
    return lines


def common_line(first: Floats, second: Floats) -> Floats:
    """The points that two routes end on alike."""
    size = min(len(first), len(second))
    same = np.isclose(first[::-1][:size], second[::-1][:size], rtol=1e-12, atol=1e-9).all(axis=1)
    count = int(np.cumprod(same).sum())
    common = first[len(first) - count :]
    if 0 < count < size:  # one may join the other's road between two of its points
        points = np.array([first[-count - 1], second[-count - 1]])
        one, other = (points - common[0]) @ [1, 1j]
        if one and other and abs(np.angle(one / other)) < 1e-3:
            return np.vstack([points[int(abs(other) < abs(one))], common])
    return common


def route_note(scenario: Scenario) -> str:
    if has_roads(scenario):
        return "Shared stretches are those of the fastest routes by road."
    return (
        "No road network is loaded, so routes run from zone to neighbouring zone and their overlap "
        "is an estimate. Load roads to see real bottlenecks such as bridges."
    )


def phase_minutes(scenario: Scenario) -> tuple[float, str]:
    """The scale of gamma driving times, and a sentence on where it comes from.

    A drive of m minutes then has variance m * scale, so the spreads can agree at one length only:
    that which the target leaves for driving, where lateness is decided.
    """
    turnout = np.median([station.turnout_minutes for station in scenario.stations] or [0.0])
    left = scenario.settings.response.target_minutes - mean_delay_minutes(scenario) - turnout
    drive = max(float(left), 1.0)
    variation = _variation(scenario, drive)
    source = "as in the scenario's random driving times"
    if variation is None:
        variation = ASSUMED_VARIATION
        source = (
            "which is an assumption, as the scenario has no random driving times. Set those under "
            "Travel, or fit a travel model"
        )
    note = f"A drive of {drive:.1f} min varies by {variation:.0%} (standard deviation), {source}."
    return max(drive * variation**2, _SHORTEST_PHASE), note


def _variation(scenario: Scenario, drive: float) -> float | None:
    spread = scenario.settings.travel.spread
    if spread.distribution == "none":
        return None
    if spread.distribution in ("exponential", "erlang"):
        return float(spread.phases**-0.5) if spread.distribution == "erlang" else 1.0
    sigma = spread.sigma
    if spread.distribution == "log-t":
        from scipy.special import stdtrit

        # A log-t has no variance: take the lognormal with the same middle 68%.
        square = (spread.b0 + spread.b1 * drive) * (spread.b2 + 1) + spread.b2 * drive**2
        sigma = min(np.sqrt(square) / drive * stdtrit(spread.degrees_of_freedom, _ONE_SIGMA), 3)
    return float(np.sqrt(np.expm1(sigma**2)))


def _road_trees(scenario: Scenario, stations: Ints, zones: Ints) -> _Trees:
    router, layout = router_of(scenario), layout_of(scenario)
    starts, ends = layout.stations[stations], layout.zones[zones]
    reached, before, last, rest = router.trees(starts, ends)
    here, there = router.roads.snap(starts), router.roads.snap(ends)
    pace = 60 / scenario.settings.travel.roads.off_road_kmh
    whole = router.minutes(starts, ends, Progress())
    by_junctions = np.take_along_axis(reached, last, axis=1) + rest
    by_junctions += (here.off_km[:, None] + there.off_km) * pace
    nodes = np.c_[router.network.tails, router.network.heads]
    within = whole < by_junctions - 1e-6
    ahead = there.shares - here.shares[:, None]
    last = np.where(within, nodes[there.edges, (ahead < 0).astype(np.int64)], last)
    rest = np.where(within, np.abs(ahead) * router.edge_minutes[there.edges], rest)
    last[distances_km(starts, ends) <= here.off_km[:, None] + there.off_km] = -1
    first = here.edges, nodes[here.edges]
    return _Trees(reached, before, last, rest, within, whole, there.off_km * pace, *first)


def _zone_trees(scenario: Scenario, stations: Ints, zones: Ints) -> _Trees:
    graph = neighbour_graph(scenario)
    reached, before = graph.trees(stations)
    last = np.tile(graph.zones[zones], (len(stations), 1))
    whole, none = reached[:, graph.zones[zones]], np.zeros(last.shape)
    first = graph.stations[stations], np.full((len(stations), 2), -2)  # stations are nodes
    return _Trees(reached, before, last, none, none > 0, whole, none[0], *first)


def _in_common(trees: _Trees, a: Ints, b: Ints, z: Ints) -> Floats:
    """Walks back from each zone along both routes until they part."""
    on_roads = (trees.last[a, z] >= 0) & (trees.last[b, z] >= 0)
    same_side = on_roads & (trees.last[a, z] == trees.last[b, z])
    length: Floats = on_roads * trees.off_road[z]
    length += same_side * np.minimum(trees.rest[a, z], trees.rest[b, z])
    joined = np.flatnonzero(same_side & ~trees.within[a, z] & ~trees.within[b, z])
    a, b, z = a[joined], b[joined], z[joined]
    last = trees.last[a, z]
    meeting, walking = last.copy(), np.arange(len(joined))
    while len(walking):
        node = meeting[walking]
        earlier = trees.before[a[walking], node]
        onward = (earlier == trees.before[b[walking], node]) & (earlier >= 0)
        walking = walking[onward]
        meeting[walking] = earlier[onward]
    length[joined] += trees.reached[a, last] - trees.reached[a, meeting]
    # Where one drives past the other's station, they also share the end of that street.
    passed = _passes(trees, a, b, meeting) | _passes(trees, b, a, meeting)
    length[joined] += passed * np.minimum(trees.reached[a, meeting], trees.reached[b, meeting])
    return length


def _passes(trees: _Trees, one: Ints, other: Ints, node: Ints) -> Flags:
    """Whether `one` comes to the node along the edge on which `other` starts."""
    came_from = trees.before[one, node]
    through = (came_from[:, None] == trees.first_ends[other]).any(axis=1)
    starts_there = (came_from < 0) & (trees.first_edges[one] == trees.first_edges[other])
    passes: Flags = (trees.before[other, node] < 0) & (through | starts_there)
    return passes

"""Fastest drives over a road network, by SciPy's Dijkstra.

A drive goes straight to the nearest road, along the roads, and straight to its end. Two places
that are closer together than those two straight stretches are joined directly.
"""

from collections.abc import Hashable
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.progress import Progress
from ems_core.scenario.roads import RoadSpeeds
from ems_core.travel.snapping import RoadMap, Snaps

_CELLS_AT_ONCE = 150_000  # about 30 ms, for which SciPy holds Python's lock
Step = tuple[int, float, float]  # an edge, driven from one share of its length to another


def _exact(minutes: Floats) -> Floats:
    """Binary fractions add up exactly, so a drive is the same from whichever end it is sought."""
    rounded: Floats = np.round(minutes * 2.0**30) / 2.0**30
    return rounded


class _Doors(NamedTuple):
    """For each place, the tail and the head of its edge (n x 2), and the way to or from each."""

    junctions: Ints
    minutes: Floats  # infinity against a one-way street
    km: Floats


class _Graph:
    """Of parallel edges, only the fastest is an arc."""

    def __init__(self, starts: Ints, ends: Ints, edges: Ints, minutes: Floats, size: int) -> None:
        order = np.lexsort((minutes[edges], ends, starts))
        self._keys, first = np.unique((starts * size + ends)[order], return_index=True)
        kept = order[first]
        self._size, self._edges = size, edges[kept]
        self._minutes, self._ends = minutes[self._edges], ends[kept].astype(np.int32)
        self._rows = np.searchsorted(starts[kept], np.arange(size + 1))

    def edges(self, starts: Ints, ends: Ints) -> Ints:
        return self._edges[np.searchsorted(self._keys, starts.astype(np.int64) * self._size + ends)]

    def search(self, doors: _Doors, trees: bool = False) -> Any:
        """Each place becomes a junction of its own, numbered after the real ones."""
        usable = np.isfinite(doors.minutes)
        loops = np.flatnonzero(doors.junctions[:, 0] == doors.junctions[:, 1])
        usable[loops, 1 - doors.minutes[loops].argmin(axis=1)] = False
        size = self._size + len(usable)
        arrays = (
            np.r_[self._minutes, doors.minutes[usable]],
            np.r_[self._ends, doors.junctions[usable].astype(np.int32)],
            np.r_[self._rows, self._rows[-1] + np.cumsum(usable.sum(axis=1))].astype(np.int32),
        )
        graph = csr_array(arrays, shape=(size, size))
        return dijkstra(graph, indices=np.arange(self._size, size), return_predecessors=trees)


class Router:
    """Positions are kilometres on the map's plane."""

    def __init__(self, roads: RoadMap, speeds: RoadSpeeds) -> None:
        self.roads, self.network = roads, roads.network
        self.edge_minutes = _exact(self.network.minutes(speeds))
        self._off_pace = 60 / speeds.off_road_kmh
        tails, heads, back = self.network.tails, self.network.heads, ~self.network.one_way
        starts, ends = np.r_[tails, heads[back]], np.r_[heads, tails[back]]
        rest = np.r_[np.arange(len(back)), np.flatnonzero(back)], self.edge_minutes
        self._forward = _Graph(starts, ends, *rest, self.network.junctions)
        self._backward = _Graph(ends, starts, *rest, self.network.junctions)
        self._last: dict[Hashable, tuple[Floats, Floats, Floats]] = {}
        self._locks: dict[Hashable, Lock] = {}

    def remembered(self, key: Hashable, starts: Floats, ends: Floats, progress: Progress) -> Floats:
        """As `minutes`, routing only the places that the last call with this key lacked."""
        with self._locks.setdefault(key, Lock()):
            old_starts, old_ends, old = self._last.get(key, (starts[:0], ends[:0], np.eye(0)))
            if np.array_equal(starts, old_starts) and np.array_equal(ends, old_ends):
                return old
            rows, columns = _found(starts, old_starts), _found(ends, old_ends)
            had, has = rows >= 0, columns >= 0
            minutes = np.empty((len(starts), len(ends)))
            minutes[np.ix_(had, has)] = old[np.ix_(rows[had], columns[has])]
            minutes[~had] = self.minutes(starts[~had], ends, progress)
            minutes[np.ix_(had, ~has)] = self.minutes(starts[had], ends[~has], progress)
            minutes.flags.writeable = False
            self._last[key] = starts, ends, minutes
            return minutes

    def minutes(self, starts: Floats, ends: Floats, progress: Progress) -> Floats:
        return self._matrices(starts, ends, progress, with_km=False)[0]

    def minutes_and_km(self, starts: Floats, ends: Floats, progress: Progress) -> list[Floats]:
        """The distances are those of the fastest routes."""
        return self._matrices(starts, ends, progress, with_km=True)

    def steps(self, start: Floats, end: Floats) -> tuple[list[Step], float, float]:
        """One drive: its stretches of road, its minutes and its kilometres."""
        here, there = self.roads.snap(start[None]), self.roads.snap(end[None])
        leaving, arriving = self._doors(here, True), self._doors(there, False)
        reached, before = (rows[0] for rows in self._forward.search(leaving, trees=True))
        totals = reached[arriving.junctions[0]] + arriving.minutes[0]
        first, last = int(here.edges[0]), int(there.edges[0])
        begin, finish = float(here.shares[0]), float(there.shares[0])
        off = float(here.off_km[0] + there.off_km[0])
        if (straight := float(np.hypot(*(start - end)))) <= off:
            return [], straight * self._off_pace, straight
        steps = [(first, begin, finish)]
        if not self._on_one_edge(here, there, True)[2].min(initial=np.inf) <= totals.min():
            passed = [int(arriving.junctions[0, totals.argmin()])]
            while before[passed[-1]] < self.network.junctions:
                passed.append(int(before[passed[-1]]))
            path = np.array(passed[::-1])
            edges = self._forward.edges(path[:-1], path[1:])
            ahead = (self.network.tails[edges] == path[:-1]).astype(float)
            door = np.where(leaving.junctions[0] == path[0], leaving.minutes[0], np.inf).argmin()
            steps = [(first, begin, float(door))]
            steps += zip(edges.tolist(), (1 - ahead).tolist(), ahead.tolist(), strict=True)
            steps += [(last, float(totals.argmin()), finish)]
        steps = [step for step in steps if step[1] != step[2]]
        minutes = sum(abs(b - a) * self.edge_minutes[edge] for edge, a, b in steps)
        km = sum(abs(b - a) * self.network.km[edge] for edge, a, b in steps)
        return steps, float(minutes + off * self._off_pace), float(km + off)

    def trees(self, starts: Floats, ends: Floats) -> tuple[Floats, Ints, Ints, Floats]:
        """The fastest routes from each start (rows), between the spots where places join the roads.

        For each junction: the minutes to it and the junction before it, or -1. For each end: the
        last junction before it and the minutes from there.
        """
        size = self.network.junctions
        leaving = self._doors(self.roads.snap(starts), True)
        arriving = self._doors(self.roads.snap(ends), False)
        reached, before = (rows[:, :size] for rows in self._forward.search(leaving, trees=True))
        door = np.arange(len(ends)), (reached[:, arriving.junctions] + arriving.minutes).argmin(2)
        before = np.where((before < 0) | (before >= size), -1, before)
        return reached, before, arriving.junctions[door], arriving.minutes[door]

    def _matrices(
        self, starts: Floats, ends: Floats, progress: Progress, with_km: bool
    ) -> list[Floats]:
        answers = [np.empty((len(starts), len(ends))) for _ in range(1 + with_km)]
        if not answers[0].size:
            return answers
        forward = len(starts) <= len(ends)  # one search for each place on the smaller side
        few, many = map(self.roads.snap, (starts, ends) if forward else (ends, starts))
        far_doors = self._doors(many, not forward)
        at_once = max(1, _CELLS_AT_ONCE // (self.network.junctions + len(many.edges)))
        for first in range(0, len(few.edges), at_once):
            progress.check()
            progress.report(first / len(few.edges), "Finding routes")
            rows = slice(first, first + at_once)
            block = self._block(few.only(rows), many, far_doors, forward, with_km)
            for answer, part in zip(answers, block, strict=False):
                (answer if forward else answer.T)[rows] = part
        return answers

    def _block(
        self, few: Snaps, many: Snaps, far: _Doors, forward: bool, with_km: bool
    ) -> tuple[Floats, Floats]:
        graph, near = self._forward if forward else self._backward, self._doors(few, forward)
        found = graph.search(near, trees=with_km)
        reached = found[0] if with_km else found
        by_tail, by_head = (reached[:, far.junctions[:, k]] + far.minutes[:, k] for k in (0, 1))
        minutes = np.minimum(by_tail, by_head)
        km = np.zeros_like(minutes)
        if with_km:
            driven = self._tree_km(graph, near, found[1])
            options = [driven[:, far.junctions[:, k]] + far.km[:, k] for k in (0, 1)]
            km = np.where(by_tail <= by_head, options[0], options[1])
        rows, columns, along, along_km = self._on_one_edge(few, many, forward)
        better = along <= minutes[rows, columns]
        cells = rows[better], columns[better]
        minutes[cells], km[cells] = along[better], along_km[better]
        off = few.off_km[:, None] + many.off_km
        straight = np.sqrt(sum((few.points[:, k, None] - many.points[:, k]) ** 2 for k in (0, 1)))
        direct = straight <= off
        minutes[direct] = km[direct] = 0.0
        off = np.minimum(off, straight)
        return minutes + off * self._off_pace, km + off

    def _doors(self, snaps: Snaps, leaving: bool) -> _Doors:
        network, edges = self.network, snaps.edges
        shares = np.c_[snaps.shares, 1 - snaps.shares]
        minutes = _exact(shares * self.edge_minutes[edges, None])
        against = 0 if leaving else 1
        minutes[network.one_way[edges] & (shares[:, against] > 0), against] = np.inf
        junctions = np.c_[network.tails[edges], network.heads[edges]]
        return _Doors(junctions, minutes, shares * network.km[edges, None])

    def _on_one_edge(
        self, few: Snaps, many: Snaps, forward: bool
    ) -> tuple[Ints, Ints, Floats, Floats]:
        """The pairs that need pass no junction: their rows, columns, minutes and km."""
        rows, columns = np.nonzero(few.edges[:, None] == many.edges)
        edges, ahead = few.edges[rows], many.shares[columns] - few.shares[rows]
        barred: Flags = self.network.one_way[edges] & (ahead < 0 if forward else ahead > 0)
        minutes = np.where(barred, np.inf, _exact(np.abs(ahead) * self.edge_minutes[edges]))
        return rows, columns, minutes, np.abs(ahead) * self.network.km[edges]

    def _tree_km(self, graph: _Graph, doors: _Doors, before: Ints) -> Floats:
        """Kilometres from the root of each tree of fastest routes, by pointer doubling."""
        km, size = np.zeros(before.shape), self.network.junctions
        rows, ends = np.nonzero((before >= 0) & (before < size))
        km[rows, ends] = self.network.km[graph.edges(before[rows, ends], ends)]
        rows, ends = np.nonzero(before >= size)
        door = np.where(doors.junctions[rows] == ends[:, None], doors.minutes[rows], np.inf)
        km[rows, ends] = doors.km[rows, door.argmin(axis=1)]
        above = np.where(before < 0, np.arange(before.shape[1]), before)
        while not np.array_equal(higher := np.take_along_axis(above, above, axis=1), above):
            km += np.take_along_axis(km, above, axis=1)
            above = higher
        return km


def _found(points: Floats, among: Floats) -> Ints:
    """Where each point is among the others, or -1."""
    index = {point: row for row, point in enumerate((among @ [1, 1j]).tolist())}
    return np.array([index.get(point, -1) for point in (points @ [1, 1j]).tolist()], dtype=np.int64)

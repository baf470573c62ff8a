"""The one objective behind the compliance-table models and the covering location models.

Demand is split into groups, each served by a set of stations. A group with `n` units at its
stations is served with chance `1 - busy ** n`. With `busy` = 0 that is MCRP, and otherwise
MEXCRP (D. Usanov, Emergency Response Networks, 2020, equations 4.5 and 4.13). MEXPREP takes the
same form, as an expected penalty is a sum over its steps of the chance that no unit is as close.
In a service network the machine-repair queue's rank chances (4.27) replace the powers of `busy`.
"""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Coverage:
    members: Floats  # groups x stations; 1 where the station serves the group
    weights: Floats
    busy: float
    certain: float = 0.0  # gained whatever the table is, thanks to units that stay home
    left_out: float = 0.0  # the weight of groups dropped to keep the model small
    ranks: Floats | None = None  # what a group's 1st, 2nd, ... unit adds; they must not rise

    def values(self, counts: Ints) -> Floats:
        """The value of each row of units by station."""
        served: Floats = (1 - self.missed(counts @ self.members.T)) @ self.weights
        return self.certain + served

    def gains(self, counts: Ints) -> Floats:
        """What one more unit adds at each station."""
        open_weight = self.weights * self.added(self.members @ counts)
        gains: Floats = open_weight @ self.members
        return gains

    def exchanges(self, counts: Ints) -> Floats:
        """What moving a unit from a station (rows) to another gains; zero rows where empty."""
        staffed = np.flatnonzero(counts)
        reach = self.members @ counts
        last = self.weights * self.added(np.maximum(reach - 1, 0))
        following = self.weights * self.added(reach)
        leaving = self.members[:, staffed]
        shared = (leaving.T * (last - following)) @ self.members
        change = np.zeros((len(counts), len(counts)))
        change[staffed] = following @ self.members + shared - (last @ leaving)[:, None]
        return change

    def missed(self, units: Floats | Ints) -> Floats:
        """The chance that all of so many units are busy."""
        whole = units.astype(np.intp)
        if self.ranks is not None:
            return np.take(1 - np.append(0.0, self.ranks.cumsum()), whole, mode="clip")
        return (self.busy ** np.arange(whole.max(initial=0) + 1.0))[whole]

    def added(self, units: Floats | Ints) -> Floats:
        """The chance that so many units are busy and one more is not."""
        if self.ranks is not None:
            return np.take(np.append(self.ranks, 0.0), units.astype(np.intp), mode="clip")
        return (1 - self.busy) * self.missed(units)


def covering(covers: Flags, shares: Floats, busy: float, covers_at_home: Flags) -> Coverage:
    """Expected covered demand. `covers` is stations x zones, `covers_at_home` units x zones.

    Zones that the same stations cover are merged, which changes no value.
    """
    weights = shares * busy ** covers_at_home.sum(axis=0).astype(float)
    _, first, group = np.unique(_keys(len(covers)) @ covers, return_index=True, return_inverse=True)
    merged = np.bincount(group, weights).astype(float)
    keep = (merged > 0) & covers[:, first].any(axis=0)
    members = np.ascontiguousarray(covers[:, first[keep]].T, dtype=float)
    return Coverage(members, merged[keep], busy, certain=float((shares - weights).sum()))


def penalty_saved(
    penalties: Floats,
    shares: Floats,
    busy: float,
    penalties_at_home: Floats,
    worst: float,
    most_groups: int,
) -> Coverage:
    """How far the expected penalty lies below `worst`, the penalty when no unit responds.

    The closest unit that is not busy responds. Each step from one station's penalty to the
    next one's is saved if a unit is free at any station up to the first.
    """
    stations = len(penalties)
    every = np.minimum(np.vstack([penalties, penalties_at_home]), worst).T
    order = np.argsort(every, axis=1, kind="stable")
    steps = np.diff(np.take_along_axis(every, order, axis=1), axis=1, append=worst)
    steps *= shares[:, None]
    weights = steps * busy ** np.cumsum(order >= stations, axis=1).astype(float)
    sizes = np.cumsum(order < stations, axis=1)
    keys = np.concatenate([_keys(stations), np.zeros(len(penalties_at_home), np.uint64)])
    zone, rank = np.nonzero((weights > 0) & (sizes > 0))
    sets = np.cumsum(keys[order], axis=1)[zone, rank]
    _, first, group = np.unique(sets, return_index=True, return_inverse=True)
    merged = np.bincount(group, weights[zone, rank], minlength=len(first)).astype(float)
    zone, rank = zone[first], rank[first]
    # Large sets of stations nearly always hold a unit, so they say least about a table.
    keep = np.sort(np.argsort(-merged / sizes[zone, rank] ** 2, kind="stable")[:most_groups])
    members = np.argsort(order[zone[keep]], axis=1)[:, :stations] <= rank[keep, None]
    left_out = float(np.delete(merged, keep).sum())
    certain = float((steps - weights).sum())
    return Coverage(members.astype(float), merged[keep], busy, certain, left_out)


def expected_penalty(
    penalties: Floats, shares: Floats, busy: float, worst: float, ranks: Floats | None = None
) -> float:
    """Straight from the definition, for one row of `penalties` a unit."""
    ranked = np.sort(np.minimum(penalties, worst), axis=0)
    if ranks is not None:
        return float((worst - ranks[: len(ranked)] @ (worst - ranked)) @ shares)
    chances = (1 - busy) * busy ** np.arange(len(ranked), dtype=float)
    return float(chances @ ranked @ shares + busy ** len(ranked) * worst * shares.sum())


def _keys(stations: int) -> np.ndarray:
    """Random numbers whose sums tell sets of stations apart; two clash once in 2 ** 64."""
    return np.random.default_rng(0).integers(0, 2**64, stations, dtype=np.uint64)

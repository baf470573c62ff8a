"""How states and actions are numbered, and the two kinds of policy the exact model compiles."""

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.dispatch.model import DispatchModel


class Layout:
    """Place 0 is outside help, then come the stations that have units."""

    def __init__(self, model: DispatchModel) -> None:
        self.sent = model.sent
        self.stations = np.append(model.outside, np.flatnonzero(model.units))
        self.units = np.append(0, model.units[self.stations[1:]]).astype(np.int64)
        self.strides = np.append(0, np.cumprod(self.units + 1)[:-1])
        self.states = int(np.prod(self.units + 1))
        count = len(self.stations)
        first, second = np.triu_indices(count)
        kept = len(first) if self.sent == 2 else count
        self.first, self.second = first[:kept], second[:kept]
        self.actions = np.zeros((count, count), np.int64)
        self.actions[self.first, self.second] = np.arange(kept)
        # Actions x `sent`: the stations that send.
        self.senders = self.stations[np.column_stack([self.first, self.second])[:, -self.sent :]]

    def by_action(self, late: Floats) -> Floats:
        """A model's late chances as actions x zones."""
        return np.ascontiguousarray(late[(slice(None), *self.senders.T)].T, dtype=np.float64)


class Closest:
    """Closest-first. Of two stations equally close, the one listed first sends."""

    def __init__(self, model: DispatchModel) -> None:
        self.sent = model.sent
        order = np.argsort(model.minutes.T, axis=1, kind="stable")
        self._order = np.column_stack([order, np.full(len(order), model.outside)])
        self.ranks = np.argsort(self._order, axis=1)  # zones x (stations + 1)

    def __call__(self, available: Ints) -> Ints:
        so_far = np.append(available, self.sent)[self._order].cumsum(axis=1)
        turns = np.column_stack([(so_far > unit).argmax(axis=1) for unit in range(self.sent)])
        return np.take_along_axis(self._order, turns, axis=1)

    def fits(self, model: DispatchModel) -> bool:
        return self.sent == model.sent and self.ranks.shape == model.late.shape[:2]

    def score(self, layout: Layout) -> Floats:
        """Actions x zones, from 0 to 1: the allowed action of least score is closest-first."""
        ranks = self.ranks[:, layout.senders].mean(axis=2) / self.ranks.shape[1]
        return np.ascontiguousarray(ranks.T)


class Greedy:
    """Takes the action of least score now plus value of the state it leaves."""

    def __init__(self, layout: Layout, score: Floats, value: Floats, closest: Closest) -> None:
        self.layout, self.score, self.value = layout, score, value
        self._ranks = closest.ranks

    def __call__(self, available: Ints) -> Ints:
        layout = self.layout
        a, b = layout.first, layout.second
        have = np.append(2, np.minimum(available[layout.stations[1:]], layout.units[1:]))
        inside = np.sign(a) + np.sign(b)
        allowed = np.flatnonzero(
            (inside == min(layout.sent, have[1:].sum())) & (have[a] > 0) & (have[b] > (a == b))
        )
        after = have @ layout.strides - layout.strides[a[allowed]] - layout.strides[b[allowed]]
        costs = self.score[allowed] + self.value[after, None]
        senders = layout.senders[allowed[costs.argmin(axis=0)]]
        nearer_first = np.take_along_axis(self._ranks, senders, axis=1).argsort(axis=1)
        return np.take_along_axis(senders, nearer_first, axis=1)

    def fits(self, layout: Layout, zones: int) -> bool:
        """Whether its states and actions are numbered as in `layout`."""
        return (
            self.score.shape[1] == zones
            and np.array_equal(self.layout.senders, layout.senders)
            and np.array_equal(self.layout.units, layout.units)
        )


def checked_answer(model: DispatchModel, available: Ints, senders: Ints) -> Ints:
    """A policy's answer, refused if it sends a unit that is not there."""
    senders = np.asarray(senders)
    if senders.shape != (len(model.rates), model.sent):
        raise ValueError(f"A policy must name {model.sent} station(s) for each zone.")
    if senders.min() >= 0 and senders.max() <= model.outside:
        have = np.append(available, 2)[senders]
        twice = model.sent == 2 and senders[:, 0] == senders[:, 1]
        if have.min() > 0 and (have[:, 0] > twice).all():
            return senders
    raise ValueError(f"With {available.tolist()} available, the policy sends a unit that is not.")

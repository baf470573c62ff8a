"""How many units to send from each station: Appelman's section 4.2, with incidents by area.

States and dispatches are both counts by station, numbered as `np.ravel_multi_index` does, so
the number of what is left is the state's less the dispatch's.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.dispatch.how_many.model import (
    TIE,
    Outcome,
    Solution,
    Terms,
    check_units,
    return_matrix,
)

MOST_CHOICES = 5_000_000  # pairs of a state and a dispatch: 14 stations with one unit each
_ZONES_AT_ONCE = 64


@dataclass(frozen=True)
class StationPlan:
    solution: Solution
    counts: Ints  # states x stations
    dispatches: Ints  # areas x states: the row of `counts` that is sent


def check_size(units: Ints) -> None:
    check_units(int(units.sum()))
    if math.prod((n + 1) * (n + 2) // 2 for n in units.tolist()) > MOST_CHOICES:
        raise InputError(
            f"{units.sum()} units at {len(units)} stations are too many to solve per station. "
            f"The limit is {MOST_CHOICES:,} choices, such as 14 stations with one unit each. "
            "Solve by count, or choose one unit type."
        )


def solve_by_station(
    units: Ints,
    late: Floats,
    shares: Floats,
    areas: Ints,
    terms: Terms,
    progress: Progress,
    seconds: float | None = None,
) -> StationPlan:
    """Policy iteration. `late` is stations x zones; `areas` numbers each zone's area from 0.

    The dispatcher knows an incident's area, and may send any of the available units.
    """
    check_size(units)
    deadline = Deadline(seconds or math.inf)
    process = _Process(units, late, shares, areas, terms, progress)
    rule = one = process.single_rule()
    status, rounds = "optimal", 0
    while True:
        rounds += 1
        progress.report(1 - 0.8**rounds, f"Improving the rule, round {rounds}")
        values = process.values(rule)
        if deadline.over:
            status = "time-limit"
            break
        better = process.improved(rule, values)
        if (better == rule).all():
            break
        rule = better
    solution = Solution(process.outcome(rule), process.outcome(one), values, status)
    return StationPlan(solution, process.counts, rule)


class _Process:
    def __init__(
        self,
        units: Ints,
        late: Floats,
        shares: Floats,
        areas: Ints,
        terms: Terms,
        progress: Progress,
    ) -> None:
        self.units, self.terms, self.progress = units, terms, progress
        self.counts: Ints = np.indices(tuple(units + 1)).reshape(len(units), -1).T
        self.sizes = self.counts.sum(axis=1)
        self.states = np.arange(len(self.counts))
        self.returns = [return_matrix(n, terms.return_chance) for n in units.tolist()]
        self.shares = np.bincount(areas, shares)
        self.late = np.array(
            [self._late(late[:, areas == a], shares[areas == a]) for a in range(len(self.shares))]
        )
        self.costs = self.late + terms.unit_cost * self.sizes
        self.state, self.sent = self._choices()
        self.starts = np.searchsorted(self.state, self.states)

    def _late(self, late: Floats, shares: Floats) -> Floats:
        """For each dispatch, over one area's zones."""
        total = np.zeros(len(self.counts))
        for start in range(0, len(shares), _ZONES_AT_ONCE):
            self.progress.check()
            part = slice(start, start + _ZONES_AT_ONCE)
            product = shares[None, part] / shares.sum()
            for chances, n in zip(late[:, part], self.units, strict=True):
                powers = chances ** np.arange(n + 1)[:, None]
                product = (product[:, None] * powers).reshape(-1, len(chances))
            total += product.sum(axis=1)
        return total

    def _choices(self) -> tuple[Ints, Ints]:
        """Every allowed state and dispatch: by state, and the smallest dispatch first."""
        state = sent = np.zeros(1, dtype=np.int64)
        for n in self.units.tolist():
            there, going = np.tril_indices(n + 1)
            state = (state[:, None] * (n + 1) + there).ravel()
            sent = (sent[:, None] * (n + 1) + going).ravel()
        if not self.terms.may_send_none:
            allowed = (sent > 0) | (state == 0)
            state, sent = state[allowed], sent[allowed]
        order = np.argsort(state * (self.sizes[-1] + 1) + self.sizes[sent], kind="stable")
        return state[order], sent[order]

    def _cheapest(self, totals: Floats) -> tuple[Floats, Ints]:
        self.progress.check()
        least = np.minimum.reduceat(totals, self.starts)
        near = np.flatnonzero(totals <= least[self.state] + TIE)
        return least, self.sent[near[np.searchsorted(near, self.starts)]]

    def _returned(self, vector: Floats, forward: bool = False) -> Floats:
        """Stations return independently, so no matrix over all states is needed."""
        self.progress.check()
        for matrix in self.returns:
            vector = vector.reshape(len(matrix), -1).T @ (matrix if forward else matrix.T)
        return vector.ravel()

    def single_rule(self) -> Ints:
        barred = 2.0 * (self.sizes != 1)
        return np.array([self._cheapest((late + barred)[self.sent])[1] for late in self.late])

    def values(self, rule: Ints) -> Floats:
        """Iterates on differences between states, which settle fast at any discount."""
        cost = self.shares @ np.take_along_axis(self.costs, rule, axis=1)
        left, discount = self.states - rule, self.terms.discount
        relative = np.zeros(len(cost))
        while True:
            new = cost + discount * (self.shares @ self._returned(relative)[left])
            if np.ptp(new - relative) < TIE / 10 * max(1.0, np.ptp(new)):
                values: Floats = relative + new[-1] / (1 - discount)
                return values
            relative = new - new[-1]

    def improved(self, rule: Ints, values: Floats) -> Ints:
        after = self.terms.discount * self._returned(values - values[-1])
        by_choice, better = after[self.state - self.sent], rule.copy()
        for costs, row in zip(self.costs, better, strict=True):
            least, cheapest = self._cheapest(costs[self.sent] + by_choice)
            worse = costs[row] + after[self.states - row] > least + 100 * TIE
            row[worse] = cheapest[worse]
        return better

    def outcome(self, rule: Ints) -> Outcome:
        left = (self.states - rule).ravel()
        # States that never occur count by their number of sets of units.
        sets = special.comb(self.units, self.counts).prod(axis=1)
        chances = sets / sets.sum()
        while True:
            flow = np.bincount(left, np.outer(self.shares, chances).ravel(), len(chances))
            before, chances = chances, self._returned(flow.astype(float), forward=True)
            if np.abs(chances - before).sum() < TIE:
                break
        weights = chances + 1e-30 * sets / sets.sum()
        sent, late = (
            np.bincount(self.sizes, weights * (self.shares @ by_area))
            / np.bincount(self.sizes, weights)
            for by_area in (self.sizes[rule], np.take_along_axis(self.late, rule, axis=1))
        )
        return Outcome(sent, late, np.asarray(np.bincount(self.sizes, chances), dtype=float))

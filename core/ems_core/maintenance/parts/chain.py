"""A fixed policy's values and visits, from sparse equations over the states after a decision.

The chain jumps from event to event, each chance discounted for the wait. That gives the values of
the thesis's uniformised chain without its dummy steps, which would be nearly all steps when
repairs take hours and wear takes months.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.dispatch.exact.krylov import gmres, length_of
from ems_core.maintenance.parts.network import NONE, YEAR, Outcome, Tally
from ems_core.maintenance.parts.states import States

_MOST_DIRECT = 1000  # states; factors fill in quickly beyond
_RESIDUAL = 1e-13  # of the values
_ROUNDS = 60
_BASIS = 40_000_000  # numbers that GMRES may keep


class Chain:
    """A policy is an array of machines x states: the action when that machine has just changed."""

    def __init__(self, states: States, progress: Progress) -> None:
        self.states, self.progress = states, progress
        events, rates = self._events()
        happens = rates > 0
        self._starts = np.r_[0, happens.sum(axis=1).cumsum()].astype(np.int32)
        self._event = events[happens]  # machine * states + state; restocking is a last machine
        rates /= (rates.sum(axis=1) + states.network.discount)[:, None]
        self._chances = rates[happens]

    def values(self, policy: Ints, guess: Floats | None = None) -> Floats:
        """The discounted cost from each state onwards."""
        matrix, paid = self._under(policy)
        right = np.add.reduceat(self._chances * paid, self._starts[:-1])
        return self._solve(matrix, right, guess, backwards=False)

    def decisions(self, policy: Ints) -> Floats:
        """How often a year each decision comes up, from today's stock: machines x states."""
        states, network = self.states, self.states.network
        start = np.zeros(states.count)
        start[states.start] = 1
        visits = self._solve(self._under(policy)[0].T.tocsr(), start, None, backwards=True)
        flows = self._chances * np.repeat(np.maximum(visits, 0), np.diff(self._starts))
        counts = np.bincount(self._event, flows, policy.size)[: policy.size]
        return np.asarray(counts.reshape(policy.shape) * (network.discount * YEAR), dtype=float)

    def outcome(self, policy: Ints, decisions: Floats) -> Outcome:
        states, size = self.states, len(self.states.actions)
        tally = np.zeros(len(Tally._fields))
        for machine, actions in enumerate(policy):
            kinds = (states.condition(machine) > 0) * size + actions
            counts = np.bincount(kinds, decisions[machine], 2 * size)
            tally += counts @ states.tallies[machine].reshape(2 * size, -1)
        return Outcome(float(tally @ states.network.prices), Tally(*tally.tolist()))

    def _events(self) -> tuple[Ints, Floats]:
        """Section 6.3.2: each state's next events and their rates."""
        states, network = self.states, self.states.network
        every, stocks = np.arange(states.count), len(states.shelves)
        size = (2 * network.machines + network.warehouses, states.count)
        events, rates = np.empty(size, dtype=np.int64), np.empty(size)
        for machine, own in enumerate(network.rates):
            self.progress.check()
            condition, stride = states.condition(machine), states.stride(machine)
            failed = machine * states.count + every - condition * stride
            events[2 * machine] = failed
            rates[2 * machine] = (own * network.sudden)[condition]
            events[2 * machine + 1] = failed + (condition - 1) % (network.levels + 1) * stride
            rates[2 * machine + 1] = (own * (1 - network.sudden))[condition]
        stock = every % stocks
        for warehouse in range(network.warehouses):
            arrived = every - stock + states.restocked(warehouse)[stock]
            events[-1 - warehouse] = network.machines * states.count + arrived
            rates[-1 - warehouse] = states.on_order[stock, warehouse] / network.restock_minutes
        return events.T, rates.T

    def _under(self, policy: Ints) -> tuple[Any, Floats]:
        """The matrix of chances, and the cost of the decision that follows each."""
        states, every = self.states, np.arange(self.states.count)
        stock = every % len(states.shelves)
        renews = np.array([action[0] != NONE for action in states.actions])
        after = np.tile(every.astype(np.int32), (len(policy) + 1, 1))
        paid = np.zeros(after.shape)
        for machine, actions in enumerate(policy):
            self.progress.check()
            condition = states.condition(machine)
            gained = (renews[actions] & (condition > 0)) * (states.network.levels - condition)
            after[machine] += states.after[actions, stock] - stock + gained * states.stride(machine)
            paid[machine] = states.costs[machine][np.minimum(condition, 1), actions]
        entries = (self._chances, after.ravel()[self._event], self._starts)
        matrix = sparse.csr_array(entries, shape=(states.count, states.count))
        return matrix, paid.ravel()[self._event]

    def _solve(self, matrix: Any, right: Floats, guess: Floats | None, backwards: bool) -> Floats:
        """`x = right + matrix @ x`, by GMRES on Gauss-Seidel sweeps."""
        if len(right) <= _MOST_DIRECT:
            return np.asarray(spsolve((sparse.eye_array(len(right)) - matrix).tocsc(), right))
        from ems_core.maintenance.parts.kernels.chain import sweep

        zero = np.zeros(len(right))

        def change(values: Floats, source: Floats) -> Floats:
            self.progress.check()
            swept = sweep(matrix.indptr, matrix.indices, matrix.data, values, source, backwards)
            return np.asarray(swept - values)

        values = zero if guess is None else guess
        steps = min(_BASIS // len(right), 200)
        for _ in range(_ROUNDS):
            residual = change(values, right)
            size, wanted = length_of(residual), _RESIDUAL * length_of(values)
            if size <= wanted:
                return values
            enough = max(wanted / 2, 1e-8 * size)  # rounding allows no more in one round
            values = values + gmres(lambda x: -change(x, zero), residual, enough, steps)
        raise InputError(
            "The exact equations do not settle, as the rates lie too far apart. Shorten the "
            "discount horizon, or use the tuned rule."
        )

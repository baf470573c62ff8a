"""The Markov chain of one dispatch policy at a time, and its exact average cost."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.deadline import Deadline
from ems_core.base.executor import map_on_threads
from ems_core.base.progress import Progress
from ems_core.dispatch.exact.krylov import gmres
from ems_core.dispatch.exact.policy import Closest, Greedy, Layout, checked_answer
from ems_core.dispatch.kernels import exact as kernel
from ems_core.dispatch.model import Choose, DispatchModel

_BLOCK = 2048  # states between looks at the clock
_TOLERANCE = 1e-12
_RESTART = 30
_MOST_RESTARTS = 200
_BASIS = 2**25  # numbers that the solver may keep


class Stopped(Exception):
    """The time ran out, or the work was cancelled."""


class Chain:
    """Time is counted in mean gaps between calls, so a cost per time is a cost per call."""

    def __init__(self, model: DispatchModel, deadline: Deadline, workers: int | None) -> None:
        self._model, self._deadline, self._workers = model, deadline, workers
        self.layout = layout = Layout(model)
        self.late = layout.by_action(model.late)
        self._shares = model.rates / model.rates.sum()
        self._return_rate = float(model.return_rate / model.rates.sum())
        places, busy = np.ones(1, np.int64), np.zeros(1)
        for units in layout.units[1:]:
            have = np.arange(units + 1)
            places = np.add.outer(have > 0, places).ravel()
            busy = np.add.outer(units - have, busy).ravel()
        slots = places * (places + 1) // 2 if model.sent == 2 else places
        self._starts = np.append(0, slots.cumsum())
        self._leaving = 1 + self._return_rate * busy
        self._ones = np.ones(layout.states)
        self._flows = np.zeros(self._starts[-1])
        self.late_by_state = np.zeros(layout.states)
        self.score_by_state = np.zeros(layout.states)

    def follow(self, choose: Choose, progress: Progress) -> None:
        """Make this the chain of `choose`."""
        layout = self.layout
        if isinstance(choose, Closest) and choose.fits(self._model):
            self._compile(choose.score(layout), np.zeros(layout.states), progress)
        elif isinstance(choose, Greedy) and choose.fits(layout, len(self._shares)):
            self._compile(choose.score, choose.value, progress)
        else:
            self._ask(choose, progress)

    def solve(self, costs: Floats, guess: Floats | None = None) -> tuple[float, Floats]:
        """The mean cost a call, and the states' relative values."""
        value = np.zeros(len(costs)) if guess is None else guess
        restart, before = _RESTART, np.inf
        for _ in range(_MOST_RESTARTS):
            # Whatever the values, the mean cost lies between the least and the greatest of these.
            bounds = costs + self.drift(value)
            gap = float(np.ptp(bounds))
            rounding = 1e-14 * float((self._leaving * np.abs(value)).max())
            if gap <= _TOLERANCE + rounding:
                return float(np.clip(bounds[-1], 0, 1)), value
            if gap > before / 10:  # long chains, as with many units a station, need more memory
                restart = max(min(2 * restart, _BASIS // len(costs)), _RESTART)
            before = gap
            step = self._sweeps(gmres(self._system, bounds - bounds[-1], _TOLERANCE, restart))
            value = value + (step - step[-1])
        raise ArithmeticError("The dispatch model's equations did not converge.")

    def drift(self, value: Floats) -> Floats:
        """How fast `value` is expected to change, from each state."""
        self._check()
        out = -self._leaving * value
        self._add_calls(value, out, self._ones)
        self._add_returns(value, out, self._ones)
        return out

    def _system(self, error: Floats) -> Floats:
        value = self._sweeps(error)
        # Values are fixed only up to a constant, which here carries the unknown mean cost.
        out: Floats = min(self._return_rate, 1.0) * value[-1] - self.drift(value)
        return out

    def _sweeps(self, error: Floats) -> Floats:
        """Symmetric Gauss-Seidel: calls lead only to lower states, and returns to higher."""
        out = error.copy()
        self._add_calls(out, out, self._leaving)
        out *= self._leaving
        self._add_returns(out, out, self._leaving)
        return out

    def _add_calls(self, value: Floats, out: Floats, divisor: Floats) -> None:
        layout = self.layout
        kernel.add_calls(
            layout.units, layout.strides, self._starts, layout.sent,
            self._flows, value, out, divisor,
        )  # fmt: skip

    def _add_returns(self, value: Floats, out: Floats, divisor: Floats) -> None:
        layout = self.layout
        kernel.add_returns(layout.units, layout.strides, self._return_rate, value, out, divisor)

    def _compile(self, score: Floats, value: Floats, progress: Progress) -> None:
        layout = self.layout

        def block(first: int) -> int:
            self._check()
            last = min(first + _BLOCK, layout.states)
            kernel.best_actions(
                first, last, layout.units, layout.strides, self._starts, layout.actions,
                layout.sent, self._shares, score, value, self.late,
                self._flows, self.late_by_state, self.score_by_state,
            )  # fmt: skip
            return last

        firsts = range(0, layout.states, _BLOCK)
        alone = len(firsts) == 1
        for done in map(block, firsts) if alone else map_on_threads(block, firsts, self._workers):
            progress.report(done / layout.states)

    def _ask(self, choose: Choose, progress: Progress) -> None:
        """Put every state to a policy that can only be called."""
        model, layout = self._model, self.layout
        stations, zones = layout.stations[1:], np.arange(len(model.rates))
        for state in range(layout.states):
            self._check()
            if state % 64 == 0:
                progress.report(state / layout.states)
            available = np.zeros(model.outside, np.int64)
            available[stations] = state // layout.strides[1:] % (layout.units[1:] + 1)
            senders = checked_answer(model, available, choose(available.copy()))
            among_available = np.append(np.cumsum(available > 0), 0)[senders]
            a, slots = among_available.min(axis=1), among_available.max(axis=1)
            if model.sent == 2:
                slots += a * np.count_nonzero(available) - a * (a - 1) // 2
            start, end = self._starts[state : state + 2]
            self._flows[start:end] = np.bincount(slots, self._shares, end - start)
            self.late_by_state[state] = self._shares @ model.late[(zones, *senders.T)]

    def _check(self) -> None:
        if self._deadline.over:
            raise Stopped

"""Keeps the simulations of move-ups to a time limit, where usual batches take far longer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ems_core.base.deadline import Deadline
from ems_core.scenario import Scenario
from ems_core.simulation.kernels.board.layout import MOST_SLOTS
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import Operation
from ems_core.simulation.warm import warm_up

_TRIAL_SHARE, _LEAST_TRIAL_SECONDS = 0.2, 2.0
_ENOUGH_DECISIONS = 200  # made in the trial; then short batches can afford exact ones
_HINT_SECONDS = 20.0
_HINT = "Simulating. Move-ups are slow to decide here; a short time limit gives a rough answer"


class Haste(NamedTuple):
    """How to go on after a trial that was too slow: in short batches, and perhaps greedily."""

    greedy: bool

    def plans(self, plans: Sequence[Plan]) -> list[Plan]:
        return [
            replace(plan, move_ups=replace(plan.move_ups, greedy=True))
            if self.greedy and plan.move_ups
            else plan
            for plan in plans
        ]


class Pace:
    """Its `deadline` cancels the batches that are running once they are no longer wanted.

    That is when the time is up and `needed` are `done`. On `trial` it is also when a fifth of the
    time has not been enough for those.
    """

    def __init__(self, limit: Deadline, needed: int, *, trial: bool) -> None:
        warm_up(limit.progress.part(0, 0))  # compiling is not held against the trial
        self.done, self.too_slow = 0, False
        self._limit, self._needed = limit, needed
        seconds = max(_TRIAL_SHARE * limit.seconds_left, _LEAST_TRIAL_SECONDS)
        self._trial = Deadline(seconds) if trial else None
        self._hint = Deadline(_HINT_SECONDS) if trial else None
        self.deadline = Deadline(limit.seconds_left, limit.progress.unless(self._unwanted))

    def _unwanted(self) -> bool:
        if self.done >= self._needed:
            return self.too_slow or self._limit.over
        if self._hint and self._hint.over and not self.done:
            self._hint = None
            self._limit.progress.report(0, _HINT)
        if self._trial and self._trial.over:
            self.too_slow = True
        return self.too_slow

    def haste(self, scenario: Scenario, tried: Sequence[Operation]) -> Haste | None:
        """None if the batches that are done are the answer."""
        if not self.too_slow or self._limit.progress.cancelled:
            return None
        decided = max(one.move_ups.decided for one in tried if one.move_ups)
        # In smaller regions it is never the decisions that are slow.
        return Haste(len(scenario.stations) > MOST_SLOTS and decided < _ENOUGH_DECISIONS)

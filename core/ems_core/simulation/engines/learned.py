"""The SimPy engine under a learned policy, which also decides when an engineer reaches a base."""

import numpy as np

from ems_core.base.progress import Progress
from ems_core.scenario import Scenario
from ems_core.simulation.calls import Stream
from ems_core.simulation.engines.reference import Process, Service
from ems_core.simulation.kernels import machines
from ems_core.simulation.kernels.deciding import decide_from_python, observe
from ems_core.simulation.kernels.records import AVAILABLE, NONE
from ems_core.simulation.kernels.situation import AT_BASE, FAILURE, REPAIRED
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.learner import learner_for
from ems_core.simulation.warm import warm_up


class LearnedService(Service):
    """The options are weighed by compiled code, as plain Python would take minutes for a week."""

    def __init__(
        self, scenario: Scenario, plan: Plan, stream: Stream, progress: Progress, logged: bool
    ) -> None:
        super().__init__(scenario, plan, stream, progress, logged)
        warm_up(progress, learned=True)
        assert self.operation.network is not None
        self.learner = learner_for(self.operation.network, self.operation.units, stream)
        self.waiting = self.learner.now.machines["request"]
        self._seen = [list(rows.view(np.recarray)) for rows in self.learner.now]
        self._trips = [0] * len(self.units)

    def _place(self, index: int, now: float) -> set[int]:
        machine = self.requests[index].zone
        if self.world.zones[machine].reachable:
            self.waiting[machine] = index
            self._act(FAILURE, machine, now)
        else:
            machines.give_up(self.roads.settings, self.requests, self.state, index, now)
        return set()

    def _come_free(self, number: int, now: float) -> None:
        if self.units[number].status == AVAILABLE:
            self._act(REPAIRED, number, now)
        else:
            self._after_shift_change(now)

    def _come_on_duty(self, number: int, now: float) -> None:
        self._drive_to_base(number, self.units[number].home, now)

    def _after_shift_change(self, now: float) -> None:
        """A machine may have been waiting for someone who is now off duty."""
        for number, unit in enumerate(self.units):
            if unit.arrives <= now:
                self._at_base(number, now)

    def _at_base(self, number: int, now: float) -> None:
        if self.units[number].status == AVAILABLE and (self.waiting != NONE).any():
            self._act(AT_BASE, number, now)

    def _act(self, event: int, subject: int, now: float) -> None:
        observe(*self._seen, self.requests, self.units, now)  # type: ignore[arg-type, call-arg]
        best, _ = decide_from_python(self.learner, event, subject)
        _, engineer, machine, mover, base = self.learner.options[best].tolist()
        if engineer != NONE:
            index, self.waiting[machine] = int(self.waiting[machine]), NONE
            self._trips[engineer] += 1
            self._send(engineer, index, now)
        if mover != NONE:
            self._drive_to_base(mover, base, now)

    def _drive_to_base(self, number: int, base: int, now: float) -> None:
        self.units[number].order = base
        self._post(number, now)
        self._trips[number] += 1
        self.env.process(self._trip(number, self._trips[number], self.units[number].arrives))

    def _trip(self, number: int, trip: int, arrives: float) -> Process:
        yield self.env.at(max(arrives, self.env.now), number)
        if trip == self._trips[number]:  # else the engineer was sent elsewhere on the way
            self._at_base(number, arrives)

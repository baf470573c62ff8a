"""Asks a learned policy for one decision, exactly as the simulator does."""

from typing import NamedTuple

import numpy as np

from ems_core.base.progress import Progress
from ems_core.scenario import Scenario
from ems_core.simulation.kernels import situation as s
from ems_core.simulation.kernels.basis import setting_out
from ems_core.simulation.kernels.deciding import decide_from_python
from ems_core.simulation.kernels.records import NONE, ON_ROAD, THIRD_AT_ORIGIN
from ems_core.simulation.kernels.situation import Learner
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.learner import fresh_learner
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.warm import warm_up

_MOST_OPTIONS = 10


class Sending(NamedTuple):
    engineer: int
    machine: int
    minutes: float  # until the engineer is there
    in_time: bool


class Move(NamedTuple):
    engineer: int
    base: int


class Option(NamedTuple):
    """With neither a sending nor a move, everybody carries on."""

    sending: Sending | None
    move: Move | None
    behind: float  # the policy's choice, in its own points


class _Weighed(NamedTuple):
    value: float
    engineer: int
    machine: int
    mover: int
    base: int


def learner_for(scenario: Scenario, plan: Plan) -> Learner:
    """The plan's learned policy. Describe the situation in its `now` before asking."""
    operation = operation_of(scenario, plan)
    assert operation.network is not None
    return fresh_learner(operation.network, operation.units)


def options_of(learner: Learner, event: int, subject: int, progress: Progress) -> list[Option]:
    """The policy's choice, and then the runners-up."""
    warm_up(progress, learned=True)
    progress.check()
    chosen, count = decide_from_python(learner, event, subject)
    weighed = [_Weighed(*row) for row in learner.options[:count].tolist()]
    best = weighed[chosen]
    return [
        Option(
            None if one.engineer == NONE else _sending(learner, one.engineer, one.machine),
            None if one.mover == NONE else Move(one.mover, one.base),
            max(one.value - best.value, 0.0),
        )
        for one in _shortlist(weighed, best)
    ]


def overdue_machines(learner: Learner) -> list[int]:
    """Those that have waited so long that they go first."""
    machines, longest = learner.now.machines, learner.network.terms["longest_wait"]
    overdue = (machines["state"] == s.WAITING) & (machines["waited"] >= longest)
    return [int(at) for at in np.flatnonzero(overdue)]


def needs_origins(learner: Learner) -> bool:
    """Whether it matters where an engineer who is driving to a base set out from."""
    return learner.network.terms["driving_units"] in (ON_ROAD, THIRD_AT_ORIGIN)


def _shortlist(weighed: list[_Weighed], best: _Weighed) -> list[_Weighed]:
    """A dispatch is listed with its best move only, or moves would crowd out the rest.

    The chosen one is also listed without a move.
    """
    first: dict[tuple[int, ...], _Weighed] = {}
    for one in (best, *sorted(weighed)):
        plain = one.engineer == best.engineer and one.mover == NONE
        first.setdefault(
            (one.engineer, one.machine, one.base if one.engineer == NONE else plain), one
        )
    return list(first.values())[:_MOST_OPTIONS]


def _sending(learner: Learner, engineer: int, machine: int) -> Sending:
    minutes = _minutes_to(learner, engineer, machine)
    waited, target = learner.now.machines[machine].tolist()[:2]
    return Sending(engineer, machine, minutes, waited + minutes <= target + s.TOLERANCE)


def _minutes_to(learner: Learner, number: int, machine: int) -> float:
    network, engineer = learner.network, learner.now.engineers.view(np.recarray)[number]
    start, behind = setting_out(network, engineer, engineer.left)
    there, before = network.to_machine[[engineer.place, engineer.origin], machine]
    return float(start + there + behind * (before - there))

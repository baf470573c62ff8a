"""Costs the five policy classes on one network, exactly or by tuned rules."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.maintenance.parts import exact
from ems_core.maintenance.parts.chain import Chain
from ems_core.maintenance.parts.network import CLASSES, Network, Outcome, PolicyName
from ems_core.maintenance.parts.states import States

if TYPE_CHECKING:
    from ems_core.maintenance.parts.kernels.rule import Rule

_SECONDS_AFTER_CANCEL = 0.2


@dataclass
class Answer:
    """A stop leaves only the first classes."""

    outcomes: dict[PolicyName, Outcome] = field(default_factory=dict)
    finished: bool = True
    chain: Chain | None = None  # if it is exact
    solutions: dict[PolicyName, exact.Solution] = field(default_factory=dict)
    rules: dict[PolicyName, "Rule"] = field(default_factory=dict)

    def within(self, wanted: PolicyName) -> PolicyName:
        """That class, or if it was not reached the cheapest one inside it that was."""
        if wanted in self.outcomes:
            return wanted
        inside = [self.within(smaller) for smaller in CLASSES[wanted].contains]
        return min(inside, key=lambda name: self.outcomes[name].cost)

    def saving(self, name: PolicyName) -> float:
        """As a share of closest-first's cost."""
        today = self.outcomes["cf"].cost
        share = 1 - self.outcomes[name].cost / today if today > 0 else 0.0
        return share if abs(share) > 1e-7 else 0.0


def solve_exactly(network: Network, deadline: Deadline) -> Answer:
    chain = Chain(States(network, deadline.progress), deadline.progress)
    answer = Answer(chain=chain)
    with suppress(Cancelled):
        for name, solution in exact.solve(chain, deadline):
            answer.solutions[name], answer.outcomes[name] = solution, solution.outcome
    if not answer.outcomes:
        raise Cancelled
    answer.finished = sum(one.finished for one in answer.solutions.values()) == len(CLASSES)
    return answer


def solve_by_rule(
    network: Network, deadline: Deadline, *, seed: int, runs: int, workers: int | None
) -> Answer:
    from ems_core.maintenance.parts.tuning import fresh_outcomes, tune

    answer, progress = Answer(), deadline.progress
    tuning = deadline.part(0.8, progress.part(0, 0.8))
    with suppress(Cancelled):
        for name, rule in tune(network, seed, runs, tuning, workers):
            answer.rules[name] = rule
    if len(answer.rules) < 2:
        progress.check()
    answer.finished = not tuning.over

    def measure(time: Deadline) -> None:
        rules = list(answer.rules.values())
        outcomes = fresh_outcomes(network, rules, seed, runs, time, workers)
        answer.outcomes = dict(zip(answer.rules, outcomes, strict=True))

    try:
        measure(deadline.part(1, progress.part(0.8, 1, "Measuring the rules on fresh runs")))
    except Cancelled:
        measure(Deadline(_SECONDS_AFTER_CANCEL))
    answer.finished &= not deadline.over
    return answer

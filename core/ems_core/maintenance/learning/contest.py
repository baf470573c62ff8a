"""Learns a policy beside its rivals, and tests them all on fresh failures."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Literal, NamedTuple

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.progress import Progress
from ems_core.maintenance.benchmarks import best_allocation, tuned_heuristic
from ems_core.maintenance.learning.state import Tuning
from ems_core.maintenance.learning.trials import Judge
from ems_core.maintenance.learning.tune import tune
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate

Contender = Literal["learned", "today", "closest_first", "heuristic"]
LineUp = dict[Contender, tuple[Scenario, Plan]]
Levels = dict[Contender, float]  # costs on the failures by which rounds are compared
Tested = dict[Contender, Measures]

HASTY_FAILURES = 20_000  # the most for the test after Stop
_HASTY_SECONDS = 0.8
_HASTY_SIZE = 10_000  # machines x engineers; a larger network gets no such test


class Learned(NamedTuple):
    tuning: Tuning
    levels: Levels  # of the rivals, as far as there was time
    line_up: LineUp


def rivals_of(
    scenario: Scenario, seed: int, workers: int | None, deadline: Deadline, progress: Progress
) -> tuple[float, LineUp]:
    """The busy minutes a failure with the best home bases, and the plans to beat."""
    time = deadline.part(0.1, progress.part(0.02, 0.05))
    best = best_allocation(scenario, time, seed=seed, workers=workers)
    time = deadline.part(0.2, progress.part(0.05, 0.15, "Tuning the heuristic to compare with"))
    heuristic = tuned_heuristic(best.scenario, best.busy_minutes, seed, time, workers)
    progress.check()
    return best.busy_minutes, {
        "today": (scenario, Plan()),
        "closest_first": (best.scenario, Plan()),
        "heuristic": (best.scenario, heuristic),
    }


def learn(
    scenario: Scenario,
    tuning: Tuning,
    rivals: LineUp,
    workers: int | None,
    deadline: Deadline,
    progress: Progress,
    listener: Callable[[Tuning, Levels], None],
) -> Learned:
    """Carries `tuning` on. The listener hears of every round."""
    levels: Levels = {}
    time = deadline.part(0.2, progress)
    with suppress(Cancelled):
        for name, (own, plan) in rivals.items():
            levels[name] = Judge(own, tuning, workers, time).check(plan)
    time = deadline.part(0.9, progress.part(0.15, 0.93))
    tuning = tune(scenario, tuning, time, workers, lambda so_far: listener(so_far, levels))
    return Learned(tuning, levels, {"learned": (scenario, Plan(learned=tuning.policy)), **rivals})


def tested(line_up: LineUp, effort: Effort, deadline: Deadline) -> Tested:
    """Empty if it is broken off before it tells anything."""
    scenarios, plans = zip(*line_up.values(), strict=True)
    with suppress(Cancelled):
        deadline.progress.check()
        return dict(zip(line_up, simulate(scenarios, plans, effort, deadline), strict=True))
    return {}


def tested_hastily(learned: Learned, effort: Effort) -> Tested:
    """A test short enough to follow Stop. Empty where decisions are too slow for one."""
    scenario, _ = learned.line_up["learned"]
    if len(scenario.zones) * len(scenario.fleet) > _HASTY_SIZE or learned.tuning.policy.samples:
        return {}
    last = Deadline(_HASTY_SECONDS)
    effort = replace(effort, calls=min(effort.calls, HASTY_FAILURES))
    return tested(learned.line_up, effort, last.part(0.8, last.cancelling()))

"""Runs a tuner round by round. Each round depends only on the seed and the rounds before it."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.maintenance.learning import genetic, racing, tabu
from ems_core.maintenance.learning.state import Tuning
from ems_core.maintenance.learning.trials import Judge, policy_with
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Plan
from ems_core.simulation.warm import warm_up

_STARTS = {"racing": racing.start, "genetic": genetic.start, "tabu": tabu.start}
_STEPS = {"racing": racing.step, "genetic": genetic.step, "tabu": tabu.step}


def tune(
    scenario: Scenario,
    tuning: Tuning,
    deadline: Deadline,
    workers: int | None = None,
    listener: Callable[[Tuning], None] = lambda _: None,
) -> Tuning:
    """Carry on until the rounds are done or the time is up. An unfinished round is dropped."""
    progress = deadline.progress
    warm_up(progress.part(0, 0), learned=True)
    first, judge = tuning.rounds_done, Judge(scenario, tuning, workers, deadline)
    with suppress(Cancelled):
        if not tuning.costs:
            progress.report(0, "Learning: choosing a start")
            tuning = _next(judge)
        listener(tuning)
        while tuning.rounds_done < tuning.rounds and not deadline.over:
            done = tuning.rounds_done
            share = max((done - first) / (tuning.rounds - first), deadline.share_used)
            progress.report(share, f"Learning: round {done + 1} of {tuning.rounds}")
            tuning = _next(Judge(scenario, tuning, workers, deadline))
            listener(tuning)
    if tuning.costs:
        return tuning
    progress.check()  # else the time allowed not even a start
    return tuning.changed(policy=policy_with(tuning, racing.rule_of_thumb(judge)))


def _next(judge: Judge) -> Tuning:
    tuning = judge.tuning
    if tuning.costs:
        random = np.random.default_rng([tuning.seed, tuning.rounds_done])
        memory, champion = _STEPS[tuning.tuner](judge, random)
    else:
        memory, champion = _STARTS[tuning.tuner](judge)
    policy = policy_with(tuning, champion)
    cost = judge.check(Plan(learned=policy))
    best = policy if cost <= min(tuning.costs, default=np.inf) else tuning.policy
    return tuning.changed(memory=memory, policy=best, costs=(*tuning.costs, cost))

"""Tunes the three limits of DMEXCLP (RP5).

D. Usanov, Emergency Response Networks (2020), section 4.6.3, tries both distances at a half, one
and two times the target and without limit, and four least gains. Here that grid is raced.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import product

from ems_core.base.deadline import Deadline
from ems_core.queueing.repair import network_queue
from ems_core.scenario import Scenario
from ems_core.scenario.operation import mean_target
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of, rules_of
from ems_core.tuning.race import OutOfTime, Track

_GAINS = (0.0, 0.01, 0.05, 1.0)  # as a share of demand; the last allows no move
_MACHINES = (1, 2, 5)  # least gains in a network; the thesis tries 0, 1, 5 and 100 machines


def least_gains(scenario: Scenario) -> list[float]:
    """The least gains to try, as shares of demand."""
    machines = network_queue(scenario, 0.0)[0]
    own = [min(gain / machines, 1.0) for gain in _MACHINES if scenario.is_maintenance]
    return sorted({*_GAINS, *own})


def tuned_limits(
    scenario: Scenario, plan: Plan, seed: int, workers: int | None, deadline: Deadline
) -> Plan | None:
    """Limits that the plan already has are kept. None if the time ran out in the first round."""
    target = mean_target(scenario)
    minutes = [None, *(round(factor * target, 1) for factor in (2, 1, 0.5))]
    no_moves = plan.rule.level == 0
    grid = product(
        [plan.longest_return] if plan.longest_return else minutes,
        [plan.rule.longest] if plan.rule.longest or no_moves else minutes,
        [plan.least_gain] if plan.least_gain or no_moves else least_gains(scenario),
    )
    plans = [
        replace(plan, longest_return=back, rule=replace(plan.rule, longest=move), least_gain=gain)
        for back, move, gain in grid
        if gain < 1 or move == plan.rule.longest
    ]
    track, operation = Track(scenario, plan, seed, workers, deadline), operation_of(scenario, plan)
    expected = 4 * len(plans) * track.block_calls
    track.on_progress = lambda: deadline.progress.report(track.spent / expected, "Tuning limits")
    policies = [operation.policy._replace(rules=rules_of(one)) for one in plans]
    with suppress(OutOfTime):
        order, _ = track.race([operation._replace(policy=one) for one in policies], 1)
        return plans[order[0]]
    return None if track.leader is None else plans[track.leader]

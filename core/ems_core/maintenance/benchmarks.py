"""What other policies for engineers are measured against.

D. Usanov, Emergency Response Networks (2020), sections 4.6.3, 4.8.2, 4.8.3 and 5.2.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.location.classic.covering import GAP
from ems_core.location.rehoming import rehomed
from ems_core.maintenance.allocation import best_counts, expected_covered
from ems_core.queueing.repair import guessed_busy_minutes
from ems_core.scenario import Scenario
from ems_core.scenario.operation import mean_target
from ems_core.simulation.kernels import tally
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate
from ems_core.tuning.limits import tuned_limits

_ROUNDS = 6
_SETTLED = 0.01  # a smaller change in the busy time ends the rounds
_FAILURES = 20_000
_SOLVER_SECONDS = 10.0  # for each round
_UNREPORTED = 2**63  # above every seed that a report can have


@dataclass(frozen=True)
class Allocation:
    scenario: Scenario  # with the engineers at their best home bases
    busy_minutes: float  # from dispatch to the end of the repair, as the model took it
    covered: float  # expected covered demand
    bound: float  # which no allocation exceeds
    settled: bool  # simulating this allocation gives `busy_minutes` again
    set_aside: bool = False  # the model's best simulated worse than today's, which were kept

    @property
    def proven(self) -> bool:
        return self.bound - self.covered <= 10 * GAP


def best_allocation(
    scenario: Scenario,
    deadline: Deadline,
    *,
    plan: Plan | None = None,
    max_changes: int | None = None,
    seed: int = 1,
    workers: int | None = None,
) -> Allocation:
    """Allocate and simulate in turn, until the busy time settles or the time is up.

    The busy time is that under `plan`; by default the closest engineer goes.
    """
    times, progress = [guessed_busy_minutes(scenario)], deadline.progress
    for done in range(_ROUNDS):
        progress.report(done / _ROUNDS, "Finding the best home bases")
        busy, seconds = times[-1], min(0.4 * deadline.seconds_left, _SOLVER_SECONDS)
        counts, bound = best_counts(
            scenario, busy, Deadline(seconds, progress.silent()), max_changes
        )
        best = rehomed(scenario, counts)
        with suppress(Cancelled):
            quiet = deadline.part(0.5, progress.silent())
            worked = plan and replace(plan, busy_minutes=busy)
            times.append(simulated_busy_minutes(best, seed, workers, quiet, worked))
        settled = len(times) > done + 1 and abs(times[-1] - busy) <= _SETTLED * busy
        if settled or progress.cancelled or (done and deadline.over):
            break
    covered = expected_covered(best, busy)
    return Allocation(best, busy, covered, max(bound, covered), settled)


def simulated_busy_minutes(
    scenario: Scenario, seed: int, workers: int | None, deadline: Deadline, plan: Plan | None = None
) -> float:
    """1 / mu-hat under `plan`, or today's, on failures that no report uses."""
    effort = Effort(_FAILURES, seed + _UNREPORTED, workers)
    return busy_minutes_of(simulate(scenario, [plan or Plan()], effort, deadline)[0])


def busy_minutes_of(measures: Measures) -> float:
    """The engineers' busy time for each failure."""
    return float(
        sum(batch[tally.BUSY] for batch in measures.tally.batches) / max(measures.calls, 1)
    )


def tuned_heuristic(
    scenario: Scenario,
    busy_minutes: float,
    seed: int,
    deadline: Deadline,
    workers: int | None = None,
) -> Plan:
    """DP4 with RP5, its limits tuned on failures that no report uses.

    If the time allows no tuning, both drives are limited to the target, and a move must gain one
    machine.
    """
    plan = Plan(
        dispatch="wait-unknown",
        relocation="dmexclp",
        busy_minutes=busy_minutes,
        waiting_order="nearest",
    )
    return tuned_limits(scenario, plan, seed, workers, deadline) or untuned(scenario, plan)


def untuned(scenario: Scenario, plan: Plan) -> Plan:
    """RP5 with limits from the middle of the grid."""
    target = round(mean_target(scenario), 1)
    rule, gain = replace(plan.rule, longest=target), 1 / len(scenario.zones)
    return replace(plan, longest_return=target, rule=rule, least_gain=gain)

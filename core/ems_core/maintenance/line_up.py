"""The rules DP1 to DP5 and the tables RP2 and RP3 as plans for one network.

D. Usanov, Emergency Response Networks (2020), sections 4.4 to 4.6.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from ems_core.base.deadline import Deadline
from ems_core.maintenance.allocation import expected_covered
from ems_core.maintenance.benchmarks import Allocation
from ems_core.relocation.problems import Wishes, problems_of
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Dispatch, Plan, WaitingOrder
from ems_core.simulation.policies.operation import operation_of
from ems_core.tuning.race import OutOfTime, Track
from ems_core.tuning.tables import with_most_covered

_BLOCKS = 4  # of failures, in the first round of a race


class Judge:
    """Chooses between plans on failures that no report uses. Without time, it takes the leader."""

    def __init__(
        self, scenario: Scenario, seed: int, workers: int | None, deadline: Deadline
    ) -> None:
        self._track = Track(scenario, Plan(), seed, workers, deadline)
        self.hurried = False  # the time cut a race short

    def best_of(self, options: Sequence[tuple[Scenario, Plan]]) -> int:
        """The scenarios may differ in their home bases only."""
        if len(options) < 2:
            return 0
        try:
            return self._track.race([operation_of(*one) for one in options], _BLOCKS)[0][0]
        except OutOfTime:
            self.hurried = True
            return self._track.leader or 0

    def best_plan(self, scenario: Scenario, plans: Sequence[Plan]) -> Plan:
        return plans[self.best_of([(scenario, plan) for plan in plans])]

    def checked(self, allocation: Allocation, today: Scenario, plan: Plan) -> Allocation:
        """Where engineers are hardly ever at their bases, the model's best can do harm."""
        plan = replace(plan, busy_minutes=allocation.busy_minutes)
        options = [(allocation.scenario, plan), (today, plan)]
        if allocation.scenario is today or not self.best_of(options):
            return allocation
        covered = expected_covered(today, allocation.busy_minutes)
        return replace(allocation, scenario=today, covered=covered, set_aside=True)


def sending_plans(
    rules: Sequence[Dispatch], orders: Sequence[WaitingOrder], busy_minutes: float | None
) -> list[Plan]:
    """Each rule with each order of the queue, the engineers returning home (RP1)."""
    return [
        Plan(dispatch=rule, waiting_order=order, busy_minutes=busy_minutes)
        for rule, order in product(rules, orders)
    ]


def with_table(
    scenario: Scenario, plan: Plan, deadline: Deadline, *, back_up: bool
) -> tuple[Plan, bool]:
    """RP2, or with back-up RP3, and whether the table is proven best for its model."""
    wishes = Wishes(1, move_volunteers=plan.move_volunteers, busy_minutes=plan.busy_minutes)
    problems = problems_of(scenario, wishes)
    return with_most_covered(plan, scenario, problems, deadline, back_up=back_up)

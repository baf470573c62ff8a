"""Plans that a person can follow, each costed exactly beside the optimum."""

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.maintenance.parts.chain import Chain
from ems_core.maintenance.parts.exact import Solution, spread
from ems_core.maintenance.parts.network import Outcome, PolicyName
from ems_core.maintenance.parts.orders import Departure, Order, departures, orders_of
from ems_core.maintenance.parts.shelf_table import shelf_table

if TYPE_CHECKING:
    from ems_core.maintenance.parts.kernels.rule import Rule

_QUICK_STATES = 60_000  # a table for so many can still be made after Cancel
_MOST_EXCEPTIONS = 100


class CostedTable(NamedTuple):
    orders: list[Order]
    outcome: Outcome | None  # None if Cancel came first
    exceptions: tuple[list[Departure], int] | None = None  # if following them saves anything


class CostedRule(NamedTuple):
    rule: "Rule"
    outcome: Outcome


def costed_table(chain: Chain, name: PolicyName, solution: Solution) -> CostedTable | None:
    """The optimum as a shelf table. None if Cancel leaves no time to make it."""
    states = chain.states
    if chain.progress.cancelled and states.count > _QUICK_STATES:
        return None
    table, decisions, outcome = shelf_table(states, name, solution), solution.decisions, None
    with suppress(Cancelled):
        policy = spread(states, table.by_stock)
        decisions = chain.decisions(policy)
        outcome = chain.outcome(policy, decisions)
    orders = orders_of(states, table, decisions)
    if outcome is None or extra_cost(outcome, solution.outcome) == 0:
        return CostedTable(orders, outcome)
    return CostedTable(orders, outcome, departures(states, table, solution, _MOST_EXCEPTIONS))


def costed_rule(
    chain: Chain, name: PolicyName, deadline: Deadline, *, seed: int, runs: int, workers: int | None
) -> CostedRule | None:
    """The tuned rule of this class. None if the time ends first."""
    from ems_core.maintenance.parts.rule import policy_of
    from ems_core.maintenance.parts.tuning import tune

    with suppress(Cancelled):
        rules = dict(tune(chain.states.network, seed, runs, deadline, workers))
        if not deadline.over:
            policy = policy_of(chain.states, rules[name])
            return CostedRule(rules[name], chain.outcome(policy, chain.decisions(policy)))
    return None


def extra_cost(simpler: Outcome, best: Outcome) -> float | None:
    """As a share of the best's cost. None if only the best is free."""
    if best.cost <= 0:
        return None if simpler.cost > 0 else 0.0
    return round(simpler.cost / best.cost - 1, 4) + 0.0

"""Chooses the engineers' home bases, and then each rule for sending and moving at its best.

D. Usanov, Emergency Response Networks (2020), sections 4.4 to 4.6.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from ems_core.base.deadline import Deadline
from ems_core.maintenance.benchmarks import Allocation, best_allocation, untuned
from ems_core.maintenance.line_up import Judge, sending_plans, with_table
from ems_core.maintenance.rule_names import SENDING
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Dispatch, Plan, WaitingOrder
from ems_core.travel.reach import staying_units
from ems_core.tuning.limits import tuned_limits

_TABLE_SECONDS = 10.0  # to solve each table
_RACE_SECONDS = 60.0  # only very large networks need so long
_TUNING_SECONDS = 180.0
# Not DP5, as few dispatchers know when a repair will end.
_WORKABLE: list[Dispatch] = ["closest", "coverage", "expected-coverage", "wait-unknown"]

Caveat = Literal["table-unproven", "limits-guessed", "limits-hurried", "limits-tuned", "hurried"]


@dataclass(frozen=True)
class Search:
    """What is fixed beforehand. None leaves a thing to be chosen."""

    seed: int
    workers: int | None = None
    max_changes: int | None = None  # of home base
    dispatch: Dispatch | None = None  # to go with each rule for moving
    waiting_order: WaitingOrder | None = None
    timed: bool = False  # the deadline is a real one, so tuning may use all that is left

    @property
    def orders(self) -> list[WaitingOrder]:
        return [self.waiting_order] if self.waiting_order else ["oldest", "nearest"]


class ChosenRule(NamedTuple):
    moving: str  # "rp1" to "rp5"
    plan: Plan
    caveats: tuple[Caveat, ...] = ()


def choose_homes(scenario: Scenario, search: Search, time: Deadline) -> Allocation:
    """The busy time depends on who is sent, so it is refined under a good rule for that."""
    time.progress.report(0, "Finding the best home bases")
    plans = sending_plans([search.dispatch] if search.dispatch else _WORKABLE, search.orders, None)
    plan = _judge(scenario, search, time, 0.2).best_plan(scenario, plans)
    found = best_allocation(
        scenario,
        time.part(0.8),
        plan=plan,
        max_changes=search.max_changes,
        seed=search.seed,
        workers=search.workers,
    )
    return _judge(scenario, search, time, 1.0).checked(found, scenario, plan)


def choose_rules(allocation: Allocation, search: Search, time: Deadline) -> list[ChosenRule]:
    """DP1 to DP5, and then RP2 to RP5 with one of those. DP1 keeps today's order of the queue."""
    scenario, busy = allocation.scenario, allocation.busy_minutes
    time.progress.report(0, "Choosing who goes")
    judge = _judge(scenario, search, time, 0.2)
    plans = {
        rule: judge.best_plan(scenario, sending_plans([rule], search.orders, busy))
        for rule in SENDING
    }
    best = judge.best_plan(scenario, [plans[rule] for rule in _WORKABLE])
    moving = replace(
        plans[search.dispatch or best.dispatch],
        move_volunteers=bool(staying_units(scenario, False).all()),
    )
    plans["closest"] = Plan()
    rules = [ChosenRule("rp1", plan) for plan in plans.values()]
    rules += _table_rules(scenario, moving, time)
    live = replace(moving, relocation="dmexclp")
    limited = _limited_rule(scenario, live, search, time)
    if judge.hurried:
        limited = limited._replace(caveats=(*limited.caveats, "hurried"))
    return [*rules, ChosenRule("rp4", live), limited]


def _judge(scenario: Scenario, search: Search, time: Deadline, share: float) -> Judge:
    deadline = Deadline(min(share * time.seconds_left, _RACE_SECONDS), time.progress)
    return Judge(scenario, search.seed, search.workers, deadline)


def _table_rules(scenario: Scenario, plan: Plan, time: Deadline) -> Iterator[ChosenRule]:
    for done, key in enumerate(("rp2", "rp3")):
        part = time.progress.part(0.05 + 0.1 * done, 0.15 + 0.1 * done, "Solving the tables")
        part.report(0)
        solving = Deadline(min(0.15 * time.seconds_left, _TABLE_SECONDS), part)
        made, proven = with_table(scenario, plan, solving, back_up=key == "rp3")
        time.progress.check()
        yield ChosenRule(key, made, () if proven else ("table-unproven",))


def _limited_rule(scenario: Scenario, live: Plan, search: Search, time: Deadline) -> ChosenRule:
    seconds = time.seconds_left if search.timed else _TUNING_SECONDS
    tuning = Deadline(seconds, time.progress.part(0.25, 1))
    tuned = tuned_limits(scenario, live, search.seed, search.workers, tuning)
    if tuned is None:
        return ChosenRule("rp5", untuned(scenario, live), ("limits-guessed",))
    return ChosenRule("rp5", tuned, ("limits-hurried" if tuning.over else "limits-tuned",))

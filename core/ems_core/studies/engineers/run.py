"""Where should engineers wait, and who should go? Home bases first, and then the rules."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.progress import Progress
from ems_core.maintenance.benchmarks import Allocation, best_allocation, untuned
from ems_core.maintenance.line_up import Judge, sending_plans, with_table
from ems_core.maintenance.rule_names import MOVING, PAPER_NAMES, SENDING_LABELS
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Dispatch, Plan, WaitingOrder
from ems_core.simulation.runs import simulate
from ems_core.simulation.warm import warm_up
from ems_core.studies.engineers.parameters import EngineersParameters
from ems_core.studies.engineers.report import result_of
from ems_core.studies.shared.comparison.plans import TODAY, ComparedPlan
from ems_core.studies.shared.comparison.verdict import JUDGED_BY, Contest, Entry
from ems_core.studies.shared.plans import effort_of, penalty_extras
from ems_core.travel.reach import staying_units
from ems_core.tuning.limits import tuned_limits

_TABLE_SECONDS = 10.0  # to solve each table
_RACE_SECONDS = 60.0  # only very large networks need so long
_TUNING_SECONDS = 180.0
# Not DP5, as few dispatchers know when a repair will end.
_WORKABLE: list[Dispatch] = ["closest", "coverage", "expected-coverage", "wait-unknown"]


class _Rule(NamedTuple):
    name: str
    plan: Plan
    notes: tuple[str, ...] = ()


def run(scenario: Scenario, parameters: EngineersParameters, progress: Progress) -> Result:
    for live in (False, True):  # compiling happens once, so it is not held against the limit
        warm_up(progress.part(0, 0.05), live=live)
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress.part(0.75, 1))
    allocation = _homes(scenario, parameters, deadline.part(0.25, progress.part(0.05, 0.2)))
    progress.check()
    rules = [_Rule(TODAY, Plan())]
    rules += _rules(allocation, parameters, deadline.part(0.7, progress.part(0.2, 0.75)))
    if allocation.scenario is scenario:  # then DP1 is today's plan
        del rules[1]
    progress.check()
    scenarios = [scenario] + [allocation.scenario] * (len(rules) - 1)
    effort = effort_of(parameters, penalty_extras(Plan().penalty_shape))
    measured = simulate(scenarios, [rule.plan for rule in rules], effort, deadline)
    entries = tuple(
        Entry(ComparedPlan(name=rule.name), rule.plan, measures, rule.notes)
        for rule, measures in zip(rules, measured, strict=True)
    )
    contest = Contest(entries, JUDGED_BY[parameters.measure])
    return result_of(scenario, parameters, allocation, contest, effort)


def _capped(time: Deadline, share: float) -> Deadline:
    return Deadline(min(share * time.seconds_left, _RACE_SECONDS), time.progress)


def _orders(parameters: EngineersParameters) -> list[WaitingOrder]:
    return [parameters.waiting_order] if parameters.waiting_order else ["oldest", "nearest"]


def _homes(scenario: Scenario, parameters: EngineersParameters, time: Deadline) -> Allocation:
    """The busy time depends on who is sent, so it is refined under a good rule for that."""
    seed, workers = parameters.seed, parameters.workers
    time.progress.report(0, "Finding the best home bases")
    rules = [parameters.dispatch] if parameters.dispatch else _WORKABLE
    plans = sending_plans(rules, _orders(parameters), None)
    plan = Judge(scenario, seed, workers, _capped(time, 0.2)).best_plan(scenario, plans)
    found = best_allocation(
        scenario,
        time.part(0.8),
        plan=plan,
        max_changes=parameters.max_changes,
        seed=seed,
        workers=workers,
    )
    return Judge(scenario, seed, workers, _capped(time, 1.0)).checked(found, scenario, plan)


def _rules(allocation: Allocation, parameters: EngineersParameters, time: Deadline) -> list[_Rule]:
    """DP1 to DP5, and then RP2 to RP5 with one of those. DP1 keeps today's order of the queue."""
    scenario, busy = allocation.scenario, allocation.busy_minutes
    time.progress.report(0, "Choosing who goes")
    judge = Judge(scenario, parameters.seed, parameters.workers, _capped(time, 0.2))
    plans = {
        rule: judge.best_plan(scenario, sending_plans([rule], _orders(parameters), busy))
        for rule in SENDING_LABELS
    }
    chosen = judge.best_plan(scenario, [plans[rule] for rule in _WORKABLE])
    moving = _moving_rules(
        scenario, plans[parameters.dispatch or chosen.dispatch], parameters, time
    )
    plans["closest"] = Plan()
    rules = [*(_Rule(SENDING_LABELS[rule], plan) for rule, plan in plans.items()), *moving]
    note = "The time was too short to try every rule for sending, and each order of the queue."
    return [*rules[:-1], rules[-1]._replace(notes=rules[-1].notes + (note,) * judge.hurried)]


def _moving_rules(
    scenario: Scenario, plan: Plan, parameters: EngineersParameters, time: Deadline
) -> Iterator[_Rule]:
    progress, seed, workers = time.progress, parameters.seed, parameters.workers
    plan = replace(plan, move_volunteers=bool(staying_units(scenario, False).all()))
    sending = PAPER_NAMES[plan.dispatch]
    names = {key: f"{words} ({key.upper()}, {sending})" for key, words in MOVING.items()}
    for done, key in enumerate(("rp2", "rp3")):
        part = progress.part(0.05 + 0.1 * done, 0.15 + 0.1 * done, "Solving the tables")
        part.report(0)
        solving = Deadline(min(0.15 * time.seconds_left, _TABLE_SECONDS), part)
        made, proven = with_table(scenario, plan, solving, back_up=key == "rp3")
        progress.check()
        note = "The table is the best found for its model in the time, without proof."
        yield _Rule(names[key], made, (note,) * (not proven))
    live = replace(plan, relocation="dmexclp")
    yield _Rule(names["rp4"], live)
    seconds = time.seconds_left if parameters.time_limit else _TUNING_SECONDS
    tuning = Deadline(seconds, progress.part(0.25, 1))
    tuned = tuned_limits(scenario, live, seed, workers, tuning)
    if tuned is None:
        note = "The time allowed no tuning, so the limits are a guess. Raise the time limit."
    elif tuning.over:
        note = "The time ran out while the limits were tuned, so better ones may exist."
    else:
        note = "The limits were tuned on other failures than those reported."
    yield _Rule(names["rp5"], tuned or untuned(scenario, live), (note,))

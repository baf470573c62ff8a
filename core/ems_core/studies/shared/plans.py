"""From a study's settings to the plan that the simulator runs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.words import counted, listed
from ems_core.relocation.penalties import penalty_of
from ems_core.relocation.problems import Wishes, problems_of
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.scenario.learned import LearnedPolicy
from ems_core.scenario.operation import on_duty, periods_of, type_of_units, unit_types
from ems_core.simulation.measures.tallies import Extra
from ems_core.simulation.plan import MoveRule, Plan
from ems_core.simulation.policies.learner import require_learnable
from ems_core.simulation.policies.operation import period_of_table, type_of_table
from ems_core.simulation.runs import Effort
from ems_core.studies.shared.major.strategies import require_major_incidents, strategy_plan
from ems_core.studies.shared.moving_up import MOVE_UP_METHODS
from ems_core.studies.shared.operating import (
    CallsParameters,
    Operating,
    PolicyParameters,
    SimulationParameters,
)
from ems_core.travel.reach import staying_units
from ems_core.tuning.limits import tuned_limits
from ems_core.tuning.tables import with_most_covered

_SOLVER_SECONDS = 30.0
_TUNING_SECONDS = 180.0


def effort_of(parameters: SimulationParameters, extras: tuple[Extra, ...] = ()) -> Effort:
    effort = Effort(parameters.calls, parameters.seed, parameters.workers, extras=extras)
    if isinstance(parameters, CallsParameters):
        return replace(effort, engine=parameters.engine, replay=parameters.replay)
    return effort


def penalty_extras(shape: Sequence[float]) -> tuple[Extra, ...]:
    """What `Measures` knows as "compromise_penalty" and "logistic_penalty"."""
    return partial(penalty_of, "compromise", shape=shape), partial(penalty_of, "logistic")


def widest_rule(settings: Operating) -> MoveRule:
    return MoveRule(
        settings.move_level, settings.move_posts, settings.longest_move, settings.post_within
    )


def operating_plan(settings: Operating) -> Plan:
    """All but where units wait."""
    freed_only = settings.compliance == "freed-only" or 0 in (
        settings.move_level,
        settings.move_posts,
    )
    return Plan(
        dispatch=settings.dispatch,
        waiting_order=settings.waiting_order,
        divert=settings.divert,
        rule=widest_rule(settings).without_moves() if freed_only else widest_rule(settings),
        move_volunteers=settings.move_volunteers,
        busy_fraction=settings.busy_fraction,
        busy_minutes=settings.busy_minutes,
        penalty_shape=settings.penalty_shape,
    )


def plan_of(
    scenario: Scenario, settings: PolicyParameters, effort: Effort, deadline: Deadline
) -> tuple[Plan, list[str]]:
    """The plan and notes on it. This solves or tunes first, where the policy calls for that."""
    plan = operating_plan(settings)
    relocation = settings.relocation or ("table" if settings.table else "return-to-base")
    if settings.policy and (settings.table or settings.relocation not in (None, "learned")):
        raise InputError("A learned policy decides where units wait. Leave out the other rule.")
    if (settings.policy or relocation == "learned") and not settings.table:
        require_learnable(scenario)
        ignored = ["The learned policy takes every decision, so the other rules were not used."]
        return learned_plan(settings.policy), ignored * (plan != Plan())
    if bool(settings.table) != (relocation == "table"):
        raise InputError(
            f'A table was given, but "{relocation}" uses none. Leave out one of the two.'
            if settings.table
            else "Units are to wait by a table, but none was given. Choose one (--table FILE)."
        )
    if scenario.is_maintenance and relocation in (*MOVE_UP_METHODS, "unpreparedness"):
        raise InputError(
            f'"{relocation}" is for fire and ambulance services, as it would also cover machines '
            'that are down. Choose "dmexclp" (RP4), "dmexclp-tuned" (RP5) or a table.'
        )
    match relocation:
        case "return-to-base":
            return plan, []
        case "table":
            plan = replace(plan, relocation="table", tables=settings.table)
            return plan, _table_notes(scenario, plan)
        case "mcrp" | "mexcrp":
            return _with_solved_tables(scenario, plan, relocation == "mcrp", deadline)
    if relocation in MOVE_UP_METHODS:
        if settings.few_units is None and not effort.replay:
            require_major_incidents(scenario, settings.major_units)
        rule = strategy_plan(settings, MOVE_UP_METHODS[relocation], plan.move_volunteers).move_ups
        note = "The move-ups counted include those that send a moved unit home again."
        return replace(plan, relocation="move-up", move_ups=rule), [note]
    if relocation == "unpreparedness":
        plan = replace(plan, threshold=settings.threshold, most_units=settings.most_units)
        return replace(plan, relocation="unpreparedness", penalty=settings.penalty), []
    least_gain = settings.least_gain or 0.0
    plan = replace(
        plan, relocation="dmexclp", longest_return=settings.longest_return, least_gain=least_gain
    )
    if relocation == "dmexclp":
        return plan, []
    if deadline.seconds_left > NO_LIMIT / 1000:  # a large region would be tuned for hours
        deadline = Deadline(_TUNING_SECONDS, deadline.progress)
    tuned = tuned_limits(scenario, plan, effort.seed, effort.workers, deadline)
    if tuned is None:
        return plan, ["The time ran out before the limits were tuned, so DMEXCLP ran without them."]
    return tuned, ["The limits were tuned on other calls than those reported."]


def learned_plan(policy: LearnedPolicy | None) -> Plan:
    if policy is None:
        raise InputError(
            'No learned policy was given. Run "Can a learned policy do better?" (learn) first. On '
            "the command line, name the project that holds its result, or give --policy FILE."
        )
    return Plan(learned=policy)


def _with_solved_tables(
    scenario: Scenario, plan: Plan, ignore_busy: bool, deadline: Deadline
) -> tuple[Plan, list[str]]:
    wishes = Wishes(1, longest_move=plan.rule.longest, move_volunteers=plan.move_volunteers)
    problems = problems_of(scenario, replace(wishes, busy_minutes=plan.busy_minutes))
    time = Deadline(min(deadline.seconds_left, _SOLVER_SECONDS), deadline.progress)
    solved, proven = with_most_covered(
        plan, scenario, problems, time, back_up=not ignore_busy, busy_fraction=plan.busy_fraction
    )
    note = "The table allows one change between levels, and is " + (
        "proven best for its model." if proven else "the best found for its model in the time."
    )
    return solved, [note]


def _table_notes(scenario: Scenario, plan: Plan) -> list[str]:
    """Refuses tables that cannot be worked, and says where they do not fit the fleet."""
    posted = ~staying_units(scenario, plan.move_volunteers)
    at_home = np.bincount(scenario.homes[~posted], minlength=len(scenario.stations))
    keys = [(type_of_table(scenario, t), period_of_table(scenario, t)) for t in plan.tables]
    if len(set(keys)) < len(keys):
        raise InputError("Two tables are for the same unit type and period. Give one for each.")
    notes = []
    for table, (kind, period) in zip(plan.tables, keys, strict=True):
        hours = slice(None) if period is None else periods_of(scenario)[1] == period
        own = posted & (type_of_units(scenario) == kind)
        most = int(on_duty(scenario)[hours][:, own].sum(axis=1).max())
        _require_room(scenario, table, most, scenario.capacities - at_home)
        if table.size != most:
            effect = "Further units wait at home" if table.size < most else "The rest is not used"
            notes.append(
                f"The table goes up to {counted(table.size, 'unit')}, and {most} can be posted. "
                f"{effect}."
            )
    kinds, periods = unit_types(scenario), periods_of(scenario)[0]
    without = [
        " ".join(filter(None, [kinds[kind] or "untyped", "units", name and f"({name})"]))
        for kind in np.unique(type_of_units(scenario)[posted]).tolist()
        for at, name in (enumerate(periods) if any(k == kind for k, _ in keys) else [(None, "")])
        if (kind, None) not in keys and (kind, at) not in keys
    ]
    return notes + [f"With no table, these return to base: {listed(without)}."] * bool(without)


def _require_room(scenario: Scenario, table: ComplianceTable, most: int, room: np.ndarray) -> None:
    for level in range(1, table.size + 1):
        for name, units in table.level(level).items():
            if name not in scenario.station_index:
                hint = did_you_mean(name, scenario.station_index) or " Correct the table."
                raise InputError(
                    f'Level {level} posts a unit at "{name}", which is no station.{hint}'
                )
            at = scenario.station_index[name]
            if level <= most and units > room[at]:
                station = scenario.stations[at]
                why = "is closed" if station.closed else f"has room for {max(room[at], 0)}"
                raise InputError(
                    f'Level {level} posts {counted(units, "unit")} at "{station.label}", which '
                    f"{why}. Change the table or the station."
                )

"""From a study's settings to the plan that the simulator runs."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.relocation.penalties import penalty_of
from ems_core.relocation.problems import Wishes, problems_of
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.scenario.learned import LearnedPolicy
from ems_core.scenario.operation import on_duty, periods_of, type_of_units, unit_types
from ems_core.simulation.measures.tallies import Extra
from ems_core.simulation.plan import MoveRule, Plan
from ems_core.simulation.policies.declaration import Declaration, Relocation
from ems_core.simulation.policies.learner import require_learnable
from ems_core.simulation.policies.operation import period_of_table, type_of_table
from ems_core.simulation.policies.registry import DISPATCHES, RELOCATIONS
from ems_core.simulation.policies.relocation.dmexclp import TUNED
from ems_core.simulation.policies.relocation.home import RETURN_TO_BASE
from ems_core.simulation.policies.relocation.learned import LEARNED
from ems_core.simulation.policies.relocation.move_up import PLANNER_METHODS
from ems_core.simulation.policies.relocation.table import MCRP, MEXCRP, TABLE
from ems_core.simulation.runs import Effort
from ems_core.studies.shared.major.strategies import require_major_incidents, strategy_plan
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
    policy = RELOCATIONS[settings.relocation or (TABLE if settings.table else RETURN_TO_BASE).name]
    if settings.policy and (settings.table or settings.relocation not in (None, LEARNED.name)):
        raise InputError(
            say("A learned policy decides where {units} wait. Leave out the other rule.")
        )
    if (settings.policy or policy is LEARNED) and not settings.table:
        require_learnable(scenario)
        ignored = "The learned policy takes every decision, so the other rules were not used."
        return learned_plan(settings.policy), [] if plan == Plan() else [ignored]
    _require_table_if_used(policy, settings)
    _require_offered(scenario, policy)
    _require_offered(scenario, DISPATCHES[settings.dispatch])
    plan = replace(
        plan, relocation=policy.runs_as or policy.name, **_own_settings(policy, settings)
    )
    if policy is TABLE:
        plan = replace(plan, tables=settings.table)
        return plan, _table_notes(scenario, plan)
    if policy is MCRP or policy is MEXCRP:
        return _with_solved_tables(scenario, plan, policy is MCRP, deadline)
    if policy is TUNED:
        return _with_tuned_limits(scenario, plan, effort, deadline)
    if policy.moves_up:
        return _with_move_ups(scenario, plan, PLANNER_METHODS[policy.name], settings, effort)
    return plan, []


def _own_settings(policy: Relocation, settings: PolicyParameters) -> dict[str, Any]:
    """Those of the policy's settings that a plan holds under the same name, if they are given."""
    names = [item.name for item in fields(Plan) if item.name in policy.settings]
    return {name: value for name in names if (value := getattr(settings, name)) is not None}


def _require_table_if_used(policy: Relocation, settings: PolicyParameters) -> None:
    if settings.table and policy is not TABLE:
        raise InputError(
            f'A table was given, but "{policy.name}" uses none. Leave out one of the two.'
        )
    if policy is TABLE and not settings.table:
        raise InputError(
            say("{Units} are to wait by a table, but none was given. Choose one (--table FILE).")
        )


def _require_offered(scenario: Scenario, policy: Declaration) -> None:
    if policy.only_for in (None, scenario.words.audience):
        return
    refusal = say(
        '"{name}" is for {service networks|fire and ambulance services}', name=policy.name
    )
    if policy.because:
        refusal += f", as {say(policy.because)}"
    if isinstance(policy, Relocation):
        raise InputError(f'{refusal}. Choose "dmexclp" (RP4), "dmexclp-tuned" (RP5) or a table.')
    raise InputError(f'{refusal}. Choose another, such as "closest".')


def _with_move_ups(
    scenario: Scenario, plan: Plan, method: str, settings: PolicyParameters, effort: Effort
) -> tuple[Plan, list[str]]:
    if settings.few_units is None and not effort.replay:
        require_major_incidents(scenario, settings.major_units)
    rule = strategy_plan(settings, method, plan.move_volunteers).move_ups
    note = "The move-ups counted include those that send a moved unit home again."
    return replace(plan, move_ups=rule), [note]


def _with_tuned_limits(
    scenario: Scenario, plan: Plan, effort: Effort, deadline: Deadline
) -> tuple[Plan, list[str]]:
    if deadline.seconds_left > NO_LIMIT / 1000:  # a large region would be tuned for hours
        deadline = Deadline(_TUNING_SECONDS, deadline.progress)
    tuned = tuned_limits(scenario, plan, effort.seed, effort.workers, deadline)
    if tuned is None:
        return plan, ["The time ran out before the limits were tuned, so DMEXCLP ran without them."]
    return tuned, [say("The limits were tuned on other {calls} than those reported.")]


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
        raise InputError(
            say("Two tables are for the same {unit} type and period. Give one for each.")
        )
    notes = []
    for table, (kind, period) in zip(plan.tables, keys, strict=True):
        hours = slice(None) if period is None else periods_of(scenario)[1] == period
        own = posted & (type_of_units(scenario) == kind)
        most = int(on_duty(scenario)[hours][:, own].sum(axis=1).max())
        _require_room(scenario, table, most, scenario.capacities - at_home)
        if table.size != most:
            notes.append(_size_note(table.size, most))
    kinds, periods = unit_types(scenario), periods_of(scenario)[0]
    without = [
        " ".join(filter(None, [kinds[kind] or "untyped", say("{units}"), name and f"({name})"]))
        for kind in np.unique(type_of_units(scenario)[posted]).tolist()
        for at, name in (enumerate(periods) if any(k == kind for k, _ in keys) else [(None, "")])
        if (kind, None) not in keys and (kind, at) not in keys
    ]
    if without:
        notes.append(f"With no table, these return to base: {listed(without)}.")
    return notes


def _size_note(size: int, most: int) -> str:
    effect = say("Further {units} wait at home") if size < most else "The rest is not used"
    return say(
        "The table goes up to {size:units}, and {most} can be posted. {effect}.",
        size=size,
        most=most,
        effect=effect,
    )


def _require_room(scenario: Scenario, table: ComplianceTable, most: int, room: np.ndarray) -> None:
    for level in range(1, table.size + 1):
        for name, units in table.level(level).items():
            if name not in scenario.station_index:
                hint = did_you_mean(name, scenario.station_index) or " Correct the table."
                raise InputError(
                    say(
                        'Level {level} posts {a_unit} at "{name}", which is no {station}.{hint}',
                        level=level,
                        name=name,
                        hint=hint,
                    )
                )
            at = scenario.station_index[name]
            if level <= most and units > room[at]:
                station = scenario.stations[at]
                why = "is closed" if station.closed else f"has room for {max(room[at], 0)}"
                raise InputError(
                    say(
                        'Level {level} posts {count:units} at "{name}", which {why}. Change the '
                        "table or the {station}.",
                        level=level,
                        count=units,
                        name=station.label,
                        why=why,
                    )
                )

"""A plan as the arrays that the policy functions read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Flags, Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.queueing.load import busy_by_type, duty_by_type, load_by_type
from ems_core.queueing.repair import network_queue, rank_chances
from ems_core.scenario import ComplianceTable, Scenario, per_scenario
from ems_core.scenario.needs import type_key
from ems_core.scenario.operation import (
    on_duty,
    periods_of,
    type_of_units,
    unit_types,
)
from ems_core.scenario.week import HOURS
from ems_core.simulation.kernels import records
from ems_core.simulation.kernels.records import NONE, Array, Kernels, Own, Policy
from ems_core.simulation.kernels.situation import Network
from ems_core.simulation.plan import FULL, MoveRule, MoveUpRule, Plan
from ems_core.simulation.policies.declaration import Declaration
from ems_core.simulation.policies.learner import network_of
from ems_core.simulation.policies.move_ups import MoveUps
from ems_core.simulation.policies.registry import dispatch_of, relocation_of
from ems_core.simulation.world import (
    MOST_LIVE_ZONES,
    fixed,
    record,
    sample_zones,
    traffic_layers,
)
from ems_core.solver.coverage import covering
from ems_core.travel.reach import (
    on_time,
    response_minutes,
    staying_units,
    volunteer_units,
)

_UNLIMITED = 10**9
_NO_TABLE, _NO_GROUPS = fixed(np.empty((0, 0))), fixed([], np.int64)
_NO_COVERS = fixed([]), _NO_TABLE, _NO_GROUPS


class Operation(NamedTuple):
    """A policy, and the units it works on as they stand before the first shift."""

    policy: Policy
    units: Array
    move_ups: MoveUps | None = None
    network: Network | None = None  # for a learned policy


def operation_of(scenario: Scenario, plan: Plan, progress: Progress | None = None) -> Operation:
    """`progress` can cancel the decisions on move-ups that are made while it runs."""
    stays = staying_units(scenario, plan.move_volunteers)
    at_home = np.bincount(scenario.homes[stays], minlength=len(scenario.stations))
    by_period = any(table.period for table in plan.tables)
    periods = periods_of(scenario)[1] if by_period else np.zeros(HOURS, np.int64)
    _, layers = traffic_layers(scenario)
    hours = np.rec.fromarrays([periods, layers, _until_change(scenario, periods)], records.HOUR)
    relocation, dispatch = relocation_of(plan), dispatch_of(plan)
    covers = relocation.covers or dispatch.covers
    busy = busy_by_type(scenario)
    policy = Policy(
        rules_of(plan),
        Kernels(relocation.relocate, dispatch.choose, dispatch.after_work),
        _own(relocation, scenario, plan),
        _own(dispatch, scenario, plan),
        fixed(hours, records.HOUR),
        fixed(scenario.capacities - at_home, np.int64),
        posts_of(scenario, plan.tables),
        fixed(busy if plan.busy_fraction is None else np.full(len(busy), plan.busy_fraction)),
        *(_covers(scenario) if covers else _NO_COVERS),
        fixed(scenario.demand_shares if scenario.is_maintenance else []),
        _ranks(scenario, plan) if covers else _NO_TABLE,
    )
    move_ups = None
    if relocation.moves_up:
        move_ups = MoveUps(scenario, plan.move_ups or MoveUpRule(), progress)
    network = network_of(scenario, plan.learned, policy.room) if plan.learned else None
    return Operation(policy, units_of(scenario, stays), move_ups, network)


def _own(policy: Declaration, scenario: Scenario, plan: Plan) -> Own:
    return Own(*map(fixed, policy.prepare(scenario, plan) if policy.prepare else Own()))


def rules_of(plan: Plan) -> records.Record:
    rule: MoveRule = plan.rule
    trigger = plan.move_ups or MoveUpRule()
    relocation = relocation_of(plan)
    return record(
        records.RULES,
        relocates=relocation.relocate is not None,
        moves_up=relocation.moves_up,
        waits=dispatch_of(plan).after_work is not None,
        divert=plan.divert,
        nearest=plan.waiting_order == "nearest",
        limited=rule != FULL,
        move_level=_UNLIMITED if rule.level is None else rule.level,
        move_posts=_UNLIMITED if rule.posts is None else rule.posts,
        longest_move=_UNLIMITED if rule.longest is None else rule.longest,
        longest_return=_UNLIMITED if plan.longest_return is None else plan.longest_return,
        post_within=_UNLIMITED if rule.within is None else rule.within,
        least_gain=plan.least_gain,
        threshold=plan.threshold,
        most_units=plan.most_units,
        major_units=trigger.major_units,
        few_units=NONE if trigger.few_units is None else trigger.few_units,
    )


def posts_of(scenario: Scenario, tables: Sequence[ComplianceTable]) -> Array:
    """Above a table's highest level, that level is kept and further units go home."""
    most = np.bincount(type_of_units(scenario)).max()
    periods = len(periods_of(scenario)[0]) if any(table.period for table in tables) else 1
    posts = np.full((periods, len(unit_types(scenario)), most + 1, most), NONE)
    for table in sorted(tables, key=lambda table: bool(table.period)):
        sheet = np.full((most + 1, most), NONE)
        for level, order in enumerate(table.priority_order()[:most], 1):
            sheet[level:, :level] = [scenario.station_index[station] for station in order]
        period = period_of_table(scenario, table)
        posts[slice(None) if period is None else period, type_of_table(scenario, table)] = sheet
    return fixed(posts, np.int64)


def type_of_table(scenario: Scenario, table: ComplianceTable) -> int:
    names = unit_types(scenario)
    if not table.unit_type:
        return (
            names.index("") if "" in names else int(np.bincount(type_of_units(scenario)).argmax())
        )
    return _find(table.unit_type, names, say("{unit} type"))


def period_of_table(scenario: Scenario, table: ComplianceTable) -> int | None:
    return _find(table.period, periods_of(scenario)[0], "period") if table.period else None


def _find(name: str, known: Sequence[str], what: str) -> int:
    keys = [type_key(other) for other in known]
    if type_key(name) not in keys:
        hint = did_you_mean(name, known) or " Add it to the scenario, or correct the table."
        raise InputError(f'The table is for the {what} "{name}", which the scenario lacks.{hint}')
    return keys.index(type_key(name))


def _until_change(scenario: Scenario, periods: Ints) -> Ints:
    """Hours from each hour to the next change of shift or period; 0 if there never is one."""
    rows = np.c_[on_duty(scenario), periods]
    changes = np.flatnonzero((rows != np.roll(rows, 1, axis=0)).any(axis=1))
    if not len(changes):
        return np.zeros(HOURS, np.int64)
    hours, later = np.arange(HOURS), np.r_[changes, changes[0] + HOURS]
    until: Ints = later[np.searchsorted(later, hours, side="right")] - hours
    return until


@per_scenario
def _covers(scenario: Scenario) -> tuple[Array, Array, Array]:
    minutes = np.vstack([response_minutes(scenario, posted=True), response_minutes(scenario)])
    if scenario.is_maintenance:
        members, own = np.unique(on_time(scenario, minutes).T, axis=0, return_inverse=True)
        return fixed(np.bincount(own, scenario.demand_shares)), fixed(members), fixed(own, np.int64)
    zones, shares = sample_zones(scenario, 5 * MOST_LIVE_ZONES)
    covered = on_time(scenario, minutes)[:, zones]
    groups = covering(covered, shares, 0.0, covered[:0])
    return fixed(groups.weights), fixed(groups.members), _NO_GROUPS


def _ranks(scenario: Scenario, plan: Plan) -> Array:
    """Each type of engineer is a repair queue of its own, with those on duty on average."""
    if not scenario.is_maintenance or plan.busy_fraction is not None:
        return _NO_TABLE
    machines, engineers, load = network_queue(scenario, plan.busy_minutes)
    work, duty = load_by_type(scenario), np.ceil(duty_by_type(scenario) - 1e-9).astype(int)
    ranks = np.zeros((len(work), engineers + 1))
    for kind, (share, count) in enumerate(zip(work / (work.sum() or 1.0), duty, strict=True)):
        ranks[kind, :count] = rank_chances(machines, count, load * share)
    return fixed(ranks)


def units_of(scenario: Scenario, stays: Flags) -> Array:
    units = np.zeros(len(scenario.fleet), records.UNIT)
    units["home"], units["type"] = scenario.homes, type_of_units(scenario)
    units["volunteer"], units["stays"] = volunteer_units(scenario), stays
    units["start"] = units["goal"] = len(scenario.zones) + scenario.homes
    for name in ("post", "order", "request", "promised", "cover", "major"):
        units[name] = NONE
    return units

"""Response times from a table's posts, for the unit type and period that the table is for."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.scenario.operation import (
    demand_factors,
    on_duty,
    periods_of,
    traffic_factors,
    type_of_units,
)
from ems_core.travel.legs import station_minutes
from ems_core.travel.reach import (
    mean_delay_minutes,
    own_turnout_minutes,
    posted_turnout_minutes,
    volunteer_units,
)


@dataclass(frozen=True)
class Posts:
    units: Mapping[str, int]
    title: str
    with_volunteers: bool
    unit_type: str = ""  # these two as in a compliance table
    period: str = ""


@dataclass(frozen=True, eq=False)
class Scope:
    stations: Ints  # one for each unit: the posted ones, then the volunteers at home
    minutes: Floats  # those units x zones
    targets: Floats


def scope_of(scenario: Scenario, posts: Posts) -> Scope:
    """Posts at stations that have left the scenario are passed over."""
    known = scenario.station_index
    posted = [known[name] for name, n in posts.units.items() if name in known for _ in range(n)]
    try:
        homes, traffic, targets = _for_table(scenario, posts)
    except InputError:  # the scenario no longer has that type or period
        homes, traffic, targets = scenario.homes[:0], 1.0, scenario.target_minutes
    stations = np.r_[posted, homes].astype(np.int64)
    turnout = np.r_[posted_turnout_minutes(scenario)[posted], own_turnout_minutes(scenario)[homes]]
    before = mean_delay_minutes(scenario) + turnout
    return Scope(stations, before[:, None] + traffic * station_minutes(scenario)[stations], targets)


def _for_table(scenario: Scenario, posts: Posts) -> tuple[Ints, float, Floats]:
    """The homes of the volunteers who count, the traffic factor, and the targets."""
    if not scenario.fleet:
        return scenario.homes, 1.0, scenario.target_minutes
    # These load slowly, so not before a worker needs them.
    from ems_core.relocation.problems import targets_for_type
    from ems_core.simulation.policies.operation import period_of_table, type_of_table

    table = ComplianceTable(stations=(), counts=(), unit_type=posts.unit_type, period=posts.period)
    kind, period = type_of_table(scenario, table), period_of_table(scenario, table)
    counted = volunteer_units(scenario) & (type_of_units(scenario) == kind) & posts.with_volunteers
    hours = slice(None) if period is None else periods_of(scenario)[1] == period
    counted &= on_duty(scenario)[hours].mean(axis=0) >= 0.5
    calls = demand_factors(scenario)[hours] + 1e-12
    traffic = float(np.average(traffic_factors(scenario)[hours], weights=calls))
    return scenario.homes[counted], traffic, targets_for_type(scenario, kind)

"""What the models of how many to send take from a scenario, after the planner's overrides."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.queueing.build import mean_traffic, system_of, todays_plan
from ems_core.queueing.in_time import chance_within, in_time_chances
from ems_core.scenario import Scenario
from ems_core.scenario.settings import Spread


@dataclass(frozen=True)
class Overrides:
    """None keeps what the scenario has."""

    unit_type: str
    distribution: str  # of driving times: "scenario", "exponential", "uniform" or "log-t"
    scale: float | None  # these two are for log-t
    degrees_of_freedom: float | None
    target_minutes: float | None
    response_minutes: float | None  # from every station to every zone
    fleet_size: int | None
    calls_per_hour: float | None
    busy_minutes: float | None
    return_chance: float | None  # that a busy unit is back by the next incident


@dataclass(frozen=True)
class Inputs:
    """Only the stations that have units, and the zones that have calls."""

    stations: Ints  # rows in the scenario
    units: Ints  # by station
    late: Floats  # stations x zones: one unit's chance
    shares: Floats  # by zone
    first_due: Ints  # by zone: a position in `stations`
    return_chance: float
    distribution: str


def inputs_of(scenario: Scenario, given: Overrides) -> Inputs:
    plan = _plan(scenario, given)
    stations = np.flatnonzero(plan)
    system = system_of(scenario, unit_type=given.unit_type)
    calling = system.shares > 0
    shares, response = system.shares[calling], system.response[stations][:, calling]
    spread = _spread(scenario.settings.travel.spread, given)
    uniform = given.distribution == "uniform"

    def within(minutes: Floats, left: Floats) -> Floats:
        if uniform:
            return np.minimum(left / (2 * minutes), 1)
        return chance_within(spread, minutes, left)

    if given.response_minutes is None:
        traffic = mean_traffic(scenario)
        in_time = in_time_chances(
            scenario,
            given.unit_type,
            target=given.target_minutes,
            within=lambda minutes, left: within(traffic * minutes, left),
        )[stations][:, calling]
    else:
        response = np.full_like(response, given.response_minutes)
        in_time = within(response, np.asarray(given.target_minutes or system.targets[calling]))
    nearest = response.min(axis=0)
    busy = shares @ (np.where(np.isfinite(nearest), nearest, 0) + system.work[calling])
    more = (given.calls_per_hour or 0) / scenario.settings.demand.calls_per_hour or 1
    load = float(more * system.rates.sum() * (given.busy_minutes or busy))
    return Inputs(
        stations=stations,
        units=plan[stations],
        late=np.clip(1 - in_time, 0, 1),
        shares=shares,
        first_due=response.argmin(axis=0),
        # A unit then misses `load` incidents on average, as it does in continuous time.
        return_chance=given.return_chance or 1 / (1 + load),
        distribution="uniform" if uniform else spread.distribution,
    )


def _plan(scenario: Scenario, given: Overrides) -> Ints:
    plan = todays_plan(scenario, unit_type=given.unit_type)
    if not plan.any():
        raise InputError("No such unit is on duty while calls come in. Check the fleet's shifts.")
    if given.fleet_size is not None:
        plan, rest = np.divmod(plan * given.fleet_size, plan.sum())
        plan[np.argsort(-rest, kind="stable")[: given.fleet_size - plan.sum()]] += 1
    return plan


def _spread(own: Spread, given: Overrides) -> Spread:
    if given.distribution == "exponential":
        return own.changed(distribution="exponential")
    if given.distribution == "log-t" or own.distribution == "none":
        own = own.changed(distribution="log-t")
    if given.scale is not None:
        own = own.changed(b0=0, b1=0, b2=given.scale**2)
    return own.changed(degrees_of_freedom=given.degrees_of_freedom or own.degrees_of_freedom)

"""How often a unit that is sent at once is in time, where the mean drive alone would mislead."""

from collections.abc import Callable

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.queueing.build import mean_traffic, requests_of, targets_of
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.scenario.operation import call_types, demand_factors, traffic_factors
from ems_core.scenario.settings import Spread
from ems_core.travel.legs import station_minutes
from ems_core.travel.reach import own_turnout_minutes

_DELAYS = 12


def in_time_chances(
    scenario: Scenario,
    unit_type: str = "",
    *,
    target: float | None = None,
    within: Callable[[Floats, Floats], Floats] | None = None,
) -> Floats:
    """Stations x zones, over call types, random delays, and random drives or else traffic.

    `target` replaces all targets, and `within(minutes, left)` the scenario's driving times.
    """
    response = scenario.settings.response
    units = requests_of(scenario, unit_type).units
    delays = np.zeros(1)
    if response.delay:
        delays = np.quantile(response.delay.quantiles(4096), (np.arange(_DELAYS) + 0.5) / _DELAYS)
    before = response.pre_travel_minutes + own_turnout_minutes(scenario)[:, None]
    routed = np.isfinite(station_minutes(scenario))
    driving = np.clip(station_minutes(scenario), 1e-12, 1e9)
    chances: Floats = np.zeros(driving.shape)
    mixes = units / units.sum(axis=0) / len(delays)
    for kind, mix, own in zip(call_types(scenario), mixes, targets_of(scenario), strict=True):
        minutes = driving if kind.sirens else driving / scenario.settings.travel.no_siren_speed
        for delay in delays:
            left = np.maximum((target or own) + TOLERANCE_MINUTES - before - delay, 0)
            chances += mix * (within(minutes, left) if within else _within(scenario, minutes, left))
    chances[~routed] = 0
    return chances


def _within(scenario: Scenario, minutes: Floats, left: Floats) -> Floats:
    """The chance that a drive given as `minutes` takes at most `left`."""
    spread = scenario.settings.travel.spread
    if spread.distribution == "none":
        traffic = traffic_factors(scenario)
        order = traffic.argsort()
        calls = np.r_[0, demand_factors(scenario)[order].cumsum()]
        quick_enough = np.searchsorted(traffic[order], left / minutes, "right")
        return np.asarray(calls / calls[-1], dtype=float)[quick_enough]
    return chance_within(spread, minutes * mean_traffic(scenario), left)


def chance_within(spread: Spread, minutes: Floats, left: Floats) -> Floats:
    """The same for random driving times, without traffic."""
    from scipy import special

    ratio = left / minutes + 1e-300
    if spread.distribution == "lognormal":
        chances = special.ndtr(np.log(ratio) / max(spread.sigma, 1e-12) + spread.sigma / 2)
    elif spread.distribution == "log-t":
        square = (spread.b0 + spread.b1 * minutes) * (spread.b2 + 1) + spread.b2 * minutes**2
        width = np.maximum(np.sqrt(square) / minutes, 1e-12)
        chances = special.stdtr(spread.degrees_of_freedom, np.log(ratio) / width)
        chances = np.where(minutes < TOLERANCE_MINUTES, left > 0, chances)
    else:
        phases = spread.phases if spread.distribution == "erlang" else 1
        chances = special.gammainc(phases, phases * ratio)
    return np.asarray(chances, dtype=float)

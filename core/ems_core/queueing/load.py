"""How much work a scenario's calls bring."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.queueing.incidents import mean_on_scene
from ems_core.queueing.repair import broken_chances, guessed_busy_minutes
from ems_core.scenario import Scenario, per_scenario
from ems_core.scenario.operation import (
    call_type_shares,
    call_types,
    demand_factors,
    need_masks,
    on_duty,
    traffic_factors,
    type_of_units,
    unit_types,
)
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import curve_of, distances_km, legs_of
from ems_core.travel.reach import response_minutes

_ROUNDS, _SAMPLE = 20, 200
_JAMMING = 0.7


def transports(scenario: Scenario) -> bool:
    """A service network's "hospitals" are warehouses, to which nobody is taken."""
    return bool(scenario.hospitals) and not scenario.is_maintenance


def load_by_type(scenario: Scenario) -> Floats:
    """The mean number of units of each type that the calls keep busy."""
    if not scenario.is_maintenance:
        return _full_load(scenario)
    return _full_load(scenario) * _repair_queue(scenario)[1] * working_share(scenario)


def working_share(scenario: Scenario) -> float:
    """An estimate of the real calls for each that would come if every machine always worked."""
    if not scenario.is_maintenance:
        return 1.0
    rates = scenario.settings.demand.calls_per_hour / 60 * scenario.demand_shares
    return float(scenario.demand_shares @ (1 / (1 + rates * down_minutes(scenario))))


def down_minutes(scenario: Scenario) -> float:
    """An estimate of the time from a machine's failure to the end of its repair."""
    return _repair_queue(scenario)[0]


@per_scenario
def _repair_queue(scenario: Scenario) -> tuple[float, float]:
    """The minutes down for each failure, and the factor by which waiting adds to the work.

    The scarcest type of engineer is taken as a machine-repair queue of equal machines. A failure
    that waits is driven to from anywhere, which makes more of them wait. The time is then raised,
    if need be, until the real machines bring no more work than the engineers can do.
    """
    rates = scenario.settings.demand.calls_per_hour / 60 * scenario.demand_shares
    rates, minutes = rates[rates > 0], guessed_busy_minutes(scenario)
    if not scenario.fleet or scenario.settings.response.when_all_busy != "queue":
        return minutes, 1.0
    loads, duty = _full_load(scenario), np.maximum(duty_by_type(scenario), 1e-9)
    strain, engineers = (loads / duty).max(), max(round(float(duty[(loads / duty).argmax()])), 1)
    detour = _further_from_anywhere(scenario)
    broken, waits = np.arange(len(rates) + 1), 1.0
    for _ in range(_ROUNDS):
        factor = 1 + waits * detour * rates.sum() / max(loads.sum(), 1e-300)
        chances = broken_chances(len(rates), engineers, factor * strain * engineers / len(rates))
        failures = np.maximum(rates.mean() * chances * broken[::-1], 1e-300)
        waits = failures[engineers:].sum() / failures.sum()
    minutes += waits * detour + chances @ np.maximum(broken - engineers, 0) / failures.sum()
    while factor * strain * (rates / (1 + rates * minutes)).sum() > rates.sum():
        minutes = 1.01 * minutes + 1e-6
    return float(minutes), float(factor)


def can_jam(scenario: Scenario) -> bool:
    """Whether a backlog could last, as engineers then drive from one machine to any other."""
    return backlog_strain(scenario) > _JAMMING


def backlog_strain(scenario: Scenario) -> float:
    """The work for each engineer of the scarcest type, if every drive began at some machine."""
    loads = _full_load(scenario)
    detours = scenario.settings.demand.calls_per_hour / 60 * _further_from_anywhere(scenario)
    loads = loads * (1 + detours / max(loads.sum(), 1e-300))
    return float((loads / np.maximum(duty_by_type(scenario), 1e-9)).max(initial=0.0))


@per_scenario
def _further_from_anywhere(scenario: Scenario) -> float:
    """By how many minutes the drive between two failures exceeds that from the nearest base."""
    evenly = (np.arange(_SAMPLE) + 0.5) / _SAMPLE
    points = layout_of(scenario).zones[np.searchsorted(np.cumsum(scenario.demand_shares), evenly)]
    minutes = curve_of(scenario).minutes(distances_km(points, points))
    return max(float(minutes.mean()) - _mean_drives(scenario)[0], 0.0)


@per_scenario
def _full_load(scenario: Scenario) -> Floats:
    """`load_by_type` if no machine were ever down.

    It supposes that the nearest open station responds, so it is a little low. Where several
    types will do, they share the work by their numbers.
    """
    work = scenario.settings.work
    response, to_hospital = _mean_drives(scenario)
    fleet = np.bincount(type_of_units(scenario), minlength=len(unit_types(scenario))) + 1e-9
    minutes = np.zeros(len(fleet))
    kinds = zip(call_types(scenario), call_type_shares(scenario), need_masks(scenario), strict=True)
    for kind, share, masks in kinds:
        chances, on_scene = mean_on_scene(scenario, len(masks), kind.on_scene)
        by_size = (chances * (response + on_scene)).sum(axis=0)
        each = by_size.sum()
        carried = work.transport_share if kind.transport_share is None else kind.transport_share
        onward = to_hospital + work.handover.mean_minutes if transports(scenario) else 0.0
        transport = carried * onward
        first_need = transport + by_size @ np.arange(len(by_size))
        for rank, mask in enumerate(masks):
            able = fleet * (mask >> np.arange(len(fleet)) & 1)
            needed = each + first_need if rank == 0 else each
            minutes += share * needed * able / able.sum()
    return scenario.settings.demand.calls_per_hour / 60 * minutes


def offered_load(scenario: Scenario) -> float:
    """The mean number of units that the calls keep busy."""
    return float(load_by_type(scenario).sum())


def duty_by_type(scenario: Scenario) -> Floats:
    """The mean number of units of each type on duty."""
    shares = on_duty(scenario).mean(axis=0)
    return np.bincount(type_of_units(scenario), shares, len(unit_types(scenario))).astype(float)


def busy_by_type(scenario: Scenario) -> Floats:
    """The chance that a unit of each type is busy, kept short of 1."""
    busy: Floats = load_by_type(scenario) / np.maximum(duty_by_type(scenario), 1e-9)
    return np.minimum(busy, 0.95)


def _mean_drives(scenario: Scenario) -> tuple[float, float]:
    """Minutes from dispatch to the scene, and from there to hospital."""
    minutes = response_minutes(scenario)[scenario.capacities > 0].min(axis=0, initial=np.inf)
    onward = np.zeros(len(scenario.zones))
    if scenario.hospitals:
        onward = legs_of(scenario, "zones", "hospitals").minutes.min(axis=1)
    traffic = float(np.mean(traffic_factors(scenario) * demand_factors(scenario)))

    def mean(values: Floats) -> float:
        shares = scenario.demand_shares[np.isfinite(values)]
        return traffic * float(shares @ values[np.isfinite(values)] / (shares.sum() or 1.0))

    return mean(minutes), mean(onward)

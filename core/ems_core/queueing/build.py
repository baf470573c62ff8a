"""A scenario as a queueing system: its means over the hours of the week and the call types."""

from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.queueing.incidents import profile_of
from ems_core.queueing.load import transports
from ems_core.queueing.system import System
from ems_core.scenario import Scenario
from ems_core.scenario.needs import type_key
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
from ems_core.travel.legs import legs_of, station_minutes
from ems_core.travel.reach import mean_delay_minutes, own_turnout_minutes


class Requests(NamedTuple):
    """Call types x zones, for each call in that zone."""

    units: Floats  # how many are asked for
    minutes: Floats  # that they work, together, once there
    carried: Floats  # how many go on to hospital


def system_of(scenario: Scenario, *, unit_type: str = "", return_is_busy: bool = False) -> System:
    """Without `unit_type` all units are alike. Each unit that a call needs counts as a call.

    `return_is_busy` keeps a unit busy until it is back at its station, as Akdoğan's model does.
    """
    settings, kinds = scenario.settings, call_types(scenario)
    asked = requests_of(scenario, unit_type)
    units = asked.units.sum(axis=0)
    mix = asked.units / units
    slow = np.array([1 if kind.sirens else 1 / settings.travel.no_siren_speed for kind in kinds])
    traffic = mean_traffic(scenario)
    driving = traffic * station_minutes(scenario)
    before = mean_delay_minutes(scenario) + own_turnout_minutes(scenario)
    back = np.zeros_like(driving)
    if return_is_busy:
        back = traffic * _way_back(scenario, asked.carried.sum(axis=0) / units)
    return System(
        rates=settings.demand.calls_per_hour / 60 * scenario.demand_shares * units,
        response=before[:, None] + driving * (slow @ mix),
        work=asked.minutes.sum(axis=0) / units,
        back=back,
        targets=(mix * targets_of(scenario)).sum(axis=0),
        queued=settings.response.when_all_busy == "queue",
    )


def todays_plan(scenario: Scenario, *, unit_type: str = "") -> Ints:
    """Units by station. With shifts: those on duty at an average call, rounded to whole units."""
    duty = demand_factors(scenario) @ on_duty(scenario) / len(demand_factors(scenario))
    duty = duty * units_of_type(scenario, unit_type)
    return whole_units(np.bincount(scenario.homes, duty, len(scenario.stations)))


def whole_units(mean: Floats | Ints) -> Ints:
    """Rounds each station's mean number of units so that the total is kept."""
    mean = mean.round(9)
    plan: Ints = mean.astype(np.int64)
    total = max(round(float(mean.sum())), int(mean.any()))
    plan[np.argsort(plan - mean, kind="stable")[: total - plan.sum()]] += 1
    return plan


def averaging_notes(scenario: Scenario, *, unit_type: str = "", week: bool = True) -> list[str]:
    """What `system_of` and `todays_plan` leave out; without `week`, apart from hours and shifts."""
    demand = scenario.settings.demand
    several = profile_of(scenario).extra_units[:, 1:].any()
    cases = {
        "Calls and traffic are averaged over the week, so peak hours are busier than this.": (
            week and np.ptp(demand_factors(scenario)) + np.ptp(traffic_factors(scenario)) > 0
        ),
        "Shifts are averaged: each station has its mean number on duty, in whole units.": (
            week and not on_duty(scenario).all()
        ),
        "Call types are averaged, and none goes first in the queue.": len(demand.call_types) > 1,
        "Each unit that an incident needs counts as a call of its own.": (
            several or any(len(masks) > 1 for masks in need_masks(scenario))
        ),
        "All unit types count as one: any unit answers any call.": (
            not unit_type and len(unit_types(scenario)) > 1
        ),
    }
    return [note for note, applies in cases.items() if applies]


def units_of_type(scenario: Scenario, unit_type: str) -> Flags:
    if not unit_type:
        return np.ones(len(scenario.fleet), dtype=bool)
    chosen: Flags = type_of_units(scenario) == _type_index(scenario, unit_type)
    return chosen


def mean_traffic(scenario: Scenario) -> float:
    return float(np.mean(traffic_factors(scenario) * demand_factors(scenario)))


def targets_of(scenario: Scenario) -> Floats:
    """Call types x zones."""
    own = np.array([[kind.target_minutes or 0.0] for kind in call_types(scenario)])
    return np.where(own > 0, own, scenario.target_minutes)


def requests_of(scenario: Scenario, unit_type: str = "") -> Requests:
    """Where several types will do, they share the requests by their numbers."""
    work, profile = scenario.settings.work, profile_of(scenario)
    extra = np.arange(profile.extra_units.shape[1])
    means = np.array([duration.mean_minutes for duration in profile.durations])
    onward = _to_hospital(scenario) * mean_traffic(scenario) + work.handover.mean_minutes
    rows = []
    kinds = zip(call_types(scenario), call_type_shares(scenario), need_masks(scenario), strict=True)
    for kind, share, masks in kinds:
        parts = [_part_of_need(scenario, mask, unit_type) for mask in masks]
        units = share * profile.extra_units * (sum(parts) + parts[0] * extra)
        on_scene = means[profile.duration_of[:, len(masks) + extra]]
        minutes = units * (kind.on_scene.mean_minutes if kind.on_scene else on_scene)
        taken = work.transport_share if kind.transport_share is None else kind.transport_share
        carried = np.full(len(onward), share * taken * parts[0] if transports(scenario) else 0.0)
        at_scene = minutes.sum(axis=1)[profile.areas]
        rows.append((units.sum(axis=1)[profile.areas], at_scene + carried * onward, carried))
    asked = Requests(*np.array(rows).transpose(1, 0, 2))
    if not asked.units.any():
        raise InputError(f'No call needs a unit of type "{unit_type}". Choose another type.')
    return asked


def _type_index(scenario: Scenario, unit_type: str) -> int:
    names = unit_types(scenario)
    keys = [type_key(name) for name in names]
    if type_key(unit_type) not in keys:
        hint = did_you_mean(unit_type, names) or " Give a type that the fleet has, or none."
        raise InputError(f'No unit is of type "{unit_type}".{hint}')
    return keys.index(type_key(unit_type))


def _part_of_need(scenario: Scenario, mask: int, unit_type: str) -> float:
    if not unit_type:
        return 1.0
    fleet = np.bincount(type_of_units(scenario), minlength=len(unit_types(scenario)))
    able = fleet * (mask >> np.arange(len(fleet)) & 1)
    return float(able[_type_index(scenario, unit_type)] / able.sum())


def _to_hospital(scenario: Scenario) -> Floats:
    if not transports(scenario):
        return np.zeros(len(scenario.zones))
    return _filled(legs_of(scenario, "zones", "hospitals").minutes.min(axis=1))


def _way_back(scenario: Scenario, carried: Floats) -> Floats:
    """Stations x zones, without sirens: from the scene, or from the hospital nearest to it."""
    minutes = _filled(legs_of(scenario, "zones", "stations").minutes)
    if carried.any():
        nearest = legs_of(scenario, "zones", "hospitals").minutes.argmin(axis=1)
        onward = _filled(legs_of(scenario, "hospitals", "stations").minutes)[nearest]
        minutes = minutes + carried[:, None] * (onward - minutes)
    return minutes.T / scenario.settings.travel.no_siren_speed


def _filled(minutes: Floats) -> Floats:
    """A unit that got somewhere can also get away: drives without a route take the mean."""
    known = np.isfinite(minutes)
    return np.where(known, minutes, minutes[known].mean() if known.any() else 0.0)

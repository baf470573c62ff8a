"""A scenario as a dispatch problem: its staffed stations, and its zones merged into areas."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted, show
from ems_core.dispatch.areas import area_means, merged, typical_zones
from ems_core.dispatch.lateness import pair_late, single_late
from ems_core.dispatch.model import DispatchModel
from ems_core.dispatch.routes import phase_minutes, route_note, shared_minutes
from ems_core.queueing.build import requests_of, system_of, targets_of, todays_plan
from ems_core.queueing.incidents import profile_of
from ems_core.queueing.load import busy_by_type
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.scenario.operation import (
    call_type_shares,
    call_types,
    demand_factors,
    need_masks,
    traffic_factors,
)
from ems_core.travel.legs import station_minutes
from ems_core.travel.reach import mean_delay_minutes, own_turnout_minutes

_NEVER = 1e4  # minutes; stands in for a drive without a route
_MOST_BUSY = 0.9
_TRAFFIC_LEVELS = {1: 12, 2: 3}  # by units sent
_MOST_PAIRS = 3_000_000  # areas x stations x stations
_DRIVE_WEIGHT = 0.5  # in merging zones: of a drive as long as the target, against being late


@dataclass(frozen=True)
class Problem:
    scenario: Scenario  # as the model has it: see `as_modelled`
    model: DispatchModel
    uncorrelated: DispatchModel | None  # where correlation makes a difference
    stations: Ints  # the scenario's station for each of the model's
    areas: Ints  # the model's area for each zone
    notes: tuple[str, ...]

    @property
    def reachable(self) -> Flags:
        """Stations x areas: whether there is a route to all of the area."""
        lost = ~np.isfinite(station_minutes(self.scenario)[self.stations])
        shares = area_means(lost.T.astype(float), np.ones(len(self.areas)), self.areas)
        reachable: Flags = shares.T == 0
        return reachable


def several_share(scenario: Scenario) -> float:
    """The share of incidents that need two units or more."""
    profile = profile_of(scenario)
    plain = profile.area_shares(scenario) @ profile.extra_units[:, 0]
    single = call_type_shares(scenario) @ [len(masks) == 1 for masks in need_masks(scenario)]
    return float(1 - plain * single)


def usual_sent(scenario: Scenario) -> int:
    return 2 if several_share(scenario) > 0.5 else 1


def as_modelled(scenario: Scenario, sent: int) -> Scenario:
    """For two units: every incident gets two or more, and drives vary, or one would do."""
    settings = scenario.settings
    if sent == 1:
        return scenario
    if settings.travel.spread.distribution == "none":
        phases = round(_drive_left(scenario) / phase_minutes(scenario)[0])
        spread = {"distribution": "erlang", "phases": min(max(phases, 1), 1000)}
        settings = settings.changed(travel=settings.travel.changed(spread=spread))
    if usual_sent(scenario) == 1:
        demand = settings.demand
        areas = [area.changed(sizes=_two_or_more(area.sizes)) for area in demand.area_sizes]
        demand = demand.changed(sizes=_two_or_more(demand.sizes), area_sizes=areas)
        settings = settings.changed(demand=demand)
    changed = scenario.changed(settings=settings)
    if (busy := float(busy_by_type(changed).max())) > _MOST_BUSY and usual_sent(scenario) == 1:
        raise InputError(
            "The fleet cannot carry two units an incident: they would be needed "
            f"{show(busy, 'share')} of the time. Send one (--sent 1), or add units."
        )
    return changed


def _two_or_more(sizes: tuple[float, ...]) -> tuple[float, ...]:
    return (0.0, min(sum(sizes[:2]), 1.0) if sizes else 1.0, *sizes[2:])


def _drive_left(scenario: Scenario) -> float:
    before = mean_delay_minutes(scenario) + float(np.median(own_turnout_minutes(scenario)))
    return max(scenario.settings.response.target_minutes - before, 1.0)


@dataclass(frozen=True)
class _Drives:
    """Zones x stations, for one call type and level of traffic. The last is outside help."""

    share: float
    pace: float  # what given driving times are multiplied by
    minutes: Floats
    allowed: Floats  # what the target leaves for the drive


def problem_of(
    given: Scenario,
    *,
    sent: int,
    correlation: float = 1.0,
    outside_minutes: float | None = None,
    most_areas: int = 300,
    progress: Progress | None = None,
) -> Problem:
    progress = progress or Progress()
    scenario = as_modelled(given, sent)
    if outside_minutes is not None:
        response = scenario.settings.response
        response = response.changed(mutual_aid_minutes=outside_minutes)
        scenario = scenario.changed(settings=scenario.settings.changed(response=response))
    plan, system, shares = todays_plan(scenario), system_of(scenario), scenario.demand_shares
    stations = np.flatnonzero(plan)
    fixed = scenario.settings.travel.spread.distribution == "none"
    phase, spread_note = (0.0, "") if fixed else phase_minutes(given)
    kinds = list(_drives(scenario, stations, _TRAFFIC_LEVELS[sent]))
    alone = np.sum([kind.share * _alone(kind, phase) for kind in kinds], axis=0)
    minutes = np.minimum(system.response[stations].T, _NEVER)
    relative = np.minimum(minutes / system.targets[:, None], 3.0)
    features = np.c_[alone, _DRIVE_WEIGHT * relative]
    most = min(most_areas, _MOST_PAIRS // len(stations) ** sent + 1)
    areas = merged(features, shares, minutes.argmin(axis=1), most)
    progress.check()
    rates = scenario.settings.demand.calls_per_hour / 60 * np.bincount(areas, shares)
    nearest = np.where(minutes.min(axis=1) < _NEVER, minutes.min(axis=1), 0.0)
    # The work of further units is spread over those sent, so the fleet is as busy as it really is.
    busy_units = float(system.rates @ (nearest + system.work))
    model = DispatchModel(
        rates=rates.astype(np.float64),
        return_rate=sent * float(rates.sum()) / max(busy_units, 1e-9),
        units=plan[stations],
        minutes=np.ascontiguousarray(area_means(minutes, shares, areas).T),
        late=area_means(alone, shares, areas),
    )
    uncorrelated = None
    notes = [*_notes(scenario, sent, areas), spread_note]
    if sent == 2:
        zones = typical_zones(features, shares, areas)
        shared = shared_minutes(scenario, stations, zones, progress)
        if correlation:
            uncorrelated = replace(model, late=_pairs(kinds, zones, shared, phase, 0.0, progress))
        model = replace(model, late=_pairs(kinds, zones, shared, phase, correlation, progress))
        notes.append(route_note(scenario))
        if given.settings.travel.spread.distribution == "none":
            notes.append("The simulator is given driving times that vary as much.")
    return Problem(scenario, model, uncorrelated, stations, areas, tuple(filter(None, notes)))


def _drives(scenario: Scenario, stations: Ints, levels: int) -> Iterator[_Drives]:
    settings = scenario.settings
    before = mean_delay_minutes(scenario) + own_turnout_minutes(scenario)[stations]
    outside = settings.response.mutual_aid_minutes or _NEVER
    kinds = zip(call_types(scenario), call_type_shares(scenario), targets_of(scenario), strict=True)
    for (kind, share, targets), (traffic, part) in product(kinds, _traffic(scenario, levels)):
        pace = traffic / (1 if kind.sirens else settings.travel.no_siren_speed)
        minutes = np.minimum(pace * station_minutes(scenario)[stations].T, _NEVER)
        minutes = np.pad(minutes, [(0, 0), (0, 1)], constant_values=outside)
        yield _Drives(float(share) * part, pace, minutes, targets[:, None] - np.r_[before, 0.0])


def _traffic(scenario: Scenario, levels: int) -> list[tuple[float, float]]:
    """Factors on driving times, each with its share of the calls.

    With the mean alone, a unit that is late in every rush hour would count as sure to be in time.
    """
    factors, calls = traffic_factors(scenario), demand_factors(scenario)
    bands = np.round((levels - 1) * (factors - factors.min()) / (np.ptp(factors) or 1.0))
    hours = [bands == band for band in np.unique(bands[calls > 0])]
    return [
        (float(np.average(factors[own], weights=calls[own])), float(calls[own].sum() / calls.sum()))
        for own in hours
    ]


def _alone(drives: _Drives, phase: float) -> Floats:
    if not phase:
        return (drives.minutes > drives.allowed + TOLERANCE_MINUTES).astype(float)
    return single_late(drives.minutes, drives.allowed, phase)


def _pairs(
    kinds: list[_Drives],
    zones: Ints,
    shared: Floats,
    phase: float,
    correlation: float,
    progress: Progress,
) -> Floats:
    """Outside help shares no road with anyone."""
    shared = np.pad(np.where(np.isfinite(shared), shared, 0.0), [(0, 0), (0, 1), (0, 1)])
    late = np.zeros_like(shared)
    a, b = np.triu_indices(shared.shape[1])
    for kind in kinds:
        for area, zone in enumerate(zones):
            progress.check()
            whole, allowed = kind.minutes[zone], kind.allowed[zone]
            common = np.minimum(kind.pace * shared[area, a, b], np.minimum(whole[a], whole[b]))
            own = whole[a] - common, whole[b] - common
            chances = pair_late(*own, common, allowed[a], allowed[b], phase, correlation)
            late[area, a, b] += kind.share * chances
    late[:, b, a] = late[:, a, b]
    return late


def _notes(scenario: Scenario, sent: int, areas: Ints) -> Iterator[str]:
    if (count := int(areas.max()) + 1) < len(areas):
        yield f"The {len(areas):,} zones are merged into {counted(count, 'area')} of similar zones."
    if requests_of(scenario).units.sum(axis=0).max() > sent + 1e-9:
        yield (
            f"The plan picks the first {'unit' if sent == 1 else 'two units'} of an incident. "
            "Further units are the closest; the model adds their work to that of the first."
        )
    outside = scenario.settings.response.mutual_aid_minutes
    yield "In the model no call waits: when units run out, outside help " + (
        f"arrives in {outside:g} min." if outside else "comes, and counts as late."
    )
    if scenario.settings.travel.spread.distribution == "none":
        yield (
            "Drives take just the given times, as in the scenario, so the plan may send a unit "
            "that is only just in time. Set random driving times under Travel to leave a margin."
        )

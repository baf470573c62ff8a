"""The parts of a response: the delay before a unit is sent, its turnout and its drive."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.history.calibrate.changes import THIN, Changes
from ems_core.history.calibrate.durations import FEWEST
from ems_core.history.calibrate.log import Log
from ems_core.history.calibrate.smoothing import group_medians
from ems_core.scenario import Scenario
from ems_core.scenario.operation import traffic_factors
from ems_core.scenario.week import HOURS
from ems_core.travel.fit.curves import FEWEST_RIDES, fit_likelihood, fit_spread
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import station_minutes
from ems_core.travel.reach import own_turnout_minutes
from ems_core.travel.roads import has_roads

_HOME_AFTER = 15.0  # minutes after its last job, a unit is taken to be back at its station
_SHORTEST_RIDE = 0.1  # minutes; less is two buttons pressed at once
_MOST_RIDES = 20_000
_LEAST_KM = 0.05


class Turnout(NamedTuple):
    """By station."""

    minutes: Floats
    recorded: Floats
    jobs: Ints


@dataclass(frozen=True)
class Drives:
    km: Floats
    minutes: Floats
    expected: Floats  # by the fitted curve, or else by the scenario's own times
    fitted: bool

    @property
    def ratio(self) -> float:
        """How many times as long as expected the typical drive takes."""
        return float(np.median(self.minutes / self.expected))

    @property
    def explained(self) -> float:
        """The share of the absolute differences between drives that `expected` accounts for."""
        plain = np.abs(self.minutes - np.median(self.minutes)).sum()
        return float(1 - np.abs(self.minutes - self.expected).sum() / (plain or np.inf))


def from_station(log: Log) -> Flags:
    """Jobs whose unit had been free for long enough to be back at its station."""
    jobs = log.jobs
    start = log.minutes[jobs.call]
    sent, free = start + np.fmax(jobs.dispatched, 0), start + np.fmax(jobs.available, 0)
    order = np.lexsort((sent, jobs.unit))
    same = (np.diff(jobs.unit[order]) == 0) & (jobs.unit[order[1:]] >= 0)
    rested = np.ones(len(order), bool)
    rested[order[1:]] = ~same | (sent[order[1:]] - free[order[:-1]] >= _HOME_AFTER)
    return rested


def fit_turnout(
    scenario: Scenario, log: Log, stations: Ints, rested: Flags, changes: Changes
) -> Turnout | None:
    """`stations` is each job's unit's station, or -1."""
    jobs = log.jobs
    minutes = np.maximum(jobs.en_route, 0) - np.maximum(jobs.dispatched, 0)
    used = log.wanted[jobs.call] & rested & (minutes >= 0)
    if used.sum() < FEWEST:
        return None
    found = Turnout(*group_medians(minutes[used], stations[used], len(scenario.stations)))
    for station, own, count in zip(scenario.stations, found.minutes, found.jobs, strict=True):
        if count or not station.volunteer:
            changes.stations[station.id] = {"turnout_minutes": round(float(own), 2)}
    return found


def fit_delay(log: Log, turnout: Floats, fleet: int, changes: Changes) -> None:
    """All before the wheels roll that the station's usual turnout (given by job) does not explain.

    Calls that found nearly every unit busy are left out, as the simulation adds waiting itself.
    """
    jobs = log.jobs
    minutes = np.where(np.isfinite(jobs.en_route), jobs.en_route - turnout, jobs.dispatched)
    used = log.wanted & (np.isfinite(log.response) | np.isnan(log.response).all())
    calm = used & (log.units_busy < max(0.75 * fleet, 1))
    used = calm if calm.sum() >= min(THIN, used.sum() / 2) else used
    delays = np.maximum(minutes[log.first][used], 0)
    fixed = np.floor(100 * np.fmin.reduce(delays, initial=np.nan) + 1e-6) / 100
    if changes.fit("response.delay", (delays - fixed).clip(0)):
        changes.settings["response.pre_travel_minutes"] = float(fixed)


def fit_drives(
    scenario: Scenario, log: Log, stations: Ints, rested: Flags, refit: bool, changes: Changes
) -> Drives | None:
    jobs, layout = log.jobs, layout_of(scenario)
    zones, leaves = log.zones[jobs.call], jobs.en_route
    if np.isnan(leaves).all():
        leaves = jobs.dispatched + own_turnout_minutes(scenario)[stations]
    hours = (log.minutes[jobs.call] // 60 % HOURS).astype(int)
    minutes = (jobs.arrived - leaves) / traffic_factors(scenario)[hours]
    used = log.wanted[jobs.call] & rested & (minutes >= _SHORTEST_RIDE)
    rides = np.flatnonzero(used & (stations >= 0) & (zones >= 0))
    given = station_minutes(scenario)[stations[rides], zones[rides]]
    rides = rides[np.isfinite(given)][:: 1 + len(rides) // _MOST_RIDES]
    if len(rides) < FEWEST_RIDES:
        return None
    starts, ends, minutes = stations[rides], zones[rides], minutes[rides]
    km = np.maximum(np.hypot(*(layout.stations[starts] - layout.zones[ends]).T), _LEAST_KM)
    if refit and not scenario.matrices and not has_roads(scenario):
        fit = fit_likelihood(km, minutes)
        # Short rides say nothing of the top speed, so no more is assumed than they reach.
        reached = np.sqrt(60 * fit.median.acceleration * np.quantile(km, 0.95))
        median = fit.median.changed(cruising_kmh=min(fit.median.cruising_kmh, float(reached)))
        changes.settings["travel.median"] = median.model_dump(mode="json")
        changes.settings["travel.spread"] = fit.spread.model_dump()
        drives = Drives(km, minutes, median.minutes_at(km), True)
        # The plain speed stands in if the curve is ever removed.
        speed = 60 * scenario.settings.travel.detour * km.sum() / drives.expected.sum()
        changes.settings["travel.speed_kmh"] = round(float(np.clip(speed, 1, 1000)), 1)
        return drives
    given = np.maximum(station_minutes(scenario)[starts, ends], _SHORTEST_RIDE)
    drives = Drives(km, minutes, given, False)
    if refit:
        changes.settings["travel.spread"] = fit_spread(drives.ratio * given, minutes).model_dump()
    return drives

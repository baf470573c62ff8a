"""All the fits together."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.history.calibrate import response
from ems_core.history.calibrate.changes import Changes
from ems_core.history.calibrate.days import Cover, cover_of, without_days
from ems_core.history.calibrate.demand import DemandFit, fit_demand
from ems_core.history.calibrate.fleet import (
    FleetFit,
    fit_fleet,
    homes_of,
)
from ems_core.history.calibrate.log import Log
from ems_core.scenario import Scenario
from ems_core.travel.reach import own_turnout_minutes

FEWEST_CALLS = 20


@dataclass(frozen=True)
class Calibration:
    log: Log  # the calls that were used
    cover: Cover
    changes: Changes
    demand: DemandFit
    fleet: FleetFit | None  # if it was to be taken from the records
    turnout: response.Turnout | None
    drives: response.Drives | None


def calibrate(
    scenario: Scenario,
    log: Log,
    progress: Progress,
    *,
    holidays: Collection[date] = (),
    take_fleet: bool = False,
    fit_driving: bool = True,
    priority_order: tuple[str, ...] = (),
) -> Calibration:
    whole, log, changes = log, without_days(log, holidays), Changes()
    if log.wanted.sum() < FEWEST_CALLS:
        raise InputError(
            f"Calibrating needs at least {FEWEST_CALLS} calls, but {log.wanted.sum()} are left. "
            "Use a longer period or a wider filter."
        )
    cover = cover_of(whole, holidays)
    progress.report(0.1, "Finding the units' stations")
    homes = homes_of(scenario, log, listed=not take_fleet)
    fleet = fit_fleet(log, homes) if take_fleet else None
    if fleet and fleet.homes:
        changes.fleet = tuple(home.unit for home in fleet.homes)
    progress.check()
    progress.report(0.3, "Fitting demand")
    demand = fit_demand(scenario, log, cover, priority_order, changes)
    progress.check()
    progress.report(0.6, "Fitting times")
    places = [homes[unit].station if unit in homes else -1 for unit in range(len(log.unit_ids))]
    stations, rested = np.array([*places, -1])[log.jobs.unit], response.from_station(log)
    turnout = response.fit_turnout(scenario, log, stations, rested, changes)
    usual = turnout.minutes if turnout else own_turnout_minutes(scenario)
    by_job = np.append(usual, np.median(usual))[stations]
    response.fit_delay(log, by_job, len(changes.fleet or scenario.fleet), changes)
    _fit_work(scenario, log, changes)
    progress.check()
    drives = response.fit_drives(scenario, log, stations, rested, fit_driving, changes)
    return Calibration(log, cover, changes, demand, fleet, turnout, drives)


def _fit_work(scenario: Scenario, log: Log, changes: Changes) -> None:
    changes.fit("work.on_scene", log.on_scene(bool(scenario.hospitals))[log.wanted])
    carried = log.transported[log.wanted]
    if scenario.hospitals and carried.any():
        changes.settings["work.transport_share"] = round(float(carried.mean()), 4)
        changes.fit("work.handover", log.handover[log.wanted])

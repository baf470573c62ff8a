"""All the fits together."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted, listed
from ems_core.history.calibrate import response
from ems_core.history.calibrate.changes import Changes
from ems_core.history.calibrate.days import Cover, cover_of, without_days
from ems_core.history.calibrate.demand import OTHER_CALLS, DemandFit, fit_demand
from ems_core.history.calibrate.fleet import Basis, Home, homes_of, part_time, regular
from ems_core.history.calibrate.log import Log
from ems_core.scenario import Scenario
from ems_core.scenario.limits import check_limit
from ems_core.travel.reach import own_turnout_minutes

FEWEST_CALLS = 20


@dataclass(frozen=True)
class Calibration:
    log: Log  # the calls that were used
    cover: Cover
    changes: Changes
    demand: DemandFit
    homes: list[Home]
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
    _note_days(cover, bool(holidays), changes)
    progress.report(0.1, "Finding the units' stations")
    homes = homes_of(scenario, log, listed=not take_fleet)
    if take_fleet:
        _take_fleet(log, homes, changes)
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
    if others := int((~log.wanted).sum()):
        changes.notes.append(
            f"The same units also went to {counted(others, 'call')} that the filter leaves out. "
            f'These keep them busy, so they count in the rate as "{OTHER_CALLS}", with the lowest '
            "priority. In other studies, read the figures by priority to see yours alone."
        )
    return Calibration(log, cover, changes, demand, regular(homes), turnout, drives)


def _note_days(cover: Cover, holidays: bool, changes: Changes) -> None:
    if cover.holidays:
        changes.notes.append(f"Left out as holidays: {listed(list(map(str, cover.holidays)))}.")
    elif holidays:
        changes.notes.append(f"None of the holidays falls from {cover.first} to {cover.last}.")
    if cover.holes:
        changes.warnings.append(
            f"There are no calls on {listed(list(map(str, cover.holes)))}. This is taken as a "
            "hole in the records, and does not lower the rate."
        )


def _take_fleet(log: Log, homes: dict[int, Home], changes: Changes) -> None:
    kept = regular(homes)
    if not kept:
        changes.warnings.append(
            "The fleet is left as it was: the records do not show which unit went, or its station."
        )
        return
    check_limit("units", len(kept), "The fleet in the records")
    changes.fleet = tuple(home.unit for home in kept)
    bases = Counter(home.basis for home in kept)
    guessed = [home.unit.id for home in kept if home.basis == "calls"]
    how: dict[Basis, str] = {
        "column": "at the station that the records name",
        "number": "at the station with the number in the call sign",
        "calls": f"at the station nearest to the middle of their calls ({listed(guessed)})",
    }
    changes.notes.append(
        f"The fleet is the records' {counted(len(kept), 'unit')}: "
        f"{listed([f'{bases[b]} {words}' for b, words in how.items() if b in bases])}. "
        "Each is taken to be on duty every day, at the hours in which it had calls."
    )
    ids = {home.unit.id for home in kept}
    if rare := sorted({log.unit_ids[u] for u in np.unique(log.jobs.unit) if u >= 0} - ids):
        changes.notes.append(f"Left out of the fleet, as seldom seen: {listed(rare)}.")
    if some := part_time(log, [unit for unit, home in homes.items() if home.unit.id in ids]):
        changes.warnings.append(
            f"The fleet is probably too large: {listed(some)} seem to work on some days only. "
            "Give their shifts in the fleet."
        )


def _fit_work(scenario: Scenario, log: Log, changes: Changes) -> None:
    minutes = log.on_scene(bool(scenario.hospitals))[log.wanted]
    fitted = changes.fit(
        "work.on_scene", "The time on scene", minutes, "the times of arriving and of coming free"
    )
    if fitted and scenario.settings.work.durations:
        changes.notes.append("Times on scene by size and area (work.durations) still go first.")
    if fitted and (recalled := int(np.isnan(log.response[log.wanted]).sum())):
        changes.notes.append(
            f"Calls with no arrival on record ({recalled:,}) count in the rate like any other, "
            "which overstates the work a little if their units were recalled."
        )
    carried = log.transported[log.wanted]
    if not carried.any():
        if scenario.hospitals:
            changes.warnings.append(
                "Transport and handover are left as they were: no call has a time of leaving for "
                "hospital or of arriving there."
            )
    elif not scenario.hospitals:
        changes.notes.append(
            f"{carried.mean():.0%} of calls went on to hospital. The scenario has no hospitals, "
            "so that trip is counted as time on scene."
        )
    else:
        changes.settings["work.transport_share"] = round(float(carried.mean()), 4)
        columns = "the times of reaching hospital and of coming free"
        changes.fit("work.handover", "The handover", log.handover[log.wanted], columns)

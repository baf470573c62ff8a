"""From a study's parameters to the log that is fitted, and on to the proposal."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.history.calibrate.fit import Calibration, calibrate
from ems_core.history.calibrate.holidays import holidays_in, holidays_of_file
from ems_core.history.calibrate.log import Jobs, Log
from ems_core.history.model import DAY_SECONDS, Coded, Records
from ems_core.history.records import read_records
from ems_core.results.proposal import Proposal
from ems_core.scenario import Scenario
from ems_core.scenario.week import DAY_MINUTES
from ems_core.studies.shared.records import CalibrateParameters

_LONGEST_JOB = 7 * DAY_MINUTES  # a later time is a slip


@dataclass(frozen=True)
class Source:
    label: str
    log: Log
    holidays: set[date]
    notes: tuple[str, ...]


def read_source(scenario: Scenario, parameters: CalibrateParameters, progress: Progress) -> Source:
    """The calls that pass the filter, and the others to which the same units went."""
    if not (scenario.stations and scenario.zones):
        raise InputError("Calibrating needs a scenario with stations and zones. Import them first.")
    holidays_in(parameters.holidays, range(0))  # a slip is refused before the long read
    half = 0.5 if parameters.where else 1.0
    own = records = read_records(parameters, scenario, progress.part(0, half))
    if not own.dated:
        raise InputError(
            f"{own.label} has times but no dates, so it gives no rates. Add the dates."
        )
    notes, wanted = own.notes, np.ones(len(own.rows), bool)
    used = wanted
    if parameters.where and own.rows.unit.codes.any():
        records = read_records(parameters.changed(where=()), scenario, progress.part(half, 1))
        rows = records.rows
        wanted = np.isin(rows.line, own.rows.line)
        ours = np.isin(rows.unit.codes, rows.unit.codes[wanted]) & (rows.unit.codes > 0)
        used = wanted | (ours & ~np.isin(rows.incident, rows.incident[wanted]))
    elif "filtered_out" in own.aside:
        notes += (
            "The records name no units, so the calls that the filter leaves out are taken to keep "
            "none of them busy. If they do, the model is too hopeful.",
        )
    log = _log(records, used, wanted, parameters.clock_start.replace("-", "_"))
    years = range(log.date_of(log.days[0]).year, log.date_of(log.days[-1]).year + 1)
    holidays = holidays_in(parameters.holidays, years)
    if parameters.holiday_file:
        holidays |= holidays_of_file(user_path(parameters.holiday_file), years)
    return Source(own.label, log, holidays, notes)


def calibrated(
    scenario: Scenario, source: Source, parameters: CalibrateParameters, progress: Progress
) -> tuple[Calibration, Proposal]:
    assumed = any(note.startswith("Today's plan is partly assumed") for note in scenario.notes)
    unknown = not scenario.fleet or (assumed and bool(source.log.unit_ids))
    order = (name.strip() for name in parameters.priority_order.split(","))
    found = calibrate(
        scenario,
        source.log,
        progress,
        holidays=source.holidays,
        take_fleet={"automatic": unknown, "records": True, "scenario": False}[
            parameters.fleet_from
        ],
        fit_driving=not parameters.keep_driving,
        priority_order=tuple(filter(None, order)),
    )
    changes, cover = found.changes, found.cover
    return found, Proposal(
        label="Use these settings",
        name="calibrated",
        settings=changes.settings,
        stations=changes.stations,
        zones=changes.zones,
        fleet=changes.fleet,
        note=f"Calibrated on {source.label}, {cover.first} to {cover.last}.",
    )


def _log(records: Records, used: Flags, wanted: Flags, clock: str) -> Log:
    rows, chosen = records.rows, np.flatnonzero(used)
    incidents, edges, call = np.unique(
        rows.incident[chosen], return_index=True, return_inverse=True
    )
    starts = np.fmin.reduceat(getattr(rows, clock)[chosen], edges)
    timed = np.isfinite(starts)
    starts = np.where(timed, starts, np.fmin.reduceat(rows.received[chosen], edges))
    order = np.argsort(starts, kind="stable")

    def after(seconds: Floats) -> Floats:
        minutes = (seconds[chosen] - starts[call]) / 60
        return np.where(timed[call] & (minutes < _LONGEST_JOB), minutes, np.nan)

    arrived = np.where(np.isnan(getattr(rows, clock)[chosen]), np.nan, after(rows.on_scene))
    first = chosen[np.lexsort((arrived, call))[edges]]
    units, unit_ids = _in_use(rows.unit[chosen])
    priorities, priority_names = _in_use(rows.priority[first])
    monday = (int(starts.min() // DAY_SECONDS) - 4) // 7 * 7 + 4  # 1970 began on a Thursday
    return Log(
        monday=date(1970, 1, 1) + timedelta(monday),
        minutes=(starts[order] - monday * DAY_SECONDS) / 60,
        zones=records.incidents.zone[incidents][order],
        priorities=priorities[order],
        wanted=wanted[first][order],
        jobs=Jobs(
            call=np.argsort(order)[call],
            unit=units,
            dispatched=after(rows.dispatched),
            en_route=after(rows.en_route),
            arrived=arrived,
            left=after(rows.left_scene),
            at_hospital=after(rows.at_hospital),
            available=after(rows.available),
        ),
        priority_names=priority_names,
        unit_ids=unit_ids,
        unit_stations=_commonest(rows.station[chosen], units, len(unit_ids)),
        unit_types=_commonest(rows.unit_type[chosen], units, len(unit_ids)),
    )


def _in_use(words: Coded) -> tuple[Ints, tuple[str, ...]]:
    """Codes from 0 for the words that occur, and -1 for none."""
    codes = np.unique(words.codes[words.codes > 0])
    places = np.where(words.codes > 0, np.searchsorted(codes, words.codes), -1)
    return places, tuple(words.names[code] for code in codes)


def _commonest(words: Coded, units: Ints, count: int) -> tuple[str, ...]:
    known, size = (units >= 0) & (words.codes > 0), len(words.names)
    pairs, times = np.unique(units[known] * size + words.codes[known], return_counts=True)
    found = dict(divmod(pair, size) for pair in pairs[np.argsort(times, kind="stable")].tolist())
    return tuple(words.names[found.get(unit, 0)] for unit in range(count))


def data_of(after: Scenario, found: Calibration) -> dict[str, Any]:
    changes = found.changes
    return {
        "calls": int(found.log.wanted.sum()),
        "other_calls": int((~found.log.wanted).sum()),
        "first_day": str(found.cover.first),
        "last_day": str(found.cover.last),
        "days": found.cover.days,
        "calls_per_hour": after.settings.demand.calls_per_hour,
        "settings": changes.settings,
        "turnout_minutes": {id: new["turnout_minutes"] for id, new in changes.stations.items()},
        "zone_demand": {id: new["demand"] for id, new in changes.zones.items()},
        "fleet": {unit.id: unit.station for unit in changes.fleet} if changes.fleet else None,
        "warnings": changes.warnings,
    }

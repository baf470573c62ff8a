"""From a study's parameters to the log that is fitted, and on to the proposal."""

from dataclasses import dataclass
from datetime import date

from ems_core.base.errors import InputError
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.history.calibrate.fit import Calibration, calibrate
from ems_core.history.calibrate.from_records import log_of, log_with_other_calls
from ems_core.history.calibrate.holidays import holidays_in, holidays_of_file
from ems_core.history.calibrate.log import Log
from ems_core.history.records import read_records
from ems_core.results.proposal import Proposal
from ems_core.scenario import Scenario
from ems_core.studies.shared.records import FitParameters


@dataclass(frozen=True)
class Source:
    label: str
    log: Log
    holidays: set[date]
    notes: tuple[str, ...]


def read_source(scenario: Scenario, parameters: FitParameters, progress: Progress) -> Source:
    """The calls that pass the filter, and the others to which the same units went."""
    if not (scenario.stations and scenario.zones):
        raise InputError("Calibrating needs a scenario with stations and zones. Import them first.")
    holidays_in(parameters.holidays, range(0))  # a slip is refused before the long read
    half = 0.5 if parameters.where else 1.0
    own = read_records(parameters, scenario, progress.part(0, half))
    if not own.dated:
        raise InputError(
            f"{own.label} has times but no dates, so it gives no rates. Add the dates."
        )
    notes, clock = own.notes, parameters.clock_start.replace("-", "_")
    if parameters.where and own.rows.unit.codes.any():
        unfiltered = read_records(parameters.changed(where=()), scenario, progress.part(half, 1))
        log = log_with_other_calls(own, unfiltered, clock)
    else:
        log = log_of(own, clock)
        if "filtered_out" in own.aside:
            notes += (
                "The records name no units, so the calls that the filter leaves out are taken to "
                "keep none of them busy. If they do, the model is too hopeful.",
            )
    years = range(log.date_of(log.days[0]).year, log.date_of(log.days[-1]).year + 1)
    holidays = holidays_in(parameters.holidays, years)
    if parameters.holiday_file:
        holidays |= holidays_of_file(user_path(parameters.holiday_file), years)
    return Source(own.label, log, holidays, notes)


def calibrated(
    scenario: Scenario, source: Source, parameters: FitParameters, progress: Progress
) -> tuple[Calibration, Proposal]:
    found = calibrate(
        scenario,
        source.log,
        progress,
        holidays=source.holidays,
        take_fleet=_takes_fleet(scenario, source.log, parameters),
        fit_driving=not parameters.keep_driving,
        priority_order=parameters.priorities,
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


def _takes_fleet(scenario: Scenario, log: Log, parameters: FitParameters) -> bool:
    if parameters.fleet_from != "automatic":
        return parameters.fleet_from == "records"
    assumed = any(note.startswith("Today's plan is partly assumed") for note in scenario.notes)
    return not scenario.fleet or (assumed and bool(log.unit_ids))

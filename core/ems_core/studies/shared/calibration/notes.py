"""What a calibration assumed. `scenario` is the one before it."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ems_core.base.words import counted, listed
from ems_core.history.calibrate.days import Cover
from ems_core.history.calibrate.demand import OTHER_CALLS
from ems_core.history.calibrate.fit import Calibration
from ems_core.history.calibrate.fleet import Basis, FleetFit
from ems_core.history.calibrate.log import Log
from ems_core.scenario import Scenario
from ems_core.studies.shared.calibration.source import Source
from ems_core.studies.shared.records import FitParameters


def notes_of(
    scenario: Scenario, parameters: FitParameters, source: Source, found: Calibration
) -> list[str]:
    return [
        *_holidays(found.cover, asked=bool(source.holidays)),
        *_fleet(found.fleet),
        *_ranking(found, given=bool(parameters.priorities)),
        *_sizes(scenario, found),
        *_unplaced(found.log),
        *_work(scenario, found),
        *_other_calls(found.log),
        *source.notes,
    ]


def _holidays(cover: Cover, asked: bool) -> Iterator[str]:
    if cover.holidays:
        yield f"Left out as holidays: {listed(list(map(str, cover.holidays)))}."
    elif asked:
        yield f"None of the holidays falls from {cover.first} to {cover.last}."


def _fleet(fleet: FleetFit | None) -> Iterator[str]:
    if fleet is None or not fleet.homes:
        return
    counts = Counter(home.basis for home in fleet.homes)
    guessed = [home.unit.id for home in fleet.homes if home.basis == "calls"]
    where: dict[Basis, str] = {
        "column": "at the station that the records name",
        "number": "at the station with the number in the call sign",
        "calls": f"at the station nearest to the middle of their calls ({listed(guessed)})",
    }
    groups = [f"{counts[basis]} {words}" for basis, words in where.items() if basis in counts]
    yield (
        f"The fleet is the records' {counted(len(fleet.homes), 'unit')}: {listed(groups)}. "
        "Each is taken to be on duty every day, at the hours in which it had calls."
    )
    if fleet.seldom_seen:
        yield f"Left out of the fleet, as seldom seen: {listed(fleet.seldom_seen)}."


def _ranking(found: Calibration, given: bool) -> Iterator[str]:
    if len(found.demand.ranking) > 1 and not given:
        yield (
            "From their names and response times, the priorities are taken to be, most urgent "
            f"first: {', '.join(found.demand.ranking)}. If not, give their order."
        )


def _sizes(scenario: Scenario, found: Calibration) -> Iterator[str]:
    if not found.log.is_by_unit:
        yield "Units per incident are left as they were: each call has one row."
    elif "demand.sizes" not in found.changes.settings:
        yield "Units per incident are left to the call types, which state them."
    elif scenario.settings.demand.area_sizes:
        yield "Sizes by service area (demand.area_sizes) still go first."


def _unplaced(log: Log) -> Iterator[str]:
    unplaced = int((log.zones < 0).sum())
    if 0 < unplaced < len(log):
        yield (
            f"Calls in no zone ({unplaced:,}) count in the rate, and are taken to be spread like "
            "the others."
        )


def _work(scenario: Scenario, found: Calibration) -> Iterator[str]:
    log = found.log
    if "work.on_scene" in found.changes.durations:
        if scenario.settings.work.durations:
            yield "Times on scene by size and area (work.durations) still go first."
        if recalled := int(np.isnan(log.response[log.wanted]).sum()):
            yield (
                f"Calls with no arrival on record ({recalled:,}) count in the rate like any other, "
                "which overstates the work a little if their units were recalled."
            )
    carried = log.transported[log.wanted]
    if carried.any() and not scenario.hospitals:
        yield (
            f"{carried.mean():.0%} of calls went on to hospital. The scenario has no hospitals, "
            "so that trip is counted as time on scene."
        )


def _other_calls(log: Log) -> Iterator[str]:
    if others := int((~log.wanted).sum()):
        yield (
            f"The same units also went to {counted(others, 'call')} that the filter leaves out. "
            f'These keep them busy, so they count in the rate as "{OTHER_CALLS}", with the lowest '
            "priority. In other studies, read the figures by priority to see yours alone."
        )

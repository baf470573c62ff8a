"""What a calibration could not fit, or fitted on too little. `scenario` is the one before it."""

from collections.abc import Iterator

import numpy as np

from ems_core.base.words import counted, listed
from ems_core.history.calibrate.changes import THIN
from ems_core.history.calibrate.days import Cover
from ems_core.history.calibrate.demand import OTHER_CALLS
from ems_core.history.calibrate.durations import FEWEST
from ems_core.history.calibrate.fit import Calibration
from ems_core.history.calibrate.fleet import FleetFit
from ems_core.history.calibrate.response import Drives
from ems_core.scenario import Scenario
from ems_core.travel.fit.curves import FEWEST_RIDES

_FEW_DAYS = 28
_FEW_A_ZONE = 5
# By setting: its name, and the columns that it takes.
_DURATIONS = {
    "response.delay": ("The pre-travel delay", "a time of dispatch"),
    "work.on_scene": ("The time on scene", "the times of arriving and of coming free"),
    "work.handover": ("The handover", "the times of reaching hospital and of coming free"),
}


def warnings_of(scenario: Scenario, found: Calibration) -> list[str]:
    return [
        *_holes(found.cover),
        *_fleet(found.fleet),
        *_short_period(found.cover),
        *_priorities(scenario, found),
        *_zones(found),
        *_turnout(found),
        *_duration("response.delay", found),
        *_duration("work.on_scene", found),
        *_transport(scenario, found),
        *_driving(found.drives),
    ]


def _holes(cover: Cover) -> Iterator[str]:
    if cover.holes:
        yield (
            f"There are no calls on {listed(list(map(str, cover.holes)))}. This is taken as a "
            "hole in the records, and does not lower the rate."
        )


def _fleet(fleet: FleetFit | None) -> Iterator[str]:
    if fleet is None:
        return
    if not fleet.homes:
        yield (
            "The fleet is left as it was: the records do not show which unit went, or its station."
        )
    if fleet.part_time:
        yield (
            f"The fleet is probably too large: {listed(fleet.part_time)} seem to work on some "
            "days only. Give their shifts in the fleet."
        )


def _short_period(cover: Cover) -> Iterator[str]:
    if cover.days < _FEW_DAYS:
        yield (
            f"The records cover only {counted(round(cover.days), 'day')}, so they cannot show "
            "seasons, and say little of the difference between days. A year is best."
        )


def _priorities(scenario: Scenario, found: Calibration) -> Iterator[str]:
    if not found.demand.ranking:
        count = len(found.log.wanted_priorities())
        why = f"the records have {count:,} different ones" if count else "none is recorded"
        yield f"Priorities are left as they were: {why}."
        return
    kept = {OTHER_CALLS, *(kind.name for kind in found.demand.types)}
    if lost := [kind.name for kind in scenario.settings.demand.call_types if kind.name not in kept]:
        yield f"No recorded priority matches {listed(lost)}: dropped."


def _zones(found: Calibration) -> Iterator[str]:
    counts = found.demand.recorded_zones
    thin = int((counts < _FEW_A_ZONE).sum())
    if not len(counts):
        yield "Demand by zone is left as it was: no call has coordinates or the id of a zone."
    elif thin > 0.25 * len(counts):
        yield (
            f"{thin:,} of {len(counts):,} zones had fewer than {_FEW_A_ZONE} calls. Their demand "
            "leans on that of their neighbours."
        )


def _turnout(found: Calibration) -> Iterator[str]:
    if found.turnout is None:
        yield (
            f"Turnout is left as it was: that takes at least {FEWEST} calls with the times of "
            "dispatch and of leaving (en route). Any difference is counted in the other times."
        )


def _duration(key: str, found: Calibration) -> Iterator[str]:
    name, columns = _DURATIONS[key]
    fit = found.changes.durations.get(key)
    if fit is None:
        yield f"{name} is left as it was: that takes at least {FEWEST} calls with {columns}."
    elif len(fit.minutes) < THIN:
        yield f"{name} rests on only {len(fit.minutes)} calls."


def _transport(scenario: Scenario, found: Calibration) -> Iterator[str]:
    if "work.transport_share" in found.changes.settings:
        yield from _duration("work.handover", found)
    elif scenario.hospitals:
        yield (
            "Transport and handover are left as they were: no call has a time of leaving for "
            "hospital or of arriving there."
        )


def _driving(drives: Drives | None) -> Iterator[str]:
    if drives is None:
        yield (
            f"Driving is left as it was: that takes at least {FEWEST_RIDES} calls with a unit, a "
            "place, and the times of leaving and arriving."
        )
        return
    if len(drives.km) < 2 * THIN:
        yield f"Driving times rest on only {len(drives.km)} rides."
    if drives.fitted and drives.explained < 0.25:
        yield (
            f"Straight-line distance explains only {max(drives.explained, 0):.0%} of the "
            "differences between drives, so the cruising speed is uncertain, and with it every "
            f"drive over {np.quantile(drives.km, 0.95):.1f} km. Load roads or travel times before "
            "you judge moving or closing a station."
        )
    if not drives.fitted and abs(drives.ratio - 1) > 0.1:
        yield (
            f"Recorded drives take {drives.ratio:.2f} times as long as the scenario's travel "
            "times, which are kept. Check them, or scale them with travel.by_hour."
        )

"""The rides in a file, be it a GPS log or call records."""

from dataclasses import replace

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.paths import user_path
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.files.tables.spec import FileSpec
from ems_core.files.tables.table import Table
from ems_core.history.columns import own_remedies, reading_of, record_columns
from ems_core.history.records import read_records
from ems_core.history.rides.choices import RideChoices
from ems_core.history.rides.cut import Rules, cut_rides
from ems_core.history.rides.from_records import recorded_rides
from ems_core.history.rides.gps_columns import FIELDS, open_log
from ems_core.history.rides.gps_log import Log, read_log
from ems_core.history.rides.reasons import FAST, OTHER_DAY, SHORT, SLOW
from ems_core.history.rides.rides import Rides
from ems_core.scenario import Scenario

_FASTEST_KMH = 160.0
_SLOWEST_KMH, _SLACK_MINUTES = 10.0, 15.0
_FINDING_SHARE = 0.6  # of the time left once the log is read
_PROBE_ROWS, _FEWEST_ROWS, _ENOUGH_RIDES = 10_000, 50_000, 300


def read_rides(
    choices: RideChoices,
    scenario: Scenario | None,
    progress: Progress,
    seconds: float = NO_LIMIT,
) -> Rides:
    deadline = Deadline(seconds, progress)
    if not choices.file:
        raise InputError(say("Choose the file with the GPS log or the {call} records."))
    reading = reading_of(choices)
    spec = FileSpec(user_path(choices.file), "calls", reading, choices.columns)
    with own_remedies():
        table = open_log(spec, progress.part(0, 0.05))
        if choices.source == "gps" or not (choices.source or _holds_calls(table)):
            rides = _from_log(table, choices, scenario, deadline)
        elif scenario is None:
            raise InputError(
                say(
                    "{label} holds {call} records, so a scenario must say where the {stations} "
                    "are. Open one, or name it after the file.",
                    label=table.label,
                )
            )
        else:
            records = read_records(choices, scenario, progress.part(0.05, 1))
            rides = recorded_rides(records, scenario, choices.clock_start.replace("-", "_"))
    km, minutes = rides.straight_km, rides.minutes
    driven = km if rides.driven_km is None else rides.driven_km
    return rides.without(
        {
            SHORT: ~((km >= 0.1) & (minutes >= 0.2)),
            FAST: 60 * km > _FASTEST_KMH * minutes,
            SLOW: minutes > _SLACK_MINUTES + 60 * driven / _SLOWEST_KMH,
        }
    )


def _holds_calls(table: Table) -> bool:
    columns = record_columns(table)
    return bool({"on_scene", "en_route", "response_minutes"} & {*columns.found, *columns.questions})


def _from_log(
    table: Table, choices: RideChoices, scenario: Scenario | None, deadline: Deadline
) -> Rides:
    progress = deadline.progress
    names = [item.name for item in FIELDS]
    for name in choices.columns.keys() - set(names):
        hint = did_you_mean(name, names) or f" Choose from {', '.join(names)}."
        raise InputError(f'"{name}" is not something that a GPS log\'s column can hold.{hint}')
    reading = progress.part(0.05, 0.7, "Reading the log")
    log = read_log(table, choices.where, choices.lights_only, scenario, reading)
    if not log.dated and (choices.first_day or choices.last_day):
        raise InputError(f"{table.label} has no dates. Leave the first and last day open.")
    finding = deadline.part(_FINDING_SHARE, progress.part(0.7, 1, "Finding the rides"))
    if choices.time_limit and (share := _share_in_time(log, choices, finding)) < 1:
        some = _rides_in(log.latest(share), choices, finding.progress)
        if some.kept.sum() >= _ENOUGH_RIDES:
            note = (
                f"To keep to the time limit, rides were sought only in the latest {share:.0%} of "
                "each vehicle's positions."
            )
            return replace(some, notes=(note, *some.notes))
    return _rides_in(log, choices, finding.progress)


def _share_in_time(log: Log, choices: RideChoices, deadline: Deadline) -> float:
    """Of the log, from the time that a little of it takes."""
    rows, seconds = len(log.rows), deadline.seconds_left
    if rows <= _FEWEST_ROWS:
        return 1.0
    _rides_in(log.latest(_PROBE_ROWS / rows), choices, deadline.progress.silent())
    took = max(seconds - deadline.seconds_left, 1e-9)
    return max(_PROBE_ROWS * deadline.seconds_left / took, _FEWEST_ROWS, rows / 100) / rows


def _rides_in(log: Log, choices: RideChoices, progress: Progress) -> Rides:
    rides = cut_rides(log, Rules(choices.stop_minutes, choices.from_stations), progress)
    days = rides.starts // 86_400
    first = np.datetime64(choices.first_day or "1800-01-01").astype(int)
    last = np.datetime64(choices.last_day or "2200-01-01").astype(int)
    return rides.without({OTHER_DAY: (days < first) | (days > last)})

"""Call records as arrays.

Times are seconds since 1970 by the local clock, and NaN where absent. Within an incident their
differences are true durations, even across a clock change.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints

DAY_SECONDS = 86_400.0
WEEK_HOURS = 168
# Why a row is set aside: templates, by the key in JSON. The first that fits counts.
REASONS = {
    "filtered_out": "Left out by the filters",
    "no_call_time": "No time of {call}",
    "unreadable_call_time": "Unreadable time of {call}",
    "stray_date": "Dated far from the rest",
    "outside_dates": "Outside the chosen days",
    "duplicate": "Repeats an earlier row",
    # These rows are kept as calls and as work. Only their arrival is not used.
    "no_arrival": "No arrival",
    "unreadable_arrival": "Unreadable arrival",
    "clock_change": "Across a clock change (give the time zone)",
    "times_out_of_order": "Arrival before the {call} or the dispatch",
    "too_long": "Arrival over 12 hours after the {call}",
    "no_clock_start": "No time at which the response clock starts",
}


@dataclass(frozen=True)
class Coded:
    """A column of words: `names[codes[i]]`. Code 0 is "", for none."""

    names: tuple[str, ...]
    codes: Ints

    def __getitem__(self, chosen: Ints | Flags) -> Self:
        return type(self)(self.names, self.codes[chosen])

    def texts(self) -> np.ndarray:
        return np.array(self.names, dtype=object)[self.codes]


@dataclass(frozen=True)
class Rows:
    """An entry for each unit sent, by incident. A file of incidents gives one for each."""

    line: Ints  # the row's number in the file
    incident: Ints  # its place in `Incidents`
    unit: Coded
    unit_type: Coded
    station: Coded
    priority: Coded
    call_type: Coded
    x: Floats  # in the system `Records.crs`
    y: Floats
    zone: Ints  # its place in the scenario's zones, or -1
    received: Floats
    entered: Floats
    dispatched: Floats
    en_route: Floats
    on_scene: Floats
    left_scene: Floats
    at_hospital: Floats
    available: Floats

    def __len__(self) -> int:
        return len(self.line)


@dataclass(frozen=True)
class Incidents:
    """In order of their calls."""

    row: Ints  # in `Rows`: the first unit to arrive, or else the first listed
    units: Ints  # how many were sent, of those that the filters keep
    priority: Coded
    call_type: Coded
    x: Floats
    y: Floats
    zone: Ints
    received: Floats
    clock_start: Floats  # the earliest of its rows
    first_arrival: Floats

    def __len__(self) -> int:
        return len(self.row)

    @property
    def response_minutes(self) -> Floats:
        return (self.first_arrival - self.clock_start) / 60


@dataclass(frozen=True)
class Records:
    label: str  # the file, as messages name it
    rows_read: int
    rows: Rows
    incidents: Incidents
    aside: dict[str, Ints]  # row numbers in the file, by the keys of `REASONS` that occur
    columns: dict[str, str]  # the heading that was read for each field
    crs: str | None  # the scenario's if it places the calls; None for plain metres
    dated: bool  # if not, the times run from a Monday that stands for no real date
    span: tuple[float, float]  # the first and last call within the chosen days, before filters
    notes: tuple[str, ...]


def hour_of_week(seconds: Floats) -> Ints:
    """0 is Monday from midnight to one. 1970 began on a Thursday."""
    hours: Ints = (seconds // 3600 + 72).astype(np.int64) % WEEK_HOURS
    return hours

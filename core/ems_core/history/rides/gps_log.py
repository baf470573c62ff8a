"""Reads a GPS log: one row for each position of a vehicle."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted, listed
from ems_core.files.calls.places import in_system
from ems_core.files.calls.times import column_moments
from ems_core.files.tables.cells import is_missing, unit_in, words_of
from ems_core.files.tables.columns import ask_for
from ems_core.files.tables.long_table import Convert, Labels, LongTable, points_of
from ems_core.files.tables.moments.column import Moments
from ems_core.files.tables.moments.spelling import parts_of
from ems_core.files.tables.table import Table
from ems_core.history.columns import reworded
from ems_core.history.filters import Filters
from ems_core.history.rides.gps_columns import log_columns, switched, switches
from ems_core.history.rides.rides import Texts
from ems_core.scenario import Scenario
from ems_core.travel.layout import coordinates
from ems_core.travel.plane import DEGREES, plane_around

_RECALL = re.compile(r"(?i)cancel|recall|stand ?down|stood down|annul|abbruch|storn")
_ENGINE = re.compile(r"(?i)driving|ignition|engine|\brit\b|fahrt")
_SAME_REGION_KM = 100


@dataclass(frozen=True)
class Log:
    """Positions in order of vehicle, then time."""

    label: str
    rows: Ints
    vehicles: Texts
    seconds: Floats
    dated: bool
    points: Floats  # km
    lights: Flags
    recalled: Flags  # an event says so
    wanted: Flags  # the row passes the filters
    stations: Floats  # the scenario's, in km
    notes: tuple[str, ...]

    def latest(self, share: float) -> "Log":
        """That share of each vehicle's positions."""
        ends = np.r_[np.flatnonzero(self.vehicles[1:] != self.vehicles[:-1]) + 1, len(self.rows)]
        counts = np.diff(ends, prepend=0)
        kept = np.arange(len(self.rows)) >= np.repeat(ends - np.ceil(share * counts), counts)
        names = ("rows", "vehicles", "seconds", "points", "lights", "recalled", "wanted")
        return replace(self, **{name: getattr(self, name)[kept] for name in names})


def read_log(
    table: Table,
    where: tuple[str, ...],
    lights_only: bool,
    scenario: Scenario | None,
    progress: Progress,
) -> Log:
    found = log_columns(table).settled()
    filters = Filters(table, where, found)
    log = LongTable(table, found | filters.columns)
    labels = {name: Labels() for name in ("unit", "lights", "event", "unit_type")}
    converters: dict[str, Convert] = {"time": parts_of, "date": parts_of, **labels}
    converters |= filters.labels
    converters |= {name: log.numbers(name) for name in "xy"} | {"geometry": log.points("geometry")}
    log.read(converters, progress)
    words = {name: label.names for name, label in labels.items() if name in log}
    read = listed([f'"{log.heading(name)}"' for name in found], 9)
    notes = [f"{table.label}: read as a GPS log, from the columns {read}."]
    notes += map(reworded, table.notes())
    moments, (points, stations) = _moments(log, notes), _places(log, scenario, notes)
    vehicles = _vehicles(log, words, notes)
    usable = _usable(log, moments, points, vehicles, notes)
    codes = np.unique(vehicles.astype(str), return_inverse=True)[1]
    order = np.flatnonzero(usable)[np.lexsort((moments.seconds[usable], codes[usable]))]
    wanted = filters.kept(log, notes)
    if not where and len(types := sorted(set(words.get("unit_type", [])) - {""})) > 1:
        notes.append(
            f"The rides of all vehicle types are fitted together: {listed(types)}. To fit one, "
            f'keep only its rows, such as "{log.heading("unit_type")}={types[0]}".'
        )
    recalled = np.zeros(len(usable), bool)
    if "event" in log:
        recalled = np.array([bool(_RECALL.search(w)) for w in words["event"]])[log.values["event"]]
    lights = _lights(log, words, order, codes[order]) if lights_only else np.ones(len(order), bool)
    return Log(
        table.label,
        log.rows[order],
        vehicles[order],
        moments.seconds[order],
        moments.dated,
        points[order],
        lights,
        recalled[order],
        wanted[order],
        stations,
        tuple(notes),
    )


def _moments(log: LongTable, notes: list[str]) -> Moments:
    name = "date" if "date" in log else "time"
    clocks = log.values["time"] if "date" in log else None
    unit = None if "date" in log else unit_in(log.heading(name))
    moments = column_moments(log, name, log.table.spec.reading, unit, clocks)
    known = np.isfinite(moments.seconds) & moments.timed
    if known.mean() < 0.5:
        reason = "is not a date and time. Write them like 2025-03-31 14:05:30."
        raise log.error(int(known.argmin()), name, reason)
    if len(known) > 20 and not (moments.seconds[known] % 60).any():
        raise log.error(
            int(known.argmax()),
            "time",
            "has no seconds, like all the times, which is too coarse to time a ride. Export the "
            "log with seconds; a spreadsheet may drop them when it saves a CSV file.",
        )
    if moments.notes:
        notes.append(f"{log.table.label}: {'; '.join(moments.notes)}.")
    return moments


def _places(log: LongTable, scenario: Scenario | None, notes: list[str]) -> tuple[Floats, Floats]:
    """The positions and the scenario's stations, in km; NaN where there was no fix."""
    label, given = log.table.label, points_of(log)
    known = np.isfinite(given).all(axis=1) & given.any(axis=1)
    name = "x" if "x" in log else "geometry"
    if not known.any():
        raise log.error(0, name, "is no position, nor is any other. Choose another column.")
    degrees = np.median(np.abs(given[known]), axis=0).max() <= 180
    degrees &= "km" not in words_of(log.heading(name))
    if degrees and np.median(np.abs(given[known, 1])) > 90:
        raise InputError(f"{label}: latitude and longitude seem swapped. Swap the two columns.")
    if not degrees and {"lon", "lng", "longitude"} & set(words_of(log.heading(name))):
        raise log.error(int(known.argmax()), name, "is not in degrees. Write it like 4.8952.")
    crs, stations = DEGREES if degrees else None, np.empty((0, 2))
    if scenario is not None and np.isfinite(own := coordinates(scenario.stations)).any():
        own = own[np.isfinite(own[:, 0])]
        plane, system = plane_around(own, scenario.settings.crs), scenario.settings.crs

        def near(points: Floats) -> bool:
            try:
                km = plane.to_km(in_system(points[:: 1 + len(points) // 999], own, system, label))
            except InputError:  # another system: the log can do without the stations
                return False
            return bool(np.median(np.hypot(*km.T)) < _SAME_REGION_KM)

        if near(given[known]):
            given[known], crs, stations = in_system(given[known], own, system, label), system, own
        elif near(given[known, ::-1]):
            raise InputError(
                f"{label}: latitude and longitude (or X and Y) are swapped. Swap them."
            )
        else:
            notes.append(f"{label} is not of the scenario's region, or not in its coordinates.")
    if crs is None:
        notes.append(f"{label}: X and Y were read as metres.")
    given[~known] = np.nan
    plane = plane_around(given, crs)
    return plane.to_km(given), plane.to_km(stations)


def _vehicles(log: LongTable, words: dict[str, list[str]], notes: list[str]) -> Texts:
    if "unit" not in log:
        notes.append(
            f"{log.table.label}: no column names the vehicle, so it was read as one's log."
        )
        return np.full(len(log.rows), "Vehicle", object)
    spelt: dict[str, str] = {}
    names = ["" if is_missing(w) else spelt.setdefault(w.casefold(), w) for w in words["unit"]]
    vehicles: Texts = np.array(names, object)[log.values["unit"]]
    return vehicles


def _usable(
    log: LongTable, moments: Moments, points: Floats, vehicles: Texts, notes: list[str]
) -> Flags:
    usable, reasons = np.ones(len(points), bool), []
    for reason, rows in (
        ("without a readable time", ~np.isfinite(moments.seconds)),
        ("without a position", np.isnan(points[:, 0])),
        ("without a vehicle", vehicles == ""),
    ):
        if (rows := rows & usable).any():
            reasons.append(f"{rows.sum():,} {reason} ({log.rows_named(rows)})")
            usable &= ~rows
    if not usable.any():
        raise InputError(f"{log.table.label} has no usable row: {'; '.join(reasons)}.")
    if reasons:
        share = f"{(~usable).sum():,} of {counted(len(usable), 'row')}"
        notes.append(f"{log.table.label}: skipped {share}: {'; '.join(reasons)}.")
    return usable


def _lights(log: LongTable, words: dict[str, list[str]], order: Ints, vehicles: Ints) -> Flags:
    """A row that does not say keeps the state of the vehicle's row before it."""
    name = "lights" if "lights" in log else "event"
    states = [(switched if name == "lights" else switches)(word) for word in words.get(name, [])]
    if True not in states:
        reason = (
            "nothing says when the lights were on. If all its rides are urgent, switch off "
            '"Only rides with lights" (--no-lights-only). Otherwise:'
        )
        raise InputError(ask_for(log.table, "lights", reason))
    if name == "lights" and False not in states:  # a column of ticks
        states = [bool(state) for state in states]
    state = np.array([-1 if s is None else int(s) for s in states])[log.values[name][order]]
    if name == "event":  # the lights go out with the engine
        parked = [switched(w) is False and bool(_ENGINE.search(w)) for w in words[name]]
        state[np.array(parked)[log.values[name][order]]] = 0
    said = (state >= 0) | (np.diff(vehicles, prepend=-1) != 0)
    lit: Flags = state[np.maximum.accumulate(np.where(said, np.arange(len(state)), 0))] == 1
    return lit

"""Cuts a GPS log into drives from stop to stop, and tells the urgent rides from the rest.

The rules follow A. F. Appelman, Fire Engine Travel Times (2016), section 2.2, who applied them by
eye.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import dist
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ems_core.base.arrays import Floats
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.history.rides.gps_log import Log
from ems_core.history.rides.reasons import (
    ELSEWHERE,
    FILTERED,
    GAP,
    JUMP,
    LATE_LIGHTS,
    RECALL,
    RETURN,
    SHORT,
    TEST,
    UNLIT,
)
from ems_core.history.rides.rides import Rides
from ems_core.history.rides.stops import Stop, lead_seconds, stops_of

_NEAR_KM = 0.2  # of a station, or of the start
_UNLIT_KM = 0.3  # crews switch the lights on and off about this far from the ends
_JUMP_KMH, _JUMP_KM = 200.0, 0.15
_GAP_SECONDS = 90.0
_HOME_SHARE, _HOME_VISITS = 0.2, 3


@dataclass(frozen=True)
class Rules:
    stop_minutes: float = 2.0  # standing this long ends a ride
    from_stations: bool = True


class _Drive(NamedTuple):
    at: int  # in the log
    start: float
    minutes: float
    straight_km: float
    driven_km: float
    reason: str


def cut_rides(log: Log, rules: Rules, progress: Progress) -> Rides:
    changes = np.flatnonzero(log.vehicles[1:] != log.vehicles[:-1]) + 1
    tracks = []
    for start, end in pairwise([0, *changes.tolist(), len(log.rows)]):
        progress.report(0.5 * start / len(log.rows))
        seconds, points = log.seconds[start:end], log.points[start:end]
        stops = stops_of(seconds, points, 60 * rules.stop_minutes, progress)
        tracks.append([Stop(start + s.first, start + s.last, s.place) for s in stops])
    bases = np.vstack([log.stations, *(_homes(log, stops) for stops in tracks)])
    tree, notes = KDTree(bases), log.notes
    if not len(bases):
        rules = Rules(rules.stop_minutes, from_stations=False)
        notes += (
            say("No {station} could be told from the log, so rides from anywhere were used."),
        )
    drives: list[_Drive] = []
    for stops in tracks:
        progress.report(0.5 + 0.5 * stops[0].first / len(log.rows))
        home = tree.query([stop.place for stop in stops])[0] < _NEAR_KM
        for number, stop in enumerate(stops):
            progress.check()
            drives += _tests(log, stop) if home[number] else []
            if number + 1 < len(stops):
                drives += _drive(log, stop, stops[number + 1], home[number : number + 2], rules)
    at = np.array([drive.at for drive in drives], np.int64)
    starts, minutes, straight, driven = np.array([d[1:5] for d in drives]).reshape(-1, 4).T
    return Rides(
        label=log.label,
        rows=log.rows[at],
        vehicles=log.vehicles[at],
        starts=starts if log.dated else starts * np.nan,
        minutes=minutes,
        straight_km=straight,
        driven_km=driven,
        reasons=np.where(log.wanted[at], np.array([d.reason for d in drives], object), FILTERED),
        notes=notes,
    )


def _homes(log: Log, stops: list[Stop]) -> Floats:
    """Places that a vehicle keeps coming back to, and where it spends much of its standing time."""
    places = np.array([stop.place for stop in stops])
    seconds = np.array([log.seconds[stop.last] - log.seconds[stop.first] for stop in stops])
    some = places[:: 1 + len(places) // 500]
    around = KDTree(places).query_ball_point(some, _NEAR_KM / 2)
    least = _HOME_SHARE * seconds.sum()
    return some[[len(near) >= _HOME_VISITS and seconds[near].sum() >= least for near in around]]


def _tests(log: Log, stop: Stop) -> Iterator[_Drive]:
    """Lights that go on and off again while the vehicle stands."""
    steps = np.diff(log.lights[stop.first : stop.last + 1].astype(int))
    ons, offs = (stop.first + 1 + np.flatnonzero(steps == step) for step in (1, -1))
    for on, off in zip(ons, offs[offs > ons[0]] if len(ons) else [], strict=False):
        yield _Drive(
            int(on), log.seconds[on], (log.seconds[off] - log.seconds[on]) / 60, 0, 0, TEST
        )


def _drive(log: Log, start: Stop, end: Stop, home: np.ndarray, rules: Rules) -> Iterator[_Drive]:
    span = slice(start.last, end.first + 1)
    seconds, points = log.seconds[span], log.points[span].copy()
    straight = dist(start.place, end.place)
    if len(seconds) == 2 and straight < _NEAR_KM:
        return  # a parked vehicle's drift
    steps, pauses = np.hypot(*np.diff(points, axis=0).T), np.diff(seconds)
    leaves, arrives = seconds[0], seconds[-1]
    if len(seconds) > 3:
        leaves = seconds[1] - lead_seconds(seconds[:-1], points[:-1], start.place)
        arrives = seconds[-2] + lead_seconds(seconds[:0:-1], points[:0:-1], end.place)
    points[0], points[-1] = start.place, end.place
    along = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
    lights = log.lights[span]
    lit = np.flatnonzero(lights[:-1] if len(lights) < 3 else np.r_[False, lights[1:-1]])
    if not len(lit):
        reason = RETURN if home[1] and straight >= _NEAR_KM else UNLIT
    else:
        before, after = along[lit[0] - 1] if lit[0] else 0.0, along[-1] - along[lit[-1] + 1]
        went_km = np.hypot(*(points[lit] - start.place).T).max()
        holds = {
            JUMP: ((steps > _JUMP_KM) & (3600 * steps > _JUMP_KMH * (pauses + 1))).any(),
            GAP: ((steps > _JUMP_KM) & (pauses > _GAP_SECONDS)).any(),
            RECALL: log.recalled[start.last + 1 : end.first + 1].any()
            or (after > _UNLIT_KM and went_km > _UNLIT_KM and before <= _UNLIT_KM),
            TEST: straight < _NEAR_KM and home[0],
            RETURN: home[1],
            LATE_LIGHTS: before > _UNLIT_KM,
            ELSEWHERE: rules.from_stations and not home[0],
            SHORT: straight < _NEAR_KM or len(seconds) < 4 or arrives <= leaves,
        }
        reason = next((reason for reason, found in holds.items() if found), "")
    yield _Drive(start.last, leaves, (arrives - leaves) / 60, straight, along[-1], reason)

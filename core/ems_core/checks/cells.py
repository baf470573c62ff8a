"""Single travel times that no vehicle would drive, though the matrix as a whole is sound."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.words import counted, listed
from ems_core.checks.problem import Problem, named
from ems_core.scenario import Matrix, Place, Scenario, per_scenario
from ems_core.scenario.matrix import Kind
from ems_core.scenario.nouns import SINGULAR
from ems_core.travel.layout import coordinates
from ems_core.travel.legs import distances_km
from ems_core.travel.plane import plane_around

# Wide on purpose: rivers, one-way streets and times in whole minutes must not raise alarms.
_SLACK_KM, _IMPOSSIBLE_KMH = 1.5, 180.0
_SLOW_FACTOR, _SLOW_MINUTES = 4.0, 15.0
_REVERSE_FACTOR, _REVERSE_MINUTES = 2.0, 10.0
_REASONS = (
    "zero between distant places",
    "too fast for the distance",
    "too slow for the distance",
    "far longer than the way back",
)
_KEPT, _BLOCK_CELLS = 200, 500_000


@dataclass(frozen=True)
class OddTime:
    origin: str
    destination: str
    minutes: float
    km: float | None  # in a straight line
    back: float | None  # minutes
    reason: str
    excess: float  # how many times over its limit


@dataclass(frozen=True)
class OddTimes:
    counts: dict[str, int]  # by reason
    worst: list[OddTime]

    @property
    def total(self) -> int:
        return sum(self.counts.values())


_Scan = tuple[list[int], list[tuple[float, ...]]]
# An edit makes a new scenario, but seldom changes what a matrix is judged by.
_scans: WeakKeyDictionary[Matrix, tuple[tuple[object, ...], _Scan]] = WeakKeyDictionary()


@per_scenario
def odd_times(scenario: Scenario) -> OddTimes:
    counts, worst = np.zeros(len(_REASONS), dtype=int), []
    plane = plane_around(coordinates(scenario.zones), scenario.settings.crs)
    for matrix in scenario.matrices:
        starts = _places(scenario, matrix.origin_kind, matrix.origins)
        ends = _places(scenario, matrix.destination_kind, matrix.destinations)
        kinds = (matrix.destination_kind, matrix.origin_kind)
        back = next(
            (m for m in scenario.matrices if (m.origin_kind, m.destination_kind) == kinds), None
        )
        start, end = (plane.to_km(coordinates(tuple(side.values()))) for side in (starts, ends))
        way_back = None if back is None or back is matrix else back.fingerprint
        key = ([*starts], [*ends], start.tobytes(), end.tobytes(), way_back)
        if matrix not in _scans or _scans[matrix][0] != key:
            _scans[matrix] = key, _scan(matrix, back, [*starts], [*ends], start, end)
        found, cells = _scans[matrix][1]
        counts += found
        start_noun = scenario.words(SINGULAR[matrix.origin_kind])
        end_noun = scenario.words(SINGULAR[matrix.destination_kind])
        for excess, reason, row, column, minutes, km, reverse in cells:
            origin = f"{start_noun} {named(starts[int(row)])}"
            destination = f"{end_noun} {named(ends[int(column)])}"
            distance, other = (value if np.isfinite(value) else None for value in (km, reverse))
            why = _REASONS[int(reason)]
            worst.append(OddTime(origin, destination, minutes, distance, other, why, excess))
    worst.sort(key=lambda cell: -cell.excess)
    return OddTimes({r: int(n) for r, n in zip(_REASONS, counts, strict=True) if n}, worst[:_KEPT])


def odd_time_problems(scenario: Scenario) -> list[Problem]:
    odd = odd_times(scenario)
    if not odd.total:
        return []
    worst = odd.worst[0]
    facts = f" for {worst.km:,.1f} km" if worst.km is not None else ""
    facts += f" ({worst.back:,.1f} min back)" if worst.back is not None else ""
    message = (
        f"{counted(odd.total, 'travel time looks', 'travel times look')} implausible: "
        f"{listed([f'{count:,} {reason}' for reason, count in odd.counts.items()])}. The worst is "
        f"{worst.minutes:,.1f} min{facts} from {worst.origin} to {worst.destination}. The data "
        "check lists them. Check the coordinates, and that no missing time was written as 0."
    )
    return [Problem("warning", message, "travel times")]


def _places(scenario: Scenario, kind: Kind, ids: tuple[str, ...]) -> dict[int, Place]:
    """By position on the axis. The times of a place that is gone or has moved are not in use."""
    here = {p.id: p for p in getattr(scenario, kind) if not getattr(p, "moved", False)}
    return {position: here[id] for position, id in enumerate(ids) if id in here}


def _typical_kmh(
    matrix: Matrix, rows: list[int], columns: list[int], start: Floats, end: Floats
) -> float:
    down, across = (slice(None, None, 1 + len(side) // 300) for side in (rows, columns))
    minutes = matrix.minutes[np.ix_(rows[down], columns[across])]
    km = distances_km(start[down], end[across])
    usable = (km > 0.5) & (minutes > 1e-9) & np.isfinite(minutes)
    return float(np.median(60 * km[usable] / minutes[usable])) if usable.any() else np.nan


def _scan(
    matrix: Matrix,
    back: Matrix | None,
    rows: list[int],
    columns: list[int],
    start: Floats,
    end: Floats,
) -> _Scan:
    """The count for each reason, and the worst cells."""
    counts, worst = np.zeros(len(_REASONS), dtype=int), np.empty((0, 7))
    if not rows or not columns:
        return counts.tolist(), []
    kmh = _typical_kmh(matrix, rows, columns, start, end)
    if back is not None:
        there = _positions(back.origins, [matrix.destinations[c] for c in columns])
        home = _positions(back.destinations, [matrix.origins[r] for r in rows])
    step = max(1, _BLOCK_CELLS // len(columns))
    for first in range(0, len(rows), step):
        part = slice(first, first + step)
        minutes = matrix.minutes[np.ix_(rows[part], columns)]
        minutes[np.isinf(minutes)] = np.nan
        km, reverse = distances_km(start[part], end), np.full(minutes.shape, np.nan)
        if back is not None:
            reverse = back.minutes[np.ix_(there, home[part])].T
            reverse[(home[part, None] < 0) | (there < 0)] = np.nan
        fast = km / (_SLACK_KM + minutes * _IMPOSSIBLE_KMH / 60)
        # A detour that the way back confirms is more likely a river than a slip.
        detour = _SLOW_MINUTES * np.where(np.abs(minutes - reverse) < 0.2 * minutes, 2, 1)
        slow = minutes / (detour + _SLOW_FACTOR * 60 * km / kmh)
        lopsided = minutes / (_REVERSE_MINUTES + _REVERSE_FACTOR * reverse)
        # Where the way back is itself too fast, that is the faulty one.
        lopsided[km > _SLACK_KM + reverse * _IMPOSSIBLE_KMH / 60] = 0
        at = np.nonzero((fast > 1) | (slow > 1) | (lopsided > 1))
        reason = np.select(
            [(fast[at] > 1) & (minutes[at] == 0), fast[at] > 1, slow[at] > 1], [0, 1, 2], 3
        )
        excess = np.choose(reason, [fast[at], fast[at], slow[at], lopsided[at]])
        counts += np.bincount(reason, minlength=len(_REASONS))
        where = (np.array(rows[part])[at[0]], np.array(columns)[at[1]])
        cells = np.column_stack([excess, reason, *where, minutes[at], km[at], reverse[at]])
        worst = np.vstack([worst, cells])
        worst = worst[np.argsort(-worst[:, 0], kind="stable")[:_KEPT]]
    return counts.tolist(), [tuple(cell) for cell in worst.tolist()]


def _positions(axis: tuple[str, ...], ids: list[str]) -> np.ndarray:
    index = {id: position for position, id in enumerate(axis)}
    return np.array([index.get(id, -1) for id in ids])

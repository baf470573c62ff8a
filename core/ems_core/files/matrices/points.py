"""Joins a router's points to the places, by their coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.base.words import counted, listed
from ems_core.files.matrices.file import Axis
from ems_core.scenario import Scenario
from ems_core.scenario.matrix import Kind
from ems_core.scenario.nouns import PLURAL, counted_rows
from ems_core.travel.layout import coordinates
from ems_core.travel.plane import DEGREES, converted, plane_around

BY_POSITION = (
    "If the times are in the order of your {stations} and {zones}, say so: "
    'join = "position" under [travel].'
)
_SAME_KM, _FAR_KM, _FARTHEST_KM = 0.1, 0.25, 2.0


@dataclass(frozen=True)
class Points:
    """The distinct points on one side of some answers."""

    degrees: Floats
    moved_km: Floats  # to a road, by the router's own account
    copies: Ints  # how many places were moved to this very point
    positions: list[Ints]  # of each answer's points among them; -1 for one without coordinates

    @property
    def names(self) -> list[str]:
        return [f"({lat:.5f}, {lon:.5f})" for lon, lat in self.degrees]


def distinct(sides: Sequence[Floats]) -> Points:
    index: dict[tuple[float, float], int] = {}
    positions = [
        np.array(
            [
                index.setdefault((x, y), len(index)) if np.isfinite(x + y) else -1
                for x, y in side[:, :2].tolist()
            ]
        )
        for side in sides
    ]
    moved, copies = np.zeros(len(index)), np.zeros(len(index), dtype=np.int64)
    # The parts of a split request repeat a side, which makes no more copies.
    for side, at in {s.tobytes(): (s, p) for s, p in zip(sides, positions, strict=True)}.values():
        np.maximum.at(moved, at[at >= 0], side[at >= 0, 2])
        np.add.at(copies, at[at >= 0], 1)
    return Points(np.array(list(index)), moved, copies, positions)


@dataclass(frozen=True)
class _Match:
    """The places of one kind that have a point."""

    kind: Kind
    ids: list[str]
    points: Ints
    km: Floats
    rival_km: Floats  # to the next point
    share: float  # of all places of the kind


def matched(label: str, points: Points, scenario: Scenario, side: str, notes: list[str]) -> Axis:
    """The places on one `side`, "from" or "to", and the point of each."""
    spots = _on_map(label, points.degrees, scenario)
    order: tuple[Kind, ...] = ("stations", "zones") if side == "from" else ("zones", "stations")
    matches = [_match(kind, points, spots, scenario) for kind in (*order, "hospitals")]

    def fit(match: _Match) -> tuple[float, float]:
        closeness = np.zeros(len(spots))
        misfit = np.abs(match.km - points.moved_km[match.points])
        np.maximum.at(closeness, match.points, 1 / (1 + misfit / _SAME_KM))
        return round(float(closeness.sum()) * (1 + match.share), 3), match.share

    # Any station lies near some zone's point, so a further kind needs points of its own.
    axis: Axis = {}
    used = np.zeros(len(spots), dtype=bool)
    for match in sorted((m for m in matches if m.ids), key=fit, reverse=True):
        if not axis or (match.share >= 0.5 and used[match.points].mean() <= 0.5):
            axis[match.kind] = dict(zip(match.ids, match.points.tolist(), strict=True))
            used[match.points] = True
            notes += _doubts(f"{label}, times {side} {say(PLURAL[match.kind])}", match, points)
    if not axis:
        raise InputError(
            say(
                "{label}: none of the points it runs {side}, such as {example} (latitude, "
                "longitude), lies within {farthest_km:g} km of {a_station} or {zone}. Check that "
                "the router was given these places, with longitude and latitude in the order it "
                "expects.",
                label=label,
                side=side,
                example=points.names[0],
                farthest_km=_FARTHEST_KM,
            )
        )
    if spare := [name for name, taken in zip(points.names, used, strict=True) if not taken]:
        notes.append(
            say(
                "{label}: set aside the times {side} {points} where no {station}, {zone} or "
                "{hospital} lies: {names}.",
                label=label,
                side=side,
                points=counted(len(spare), "point"),
                names=listed(spare, 3),
            )
        )
    return axis


def _on_map(label: str, degrees: Floats, scenario: Scenario) -> Floats:
    crs = scenario.settings.crs
    if np.isnan(coordinates(scenario.zones)).all():
        raise InputError(
            say(
                "{label} has coordinates but no ids, and the {zones} have no coordinates. Give "
                "their longitude and latitude. {remedy}",
                label=label,
                remedy=say(BY_POSITION),
            )
        )
    if crs is None:
        raise InputError(
            say(
                "{label} has longitudes and latitudes but no ids, and the {zones}' coordinate "
                'system is not known. Give it, such as crs = "EPSG:28992". {remedy}',
                label=label,
                remedy=say(BY_POSITION),
            )
        )
    return converted(degrees, DEGREES, crs)


def _match(kind: Kind, points: Points, spots: Floats, scenario: Scenario) -> _Match:
    """A router moves a place to the nearest road, so no other's point is nearer than its own."""
    from scipy.spatial import KDTree

    places = getattr(scenario, kind)
    plane = plane_around(coordinates(scenario.zones), scenario.settings.crs)
    own = plane.to_km(coordinates(places))
    rows = np.flatnonzero(np.isfinite(own[:, 0]))
    tree = KDTree(np.nan_to_num(plane.to_km(spots), nan=1e9, posinf=1e9, neginf=-1e9))
    found = tree.query(own[rows], k=2)
    km, nearest = np.asarray(found[0]), np.asarray(found[1])[:, 0]
    left, keep = points.copies.copy(), np.zeros(len(rows), dtype=bool)
    for index in np.argsort(km[:, 0]):
        point, away = nearest[index], km[index, 0]
        explained = away <= 1.02 * points.moved_km[point] + _SAME_KM
        keep[index] = explained or (left[point] > 0 and away <= _FARTHEST_KM)
        left[point] -= 1
    ids = [places[row].id for row in rows[keep]]
    share = len(ids) / max(len(rows), 1)
    return _Match(kind, ids, nearest[keep], km[keep, 0], km[keep, 1], share)


def _doubts(subject: str, match: _Match, points: Points) -> list[str]:
    notes = []
    far = [i for i in np.argsort(-match.km) if match.km[i] > _FAR_KM]
    if far:
        names = listed([f'"{match.ids[i]}" ({match.km[i]:.1f} km)' for i in far], 4)
        notes.append(
            f"{subject}: the router's point is over {1000 * _FAR_KM:g} m away for "
            f"{counted_rows(len(far), match.kind)}, and the times leave that stretch out: {names}."
        )
    shared = np.bincount(match.points)[match.points] > points.copies[match.points]
    torn = (match.km > _SAME_KM) & (match.rival_km < 1.25 * match.km)
    if unsure := [f'"{match.ids[i]}"' for i in np.flatnonzero(shared | torn)]:
        notes.append(
            f"{subject}: the match is ambiguous for {counted_rows(len(unsure), match.kind)}, "
            f"sharing a point or about as near to two. The nearest was taken: {listed(unsure, 4)}."
        )
    return notes

"""Joins a file's travel times to the places: by id, unless they are matched already."""

from collections.abc import Mapping, Sequence

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.base.words import counted, listed
from ems_core.files.matrices.file import Axis, Times
from ems_core.files.tables.cells import Lookup
from ems_core.scenario import Matrix, Place
from ems_core.scenario.matrix import Kind
from ems_core.scenario.nouns import PLURAL, SINGULAR, counted_rows


def join(times: Times, places: Mapping[Kind, Sequence[Place]], notes: list[str]) -> list[Matrix]:
    """One matrix for each pair of kinds that the file holds. The first leads to the zones."""
    unknown: list[str] = []
    rows, columns = times.axes or _by_id(times, places, unknown)
    minutes, label = times.minutes, times.label
    if "zones" not in columns and "stations" in columns:
        rows, columns, minutes = columns, rows, minutes.T
        sign = (
            say("its columns are {stations}")
            if times.wide
            else say("it runs from {zones} to {stations}")
        )
        notes.append(
            say(
                "{label}: {sign}; the times were read as from {station} to {zone}.",
                label=label,
                sign=sign,
            )
        )
    _check_matches(times, rows, columns, places)
    notes += unknown
    matrices = []
    for origin_kind, origins in rows.items():
        for kind, destinations in columns.items():
            part = minutes[np.ix_(list(origins.values()), list(destinations.values()))]
            if not np.isnan(part).all():
                block = (origin_kind, kind, list(origins), list(destinations), part)
                matrices.append(_completed(label, *block, places["zones"], notes))
    matrices.sort(key=lambda m: (m.destination_kind != "zones", m.origin_kind != "stations"))
    if not matrices or matrices[0].destination_kind != "zones":
        raise InputError(
            say(
                "{label} has no times to any {zone}. Check its ids and its time column.",
                label=label,
            )
        )
    first = matrices[0]
    starts = counted_rows(len(first.origins), first.origin_kind)
    ends = counted_rows(len(first.destinations), "zones")
    notes.append(f"{label}: times from {starts} to {ends}.")
    return matrices


def _by_id(
    times: Times, places: Mapping[Kind, Sequence[Place]], notes: list[str]
) -> tuple[Axis, Axis]:
    lookups = {kind: Lookup((p.id, p.name) for p in rows) for kind, rows in places.items()}
    starts = _axis(times.origins, lookups, ("stations", "zones", "hospitals"))
    ends = _axis(times.destinations, lookups, ("zones", "stations", "hospitals"))
    sizes = {kind: len(rows) for kind, rows in places.items()}
    rows = _kinds(starts, "stations", sizes)
    columns = _kinds(ends, "zones" if "zones" not in rows else "stations", sizes)
    if "zones" not in rows and "zones" not in columns:
        columns = {"zones": ends["zones"]}
    _note_unknown(times, starts, ends, notes)
    return rows, columns


def _axis(ids: list[str], lookups: Mapping[Kind, Lookup], order: tuple[Kind, ...]) -> Axis:
    axis: Axis = {}
    for kind in order:
        found: dict[str, int] = {}
        for position, text in enumerate(ids):
            id = lookups[kind].find(text)
            # The exact spelling wins: "7" and "007" may both be in the file.
            if id is not None and (id not in found or id == text):
                found[id] = position
        axis[kind] = found
    return axis


def _kinds(axis: Axis, preferred: Kind, sizes: Mapping[Kind, int]) -> Axis:
    """The kinds on one axis. Ids may overlap, so a lesser kind needs ids of its own."""

    def rank(kind: Kind) -> tuple[int, bool, bool]:
        return len(axis[kind]), len(axis[kind]) == sizes[kind], kind == preferred

    kinds: Axis = {}
    explained: set[int] = set()
    for kind in sorted(axis, key=rank, reverse=True):
        if set(axis[kind].values()) - explained:
            kinds[kind] = axis[kind]
            explained |= set(axis[kind].values())
    return kinds


def _check_matches(
    times: Times, rows: Axis, columns: Axis, places: Mapping[Kind, Sequence[Place]]
) -> None:
    def some(ids: Sequence[str]) -> str:
        return listed([f'"{id:.30}"' for id in ids], 3)

    zones, stations = ([place.id for place in places[kind]] for kind in ("zones", "stations"))
    if not rows.keys() & {"stations", "zones"}:
        problem = say("none of its origins is {a_station} ({ids}) or {a_zone}", ids=some(stations))
    elif 2 * len(columns.get("zones", ())) < len(zones):
        absent = [id for id in zones if id not in columns.get("zones", ())]
        problem = say(
            "it lacks {absent:,} of the {total:,} {zones} ({ids})",
            absent=len(absent),
            total=len(zones),
            ids=some(absent),
        )
    else:
        return
    if times.axes:
        raise InputError(
            say(
                "{label}: going by its coordinates, {problem}. Give the router these {stations} "
                "and {zones}. If the request was split, give all its files, as in times_*.json.",
                label=times.label,
                problem=problem,
            )
        )
    message = say(
        "{label}: {problem}. It runs from {origins} to {destinations}. Times are joined by id, "
        "never by position: use the same ids as the {stations} and {zones}, in the first row and "
        "column or in from and to columns.",
        label=times.label,
        problem=problem,
        origins=some(times.origins),
        destinations=some(times.destinations),
    )
    if times.program == "ArcGIS":
        message += " In ArcGIS, load the places with their id as Name."
    raise InputError(message)


def _note_unknown(times: Times, starts: Axis, ends: Axis, notes: list[str]) -> None:
    unknown: dict[str, None] = {}
    respelled: dict[str, None] = {}
    for ids, axis in ((times.origins, starts), (times.destinations, ends)):
        used = {position: id for found in axis.values() for id, position in found.items()}
        exact = {id for found in axis.values() for id in found}
        unknown |= {id: None for position, id in enumerate(ids) if position not in used}
        respelled |= {
            f'"{ids[p]}" as "{id}"': None for p, id in used.items() if ids[p] not in exact
        }
    if unknown:
        notes.append(
            say(
                "{label}: set aside {ids} that no {station}, {zone} or {hospital} has: {names}.",
                label=times.label,
                ids=counted(len(unknown), "id"),
                names=listed(list(unknown)),
            )
        )
    if respelled:
        notes.append(f"{times.label}: read {listed(list(respelled), 3)}.")


def _completed(
    label: str,
    origin_kind: Kind,
    kind: Kind,
    origins: list[str],
    destinations: list[str],
    minutes: np.ndarray,
    zones: Sequence[Place],
    notes: list[str],
) -> Matrix:
    """With every missing pair unreachable, and reported."""
    starts, ends = say(PLURAL[origin_kind]), say(PLURAL[kind])
    if kind == "zones":
        listed_ids = set(destinations)
        absent = [zone.id for zone in zones if zone.id not in listed_ids]
        if absent:
            destinations = destinations + absent
            minutes = np.pad(minutes, ((0, 0), (0, len(absent))), constant_values=np.nan)
            notes.append(
                f"{label} has no times from {starts} to {counted_rows(len(absent), kind)}, which "
                f"count as unreachable: {listed(absent)}."
            )
    if kind == origin_kind:
        position = {id: column for column, id in enumerate(destinations)}
        own = [(row, position[id]) for row, id in enumerate(origins) if id in position]
        empty = [pair for pair in own if np.isnan(minutes[pair])]
        for pair in empty:
            minutes[pair] = 0.0
        if empty:
            noun = say(SINGULAR[kind])
            notes.append(f"{label}: an empty time from a {noun} to itself was read as 0.")
    missing = ~np.isfinite(minutes)
    if missing.any():
        row, column = np.unravel_index(missing.argmax(), missing.shape)
        notes.append(
            f"{label}: {int(missing.sum()):,} of {missing.size:,} pairs from {starts} to "
            f'{ends} are empty or missing and count as unreachable, such as "{origins[row]}" to '
            f'"{destinations[column]}".'
        )
        minutes[missing] = np.inf
    minutes.flags.writeable = False
    return Matrix(origin_kind, kind, tuple(origins), tuple(destinations), minutes)

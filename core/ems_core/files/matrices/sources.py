"""One set of travel times from one or more files, whichever program wrote them."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import counted
from ems_core.files.matrices.file import Times, read_times
from ems_core.files.matrices.points import BY_POSITION, distinct, matched
from ems_core.files.matrices.position import by_row_number, in_order
from ems_core.files.matrices.router import Answer, is_json, read_answers
from ems_core.files.opening import opening
from ems_core.files.tables.cells import Lookup
from ems_core.files.tables.spec import MINUTES_PER, FileSpec
from ems_core.scenario import Scenario
from ems_core.scenario.limits import check_limit
from ems_core.scenario.nouns import PLURAL

_Part = tuple[str, Ints, Ints, Floats]  # its label, its rows and columns in the whole, its minutes


def paths_of(spec: FileSpec) -> list[Path]:
    """The files that a name with * stands for, or those listed, with "2" before "10"."""
    paths = [spec.path, *spec.more]
    if "*" in spec.path.name:
        with opening(spec.path):
            pattern = re.compile(".*".join(map(re.escape, spec.path.name.split("*"))))
            paths = [p for p in spec.path.parent.iterdir() if pattern.fullmatch(p.name)]
        paths = [path for path in paths if path.is_file() and not path.name.startswith((".", "~"))]
        if not paths:
            raise InputError(f"No file matches {spec.path}. Check the name and folder.")
    return sorted(paths, key=lambda p: re.sub(r"\d+", lambda n: n[0].zfill(12), p.name))


def require_joinable(answer: Answer, spec: FileSpec) -> None:
    if spec.join == "id" or (spec.join is None and not answer.has_points):
        lacks = "no ids" if answer.has_points else "neither ids nor coordinates"
        raise InputError(
            f"{answer.label} has {lacks}, only {answer.router}'s times. {say(BY_POSITION)}"
        )


def gather_times(spec: FileSpec, scenario: Scenario, progress: Progress) -> Times:
    paths = paths_of(spec)
    label = spec.path.name + (f" ({len(paths)} files)" if len(paths) > 1 else "")
    steps = [progress.part(n / len(paths), (n + 1) / len(paths)) for n in range(len(paths))]
    routed = [spec.frame is None and is_json(path) for path in paths]
    if all(routed):
        answers = []
        for path, step in zip(paths, steps, strict=True):
            step.report(0, f"Reading {path.name}")
            answers += read_answers(path, step)
        return _from_routers(label, answers, spec, scenario)
    if any(routed):
        raise InputError(f"{label} mixes JSON and tables. Give files of one kind.")
    kinds = (scenario.stations, scenario.zones, scenario.hospitals)
    lookups = [Lookup((place.id, place.name) for place in places) for places in kinds]
    is_place = cache(lambda text: any(lookup.find(text) for lookup in lookups))
    tables = [
        read_times(replace(spec, path=path, more=()), step, is_place)
        for path, step in zip(paths, steps, strict=True)
    ]
    times = tables[0] if len(tables) == 1 else _merged(label, tables)
    return (
        _positioned(times, [by_row_number(times)], scenario) if spec.join == "position" else times
    )


def _from_routers(label: str, answers: list[Answer], spec: FileSpec, scenario: Scenario) -> Times:
    for answer in answers:
        require_joinable(answer, spec)
    router, unit = answers[0].router, spec.unit or "seconds"
    parts = [answer.seconds * MINUTES_PER[unit] for answer in answers]
    basis = "as set" if spec.unit else f"as {router} writes them"
    times = Times(label, [], [], parts[0], unit, basis, False, [], program=router)
    if guessed := sum(answer.guessed for answer in answers):
        times.notes.append(
            f"{label}: OSRM found no route for {counted(guessed, 'pair')}, and gave a "
            "straight-line time (fallback_speed). Those times are used."
        )
    if spec.join == "position":
        return _positioned(times, parts, scenario)
    starts, ends = distinct([a.sources for a in answers]), distinct([a.targets for a in answers])
    times.notes.append(f"{label}: {router}'s points were joined to the places by coordinates.")
    times.origins, times.destinations = starts.names, ends.names
    times.axes = (
        matched(label, starts, scenario, "from", times.notes),
        matched(label, ends, scenario, "to", times.notes),
    )
    labels = [answer.label for answer in answers]
    return _filled(times, list(zip(labels, starts.positions, ends.positions, parts, strict=True)))


def _positioned(times: Times, parts: list[Floats], scenario: Scenario) -> Times:
    minutes, rows, columns = in_order(times.label, parts, scenario)
    starts = ", then the ".join(say(PLURAL[kind]) for kind in rows)
    ends = ", then the ".join(say(PLURAL[kind]) for kind in columns)
    note = (
        f"{times.label}: joined by position, as set. It runs from the {starts} to the {ends}, "
        "each in the order of their table."
    )
    return replace(times, minutes=minutes, axes=(rows, columns), notes=[*times.notes, note])


def _merged(label: str, tables: list[Times]) -> Times:
    for table in tables:
        if (table.unit is None) != (tables[0].unit is None):
            raise InputError(
                f"Of {tables[0].label} and {table.label}, only one states its time unit. Give "
                "the files the same headings."
            )
    rows: dict[str, int] = {}
    columns: dict[str, int] = {}
    parts = [
        (
            table.label,
            np.array([rows.setdefault(id, len(rows)) for id in table.origins]),
            np.array([columns.setdefault(id, len(columns)) for id in table.destinations]),
            table.minutes,
        )
        for table in tables
    ]
    notes = [note for table in tables for note in table.notes]
    whole = replace(tables[0], label=label, origins=[*rows], destinations=[*columns], notes=notes)
    return _filled(whole, parts)


def _filled(times: Times, parts: list[_Part]) -> Times:
    """`times` with the minutes of all parts. Where they overlap, they must agree."""
    shape = (len(times.origins), len(times.destinations))
    check_limit("matrix cells", shape[0] * shape[1], times.label)
    whole = np.full(shape, np.nan)
    for label, rows, columns, minutes in parts:
        minutes = minutes[np.ix_(rows >= 0, columns >= 0)]
        rows, columns = rows[rows >= 0], columns[columns >= 0]
        old = whole[np.ix_(rows, columns)]
        clash = np.isfinite(old + minutes) & ~np.isclose(old, minutes, rtol=0.02, atol=0.1)
        for row, column in np.argwhere(clash)[:1]:
            raise InputError(
                f'{label}: the time from "{times.origins[rows[row]]}" to '
                f'"{times.destinations[columns[column]]}" differs from that in an earlier part. '
                "Give only the parts of one matrix."
            )
        whole[np.ix_(rows, columns)] = np.fmin(old, minutes)
    return replace(times, minutes=whole)

"""The fleet: one row a unit, or a number of units for each station."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import permutations

import numpy as np

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.files.places.read import columns_note
from ems_core.files.places.shifts import is_shift, shifts_of
from ems_core.files.tables.cells import Lookup, as_id, is_missing
from ems_core.files.tables.columns import (
    Columns,
    ask_for,
    holds_numbers,
    keys_of,
    open_table,
    recognise,
    unused,
)
from ems_core.files.tables.headings import Field, fields_of
from ems_core.files.tables.moments.column import times_of_day
from ems_core.files.tables.moments.spelling import parts_of
from ems_core.files.tables.records import Records
from ems_core.files.tables.spec import FileSpec
from ems_core.files.tables.table import Table
from ems_core.scenario import Station, Unit
from ems_core.scenario.limits import LIMITS, check_limit
from ems_core.scenario.needs import type_key

_USUAL_TYPES = 8
_MAKES = re.compile(
    r"\b(ford|mercedes|sprinter|vw|volkswagen|fiat|ducato|renault|iveco|scania|volvo|daf|toyota"
    r"|chevrolet|chevy|gmc|dodge|pierce|rosenbauer|seagrave|spartan|freightliner|peugeot)\b"
)


def fleet_columns(table: Table) -> Columns:
    columns = recognise(table, fields_of("fleet"), could_hold=partial(_could_hold, table))
    found, spare = columns.found, unused(table, columns)
    _settle_shift(table, columns)
    if "type" in found and "type" not in table.spec.columns:
        _doubt_type(table, columns)
    if "station" not in found and "station" not in columns.questions:
        if "units" in found and "id" in found:  # "id, units" counts the units of each station
            found["station"] = found.pop("id")
        elif len(spare) == 1 and "id" not in found:
            found["station"] = spare.pop()
        else:
            reason = say("no heading says which column is the home {station}.")
            columns.questions["station"] = ask_for(table, "station", reason, [*spare, None][0])
    numeric = [column for column in spare if holds_numbers(table, column)]
    if numeric and not {"id", "units"} & {*found, *columns.questions, *table.spec.columns}:
        reason = say(
            '"{heading}" could be a number of {units}, or the id of {a_unit}.',
            heading=table.name(numeric[0]),
        )
        columns.questions["units"] = ask_for(table, "units", reason, numeric[0])
    return columns


def _could_hold(table: Table, item: Field, column: int) -> bool:
    """ "Start" may be the day a vehicle was bought, and "Hours" those on its engine."""
    cells = [cell for cell in table.sample.column(column) if not is_missing(cell)]
    if item.name in ("shift_start", "shift_end"):
        return bool(np.isfinite(times_of_day(parts_of(cells))).any())
    if item.name == "shift" and not any("shift" in key for key in keys_of(table.headings[column])):
        return any(map(is_shift, cells))
    return item.name != "days" or not holds_numbers(table, column)


def _settle_shift(table: Table, columns: Columns) -> None:
    found = columns.found
    for name, other in permutations(("shift_start", "shift_end")):
        if other in found and name not in {*found, *columns.questions}:
            reason = (
                f'"{table.name(found[other])}" is one end of a shift, but the other is missing.'
            )
            columns.questions[name] = ask_for(table, name, reason)
    if "shift_start" in found:  # then "Shift" is only its name
        found.pop("shift", None)


def _doubt_type(table: Table, columns: Columns) -> None:
    """Each type is planned by itself, so a column that only looks like types would do harm."""
    column = columns.found["type"]
    cells = [as_id(cell) for cell in table.sample.column(column) if not is_missing(cell)]
    kinds = list(dict.fromkeys(map(type_key, cells)))
    if len(kinds) == 1 and kinds[0].isdigit():
        del columns.found["type"]
        return
    each_its_own = len(kinds) == len(cells) and "units" not in columns.found
    numbered = all(re.search(r"\d", kind) for kind in kinds)
    many = len(kinds) > _USUAL_TYPES or (each_its_own and (numbered or len(kinds) > 5))
    if len(kinds) > 1 and (many or any(map(_MAKES.search, kinds))):
        del columns.found["type"]
        reason = say(
            '"{heading}" would make {count} {unit} types, each planned by itself ({examples}), but '
            "may hold {call signs|names} or makes.",
            heading=table.name(column),
            count=len(kinds),
            examples=listed(list(dict.fromkeys(cells)), 3),
        )
        way_out = say('Give "" to treat all {units} alike.')
        columns.questions["type"] = f"{ask_for(table, 'type', reason, column)} {way_out}"


def refuse_large_fleet(spec: FileSpec, progress: Progress) -> None:
    """Any other fault is left to `read_fleet`, so that faults come in the order of the files."""
    try:
        table = open_table(spec, progress)
        columns = fleet_columns(table).settled()
        if "units" in columns or len(table.grid.head) < 100:
            return
    except InputError:
        return
    table.whole(progress, LIMITS["units"], say("{units}"))


def read_fleet(
    spec: FileSpec, stations: Sequence[Station], notes: list[str], progress: Progress
) -> list[Unit]:
    table = open_table(spec, progress)
    columns = fleet_columns(table).settled()
    most, noun = (5_000, "rows") if "units" in columns else (LIMITS["units"], say("{units}"))
    records = Records(table, columns, table.whole(progress, most, noun))
    notes += [*table.notes(), columns_note(records)]
    lookup = Lookup((station.id, station.name) for station in stations)
    homes = []
    for index, text in enumerate(map(as_id, records.cells("station"))):
        if (home := lookup.find(text)) is None:
            near = did_you_mean(text, [n for s in stations for n in (s.id, s.label)])
            reason = (
                say('"{text}" is not one of the {stations}.{hint}', text=text, hint=near)
                if text
                else "it is empty."
            )
            raise records.error(
                index, "station", say("{reason} Give {a_station}'s id or name.", reason=reason)
            )
        homes.append(home)
    given = {"id": homes, "station": homes, "shift": shifts_of(records, notes)}
    if "type" in records:
        given["type"] = ["" if is_missing(c) else as_id(c) for c in records.cells("type")]
    if "units" in records and not ("id" in records and (records.counts("units") == 1).all()):
        fleet = counted_units(records, records.build(Unit, given, progress))
    else:
        ids = _ids(records, given) if "id" in records else map(str, range(1, len(records) + 1))
        fleet = _merged(records.build(Unit, given | {"id": list(ids)}, progress))
    types = Counter(type_key(unit.type) for unit in fleet)
    if len(types) > 1:
        spelt = {type_key(unit.type): unit.type or "without a type" for unit in reversed(fleet)}
        sizes = listed([f"{size} {spelt[key]}" for key, size in types.items()], _USUAL_TYPES)
        notes.append(
            say(
                "{label}: each {unit} type is planned by itself: {sizes}.",
                label=table.label,
                sizes=sizes,
            )
        )
    return fleet


def _ids(records: Records, given: dict[str, list[str]]) -> list[str]:
    """A unit may have a row for each of its shifts, if those are all that differs."""
    ids = [as_id(cell) for cell in records.cells("id")]
    units = set(zip(ids, given["station"], given.get("type", ids), strict=True))
    shifts = set(zip(ids, given["shift"], strict=True))
    rostered = all(ids) and len(units) == len(set(ids)) and len(shifts) == len(ids)
    return ids if rostered else records.ids()


def _merged(rows: Sequence[Unit]) -> list[Unit]:
    units: dict[str, Unit] = {}
    for row in rows:
        first = units.setdefault(row.id, row)
        if first is not row:
            both = first.shift and row.shift and f"{first.shift}; {row.shift}"
            units[row.id] = first.changed(shift=both)
    return list(units.values())


def counted_units(records: Records, kinds: Sequence[Unit]) -> list[Unit]:
    """As many copies of each row's unit as its "units" cell says, named after their station."""
    counts = np.nan_to_num(records.counts("units"))
    check_limit("units", int(counts.sum()), records.table.label)
    if not counts.any() and records.table.spec.role == "fleet":
        raise InputError(
            say("{label} counts no {units} at all. Give at least 1.", label=records.table.label)
        )
    so_far: Counter[str] = Counter()
    fleet = []
    for kind, count in zip(kinds, counts.astype(int), strict=True):
        for _ in range(count):
            so_far[kind.station] += 1
            fleet.append(kind.changed(id=f"{kind.station}-{so_far[kind.station]}"))
    return fleet

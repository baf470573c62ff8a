"""The fleet: one row a unit, or a number of units for each station."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ems_core.errors import InputError, did_you_mean
from ems_core.files.cells import Lookup, as_id
from ems_core.files.columns import Columns, ask_for, holds_numbers, open_table, recognise, unused
from ems_core.files.headings import fields_of
from ems_core.files.places import columns_note
from ems_core.files.records import Records
from ems_core.files.spec import FileSpec
from ems_core.files.table import Table
from ems_core.progress import Progress
from ems_core.scenario import Station, Unit
from ems_core.scenario.limits import LIMITS, check_limit


def fleet_columns(table: Table) -> Columns:
    columns = recognise(table, fields_of("fleet"))
    found, spare = columns.found, unused(table, columns)
    if "station" not in found and "station" not in columns.questions:
        if "units" in found and "id" in found:  # "id, units" counts the units of each station
            found["station"] = found.pop("id")
        elif len(spare) == 1 and "id" not in found:
            found["station"] = spare.pop()
        else:
            reason = "no heading says which column is the home station."
            columns.questions["station"] = ask_for(table, "station", reason, [*spare, None][0])
    numeric = [column for column in spare if holds_numbers(table, column)]
    if numeric and not {"id", "units"} & {*found, *columns.questions, *table.spec.columns}:
        reason = f'"{table.name(numeric[0])}" could be a number of units, or the id of a unit.'
        columns.questions["units"] = ask_for(table, "units", reason, numeric[0])
    return columns


def read_fleet(
    spec: FileSpec, stations: Sequence[Station], notes: list[str], progress: Progress
) -> list[Unit]:
    table = open_table(spec, progress)
    columns = fleet_columns(table).settled()
    most, noun = (5_000, "rows") if "units" in columns else (LIMITS["units"], "units")
    records = Records(table, columns, table.whole(progress, most, noun))
    notes += [*table.notes(), columns_note(records)]
    lookup = Lookup((station.id, station.name) for station in stations)
    homes = []
    for index, text in enumerate(map(as_id, records.cells("station"))):
        if (home := lookup.find(text)) is None:
            near = did_you_mean(text, [n for s in stations for n in (s.id, s.label)])
            reason = f'"{text}" is not one of the stations.{near}' if text else "it is empty."
            raise records.error(index, "station", f"{reason} Give a station's id or name.")
        homes.append(home)
    if "units" in records and not ("id" in records and (records.counts("units") == 1).all()):
        kinds = records.build(Unit, {"id": homes, "station": homes}, progress)
        return counted_units(records, kinds)
    ids = records.ids() if "id" in records else [str(n + 1) for n in range(len(records))]
    return records.build(Unit, {"id": ids, "station": homes}, progress)


def counted_units(records: Records, kinds: Sequence[Unit]) -> list[Unit]:
    """As many copies of each row's unit as its "units" cell says, named after their station."""
    counts = np.nan_to_num(records.counts("units"))
    check_limit("units", int(counts.sum()), records.table.label)
    if not counts.any() and records.table.spec.role == "fleet":
        raise InputError(f"{records.table.label} counts no units at all. Give at least 1.")
    so_far: Counter[str] = Counter()
    fleet = []
    for kind, count in zip(kinds, counts.astype(int), strict=True):
        for _ in range(count):
            so_far[kind.station] += 1
            fleet.append(kind.changed(id=f"{kind.station}-{so_far[kind.station]}"))
    return fleet

"""The lists of pairs that ArcGIS, QNEAT3 and r5py write, told by their headings."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from ems_core.files.tables.cells import as_id, clean, unit_in, words_of
from ems_core.files.tables.numbers import BadCell
from ems_core.files.tables.spec import TimeUnit
from ems_core.files.tables.table import Table

# A shapefile cuts headings to ten letters.
_FROM_ROW = ("originid", "originoid")
_TO_ROW = ("destinationid", "destinationoid", "destinatio")
_TOTAL_TIMES = ("total_time", "total_traveltime", "total_trav")
_DASH = re.compile(" [-–] ")  # a word processor lengthens it


@dataclass(frozen=True)
class Dialect:
    program: str
    columns: dict[str, str]  # the heading of each field that it settles
    unit: TimeUnit | None = None


def dialect_of(table: Table) -> Dialect | None:
    headings = {_key(heading): heading for heading in table.headings}

    def first(*names: str) -> str:
        return next((headings[key] for key in map(_key, names) if key in headings), "")

    def dialect(program: str, unit: TimeUnit | None, **columns: str) -> Dialect:
        return Dialect(program, {key: name for key, name in columns.items() if name}, unit)

    start, end = first("origin_id"), first("destination_id", "destinatio")
    if start and end and (network := first("network_cost", "network_co")):
        time = first("total_cost") or network
        return dialect("QNEAT3", "seconds", origin=start, destination=end, time=time)
    start, end, time = first("from_id"), first("to_id"), first("travel_time", "travel_time_p50")
    if start and end and time:
        return dialect("r5py", "minutes", origin=start, destination=end, time=time)
    totals = [name for key, name in headings.items() if key.startswith("total")]
    start, end = first(*_FROM_ROW), first(*_TO_ROW)
    # Anyone may write "origin_id": it takes ArcGIS's spelling, or its rank column, to tell.
    if not (start and end and totals and (start.isalpha() or first("destinationrank"))):
        return None
    timed = [name for name in totals if unit_in(name)]
    time = first(*_TOTAL_TIMES) or (timed[0] if len(timed) == 1 else "")
    if table.spec.join is None:
        if first("originname") and first("destinationname"):
            start, end = first("originname"), first("destinationname")
        elif first("name"):
            start = end = first("name")
    # Its unit is a setting of the analysis, minutes unless changed, so it is checked as unstated.
    return dialect("ArcGIS", None, origin=start, destination=end, time=time)


def is_row_number(heading: str) -> bool:
    return _key(heading) in (*_FROM_ROW, *_TO_ROW)


def _key(heading: str) -> str:
    return "".join(words_of(heading))


def split_names(cells: list[str], is_place: Callable[[str], bool]) -> tuple[list[str], list[str]]:
    """Both halves of "origin - destination". A name may hold a dash itself."""
    starts, ends = [], []
    for index, cell in enumerate(cells):
        text = clean(cell)
        cuts = [(text[: dash.start()], text[dash.end() :]) for dash in _DASH.finditer(text)]
        if len(cuts) > 1:
            known = [sum(is_place(as_id(half)) for half in cut) for cut in cuts]
            if known.count(2) > 1:
                raise BadCell(
                    index, f'"{cell}" can be split in two ways. Rename one of the places.'
                )
            cuts = [cuts[known.index(max(known))]]
        if not cuts:
            raise BadCell(index, f'"{cell}" is not "origin - destination". Write it so.')
        starts.append(cuts[0][0])
        ends.append(cuts[0][1])
    return starts, ends

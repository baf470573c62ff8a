"""Which column holds which field."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.files.tables.cells import UNIT_WORDS, as_id, clean, is_missing, unit_in, words_of
from ems_core.files.tables.formats import grids_of
from ems_core.files.tables.grid import Grid, choose_grid
from ems_core.files.tables.headings import Field, field_noun, fields_of
from ems_core.files.tables.network_words import for_network
from ems_core.files.tables.spec import FileSpec
from ems_core.files.tables.table import Table, column_letter, filled, find_header, is_numeric
from ems_core.files.tables.values import GEOMETRY, crew_is_volunteer

_SHEET_NAMES = {
    "stations": "station base post depot",
    "zones": "zone demand area node population machine asset",
    "hospitals": "hospital warehouse",
    "fleet": "fleet unit ambulance vehicle engineer technician",
    "travel_times": "travel time matrix",
    "roads": "road street centreline centerline network",
    "calls": "call incident cad",
    "boundary": "boundar border limits outline grens",
}


@dataclass
class Columns:
    """Positions by field, and for each field that is in doubt the question to ask."""

    found: dict[str, int] = field(default_factory=dict)
    questions: dict[str, str] = field(default_factory=dict)

    def settled(self) -> dict[str, int]:
        for question in self.questions.values():
            raise InputError(question)
        return self.found


@lru_cache(maxsize=4096)
def keys_of(heading: str) -> frozenset[str]:
    """The forms in which a heading is compared: whole, and without brackets and units."""
    bare = words_of(re.sub(r"\(.*\)|\[.*\]", " ", heading))
    short = [word for word in bare if word not in UNIT_WORDS and word != "in"]
    unit = [unit_in(heading) or ""] if not short else []
    forms = (words_of(heading), words_of(heading.lstrip("# ")), bare, short, unit)
    return frozenset("".join(words) for words in forms) - {""}


def hit_counter(fields: Sequence[Field]) -> Callable[[Sequence[str]], int]:
    """A function that counts the known headings in a row."""
    known = frozenset().union(*(tier for field in fields for tier in field.tiers))
    return lambda row: len({cell for cell in row[:200] if keys_of(cell[:200]) & known})


def is_named_for(text: str, role: str) -> bool:
    starts = tuple(_SHEET_NAMES[role].split())
    return any(word.startswith(starts) for word in words_of(text))


def _as_known(fields: Sequence[Field], spec: FileSpec) -> Sequence[Field]:
    return [for_network(item, spec.role) for item in fields] if spec.maintenance else fields


def header_hits(fields: Sequence[Field], spec: FileSpec) -> Callable[[Sequence[str]], int]:
    """Counts the cells of a row that name a field, or are headings that `spec` states."""
    known = hit_counter(fields)
    stated = {clean(heading).casefold() for heading in spec.columns.values()} - {""}

    def hits(row: Sequence[str]) -> int:
        return known(row) + sum(clean(cell).casefold() in stated for cell in row[:200])

    return hits


def open_table(spec: FileSpec, progress: Progress, grids: list[Grid] | None = None) -> Table:
    """The table of places or units in a file."""
    hits = header_hits(_as_known(fields_of(spec.role), spec), spec)

    def fit(grid: Grid) -> float:
        most = max(map(hits, grid.head[:60]))
        # "Stations 2023" and "Stations 2024" tie, however their columns differ.
        return 100 if most and is_named_for(grid.sheet, spec.role) else most

    grid = choose_grid(grids or grids_of(spec, progress), spec, fit)
    row = spec.reading.header_row
    return Table(grid, spec, find_header(grid, hits) if row is None else row)


def recognise(
    table: Table,
    fields: Sequence[Field],
    *,
    projected: bool = False,
    could_hold: Callable[[Field, int], bool] = lambda _field, _column: True,
) -> Columns:
    """Match fields to columns. `projected` prefers X and Y where there are degrees too.

    `could_hold` may rule a column out for a field by its cells.
    """
    columns, fields = Columns(), _as_known(fields, table.spec)
    open_fields = [item for item in fields if not _take_stated(table, item, columns)]
    for loosely in (False, True):
        for item in open_fields:
            if item.name not in columns.found and item.name not in columns.questions:
                tiers = _candidates(table, item, columns, loosely, projected)
                fitting = ([c for c in tier if could_hold(item, c)] for tier in tiers)
                candidates: list[int] = next(filter(None, fitting), [])
                _decide(table, item, candidates, columns)
    return columns


def ask_for(table: Table, name: str, reason: str, example: int | None = None) -> str:
    """A question about one field, with the way to answer it."""
    heading = "…" if example is None else table.name(example)
    return (
        f"{table.label}: {reason} Choose the column: "
        f'{name} = "{heading}" under [columns.{table.spec.role}].'
    )


def unused(table: Table, columns: Columns) -> list[int]:
    """The columns that hold something and that no field has taken."""
    taken = set(columns.found.values())
    return [c for c in range(table.width) if c not in taken and filled(table.sample.column(c))]


def holds_numbers(table: Table, column: int) -> bool:
    cells = [cell for cell in table.sample.column(column) if not is_missing(cell)]
    return sum(map(is_numeric, cells)) > len(cells) / 2


def _take_stated(table: Table, item: Field, columns: Columns) -> bool:
    spec = table.spec
    heading = spec.columns.get(item.name, spec.inherited_columns.get(item.name))
    if not heading:
        return item.name in spec.columns
    names = [table.name(column) for column in range(table.width)]
    letters = [column_letter(column) for column in range(table.width)]
    for known, wanted in (
        (names, clean(heading)),
        ([name.casefold() for name in names], clean(heading).casefold()),
        (letters if item.name in spec.columns else [], heading),
    ):
        if wanted in known:
            columns.found[item.name] = known.index(wanted)
            return True
    if item.name in spec.columns:
        columns.questions[item.name] = (
            f'{table.label} has no column "{heading}", which [columns.{spec.role}] gives for '
            f"{field_noun(item.name)}.{did_you_mean(heading, names)} "
            f"Its columns are {listed(names, 12)}."
        )
    return item.name in spec.columns


def _candidates(
    table: Table, item: Field, columns: Columns, loosely: bool, projected: bool
) -> list[list[int]]:
    taken = set(columns.found.values())
    free = [(c, heading) for c, heading in enumerate(table.headings[:500]) if c not in taken]
    if loosely:
        tiers = [[c for c, heading in free if item.words.intersection(words_of(heading))]]
    else:
        tiers = [[c for c, heading in free if keys_of(heading) & tier] for tier in item.tiers]
    if projected and item.name in ("x", "y"):
        tiers.reverse()
    return [[c for c in tier if _could_hold(table, item, c, loosely)] for tier in tiers]


def _could_hold(table: Table, item: Field, column: int, loosely: bool) -> bool:
    """Headings such as "Type" or "Location" mean many things, so the cells have a say."""
    cells = [clean(cell) for cell in table.sample.column(column) if not is_missing(cell)]
    if not cells:  # it may be filled further down
        if item.name in ("demand", "time", "station") or not table.sample.rows:
            return not loosely
        return len(table.sample.rows) > 200 and item.name not in ("id", "geometry", "volunteer")
    if item.name == "geometry":
        return any(GEOMETRY.match(cell) for cell in cells)
    if item.name == "volunteer" and not keys_of(table.headings[column]) & item.tiers[0]:
        return any(crew_is_volunteer(cell, table.headings[column]) is not None for cell in cells)
    if item.name == "units" or (loosely and item.name in ("x", "y", "demand", "capacity")):
        return holds_numbers(table, column)
    return True


def _decide(table: Table, item: Field, candidates: list[int], columns: Columns) -> None:
    if item.name == "id":
        candidates = [c for c in candidates if _identifies(table, c)] or candidates
    if not candidates:
        return
    readings = {tuple(map(as_id, table.sample.column(column))) for column in candidates}
    # A name changes no result, and a copy of a column is no second reading.
    if item.name in ("name", "geometry") or len(readings) == 1:
        columns.found[item.name] = candidates[0]
        return
    names = listed([f'"{table.name(column)}"' for column in candidates])
    reason = f"{names} could each be the {say(item.label).lower()}."
    columns.questions[item.name] = ask_for(table, item.name, reason, candidates[0])


def _identifies(table: Table, column: int) -> bool:
    cells = table.sample.column(column)
    measures = any(re.fullmatch(r"\d+[.,]\d+", as_id(cell)) for cell in cells)
    return len(set(cells)) == len(cells) and not measures and not any(map(is_missing, cells))

"""A first look at a file: what it probably holds, and how it would be read."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import Vocabulary
from ems_core.files.calls.columns import call_columns
from ems_core.files.matrices.layout import matrix_layout
from ems_core.files.matrices.preview import answer_rows
from ems_core.files.matrices.router import is_answer, is_json, read_answers
from ems_core.files.matrices.sources import require_joinable
from ems_core.files.places.boundary import boundary_columns
from ems_core.files.places.columns import holds_areas, place_columns
from ems_core.files.places.fleet import fleet_columns
from ems_core.files.roads.layer import has_lines, road_columns
from ems_core.files.roads.osm import osm_format
from ems_core.files.tables.cells import clean, words_of
from ems_core.files.tables.columns import Columns, is_named_for, keys_of, open_table, recognise
from ems_core.files.tables.formats import grids_of
from ems_core.files.tables.grid import Grid
from ems_core.files.tables.headings import HOSPITAL, STATION, UNIT, ZONE, fields_of
from ems_core.files.tables.moments.spelling import Form, parts_of
from ems_core.files.tables.network_words import NOUNS
from ems_core.files.tables.spec import ROLES, FileSpec, Reading, TimeUnit
from ems_core.files.tables.table import Table, is_numeric
from ems_core.travel.plane import DEGREES, converter

_SHOWN_ROWS, _SHOWN_COLUMNS = 50, 200
_NOUNS = {"stations": STATION, "zones": ZONE, "hospitals": HOSPITAL, "fleet": UNIT}
_CALL_TIMES = next(item.tiers for item in fields_of("calls") if item.name == "time")
_COLUMNS: dict[str, Callable[[Table], Columns]] = {
    "fleet": fleet_columns,
    "calls": call_columns,
    "roads": road_columns,
    "boundary": boundary_columns,
}


@dataclass
class Preview:
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    header_row: int = 0
    headings: list[str] = field(default_factory=list)  # as `FileSpec.columns` takes them
    rows: dict[int, list[str]] = field(default_factory=dict)  # by row number
    columns: dict[str, int] = field(default_factory=dict)
    questions: dict[str, str] = field(default_factory=dict)  # by field; "" for the whole file
    wide: bool = False  # a matrix with ids across the top
    unit: TimeUnit | None = None  # as the file states it
    layer: bool = False  # a map layer, which has no heading row or separators
    program: str = ""  # that wrote the travel times, if it can be told
    routed: bool = False  # a router's JSON, which has no rows and columns to choose


def preview(spec: FileSpec, progress: Progress) -> Preview:
    """Reads only the first rows. What cannot be settled is in `questions`, and is not raised."""
    with Vocabulary("maintenance" if spec.maintenance else None).speaking():
        return _preview(spec, progress)


def _preview(spec: FileSpec, progress: Progress) -> Preview:
    seen = Preview()
    try:
        if spec.role == "roads" and osm_format(spec.path):
            words = "Nothing to choose: its tags say it all."
            return Preview(headings=["OpenStreetMap"], rows={1: [words]}, wide=True, routed=True)
        if spec.role == "travel_times" and is_json(spec.path):
            answer = read_answers(spec.path, progress)[0]
            seen = Preview(wide=True, unit="seconds", program=answer.router, routed=True)
            seen.headings, seen.rows = answer_rows(answer, _SHOWN_ROWS, _SHOWN_COLUMNS)
            require_joinable(answer, spec)
            return seen
        grids = grids_of(spec, progress)
        seen.sheets = [grid.sheet for grid in grids if grid.sheet]
        if spec.role == "travel_times":
            layout = matrix_layout(spec, progress, grids)
            table, columns = layout.table, layout.columns or Columns()
            seen.wide, seen.unit = layout.columns is None, layout.unit
            seen.program = layout.program
        else:
            table = open_table(spec, progress, grids)
            columns = _COLUMNS.get(spec.role, place_columns)(table)
    except InputError as error:
        seen.questions[""] = str(error)
        return seen
    width, sample = min(table.width, _SHOWN_COLUMNS), table.sample
    seen.layer = table.grid.layer is not None
    try:
        sample = table.passing(sample)
        if spec.reading.crs:
            converter(spec.reading.crs, DEGREES)
    except InputError as error:
        columns.questions[""] = str(error)
    width = max([width, *(column + 1 for column in columns.found.values())])
    seen.sheet, seen.header_row = table.grid.sheet, table.header_row
    seen.headings = [table.name(column) for column in range(width)]
    for index, number in enumerate(sample.rows[:_SHOWN_ROWS]):
        cells = sample.cells[index * sample.width :][:width]
        seen.rows[number] = [clean(cell[:200]) for cell in cells]
    seen.columns, seen.questions = columns.found, columns.questions
    return seen


def guess_roles(
    paths: Iterable[Path], progress: Progress, maintenance: bool = False
) -> dict[str, FileSpec]:
    """Which file, or which sheet, holds what. Those that resemble nothing are left out."""
    paths = list(paths)
    answers = [path for path in paths if is_answer(path)]  # the parts of one request
    scores = [(9.0, FileSpec(p, "travel_times", more=tuple(answers[1:]))) for p in answers[:1]]
    for path in (path for path in paths if path not in answers):
        if osm_format(path):
            scores.append((9.0, FileSpec(path, "roads")))
            continue
        with suppress(InputError):
            grids = [g for g in grids_of(FileSpec(path, "stations"), progress) if not g.hidden]
            for grid in grids[:30]:
                progress.check()
                for role in () if grid.is_empty else ROLES:
                    spec = FileSpec(
                        path, role, Reading(sheet=grid.sheet or None), maintenance=maintenance
                    )
                    with suppress(InputError):  # a sheet of remarks leaves the others usable
                        scores.append((_resemblance(spec, grid, len(grids) == 1, progress), spec))
    chosen: dict[str, FileSpec] = {}
    for score, spec in sorted(scores, key=lambda pair: -pair[0]):
        taken = any((s.path, s.reading) == (spec.path, spec.reading) for s in chosen.values())
        if score >= 2 and spec.role not in chosen and not taken:
            chosen[spec.role] = spec
    return chosen


def _resemblance(spec: FileSpec, grid: Grid, alone: bool, progress: Progress) -> float:
    role, named = spec.role, _named_score(spec, grid, alone)
    if role == "travel_times":
        layout = matrix_layout(spec, progress, [grid])
        if layout.columns is not None:
            return named + 7 if "time" in layout.columns.found else named
        return named + 5 if _is_wide_matrix(layout.table) else named
    table = open_table(spec, progress, [grid])
    if role == "roads":
        return named + 8 if has_lines(table) else 0
    if role == "calls":
        return _resemblance_to_calls(table, named)
    columns = recognise(table, fields_of(role))
    if role == "boundary":
        if not holds_areas(table, columns.found):
            return 0
        return 2 * named if len(table.sample.rows) > 1 else 2 * named + 5
    score = named + 2 if _has_ids_named_for(spec, table, columns) else named
    if role == "fleet":
        return score + 2.5 if _is_fleet(table, columns) else score - 1
    return score + _places_score(role, table, columns)


def _named_score(spec: FileSpec, grid: Grid, alone: bool) -> float:
    """From the names of the sheet and the file. A lone layer's name is only that of its file."""
    score = 0.0
    if is_named_for(grid.sheet, spec.role) and not (grid.layer and alone):
        score += 3
    if is_named_for(spec.path.stem, spec.role):
        score += 2 if alone else 1
    return score


def _has_ids_named_for(spec: FileSpec, table: Table, columns: Columns) -> bool:
    found = columns.found
    headings = [table.headings[found[name]] for name in ("id", "name") if name in found]
    nouns = set((NOUNS if spec.maintenance else _NOUNS)[spec.role].split()) - {"facility"}
    return any(nouns & {*words_of(heading), *keys_of(heading)} for heading in headings)


def _is_fleet(table: Table, columns: Columns) -> bool:
    names = {*columns.found, *columns.questions}
    placed = {"x", "geometry"} & recognise(table, fields_of("stations")).found.keys()
    return "station" in names and bool(names & {"id", "units"}) and not placed


def _places_score(role: str, table: Table, columns: Columns) -> float:
    names, score = {*columns.found, *columns.questions}, 0.0
    if role == "zones":
        if holds_areas(table, columns.found) and len(table.sample.rows) > 1:
            score += 2.5
        if "demand" in names:
            score += 4
    elif names & {"capacity", "turnout_minutes", "volunteer", "parts"}:
        score += 2
    if names & {"x", "geometry"}:
        score += 0.6 if role == "stations" else 0.5
    return score


def _resemblance_to_calls(table: Table, named: float) -> float:
    """Zones with their numbers of calls are also named "calls", so it takes a time to tell."""
    columns = call_columns(table)
    names = {*columns.found, *columns.questions}
    if "time" not in columns.found or not columns.found.keys() & {"zone", "x", "geometry"}:
        return named if "time" in columns.found or names & {"priority", "call_type"} else 0
    parts = parts_of(table.sample.column(columns.found["time"]))
    stamped = ((parts["form"] >= Form.DATE) & (parts["seconds"] > 0)).any() or "date" in names
    score = named + 2 if "priority" in names else named
    if any(keys_of(table.headings[columns.found["time"]]) & tier for tier in _CALL_TIMES):
        score += 7 if stamped else 2
    return score


def _is_wide_matrix(table: Table) -> bool:
    known = (recognise(table, fields_of(role)).found for role in ("stations", "zones", "fleet"))
    # "From" in the corner is not the start of a shift.
    names = {name for one in known for name, at in one.items() if (name, at) != ("shift_start", 0)}
    if table.width < 4 or names - {"id", "name", "zone", "station"}:
        return False
    cells = [cell for column in range(1, 4) for cell in table.sample.column(column)]
    return sum(map(is_numeric, cells)) > 0.6 * len(cells)

"""The compliance tables in a file: one, or one for each unit type and period."""

import re
from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.files.compliance.forms import FORMS, Cell, FormReader, Line, texts_of
from ems_core.files.tables.cells import as_id, clean, words_of
from ems_core.files.tables.formats import grids_of
from ems_core.files.tables.grid import Grid
from ems_core.files.tables.spec import FileSpec
from ems_core.files.tables.table import TOTAL, column_letter, filled
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.scenario.needs import type_key
from ems_core.scenario.operation import periods_of, unit_types

_KEY = re.compile(r"(?i)level|available[ _]units|units[ _]available")
_LABELS = {"unittype": "unit_type", "period": "period", "table": "table"}
_MOST_CELLS = 3_000_000


def read_tables(path: str | PathLike[str], scenario: Scenario) -> tuple[ComplianceTable, ...]:
    """Read grids of counts (either way round), priority lists, or posts by level.

    Several tables are told apart by `unit_type` and `period` columns, or by their sheets' names.
    Stations go by id or by name. Raises `InputError`, naming the row and column.
    """
    with scenario.words.speaking():
        return _read(Path(path), scenario)


def _read(path: Path, scenario: Scenario) -> tuple[ComplianceTable, ...]:
    grids = [g for g in grids_of(FileSpec(path, "table"), Progress()) if not g.is_empty]
    meant = [grid for grid in grids if grid.sheet.casefold().split()[:1] == ["grid"]]
    grids = meant or grids
    grids = [grid for grid in grids if not grid.hidden] or grids
    # A list of the stations on another sheet reads as a priority list, but is not meant as one.
    grids = [g for g in grids if g.sheet.strip().casefold() not in ("stations", "bases")] or grids
    found: dict[tuple[str, str], tuple[str, ComplianceTable]] = {}
    errors = []
    for grid in grids:
        named = _sheet_scope(grid.sheet, scenario) if len(grids) > 1 else {}
        try:
            tables = list(_tables_in(grid, scenario, named))
        except InputError as error:
            if meant or named:  # to skip it would leave a period or a type without its table
                raise
            errors.append(error)
            continue
        for table in tables:
            sheet, first = found.setdefault((table.unit_type, table.period), (grid.sheet, table))
            if first != table:
                raise InputError(
                    say(
                        "{file} has a table on each of the sheets {sheets}. Name only the one to "
                        'use "Grid", or name each for its period or {unit} type.',
                        file=path.name,
                        sheets=listed([sheet, grid.sheet]),
                    )
                )
    if not found:
        raise errors[0] if errors else InputError(f"{path.name} holds no table. {say(FORMS)}")
    return tuple(table for _, table in found.values())


def _known(scenario: Scenario) -> dict[str, Sequence[str]]:
    return {"unit_type": unit_types(scenario), "period": periods_of(scenario)[0]}


def _spelt(text: str, names: Sequence[str]) -> str | None:
    return next((n for n in names if type_key(as_id(n)) == type_key(as_id(text))), None)


def _sheet_scope(sheet: str, scenario: Scenario) -> dict[str, str]:
    """What a sheet's name such as "Night" or "Grid ladder, Night" says that its table is for."""
    scope: dict[str, str] = {}
    for part in filter(clean, re.sub(r"(?i)^grid\b", "", sheet).split(",")):
        fits = {what: _spelt(part, names) for what, names in _known(scenario).items()}
        if sum(map(bool, fits.values())) != 1:
            return {}
        scope |= {what: name for what, name in fits.items() if name}
    return scope


def _tables_in(grid: Grid, scenario: Scenario, named: dict[str, str]) -> Iterator[ComplianceTable]:
    lines = _lines(grid)
    top, labels = _label_columns(lines, scenario)
    if not labels:
        yield FormReader(grid.label, _levels_first(lines), scenario).table().changed(**named)
        return

    def bare(line: Line) -> Line:
        return [cell for at, cell in enumerate(line) if at not in labels.values()]

    header = lines[top]
    rows = [line for line in lines[top + 1 :] if texts_of(line) != texts_of(header)]
    rows = [r for r in rows if texts_of(bare(r)) and not TOTAL.fullmatch(texts_of(r)[0])]
    if "table" in labels and len({row[labels["table"]].text for row in rows}) > 1:
        raise InputError(f'{grid.label} holds several tables. Keep the rows of one "table".')
    # Unlabelled rows are a table of their own only if they start at level 1: else a label was
    # written once, as in a merged cell.
    blank = [row for row in rows if not any(row[at].text for at in labels.values())]
    fill_down = not any(bare(row)[0].text == "1" for row in blank)
    groups: dict[tuple[tuple[str, str], ...], list[Line]] = {}
    scope: dict[str, str] = {}
    for row in rows:
        if not fill_down or any(row[at].text for at in labels.values()):
            cells = {what: row[at] for what, at in labels.items() if what != "table"}
            scope = {what: _name(grid, cell, what, scenario) for what, cell in cells.items()}
        groups.setdefault(tuple(scope.items()), [bare(header)]).append(bare(row))
    for key, group in groups.items():
        label = ", ".join([grid.label, *(name for _, name in key if name)])
        table = FormReader(label, _levels_first(group), scenario).table()
        yield table.changed(**dict(key) or named)


def _name(grid: Grid, cell: Cell, what: str, scenario: Scenario) -> str:
    names = _known(scenario)[what]
    name = _spelt(cell.text, ["", *names])
    if name is None:
        noun = say("{unit} type") if what == "unit_type" else what
        raise InputError(
            f"{grid.label}, row {cell.row}, column {column_letter(cell.column)}: the scenario has "
            f'no {noun} "{cell.text:.60}".{did_you_mean(cell.text, names)} '
            "Add it to the scenario, or correct the cell."
        )
    return name


def _label_columns(lines: list[Line], scenario: Scenario) -> tuple[int, dict[str, int]]:
    """The line of headings, and where it has the columns that tell tables apart."""
    stations = {name for station in scenario.stations for name in (station.id, station.name)}
    for top, line in enumerate(lines[:10]):
        key = next((at for at, cell in enumerate(line) if _KEY.fullmatch(cell.text)), 0)
        labels: dict[str, int] = {}
        for at, cell in enumerate(line):
            what = _LABELS.get("".join(words_of(cell.text)))
            if what and (at < key or (what != "table" and cell.text not in stations)):
                labels.setdefault(what, at)
        if labels and len(texts_of(line)) > len(labels):
            return top, labels
    return 0, {}


def _lines(grid: Grid) -> list[Line]:
    rows: list[list[str]] = []
    cells = 0
    for block, _ in grid.blocks():
        rows += block
        cells += sum(map(len, block))
        if cells > _MOST_CELLS:
            raise InputError(f"{grid.label} is too large for a compliance table. {say(FORMS)}")
    wide = [row for row in rows if len(filled(row)) > 1] or [r for r in rows if filled(r)]
    used = sorted({c for row in wide for c, cell in enumerate(row) if filled([cell])})
    lines = [
        [Cell(as_id(row[c]) if c < len(row) else "", number, c) for c in used]
        for number, row in enumerate(rows, 1)
    ]
    return [line for line in lines if texts_of(line)]


def _levels_first(lines: list[Line]) -> list[Line]:
    """The levels may stand in any column."""
    for line in lines[:10]:
        keys = [at for at, cell in enumerate(line) if _KEY.fullmatch(cell.text)]
        if len(keys) == 1 and len(texts_of(line)) > 1:
            return [[row[keys[0]], *row[: keys[0]], *row[keys[0] + 1 :]] for row in lines]
    return lines

"""The formats that programs read: CSV and JSON."""

import csv
import io
import json
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from ems_core.results.parts import Cell, Sheet
from ems_core.results.result import Result
from ems_desktop.reports import content
from ems_desktop.reports.cards import flat_table

# Control codes could steer a terminal, and direction overrides could reverse the text after them.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e]+")
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")


def one_line(text: str) -> str:
    return _CONTROL.sub(" ", text)


def json_text(result: Result) -> str:
    """The study's own keys, and what says where they came from. Not-a-number becomes null."""
    about = {
        "summary": result.summary,
        "notes": result.notes,
        "provenance": result.provenance.model_dump(mode="json"),
    }
    data = result.data | {key: value for key, value in about.items() if key not in result.data}
    return json.dumps(_strict(data), indent=2, allow_nan=False)


def _strict(value: Any) -> Any:
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): _strict(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def csv_bytes(result: Result) -> bytes:
    if alone := next((table for table in result.tables if table.alone), None):
        return rows_as_csv(iter([[column.label for column in alone.columns], *alone.rows]))
    if result.card_sets and not result.sheets:
        table = flat_table(result.card_sets)
        lines: list[Sequence[Cell]] = [[column.label for column in table.columns], *table.rows]
        return rows_as_csv(iter(lines))
    return rows_as_csv(_grids(result.sheets) if result.sheets else _blocks(result))


def rows_as_csv(rows: Iterator[Sequence[Cell]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows([_cell(cell) for cell in row] for row in rows)
    text = file.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def _cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if cell is None or not math.isfinite(cell):
        return None
    return int(cell) if cell == int(cell) else cell


def grid_labels(sheets: Sequence[Sheet]) -> list[str]:
    """The columns that say what each table is for. A table for all units and hours has none."""
    return [key for key in ("unit_type", "period") if any(getattr(s.table, key) for s in sheets)]


def _grids(sheets: Sequence[Sheet]) -> Iterator[Sequence[Cell]]:
    """Several tables share one header, with first columns that tell them apart."""
    stations = list(dict.fromkeys(key for sheet in sheets for key in sheet.table.stations))
    labels = grid_labels(sheets)
    scopes = [tuple(getattr(sheet.table, key) for key in labels) for sheet in sheets]
    first = 0 if len(set(scopes)) < len(sheets) else 1  # alternatives need their titles too
    yield ["table", *labels, "available_units", *stations][first:]
    for number, (sheet, scope) in enumerate(zip(sheets, scopes, strict=True), 1):
        for level in range(1, sheet.table.size + 1):
            units = sheet.table.level(level)
            row: list[Cell] = [sheet.title or number, *scope, level]
            yield [*row[first:], *(units.get(s, 0) for s in stations)]


def _blocks(result: Result) -> Iterator[Sequence[Cell]]:
    """Each table under its title, with an empty row between them."""
    yield [result.title]
    yield [result.summary]
    tables = [
        *content.figure_numbers(result),
        *result.tables,
        *map(content.chart_table, result.charts),
        *content.zone_tables(result),
        *content.note_tables(result),
        content.provenance_table(result),
    ]
    for table in tables:
        yield from ([], [table.title], [column.label for column in table.columns])
        yield from table.rows

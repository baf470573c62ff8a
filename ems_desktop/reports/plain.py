"""The formats that programs read: CSV and JSON."""

import csv
import io
import json
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from ems_core.studies.result import Cell, Result, Sheet
from ems_desktop.reports import content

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
    rows = _grids(result.sheets) if result.sheets else _blocks(result)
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


def _grids(sheets: Sequence[Sheet]) -> Iterator[Sequence[Cell]]:
    """Several tables share one header, with a first column that tells them apart."""
    stations = list(dict.fromkeys(key for sheet in sheets for key in sheet.table.stations))
    first = 0 if len(sheets) > 1 else 1
    yield ["table", "available_units", *stations][first:]
    for number, sheet in enumerate(sheets, 1):
        for level in range(1, sheet.table.size + 1):
            units = sheet.table.level(level)
            row: list[Cell] = [sheet.title or number, level, *(units.get(s, 0) for s in stations)]
            yield row[first:]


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

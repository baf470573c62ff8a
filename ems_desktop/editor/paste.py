"""Applies a block of cells from a spreadsheet to a table: all of it, or none."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, get_origin

from ems_core.base.errors import InputError
from ems_core.base.fields import Description
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import EMERGENCY_WORDS, Vocabulary
from ems_core.base.words import counted, listed
from ems_core.files.tables.headings import fields_of
from ems_core.files.tables.numbers import decimal_mark
from ems_core.scenario import Scenario, nouns
from ems_desktop.editor.rows import cell_value, changed_row, columns_of, with_rows


@dataclass(frozen=True)
class Target:
    """Where a paste lands."""

    table: str
    rows: Sequence[int]  # positions in the table, as shown from the first selected row down
    column: int = 0
    decimal_mark: str = ""  # for a number such as 1,234 when no other pasted number decides


def cells_of(text: str) -> list[list[str]]:
    """Excel separates cells with tabs, and quotes those that hold a tab or a line break."""
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # a cell that merely starts with a quotation mark
        lines = [line.split("\t") for line in text.splitlines()]
    while len(lines) > 1 and not any(cell.strip() for cell in lines[-1]):
        lines.pop()
    width = max([1, *map(len, lines)])
    return [line + [""] * (width - len(line)) for line in lines or [[]]]


def pasted(
    scenario: Scenario, target: Target, lines: list[list[str]], progress: Progress
) -> tuple[Scenario, str]:
    """The scenario after the paste, and a remark on what it did.

    A block with ids and other columns is joined by id, never by position: pasting a table in
    another order must not hand one station another's travel times.
    """
    items, ignored, first = _columns(target, lines, scenario.is_maintenance)
    numbered = list(enumerate(lines, 1))[first:]
    numeric = [column for column, item in items.items() if item.type in (int, float)]
    mark = decimal_mark(line[column] for _, line in numbered for column in numeric)
    names = {item.name for item in items.values()}
    by_id = "id" in names and (len(names) > 1 or not target.rows)
    existing = getattr(scenario, target.table)
    positions = {row.id: position for position, row in enumerate(existing)}
    changed, added, seen = {}, [], set()
    for count, (number, line) in enumerate(numbered):
        if count % 500 == 0:
            progress.check()
            progress.report(count / len(numbered))
        if by_id and not any(cell.strip() for cell in line):
            continue
        try:
            values = _values(scenario, items, line, mark or target.decimal_mark)
            position = target.rows[count] if count < len(target.rows) else None
            if "id" in values:
                if values["id"] in seen:
                    raise InputError(f'The id "{values["id"]}" comes twice. Keep one.')
                seen.add(values["id"])
                if by_id or values["id"] in positions:
                    position = _joined(positions.get(values["id"]), position, by_id)
            if position is not None:
                changed[position] = changed_row(target.table, existing[position], values)
            elif "id" in values:
                added.append(changed_row(target.table, None, values))
            else:
                raise InputError("It falls below the last row. Include the ids to add rows.")
        except InputError as error:
            raise InputError(f"Nothing was changed. Line {number}: {error}") from None
    result, remark = with_rows(scenario, target.table, changed, added)
    done = f"{counted(len(changed), scenario.words(nouns.SINGULAR[target.table]))} updated"
    if by_id:
        done += " by id"
    left_out = f" Not recognised and left out: {listed(ignored)}." if ignored else ""
    return result, f"{done}, {len(added):,} added.{left_out} {remark}".strip()


def _joined(holder: int | None, position: int | None, by_id: bool) -> int | None:
    if not by_id and holder != position:
        raise InputError("Another row has this id. Paste ids together with their other columns.")
    return holder


def _values(
    scenario: Scenario, items: dict[int, Description], line: list[str], mark: str
) -> dict[str, Any]:
    values = {}
    for column, item in items.items():
        try:
            values[item.name] = cell_value(scenario, item, line[column], mark)
        except InputError as error:
            raise InputError(f"{item.label}: {error}") from None
    return values


def _columns(
    target: Target, lines: list[list[str]], maintenance: bool
) -> tuple[dict[int, Description], list[str], int]:
    """The field of each pasted column, the headers not known, and the first line of data."""
    columns, top = columns_of(target.table, maintenance), lines[0]
    known = _headers(target.table, maintenance)
    found = {
        column: known[key] for column, cell in enumerate(top) if (key := _folded(cell)) in known
    }
    has_numbers = any(re.fullmatch(r"\s*[-+]?\d[\d.,]*\s*", cell) for cell in top)
    fields = [item.name for item in found.values()]
    if len(lines) > 1 and ("id" in fields or len(found) >= min(2, len(top))) and not has_numbers:
        if twice := [top[c] for c, item in found.items() if fields.count(item.name) > 1]:
            raise InputError(f"Nothing was changed. {listed(twice)} mean the same: paste only one.")
        ignored = [cell for column, cell in enumerate(top) if column not in found and cell.strip()]
        if ignored and "id" not in fields:
            raise InputError(
                f"Nothing was changed. Not recognised: {listed(ignored)}. If one of these holds "
                'the ids, head it "Id"; otherwise leave them out.'
            )
        return _editable(found), ignored, 1
    room = columns[target.column :]
    if any(cell.strip() for line in lines for cell in line[len(room) :]):
        raise InputError(
            f"Nothing was changed: {len(top)} columns do not fit from {room[0].label} on. Start "
            "further left, or include the headers."
        )
    return _editable(dict(enumerate(room[: len(top)]))), [], 0


def _headers(table: str, maintenance: bool) -> dict[str, Description]:
    """The columns' own headers, and the surest of those that files are read by."""
    items = {item.name: item for item in columns_of(table, maintenance)}
    known = {
        header: items[field.name]
        for field in fields_of(table)
        if field.name in items
        # The second tier of "volunteer" holds its opposites, such as "professional".
        for header in frozenset().union(*field.tiers[: 1 if field.name == "volunteer" else 2])
    }
    known[EMERGENCY_WORDS(nouns.SINGULAR[table])] = items["id"]
    if maintenance:
        known[Vocabulary("maintenance")(nouns.SINGULAR[table])] = items["id"]
    return known | {_folded(h): item for item in items.values() for h in (item.name, item.label)}


def _editable(items: dict[int, Description]) -> dict[int, Description]:
    return {column: item for column, item in items.items() if get_origin(item.type) is not tuple}


def _folded(header: str) -> str:
    """Only the table's own unit may be dropped: "Turnout (s)" must not pass for minutes."""
    return re.sub(r"\((min|minutes|%)\)|[\W_]", "", header.casefold())

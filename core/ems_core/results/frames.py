"""The parts of a result as DataFrames. Columns go by their keys; `attrs["labels"]` words them."""

from collections.abc import Sequence

import pandas as pd

from ems_core.base.words import Format
from ems_core.results.parts import CardSet, Cell, Figure, Layer, Sheet, Table


def table_frame(table: Table) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            column.key: _series([row[at] for row in table.rows], column.format)
            for at, column in enumerate(table.columns)
        }
    )
    frame.attrs["labels"] = {column.key: column.label for column in table.columns}
    return frame


def _series(cells: Sequence[Cell], form: Format) -> pd.Series:
    if form == "text" or any(isinstance(cell, str) for cell in cells):
        return pd.Series(cells, dtype=None if cells else object)
    numbers = pd.Series(cells, dtype=float)
    if form == "count" and (numbers % 1 == 0).all():
        return numbers.astype("int64")
    return numbers


def figures_frame(figures: Sequence[Figure]) -> pd.DataFrame:
    """`low` and `high` are the ends of the 95% interval."""
    numbers = ["value", "low", "high", "today", "today_low", "today_high"]
    blank = (None, None)
    rows = [
        (f.key, f.label, f.value, *(f.interval or blank), f.today, *(f.today_interval or blank))
        for f in figures
    ]
    frame = pd.DataFrame(rows, columns=["key", "label", *numbers])
    return frame.astype(dict.fromkeys(numbers, float))


def zones_frame(zones: Sequence[str], layers: Sequence[Layer]) -> pd.DataFrame:
    values = {layer.key: _series(layer.values, layer.format) for layer in layers}
    frame = pd.DataFrame({"zone": zones, **values})
    frame.attrs["labels"] = {layer.key: layer.title for layer in layers}
    return frame


def posts_frame(sheets: Sequence[Sheet]) -> pd.DataFrame:
    """A row for each station that is staffed at each level of each compliance table."""
    rows = [
        (sheet.table.unit_type, sheet.table.period, level, station, units)
        for sheet in sheets
        for level in range(1, sheet.table.size + 1)
        for station, units in sheet.table.level(level).items()
    ]
    columns = ["unit_type", "period", "available_units", "station", "units"]
    return pd.DataFrame(rows, columns=columns)


def cards_frame(sets: Sequence[CardSet]) -> pd.DataFrame:
    """A row for each case on each card."""
    rows = []
    for cards in sets:
        keys = [column.key for column in cards.columns]
        for card in cards.cards:
            for row in card.rows:
                orders = dict(zip(keys, map("; ".join, row.cells), strict=True))
                rows.append({"set": cards.title, "card": card.title, "case": row.case, **orders})
    return pd.DataFrame(rows)

"""Looks into a file of call records: its columns, a column's values, the rows set aside."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.files.tables.cells import as_id, clean, is_missing
from ems_core.history.choices import RecordChoices
from ems_core.history.columns import (
    column_named,
    open_records,
    own_remedies,
    record_columns,
    reworded,
)
from ems_core.history.model import REASONS

_MOST_VALUES = 2000


@dataclass(frozen=True)
class Survey:
    examples: dict[str, str]  # a cell for each heading, in the file's order
    found: dict[str, str]  # the heading for each field
    questions: dict[str, str]  # by field


def survey(choices: RecordChoices, progress: Progress) -> Survey:
    """From the first rows only."""
    with own_remedies():
        table = open_records(choices, progress)
        columns = record_columns(table)
    examples = {
        table.name(column): next((clean(c) for c in table.sample.column(column) if c.strip()), "")
        for column in range(table.width)
    }
    return Survey(
        examples,
        {name: table.name(column) for name, column in columns.found.items()},
        {name: reworded(text).split(" Choose the")[0] for name, text in columns.questions.items()},
    )


def values_under(choices: RecordChoices, heading: str, progress: Progress) -> list[tuple[str, int]]:
    """A column's commonest values in the whole file, with the number of rows of each."""
    cells: Counter[str] = Counter()
    with own_remedies():
        table = open_records(choices, progress.part(0, 0.1))
        column = column_named(table, heading, {})
        for block in table.blocks(progress.part(0.1, 1)):
            cells.update(block.column(column))
    values: Counter[str] = Counter()
    for cell, rows in cells.most_common(_MOST_VALUES):
        values["" if is_missing(cell) else as_id(cell)] += rows
    return values.most_common()


def rows_aside(
    choices: RecordChoices, aside: Mapping[str, Ints], progress: Progress
) -> Iterator[list[str]]:
    """Headings, then each row's number, reason and cells, for which the file is read again."""
    table = open_records(choices, progress.part(0, 0.1))
    yield ["Row", "Reason", *map(table.name, range(table.width))]
    last = max((int(lines[-1]) for lines in aside.values()), default=0)
    words, reasons = ["", *(say(REASONS[key]) for key in aside)], np.zeros(last + 2, np.int8)
    for number, lines in enumerate(aside.values(), 1):
        reasons[lines] = number
    for block in table.blocks(progress.part(0.1, 1)):
        if block.rows[0] > last:
            return
        own = reasons[np.minimum(block.rows, last + 1)]
        for at in np.flatnonzero(own).tolist():
            cells = block.cells[at * block.width : (at + 1) * block.width]
            yield [str(block.rows[at]), words[own[at]], *cells]

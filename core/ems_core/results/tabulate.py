"""A result's table from headings and rows."""

from collections.abc import Iterable, Sequence

from ems_core.base.words import Format
from ems_core.results.result import Cell, Column, Table

Heading = tuple[str, Format]
Headings = dict[str, Format] | Sequence[Heading]


def table_of(
    title: str, headings: Headings, rows: Iterable[Sequence[Cell]], *, detail: bool = False
) -> Table:
    pairs = headings.items() if isinstance(headings, dict) else headings
    columns = tuple(Column(label=label, format=form) for label, form in pairs)
    return Table(title=title, columns=columns, rows=tuple(map(tuple, rows)), detail=detail)

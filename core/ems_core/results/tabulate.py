"""Short ways to write a result's tables."""

from collections.abc import Iterable, Sequence

from ems_core.base.words import Format
from ems_core.results.parts import Cell, Column, Table

Heading = tuple[str, Format]
Headings = dict[str, Format] | Sequence[Heading]


def column(key: str, label: str, format: Format = "text", *, heading: str = "") -> Column:
    return Column(key=key, label=label, format=format, heading=heading)


def keyed_table(
    key: str,
    title: str,
    columns: Iterable[Column],
    rows: Iterable[Sequence[Cell]],
    *,
    heading: str = "",
    detail: bool = False,
    leading: bool = False,
) -> Table:
    return Table(
        key=key,
        title=title,
        heading=heading,
        columns=tuple(columns),
        rows=tuple(map(tuple, rows)),
        detail=detail,
        leading=leading,
    )


def table_of(
    title: str, headings: Headings, rows: Iterable[Sequence[Cell]], *, detail: bool = False
) -> Table:
    pairs = headings.items() if isinstance(headings, dict) else headings
    columns = tuple(Column(label=label, format=form) for label, form in pairs)
    return Table(title=title, columns=columns, rows=tuple(map(tuple, rows)), detail=detail)

"""Short ways to write a result's tables."""

from collections.abc import Iterable, Sequence

from ems_core.base.words import Format
from ems_core.results.parts import Cell, Column, Table


def column(key: str, label: str, format: Format = "text", *, heading: str = "") -> Column:
    return Column(key=key, label=label, format=format, heading=heading)


def table_of(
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

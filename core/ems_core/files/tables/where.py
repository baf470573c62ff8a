"""The row filter: conditions such as "Type=Fire" and "Number!=2"."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Self

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.words import listed
from ems_core.files.tables.cells import as_id, clean

Key = Callable[[str], str]


class Filter(NamedTuple):
    """COLUMN=VALUE, or COLUMN!=VALUE if not `keep`."""

    column: str
    value: str
    keep: bool = True

    @classmethod
    def parse(cls, text: str, *, literal: bool = False) -> Self:
        """With `literal`, quotes and the signs < and > belong to the heading or the value."""
        signs = "!=|==?" if literal and "=" in text else "!=|<>|==?"
        found = re.fullmatch(f"(.+?)({signs})(.*)", text.strip(), re.DOTALL)
        if not found or (not literal and found[1].endswith(("<", ">"))):
            raise InputError(
                f'The row filter "{text}" is not understood. Write COLUMN=VALUE to keep rows, or '
                "COLUMN!=VALUE to leave them out."
            )
        column, value = (part.strip() if literal else _unquoted(part) for part in found.group(1, 3))
        return cls(column, value, found[2].startswith("="))

    def __str__(self) -> str:
        return f"{self.column}{'=' if self.keep else '!='}{self.value}"


def _unquoted(text: str) -> str:
    return re.sub(r"""^(["'])(.*)\1$""", r"\2", clean(text))


def value_key(cell: str) -> str:
    return as_id(cell).casefold()


def passing(keys: Iterable[str], filters: Sequence[Filter], key: Key = value_key) -> set[str]:
    """The `keys` of one column that pass its filters. The values to keep are alternatives."""
    wanted = {key(one.value) for one in filters if one.keep}
    unwanted = {key(one.value) for one in filters if not one.keep}
    return {one for one in keys if (one in wanted or not wanted) and one not in unwanted}


def column_among(names: Sequence[str], name: str, label: str, key: Key = str.casefold) -> int:
    """By its exact heading, or else the first whose heading has the same `key`."""
    for same in (str, key):
        if same(name) in (known := list(map(same, names))):
            return known.index(same(name))
    raise InputError(
        f'{label} has no column "{name}" to filter by.{did_you_mean(name, names)} '
        f"Its columns are {listed(names, 40)}."
    )


class RowFilter:
    """Values for one column are alternatives; every column named must pass."""

    def __init__(self, conditions: Sequence[str], names: Sequence[str], label: str) -> None:
        self._names, self._label = list(names), label
        self.text = ", ".join(conditions)
        self._filters: dict[int, list[Filter]] = {}
        for one in map(Filter.parse, conditions):
            self._filters.setdefault(column_among(names, one.column, label), []).append(one)
        # A few of each column's values, to show if no row passes.
        self._seen: dict[int, dict[str, None]] = {position: {} for position in self._filters}

    def kept(self, cells: list[str], width: int) -> list[int]:
        """The positions of the rows that pass, given their cells as one flat list."""
        rows = list(range(len(cells) // width))
        for position, filters in self._filters.items():
            column = cells[position::width]
            keys = {cell: value_key(cell) for cell in dict.fromkeys(column)}
            if len(self._seen[position]) < 50:
                self._seen[position] |= dict.fromkeys(clean(cell)[:40] for cell in keys)
            allowed = passing(keys.values(), filters)
            rows = [row for row in rows if keys[column[row]] in allowed]
        return rows

    def nothing_left(self) -> InputError:
        held = " ".join(
            f'"{self._names[position]}" holds {listed([v or "(empty)" for v in seen], 8)}.'
            for position, seen in self._seen.items()
        )
        return InputError(f"{self._label}: no row passes the filter {self.text}. Change it. {held}")

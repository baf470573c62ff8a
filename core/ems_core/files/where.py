"""The row filter: conditions such as "Type=Fire" and "Number!=2"."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ems_core.errors import InputError, did_you_mean
from ems_core.files.cells import as_id, clean
from ems_core.words import listed

_CONDITION = re.compile(r"(.+?)(!=|<>|==?)(.*)", re.DOTALL)


def parse_condition(text: str) -> tuple[str, bool, str]:
    """The column, whether rows with the value are kept (or else left out), and the value."""
    found = _CONDITION.fullmatch(text.strip())
    if not found or found[1].endswith(("<", ">")):
        raise InputError(
            f'The row filter "{text}" is not understood. Write COLUMN=VALUE to keep rows, or '
            "COLUMN!=VALUE to leave them out."
        )
    column, value = (re.sub(r"""^(["'])(.*)\1$""", r"\2", clean(t)) for t in found.group(1, 3))
    return column, found[2].startswith("="), value


def _key(cell: str) -> str:
    return as_id(cell).casefold()


@dataclass
class _Test:
    wanted: set[str] = field(default_factory=set)
    unwanted: set[str] = field(default_factory=set)
    seen: dict[str, None] = field(default_factory=dict)  # a few of the column's values

    def passing(self, cells: Sequence[str]) -> set[str]:
        keys = {cell: _key(cell) for cell in dict.fromkeys(cells)}
        if len(self.seen) < 50:
            self.seen |= dict.fromkeys(clean(cell)[:40] for cell in keys)
        allowed = (self.wanted or set(keys.values())) - self.unwanted
        return {cell for cell, key in keys.items() if key in allowed}


class RowFilter:
    """Values for one column are alternatives; every column named must pass."""

    def __init__(self, conditions: Sequence[str], names: Sequence[str], label: str) -> None:
        self._names, self._label = list(names), label
        self.text = ", ".join(conditions)
        self._tests: dict[int, _Test] = {}
        for column, keep, value in map(parse_condition, conditions):
            test = self._tests.setdefault(self._position(column), _Test())
            (test.wanted if keep else test.unwanted).add(_key(value))

    def _position(self, column: str) -> int:
        if column in self._names:
            return self._names.index(column)
        for position, name in enumerate(self._names):
            if name.casefold() == column.casefold():
                return position
        raise InputError(
            f'{self._label} has no column "{column}", which the row filter names.'
            f"{did_you_mean(column, self._names)} Its columns are {listed(self._names, 12)}."
        )

    def kept(self, cells: list[str], width: int) -> list[int]:
        """The positions of the rows that pass, given their cells as one flat list."""
        rows = list(range(len(cells) // width))
        for position, test in self._tests.items():
            column = cells[position::width]
            passing = test.passing(column)
            rows = [row for row in rows if column[row] in passing]
        return rows

    def nothing_left(self) -> InputError:
        held = " ".join(
            f'"{self._names[position]}" holds {listed([v or "(empty)" for v in test.seen], 8)}.'
            for position, test in self._tests.items()
        )
        return InputError(f"{self._label}: no row passes the filter {self.text}. Change it. {held}")

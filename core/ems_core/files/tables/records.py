"""A table's rows as typed values, with errors that name the file, row and column."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from pydantic import ValidationError

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError
from ems_core.base.fields import Description, Model, describe
from ems_core.base.progress import Progress
from ems_core.base.words import listed
from ems_core.files.tables.cells import as_id, clean, is_missing, unit_in
from ems_core.files.tables.numbers import BadCell
from ems_core.files.tables.spec import MINUTES_PER
from ems_core.files.tables.table import Block, Table
from ems_core.files.tables.values import crew_is_volunteer, flag

M = TypeVar("M", bound=Model)
_LONGEST_MINUTES = {"turnout_minutes": 29.0, "target_minutes": 179.0}


class Records:
    """All rows of a table whose columns are known. Fields are read a column at a time."""

    def __init__(self, table: Table, columns: Mapping[str, int], block: Block) -> None:
        self.table = table
        self.columns = dict(columns)
        self.block = block

    def __len__(self) -> int:
        return len(self.block.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def heading(self, name: str) -> str:
        return self.table.headings[self.columns[name]]

    def cells(self, name: str) -> list[str]:
        return self.block.column(self.columns[name])

    def error(self, index: int, name: str, reason: str) -> InputError:
        if name not in self:
            return InputError(f"{self.table.label}, row {self.block.rows[index]}: {reason}")
        if name in ("x", "y", "geometry"):
            reason += self._way_out(index)
        return self.table.error(self.block.rows[index], self.columns[name], reason)

    def _way_out(self, index: int) -> str:
        """A file that is not the planner's own is easier filtered than corrected."""
        id = as_id(self.cells("id")[index]) if "id" in self else ""
        if not id or self.table.spec.role not in ("stations", "zones", "hospitals"):
            return ""
        condition = f"{self.table.name(self.columns['id'])}!={id}"
        return (
            f" Or leave the row out with the row filter: "
            f'where = "{condition}" under [reading.{self.table.spec.role}].'
        )

    def rows_named(self, indices: Any) -> str:
        rows = [str(self.block.rows[index]) for index in indices]
        return f"{'rows' if len(rows) > 1 else 'row'} {listed(rows)}"

    def ids(self, name: str = "id") -> list[str]:
        """A column that must be filled in, and different in every row."""
        seen: dict[str, int] = {}
        for index, id in enumerate(map(as_id, self.cells(name))):
            if not id:
                raise self.error(index, name, "the id is empty. Fill it in, or remove the row.")
            if seen.setdefault(id, index) != index:
                raise self.error(
                    index,
                    name,
                    f'"{id}" is a duplicate of the id in row {self.block.rows[seen[id]]}. '
                    "Give each row its own id, or remove one.",
                )
        return list(seen)

    def numbers(self, name: str, cells: list[str] | None = None, *, timed: bool = False) -> Floats:
        """Finite numbers, NaN where empty. `timed` gives minutes, heeding the heading's unit."""
        reader = self.table.numbers()
        if timed:
            reader.minutes_per_unit = MINUTES_PER[unit_in(self.heading(name)) or "minutes"]
        try:
            values = reader.read(cells or self.cells(name))
        except BadCell as bad:
            raise self.error(bad.index, name, bad.reason) from None
        self.refuse(np.isinf(values), name, "is not a finite number. Correct the cell.")
        return values

    def counts(self, name: str) -> Floats:
        values = self.numbers(name)
        self.refuse(values < 0, name, "is negative. Give 0 or more.")
        self.refuse(values % 1 > 0, name, "is not a whole number. Round it.")
        return values

    def refuse(self, wrong: Any, name: str, reason: str) -> None:
        """Raise for the first row where `wrong` holds, quoting its cell."""
        for index in np.flatnonzero(wrong)[:1]:
            raise self.error(index, name, f'"{clean(self.cells(name)[index]):.60}" {reason}')

    def build(self, model: type[M], given: Mapping[str, list[Any]], progress: Progress) -> list[M]:
        """One model a row. Fields not `given` are read by their type; None takes the default."""
        values = dict(given)
        for item in describe(model):
            if item.name in self and item.name not in values:
                values[item.name] = self._typed(item)
        built = []
        for index, row in enumerate(zip(*values.values(), strict=True)):
            if index % 1000 == 0:
                progress.check()
            try:
                built.append(
                    model(**{k: v for k, v in zip(values, row, strict=True) if v is not None})
                )
            except ValidationError as error:
                first = error.errors()[0]
                reason = first["msg"].replace("Input should", "it should", 1)
                name = str(first["loc"][0]) if first["loc"] else ""
                text = f'"{first["input"]!s:.60}" cannot be used: {reason}. Correct the cell.'
                raise self.error(index, name, text) from None
        return built

    def _typed(self, item: Description) -> list[Any]:
        name = item.name
        if item.type is bool:
            return self._flags(name)
        if item.type not in (int, float):
            by_word = {w.casefold(): v for v, t in (item.choices or {}).items() for w in (v, t)}
            texts = map(clean if name == "name" else as_id, self.cells(name))
            return [by_word.get(text.casefold(), text) or None for text in texts]
        timed = item.unit == "min"
        values = self.counts(name) if item.type is int else self.numbers(name, timed=timed)
        if item.low is not None and item.low >= 0:
            self.refuse(values < 0, name, "is negative. Give 0 or more.")
        # Hours are usual in a service network, so a long time is no sign of seconds there.
        doubtful = name in _LONGEST_MINUTES and not self.table.spec.maintenance
        if doubtful and not unit_in(self.heading(name)):
            self.refuse(
                values > _LONGEST_MINUTES[name],
                name,
                'is very long if read in minutes. Add "(seconds)" or "(minutes)" to the heading; '
                "in a spreadsheet, type a minute and a half as 0:01:30.",
            )
        return optional(values)

    def _flags(self, name: str) -> list[bool | None]:
        heading, cells = self.heading(name), self.cells(name)
        answers = [flag(cell) for cell in cells]
        wanted = "yes or no"
        if name == "volunteer":
            wanted = "volunteer or professional, or give the column another heading"
            # Under a heading such as "Professional", the rows left unticked are the volunteers.
            said = ["no" if is_missing(cell) and any(answers) else cell for cell in cells]
            stated = self.table.spec.columns.get(name) and crew_is_volunteer("y", heading) is None
            answers = [crew_is_volunteer(cell, name if stated else heading) for cell in said]
        unknown = [a is None and not is_missing(c) for a, c in zip(answers, cells, strict=True)]
        self.refuse(unknown, name, f"is not understood. Write {wanted}.")
        return answers


def optional(values: Floats) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]

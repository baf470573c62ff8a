"""Which rows the planner's filters keep."""

import numpy as np

from ems_core.base.arrays import Flags, Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.words import listed
from ems_core.files.tables.cells import is_missing
from ems_core.files.tables.long_table import Labels, LongTable
from ems_core.files.tables.table import Table
from ems_core.files.tables.where import Filter, passing, value_key
from ems_core.history.columns import column_named
from ems_core.history.model import Coded


class Filters:
    """Its `columns` and `labels` are read with the rest of the file, and `kept` is then asked."""

    def __init__(self, table: Table, where: tuple[str, ...], found: dict[str, int]) -> None:
        self._filters: dict[str, list[Filter]] = {}
        self.columns: dict[str, int] = {}
        for text in where:
            one = Filter.parse(text, literal=True)
            column = column_named(table, one.column, found)
            self.columns[f"where {column}"] = column
            self._filters.setdefault(f"where {column}", []).append(one)
        self.labels = {key: Labels() for key in self.columns}

    def kept(self, calls: LongTable, notes: list[str]) -> Flags:
        kept = np.ones(len(calls.rows), bool)
        for key, filters in self._filters.items():
            words = coded(self.labels[key], calls.values[key])
            keys = [name.casefold() for name in words.names]
            allowed = passing(keys, filters, _key)
            absent = [one.value for one in filters if _key(one.value) not in keys]
            notes += [_no_such(calls.heading(key), value, words) for value in absent]
            if absent and not allowed and any(one.keep for one in filters):
                raise InputError(f"{calls.table.label}: {notes[-1]}")
            kept &= np.array([one in allowed for one in keys])[words.codes]
        return kept


def _key(value: str) -> str:
    """In call records, "NULL", "N/A" and the like are the same as an empty cell."""
    return "" if is_missing(value) else value_key(value)


def _no_such(heading: str, value: str, words: Coded) -> str:
    common = [words.names[code] for code in np.argsort(-np.bincount(words.codes))[:500] if code]
    hint = did_you_mean(value, common)
    return (
        f'No row has "{value}" under "{heading}".{hint} It holds {listed(common, 12) or "nothing"}.'
    )


def coded(labels: Labels, codes: Ints) -> Coded:
    """Spellings that differ only in case are one word. Numbers come in their own order."""
    names = ["" if is_missing(name) else name for name in labels.names]
    spelt = {name.casefold(): name for name in reversed(["", *names])}
    keys = sorted(spelt, key=lambda key: (bool(key), key.zfill(12) if key.isdigit() else key))
    places = {key: place for place, key in enumerate(keys)}
    recoded = np.array([places[name.casefold()] for name in names], np.int64)
    return Coded(tuple(spelt[key] for key in keys), recoded[codes])

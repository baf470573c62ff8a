"""A DataFrame as a grid of cells, so that it is read and checked like any other table."""

import re
from functools import partial
from math import isinf
from typing import Any

import pandas as pd
from pandas.api.types import is_datetime64_any_dtype, is_integer_dtype, is_numeric_dtype

from ems_core.base.errors import InputError
from ems_core.files.tables.cells import Exact, as_text
from ems_core.files.tables.grid import Blocks, Grid
from ems_core.files.tables.spec import FileSpec

_BLOCK_CELLS = 20_000


def frame_grid(spec: FileSpec) -> Grid:
    """Its headings are row 1, as they would be in a spreadsheet."""
    frame, label = spec.frame, spec.path.name
    if frame.columns.nlevels > 1:
        raise InputError(f"{label} has several rows of headings. Give each column one name.")
    if frame.empty:
        raise InputError(f"{label} is empty. Give one that holds the table.")
    if _index_holds_data(frame, spec.role):
        names = [name or _index_name(frame, spec.role) for name in frame.index.names]
        index = frame.index.to_frame(index=False).set_axis(names, axis="columns")
        frame = pd.concat([index, frame.reset_index(drop=True)], axis="columns")
    return Grid(label, partial(_blocks, frame))


def _index_holds_data(frame: pd.DataFrame, role: str) -> bool:
    """Unnamed whole numbers only count the rows, unless they can be the origins of a matrix."""
    names = list(frame.index.names)
    if any(names):
        return not all(name in frame.columns for name in names)  # unless the columns repeat it
    if not is_integer_dtype(frame.index):
        return True
    if role != "travel_times" or not all(map(is_numeric_dtype, frame.dtypes)):
        return False
    numbered_columns = all(str(heading).isdecimal() for heading in frame.columns)
    return numbered_columns or not frame.index.equals(pd.RangeIndex(len(frame)))


def _index_name(frame: pd.DataFrame, role: str) -> str:
    if is_datetime64_any_dtype(frame.index):
        return "time"
    has_id = any(str(heading).casefold() == "id" for heading in frame.columns)
    return "" if role == "travel_times" or has_id else "id"


def headings_of(frame: pd.DataFrame) -> list[str]:
    """pandas calls a column without a heading "Unnamed: 3"."""
    headings = map(_text, frame.columns)
    return ["" if re.fullmatch(r"Unnamed: \d+", heading) else heading for heading in headings]


def _blocks(frame: pd.DataFrame) -> Blocks:
    yield [headings_of(frame)], 0.0
    size = 1 + _BLOCK_CELLS // frame.shape[1]
    for start in range(0, len(frame), size):
        rows = frame.iloc[start : start + size].to_numpy(object, na_value=None)
        yield [list(map(_text, row)) for row in rows], start / len(frame)


def _text(value: Any) -> str:
    if hasattr(value, "item"):  # one of NumPy's numbers
        value = value.item()
    if value is None or value is pd.NaT:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return Exact(value)
    if isinstance(value, float) and isinf(value):
        return str(value)
    return as_text(value)

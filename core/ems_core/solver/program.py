"""A mixed-integer program as arrays, and its way through a pipe."""

import io
from collections.abc import Mapping
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ems_core.base.arrays import Flags, Floats, Ints


class Program(NamedTuple):
    """Maximise `gains @ x` with `row_low <= A @ x <= row_high`; A is `rows, columns, entries`."""

    gains: Floats
    low: Floats
    high: Floats
    whole: Flags
    row_low: Floats
    row_high: Floats
    rows: Ints
    columns: Ints
    entries: Floats


class Solution(NamedTuple):
    values: Floats | None  # None if no solution was found in time
    bound: float  # no solution gains more; minus infinity if there is none at all
    optimal: bool


class Builder:
    """Collects variables and constraints a block at a time. Arguments broadcast."""

    def __init__(self) -> None:
        self._parts: dict[str, list[Any]] = {name: [] for name in Program._fields}
        self._variables = 0
        self._constraints = 0

    def variables(
        self, gains: ArrayLike, high: ArrayLike, low: ArrayLike = 0.0, *, whole: bool = False
    ) -> Ints:
        """Add variables, and return their numbers in the shape of the arguments."""
        shape = self._append(gains=gains, low=low, high=high, whole=whole)
        numbers = self._variables + np.arange(int(np.prod(shape))).reshape(shape)
        self._variables += numbers.size
        return numbers

    def constraints(self, low: ArrayLike = -np.inf, high: ArrayLike = np.inf) -> Ints:
        """Add empty constraints, and return their numbers in the shape of the arguments."""
        shape = self._append(row_low=low, row_high=high)
        numbers = self._constraints + np.arange(int(np.prod(shape))).reshape(shape)
        self._constraints += numbers.size
        return numbers

    def add(self, constraints: ArrayLike, variables: ArrayLike, factor: ArrayLike = 1.0) -> None:
        """Add `factor * variable` to each constraint, once for each pair."""
        self._append(rows=constraints, columns=variables, entries=factor)

    def program(self) -> Program:
        kinds = {"whole": bool, "rows": np.int64, "columns": np.int64}
        return Program(
            *(
                np.concatenate(parts or [[]]).astype(kinds.get(name, np.float64))
                for name, parts in self._parts.items()
            )
        )

    def _append(self, **blocks: ArrayLike) -> tuple[int, ...]:
        arrays = np.broadcast_arrays(*blocks.values())
        for name, array in zip(blocks, arrays, strict=True):
            self._parts[name].append(array.ravel())
        return arrays[0].shape


def send(pipe: IO[bytes], arrays: Mapping[str, Any]) -> None:
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    pipe.write(buffer.tell().to_bytes(8, "little"))
    pipe.write(buffer.getbuffer())
    pipe.flush()


def receive(pipe: IO[bytes]) -> dict[str, Any]:
    """The next message. Raises `EOFError` when the other side has gone."""
    size = int.from_bytes(pipe.read(8), "little")
    data = pipe.read(size)
    if not size or len(data) < size:
        raise EOFError
    with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
        return dict(arrays)

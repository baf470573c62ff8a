"""Packs work for another process, so that it behaves there as it does here.

Scenarios and large fixed arrays become parcels of their own, which all the work that uses them
shares. A `Progress` stays behind, and the worker puts its own in its place.
"""

import hashlib
import io
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pkgutil import resolve_name
from typing import Any
from weakref import WeakValueDictionary

import cloudpickle
import numpy as np
from numba.extending import is_jitted

from ems_core.base.cluster.worker import PROGRESS
from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress

_LARGE_BYTES = 2**16
_ROUNDS_KEPT = 4
_CACHED = type(lru_cache(len))


@dataclass(eq=False)
class Parcel:
    key: str  # a digest of the data
    data: bytes
    parts: dict[str, "Parcel"]  # all that it refers to, at any depth
    sent: object = None  # the cluster keeps its copy for as long as this lives


class Packer:
    """Remembers the parcels of its last few rounds: tuning comes back to the same scenario."""

    def __init__(self) -> None:
        self._rounds: deque[dict[int, tuple[object, Parcel]]] = deque([{}], _ROUNDS_KEPT)
        self._by_key: WeakValueDictionary[str, Parcel] = WeakValueDictionary()

    def begin(self, work: object) -> Parcel:
        """Start a round with its work."""
        self._rounds.append({})
        parcel = self.pack(work)
        self._rounds[-1][id(parcel)] = parcel, parcel
        return parcel

    def pack(self, value: object) -> Parcel:
        file = io.BytesIO()
        pickler = _Pickler(file, value, self._part)
        pickler.dump(value)
        data = file.getvalue()
        parcel = Parcel(hashlib.sha256(data).hexdigest()[:32], data, pickler.parts)
        return self._by_key.setdefault(parcel.key, parcel)

    def _part(self, value: object) -> Parcel:
        known = next((kept[id(value)] for kept in self._rounds if id(value) in kept), None)
        known = self._rounds[-1][id(value)] = known or (value, self.pack(value))
        return known[1]


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, whole: object, part: Callable[[object], Parcel]) -> None:
        super().__init__(file, protocol=5)
        self._whole, self._part = whole, part
        self.parts: dict[str, Parcel] = {}

    def persistent_id(self, value: object) -> str | None:
        if isinstance(value, Progress):
            return PROGRESS
        if value is self._whole or not _is_shared(value):
            return None
        parcel = self._part(value)
        self.parts |= parcel.parts | {parcel.key: parcel}
        return parcel.key

    def reducer_override(self, value: Any) -> Any:
        """A kernel is compiled for one type of each argument, so types must survive exactly."""
        if type(value) in (np.ndarray, np.recarray) and value.size and not value.dtype.hasobject:
            order: Any = "F" if value.flags.fnc else "C"
            layout = value.dtype, value.shape, order, type(value), value.flags.writeable
            return _array, (value.tobytes(order), *layout)
        if type(value) is np.ndarray and not value.size:
            return _empty, (value.shape, value.dtype, value.flags.writeable)
        if isinstance(value, np.void):
            return _record, (value.tobytes(), value.dtype)
        if isinstance(value, Deadline):  # each computer has its own clock
            return Deadline, (value.seconds_left, value.progress)
        if isinstance(value, _CACHED) and "<locals>" in value.__qualname__:
            return _cached, (value.__wrapped__, value.cache_info().maxsize)
        if is_jitted(value) and "<locals>" not in value.__qualname__:  # or it would compile anew
            return resolve_name, (f"{value.__module__}:{value.__qualname__}",)
        return super().reducer_override(value)


def _is_shared(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return not value.flags.writeable and value.nbytes >= _LARGE_BYTES
    return getattr(type(value), "is_bulky", False)


def _array(
    data: bytes, dtype: Any, shape: tuple[int, ...], order: Any, kind: Any, writeable: bool
) -> Any:
    array = np.frombuffer(bytearray(data) if writeable else data, dtype)
    return array.reshape(shape, order=order).view(kind)


def _empty(shape: tuple[int, ...], dtype: Any, writeable: bool) -> Any:
    array = np.empty(shape, dtype)
    array.flags.writeable = writeable
    return array


def _record(data: bytes, dtype: Any) -> Any:
    return np.frombuffer(bytearray(data), dtype)[0]


def _cached(function: Callable[..., Any], size: int | None) -> Callable[..., Any]:
    return lru_cache(size)(function)

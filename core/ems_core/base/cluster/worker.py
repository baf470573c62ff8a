"""What runs in a worker of the cluster."""

import io
import pickle
import platform
import traceback
import zlib
from collections import deque
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from functools import cache
from importlib.metadata import version
from threading import Event, RLock
from time import perf_counter
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.version import VERSION

PROGRESS = "progress"  # stands in the place of a parcel's key
_WORKS_KEPT = 4
_lock = RLock()
_works: dict[tuple[str, str], Callable[[Any], Any]] = {}  # by session and key, oldest first
_parts: WeakValueDictionary[str, Any] = WeakValueDictionary()  # alive while some work uses them
_stopped: deque[str] = deque(maxlen=256)
_ticket: ContextVar[str] = ContextVar("ticket", default="")


class Order(NamedTuple):
    versions: str
    session: str  # one for each connection
    ticket: str  # one for each map
    work: str
    items: bytes


class Reply(NamedTuple):
    answers: list[Any]
    error: Exception | None  # of the item after those answered
    seconds: float


@cache
def versions() -> str:
    """All that must be the same for the answers to be."""
    python = ".".join(platform.python_version_tuple()[:2])
    others = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    return f"EMS Desktop {VERSION} (Python {python}, {others})"


def require_same(ours: str, theirs: str, who: str) -> None:
    if ours != theirs:
        raise InputError(
            f"{who} runs {theirs}, but this computer runs {ours}. Install the same versions "
            "there, and start it again."
        )


def hold(data: bytes) -> bytes:
    """A parcel as a task, so that the scheduler can replace a copy that is lost with its worker."""
    return data


def perform(packed: bytes, keys: str, *parcels: bytes) -> bytes:
    """Orders and replies travel as bytes, which Dask leaves as they are."""
    order: Order = pickle.loads(packed)
    answers, failure, began = [], None, perf_counter()
    _ticket.set(order.ticket)
    try:
        require_same(order.versions, versions(), "A worker of the cluster")
        by_key = dict(zip(keys.split(), parcels, strict=True))
        work, items = _work(order, by_key), unpack(order.items, by_key)
        progress, began = _progress(), perf_counter()
        for item in items:
            progress.check()
            answers.append(work(item))
    except Exception as error:
        error.add_note(f"On a worker of the cluster:\n{traceback.format_exc()}")
        failure = error
    if order.ticket in _stopped:  # it may remember answers that were given in haste
        with _lock:
            _works.pop((order.session, order.work), None)
    reply = pickle.dumps(Reply(answers, failure, perf_counter() - began), protocol=4)
    return zlib.compress(reply, 1)  # histograms are mostly zeros, and would fill the network


def read_reply(data: bytes) -> Reply:
    reply: Reply = pickle.loads(zlib.decompress(data))
    return reply


def stop(ticket: str) -> None:
    _stopped.append(ticket)


def forget(session: str) -> None:
    for key in list(_works):  # without the lock, which would hold up the worker's messages
        if key[0] == session:
            _works.pop(key, None)


def _work(order: Order, parcels: Mapping[str, bytes]) -> Callable[[Any], Any]:
    key = order.session, order.work
    with _lock:
        kept = _works.pop(key, None)
        work = _works[key] = unpack(parcels[order.work], parcels) if kept is None else kept
        for old in list(_works)[:-_WORKS_KEPT]:
            _works.pop(old, None)
    return work


def unpack(data: bytes, parcels: Mapping[str, bytes]) -> Any:
    return _Unpickler(data, parcels).load()


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, parcels: Mapping[str, bytes]) -> None:
        super().__init__(io.BytesIO(data))
        self._parcels = parcels

    def persistent_load(self, key: str) -> Any:
        if key == PROGRESS:
            return _progress()
        with _lock:
            if (part := _parts.get(key)) is None:
                part = _parts[key] = unpack(self._parcels[key], self._parcels)
        return part


class _Stop(Event):
    """Set for the threads whose order is no longer wanted."""

    def is_set(self) -> bool:
        return _ticket.get() in _stopped


def _progress() -> Progress:
    progress = Progress()
    progress._stop = _Stop()
    return progress

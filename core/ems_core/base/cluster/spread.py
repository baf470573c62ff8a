"""Spreads a map over a cluster, and gives its answers in order."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Sized
from concurrent.futures import Future
from itertools import chain, islice
from typing import TYPE_CHECKING, TypeVar
from uuid import uuid4

from ems_core.base.cluster.address import scheduler_address
from ems_core.base.cluster.connection import Connection
from ems_core.base.cluster.worker import Order, read_reply, versions
from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress

if TYPE_CHECKING:
    from ems_core.base.cluster.parcels import Packer

A = TypeVar("A")
B = TypeVar("B")

_TASK_SECONDS = 0.2  # short items travel together, as every task costs Dask milliseconds
_MOST_ITEMS = 64  # in one task


class Cluster:
    """For one run of a study, whose `progress` this is."""

    def __init__(self, address: str, progress: Progress) -> None:
        self._address, self._progress = scheduler_address(address), progress
        self._open: tuple[Connection, Packer] | None = None
        self._item_seconds: dict[str, float] = {}  # by the work's key

    def connect(self) -> tuple[Connection, "Packer"]:
        if self._open is None:
            connection = Connection(self._address)
            try:
                connection.wait_for(connection.ready, lambda: self._progress.cancelled)
                self._progress.check()
                from ems_core.base.cluster.parcels import Packer  # needs what comes with Dask
            except BaseException:
                connection.close(0.3)
                raise
            self._open = connection, Packer()
        return self._open

    def close(self) -> None:
        if self._open is not None:
            self._open[0].close(0.3 if self._progress.cancelled else 2.0)
            self._open = None

    def map(
        self, work: Callable[[A], B], items: Iterable[A], deadline: Deadline
    ) -> Generator[B, None, Iterable[A]]:
        """Returns the items that are left when the time is up or the study is cancelled."""

        def over() -> bool:
            return deadline.over or self._progress.cancelled

        if over():
            return items
        connection, packer = self.connect()
        parcel = packer.begin(work)
        total = len(items) if isinstance(items, Sized) else None
        ticket, waiting = uuid4().hex, iter(items)
        pending: deque[tuple[list[A], Future[bytes]]] = deque()

        def top_up() -> None:
            threads = max(sum(connection.threads.values()), 1)
            size = self._task_size(parcel.key, total, threads)
            while len(pending) <= 3 * threads and (some := list(islice(waiting, size))):
                own = packer.pack(some)
                order = Order(versions(), connection.session, ticket, parcel.key, own.data)
                parcels = [parcel, *(parcel.parts | own.parts).values()]
                pending.append((some, connection.submit(order, parcels)))

        try:
            top_up()
            while pending:
                if not connection.wait_for(pending[0][1], over):
                    return chain(*(some for some, _ in pending), waiting)
                reply = read_reply(pending[0][1].result())
                self._item_seconds[parcel.key] = reply.seconds / len(pending.popleft()[0])
                if reply.error is None:
                    top_up()
                yield from reply.answers
                if reply.error is not None:
                    raise reply.error
            return ()
        finally:
            for _, future in pending:
                future.cancel()
            if pending and self._open is not None:
                connection.stop(ticket)

    def _task_size(self, key: str, total: int | None, threads: int) -> int:
        seconds = self._item_seconds.get(key, _TASK_SECONDS)
        share = _MOST_ITEMS if total is None else -(-total // threads)
        return max(min(int(_TASK_SECONDS / max(seconds, 1e-6)), share, _MOST_ITEMS), 1)

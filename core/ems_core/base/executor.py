"""Runs independent pieces of work side by side, on threads or on a cluster.

Results never depend on where, or on how many at once.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import in_these_words

if TYPE_CHECKING:
    from ems_core.base.cluster.spread import Cluster

A = TypeVar("A")
B = TypeVar("B")

_cluster: ContextVar["Cluster | None"] = ContextVar("cluster", default=None)


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def running_on(scheduler: str | None, progress: Progress, *, at_once: bool) -> Iterator[None]:
    """Within this, `map_in_order` uses the Dask cluster at that address, if there is one.

    It connects `at_once`, or else when there is work for it.
    """
    if scheduler is None:
        yield
        return
    from ems_core.base.cluster.spread import Cluster

    cluster = Cluster(scheduler, progress)
    token = _cluster.set(cluster)
    try:
        if at_once:
            progress.report(0, "Connecting to the cluster")
            cluster.connect()
        yield
    finally:
        _cluster.reset(token)
        cluster.close()


def map_in_order(
    work: Callable[[A], B], items: Iterable[A], workers: int | None, deadline: Deadline
) -> Iterator[B]:
    """`map`, on the cluster if one is in use, and otherwise on `workers` threads.

    `work` may run on a copy of all that it holds, and more than once for an item: it must only
    return its answer. What all items need belongs in `work`, which is sent once. A `Progress`
    that it holds reports nothing there, and stops it when the caller stops reading.

    The `deadline` ends nothing: once it is over, threads take the place of the cluster, so that
    the caller can wind up without waiting for it.
    """
    if (cluster := _cluster.get()) is not None:
        items = yield from cluster.map(in_these_words(work), items, deadline)
    yield from map_on_threads(work, items, workers)


def map_on_threads(work: Callable[[A], B], items: Iterable[A], workers: int | None) -> Iterator[B]:
    """For work that shares memory. A few items ahead only, so that memory stays flat."""
    count, work = workers or core_count(), in_these_words(work)
    pending: deque[Future[B]] = deque()
    with ThreadPoolExecutor(count, thread_name_prefix="ems-worker") as pool:
        try:
            for item in items:
                pending.append(pool.submit(work, item))
                if len(pending) > 2 * count:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()

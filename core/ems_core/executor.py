"""Runs independent pieces of work side by side. Results never depend on how many at once."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_in_order(work: Callable[[A], B], items: Iterable[A], workers: int | None) -> Iterator[B]:
    """`map` on threads, a few items ahead only, so that memory stays flat."""
    count = workers or core_count()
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

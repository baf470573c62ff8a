"""Talks to a Dask scheduler, on a thread of its own so that nobody is ever stuck waiting for it."""

import asyncio
import pickle
import sys
from collections import Counter
from collections.abc import Callable, Coroutine
from concurrent.futures import Future, wait
from contextlib import suppress
from threading import Thread
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeVar
from uuid import uuid4

from ems_core.base.cluster import worker
from ems_core.base.errors import InputError

if TYPE_CHECKING:
    from ems_core.base.cluster.parcels import Parcel

T = TypeVar("T")

_CONNECT_SECONDS = 5.0
_SILENT_SECONDS = 30.0  # a scheduler that is busy with a large parcel answers late
_NO_WORKER_SECONDS = 10.0  # long enough for one to be restarted
_POLL_SECONDS = 0.05


class Connection:
    def __init__(self, address: str) -> None:
        self.address, self.session = address, uuid4().hex
        self.threads: dict[str, int] = {}  # of each worker
        self.ready: Future[None] = Future()
        self._failure: Exception | None = None
        self._load: Counter[str] = Counter()
        self._stopping: set[asyncio.Task[Any]] = set()
        self._client: Any = None
        self._closing = asyncio.Event()
        self._runner = asyncio.Runner(loop_factory=asyncio.new_event_loop)
        self._loop = self._runner.get_loop()
        self._thread = Thread(target=self._run, name="ems-cluster", daemon=True)
        self._thread.start()

    def wait_for(self, future: Future[T], give_up: Callable[[], bool]) -> bool:
        """Whether it is done. Raises if the cluster is lost first."""
        while not future.done():
            if give_up():
                return False
            if self._failure:
                raise self._failure
            wait([future], _POLL_SECONDS)
        return True

    def submit(self, order: worker.Order, parcels: list["Parcel"]) -> Future[bytes]:
        return self._soon(self._perform(order, parcels))

    def stop(self, ticket: str) -> None:
        """Dask withdraws only tasks that have not begun."""

        async def tell() -> None:
            run = self._client.run(worker.stop, ticket, on_error="ignore")
            task = asyncio.ensure_future(_quietly(run))
            self._stopping.add(task)
            task.add_done_callback(self._stopping.discard)

        self._soon(tell())

    def close(self, seconds: float) -> None:
        self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join(seconds)

    def _soon(self, job: Coroutine[Any, Any, T]) -> Future[T]:
        return asyncio.run_coroutine_threadsafe(job, self._loop)

    def _run(self) -> None:
        with self._runner:
            self._runner.run(self._serve())

    async def _serve(self) -> None:
        attending = asyncio.create_task(self._attend())
        await self._closing.wait()
        attending.cancel()
        if self._client is None:
            return
        if self.ready.done() and not self._failure:
            forget = self._client.run(worker.forget, self.session, on_error="ignore")
            await asyncio.gather(*self._stopping, _quietly(forget))
        await _quietly(self._client.close())

    async def _attend(self) -> None:
        try:
            await self._connect()
            await self._compare_versions()
            self.ready.set_result(None)
            await self._watch()
        except Exception as error:
            self._failure = error

    async def _connect(self) -> None:
        try:
            import distributed
        except ImportError:
            if getattr(sys, "frozen", False):
                raise InputError(
                    "The ready-made bundle cannot run on a cluster. Install EMS Desktop with pip "
                    'and the extra "cluster", or leave the scheduler out.'
                ) from None
            raise InputError(
                "Running on a cluster needs Dask, which is not installed. In the program's "
                'folder, run: pip install ".[cluster]". Or leave the scheduler out.'
            ) from None
        dask: Any = distributed
        try:
            async with asyncio.timeout(_CONNECT_SECONDS):
                self._client = dask.Client(
                    self.address, asynchronous=True, set_as_default=False, name="ems-desktop"
                )
                await self._client
                self.threads = await self._client.nthreads()
        except Exception as error:
            reason = "" if isinstance(error, OSError) else f" ({error})"
            raise InputError(
                f"No Dask scheduler answers at {self.address}{reason}. Check the address, and "
                'that "dask scheduler" is running there.'
            ) from error
        if not self.threads:
            raise InputError(
                f"The cluster at {self.address} has no workers. Start one with "
                f'"dask worker {self.address}".'
            )

    async def _compare_versions(self) -> None:
        try:
            async with asyncio.timeout(_SILENT_SECONDS):
                found = {"The scheduler": await self._client.run_on_scheduler(worker.versions)}
                for name, theirs in (await self._client.run(worker.versions)).items():
                    found[f"The worker at {name}"] = theirs
        except OSError as error:
            raise self._lost("did not answer") from error
        except Exception as error:
            raise InputError(
                f"The cluster at {self.address} cannot run this program ({error}). Install "
                f"{worker.versions()} for its scheduler and every worker."
            ) from error
        for who, theirs in found.items():
            worker.require_same(worker.versions(), theirs, who)

    async def _watch(self) -> None:
        """Dask would wait for ever for a worker to come."""
        staffed = monotonic()
        while monotonic() - staffed < _NO_WORKER_SECONDS:
            await asyncio.sleep(0.25)
            try:
                self.threads = await self._ask_threads()
            except Exception as error:
                raise self._lost("no longer answers") from error
            if self.threads:
                staffed = monotonic()
        raise self._lost("has lost all its workers")

    async def _ask_threads(self) -> dict[str, int]:
        asked, end = asyncio.ensure_future(self._client.nthreads()), monotonic() + _SILENT_SECONDS
        while not (await asyncio.wait([asked], timeout=_POLL_SECONDS))[0]:
            if self._client.status != "running" or monotonic() > end:
                asked.cancel()
                raise ConnectionError
        return dict(asked.result())

    async def _perform(self, order: worker.Order, parcels: list["Parcel"]) -> bytes:
        # Left to itself, Dask keeps short tasks on the one worker that has their parcels.
        idlest = min(self.threads, key=lambda w: self._load[w] / self.threads[w], default="")
        self._load[idlest] += 1
        task = None
        try:
            task = self._client.submit(
                worker.perform,
                pickle.dumps(order),
                " ".join(parcel.key for parcel in parcels),
                *map(self._sent, parcels),
                key=f"ems-work-{uuid4().hex}",
                workers=[idlest] if idlest else None,
                allow_other_workers=bool(idlest),
            )
            reply: bytes = await task
            return reply
        except (Exception, asyncio.CancelledError) as error:
            if (own := asyncio.current_task()) and own.cancelling():
                raise
            if type(error).__name__ == "KilledWorker":
                raise self._lost("keeps losing workers, which may be short of memory") from error
            if self._client.status != "running":
                raise self._lost("no longer answers") from error
            raise self._lost(f"could not do the work ({error!r})") from error
        finally:
            self._load[idlest] -= 1
            if task is not None:
                task.release()

    def _sent(self, parcel: "Parcel") -> object:
        import dask.config

        if parcel.sent is None:
            with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}):
                key = f"ems-parcel-{uuid4().hex}"
                parcel.sent = self._client.submit(worker.hold, parcel.data, key=key)
        return parcel.sent

    def _lost(self, what: str) -> InputError:
        return InputError(
            f"The cluster at {self.address} {what}. Start it again, or run without a scheduler."
        )


async def _quietly(job: Any) -> None:
    """For tidying up, which is not worth an error or a long wait."""
    with suppress(Exception):
        await asyncio.wait_for(job, 2.0)

"""Standard error: messages, progress, and Ctrl-C while work is running."""

import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from threading import Event, Thread
from typing import TypeVar

from ems_core.base.progress import Progress
from ems_desktop.reports.plain import one_line

T = TypeVar("T")
Listener = Callable[[float, str], None]

_LOG_SECONDS = 2.0  # between lines of progress, when they go to a file


def tell(message: str) -> None:
    print("\n".join(map(one_line, message.split("\n"))), file=sys.stderr, flush=True)


def run_with_progress(work: Callable[[Progress], T], *, quiet: bool = False) -> T:
    """Run `work` in a thread, which leaves this one free to hear Ctrl-C in compiled code.

    The first Ctrl-C cancels, so the work returns its best answer. A second gives up on it.
    """
    outcome: Future[T] = Future()
    done = Event()

    def run() -> None:
        try:
            outcome.set_result(work(progress))
        except BaseException as error:
            outcome.set_exception(error)
        done.set()

    with _bar() if sys.stderr.isatty() and not quiet else _log(quiet) as listener:
        progress = Progress(listener)
        Thread(target=run, name="study", daemon=True).start()
        while not done.is_set():
            try:
                done.wait(0.1)
            except KeyboardInterrupt:
                if progress.cancelled:
                    raise
                progress.cancel()
                tell(
                    "Stopping with the best answer so far. Press Ctrl-C again to leave without it."
                )
    return outcome.result()


@contextmanager
def _bar() -> Iterator[Listener]:
    from rich import progress as rich
    from rich.console import Console

    columns = (
        rich.BarColumn(24),
        rich.TaskProgressColumn(),
        rich.TimeElapsedColumn(),
        rich.TextColumn("{task.description}", markup=False),
    )
    with rich.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading", total=1)
        yield lambda share, text: bar.update(
            task, completed=share, description=one_line(text) or None
        )


@contextmanager
def _log(quiet: bool) -> Iterator[Listener | None]:
    due = time.monotonic() + _LOG_SECONDS

    def listen(share: float, text: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _LOG_SECONDS
            tell(f"{share:4.0%} {text}")

    yield None if quiet else listen

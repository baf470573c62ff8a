"""Runs one of the program's modules in a process of its own, which can be stopped at once.

Every wait on a child has a limit, and a child ends with its parent, even one that is killed.
"""

import os
import runpy
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path
from threading import Thread
from time import monotonic, sleep
from typing import IO, Any, TypeVar

T = TypeVar("T")

# In the bundle there is no Python, and installer/launch.py answers to these same arguments.
ARGUMENTS = ["-P", "-m", "ems_core.base.child"]
_POLL_SECONDS = 0.05
_SECONDS_TO_DIE = 5.0


class Child:
    """As `python -m module arguments`, with pipes for its standard input and output."""

    def __init__(self, module: str, *arguments: str) -> None:
        root = str(Path(__file__).resolve().parents[2])
        path = os.pathsep.join(dict.fromkeys([*filter(None, sys.path), root]))
        self.began = monotonic()
        self._talk: Future[Any] | None = None
        self.process = subprocess.Popen(
            [sys.executable, *ARGUMENTS, str(os.getpid()), module, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C is for the parent, which keeps its best answer and then stops the child.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    @property
    def running(self) -> bool:
        return self.process.poll() is None

    def ask(
        self,
        exchange: Callable[[IO[bytes], IO[bytes]], T],
        seconds: float,
        meanwhile: Callable[[], object] = lambda: None,
    ) -> T:
        """What `exchange(its input, its output)` returns, or `TimeoutError` after `seconds`.

        `meanwhile` is called often, and may raise. On any error the child is stopped.
        """
        answer: Future[T] = Future()

        def talk() -> None:
            assert self.process.stdin is not None and self.process.stdout is not None
            try:
                answer.set_result(exchange(self.process.stdin, self.process.stdout))
            except BaseException as error:
                answer.set_exception(error)

        give_up = monotonic() + seconds
        try:
            # A read from a pipe cannot be timed on Windows, so a thread does it and may be left.
            Thread(target=talk, name="ems-child", daemon=True).start()
            self._talk = answer
            while not wait([answer], _POLL_SECONDS).done:
                meanwhile()
                if monotonic() > give_up:
                    raise TimeoutError
            return answer.result()
        except BaseException:
            self.stop()
            raise

    def status(self, seconds: float) -> int | None:
        """Its exit status, if it ends within `seconds`."""
        with suppress(subprocess.TimeoutExpired):
            return self.process.wait(seconds)
        return None

    def stop(self) -> None:
        with suppress(OSError):
            self.process.kill()
        self.status(_SECONDS_TO_DIE)
        if self._talk is None:
            self._close_pipes()
        else:  # closing a pipe would wait for the thread that is using it
            self._talk.add_done_callback(lambda _: self._close_pipes())

    def _close_pipes(self) -> None:
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):  # unsent data has nowhere to go
                if pipe is not None:
                    pipe.close()


def run_as_child(parent: str, module: str, *arguments: str) -> None:
    Thread(target=_end_with, args=(int(parent),), daemon=True).start()
    sys.argv[1:] = arguments
    runpy.run_module(module, run_name="__main__", alter_sys=True)


def _end_with(parent: int) -> None:
    """Watches the process, not the pipe from it.

    On Windows, a thread that waits to read standard input holds up the loading of libraries in
    every other thread (numpy/numpy#24290).
    """
    if sys.platform == "win32":
        import _winapi

        try:
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        except PermissionError:  # it lives but may not be watched; the work has an end of its own
            return
        except OSError:  # it has gone already
            pass
    else:
        started_by = os.getppid()  # the parent, unless Python is started through a script
        with suppress(OSError):
            while os.getppid() == started_by:
                os.kill(parent, 0)
                sleep(0.2)
    os._exit(1)


if __name__ == "__main__":
    run_as_child(*sys.argv[1:])

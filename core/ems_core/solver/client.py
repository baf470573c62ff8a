"""Hands programs to solver processes.

HiGHS cannot be interrupted through OR-Tools, so it runs in a process that Cancel can end.
Idle processes are kept, as starting one takes about half a second.
"""

import atexit
from concurrent.futures import ThreadPoolExecutor, wait
from subprocess import Popen
from time import monotonic
from typing import Any

import numpy as np

from ems_core.arrays import Floats
from ems_core.child import start_module, stop
from ems_core.deadline import Deadline
from ems_core.solver.program import Program, Solution, receive, send

_GRACE_SECONDS = 1.0  # HiGHS looks at its clock only now and then
_UNSOLVED = Solution(None, np.inf, False)
_idle: list[Popen[bytes]] = []


def solve(
    program: Program, deadline: Deadline, *, gap: float = 1e-6, start: Floats | None = None
) -> Solution:
    """The best solution found by the deadline. `start` is a feasible solution to begin from."""
    if deadline.over:
        return _UNSOLVED
    seconds = deadline.seconds_left
    request = {**program._asdict(), "seconds": seconds, "gap": gap}
    request["start"] = np.empty(0) if start is None else start
    give_up = monotonic() + seconds + _GRACE_SECONDS
    process = _take_process()
    with ThreadPoolExecutor(1) as pool:
        exchange = pool.submit(_exchange, process, request)
        try:
            while not exchange.done() and not deadline.progress.cancelled and monotonic() < give_up:
                wait([exchange], timeout=0.05)
                deadline.progress.report(deadline.share_used, "Solving")
        finally:
            answered = exchange.done()
            if not answered:
                process.kill()
    if not answered or exchange.exception() is not None:
        stop(process)
        if answered:
            raise RuntimeError("The solver stopped unexpectedly; it may have run out of memory.")
        return _UNSOLVED
    _idle.append(process)
    answer = exchange.result()
    if "error" in answer:
        raise RuntimeError(f"The solver failed: {answer['error']}")
    values = answer["values"] if answer["values"].size else None
    return Solution(values, float(answer["bound"]), bool(answer["optimal"]))


def _take_process() -> Popen[bytes]:
    while True:
        try:
            process = _idle.pop()
        except IndexError:
            return start_module("ems_core.solver.worker")
        if process.poll() is None:
            return process
        stop(process)


def _exchange(process: Popen[bytes], request: dict[str, Any]) -> dict[str, Any]:
    assert process.stdin is not None and process.stdout is not None
    send(process.stdin, request)
    return receive(process.stdout)


@atexit.register
def _stop_idle() -> None:
    while _idle:
        stop(_idle.pop())

"""Hands programs to solver processes.

HiGHS cannot be interrupted through OR-Tools, so it runs in a process that Cancel can end.
Idle processes are kept, as starting one takes about half a second.
"""

import atexit
from functools import partial
from typing import IO, Any

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.child import Child
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.solver.program import Program, Solution, receive, send

_GRACE_SECONDS = 1.0  # HiGHS looks at its clock only now and then
_UNSOLVED = Solution(None, np.inf, False)
_idle: list[Child] = []


def solve(
    program: Program, deadline: Deadline, *, gap: float = 1e-6, start: Floats | None = None
) -> Solution:
    """The best solution found by the deadline. `start` is a feasible solution to begin from."""
    if deadline.over:
        return _UNSOLVED
    seconds = deadline.seconds_left
    request = {**program._asdict(), "seconds": seconds, "gap": gap}
    request["start"] = np.empty(0) if start is None else start

    def meanwhile() -> None:
        deadline.progress.check()
        deadline.progress.report(deadline.share_used, "Solving")

    solver = _take_solver()
    try:
        answer = solver.ask(partial(_exchange, request), seconds + _GRACE_SECONDS, meanwhile)
    except (Cancelled, TimeoutError):
        return _UNSOLVED
    except (EOFError, OSError, ValueError):
        raise RuntimeError(
            "The solver stopped unexpectedly; it may have run out of memory."
        ) from None
    _idle.append(solver)
    if "error" in answer:
        raise RuntimeError(f"The solver failed: {answer['error']}")
    values = answer["values"] if answer["values"].size else None
    return Solution(values, float(answer["bound"]), bool(answer["optimal"]))


def _take_solver() -> Child:
    while True:
        try:
            solver = _idle.pop()
        except IndexError:
            return Child("ems_core.solver.worker")
        if solver.running:
            return solver
        solver.stop()


def _exchange(request: dict[str, Any], requests: IO[bytes], answers: IO[bytes]) -> dict[str, Any]:
    send(requests, request)
    return receive(answers)


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _idle.pop().stop()

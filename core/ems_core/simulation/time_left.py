"""Works through batches until time is up, and says how long is left."""

from collections.abc import Callable, Iterator
from time import monotonic
from typing import TypeVar

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.executor import map_in_order
from ems_core.base.words import long_time
from ems_core.simulation.runs import load_kernels

T = TypeVar("T")


def in_batches(
    work: Callable[[int], T],
    count: int,
    workers: int | None,
    deadline: Deadline,
    least: int,
) -> Iterator[T]:
    """Ends early when time is up or on Cancel, provided that `least` batches are done."""
    load_kernels(deadline.progress.part(0, 0))
    done, began = 0, monotonic()
    try:
        for done, batch in enumerate(map_in_order(work, range(count), workers, deadline), 1):
            yield batch
            left = min((monotonic() - began) * (count / done - 1), deadline.seconds_left) / 60
            deadline.progress.report(done / count, _message(left))
            if done >= least and deadline.over:
                return
    except Cancelled:
        if done < least:
            raise


def _message(minutes_left: float) -> str:
    if minutes_left < 2:
        return "Simulating"
    return f"Simulating: about {long_time(round(minutes_left))} left. Cancel keeps what is done"

"""The SimPy engine's event log."""

from typing import NamedTuple


class LogEntry(NamedTuple):
    """What a unit does from `minute` until its next entry. See `kernels.records` for the terms."""

    minute: float
    unit: int
    status: int
    start: int
    goal: int
    departs: float
    arrives: float
    request: int
    moved: bool  # it was already available, and is changing post

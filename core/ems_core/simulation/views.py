"""What a policy written in Python is given. Minutes of the week count from Monday midnight."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Call:
    minute_of_week: float
    zone: str
    priority: int
    target_minutes: float


@dataclass(frozen=True)
class Candidate:
    """An available unit that can answer the call."""

    id: str
    type: str
    post: str | None
    minutes: float  # until it would arrive


@dataclass(frozen=True)
class AvailableUnit:
    id: str
    type: str
    home: str
    post: str | None  # None if it has just come free
    minutes_to: Mapping[str, float]  # by station id, without sirens


# The candidates come closest first. None leaves the call to the queue or to mutual aid.
ChooseUnit = Callable[[Call, Sequence[Candidate]], Candidate | None]
# From the minute of the week and the units of one type, to station ids by unit id.
ChoosePosts = Callable[[float, Sequence[AvailableUnit]], Mapping[str, str]]

"""A time limit that stages of a job can share out."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic

from ems_core.base.progress import Progress

_began: ContextVar[float | None] = ContextVar("began", default=None)


@contextmanager
def study_clock() -> Iterator[None]:
    """Marks when a study was started, for `left_of`."""
    token = _began.set(monotonic())
    try:
        yield
    finally:
        _began.reset(token)


def left_of(seconds: float, reserve: float = 0.0) -> float:
    """A study's time less `reserve` and what setting up has taken, but at least half of it."""
    began = _began.get()
    spent = 0.0 if began is None else monotonic() - began
    return max(seconds - spent - reserve, seconds / 2)


class Deadline:
    """Over once `seconds` have passed, or as soon as the work is cancelled."""

    def __init__(self, seconds: float, progress: Progress | None = None) -> None:
        self.progress = progress or Progress()
        self._seconds = seconds
        self._end = monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.progress.cancelled else max(self._end - monotonic(), 0.0)

    @property
    def over(self) -> bool:
        return self.seconds_left <= 0

    @property
    def share_used(self) -> float:
        return 1 - self.seconds_left / self._seconds if self._seconds > 0 else 1.0

    def cancelling(self, progress: Progress | None = None) -> Progress:
        """`progress`, or a silent one, that also counts as cancelled once this is over."""
        return (progress or Progress()).unless(lambda: self.over)

    def part(self, share: float, progress: Progress | None = None) -> "Deadline":
        """A deadline after `share` of the time that is left."""
        return Deadline(share * self.seconds_left, progress or self.progress)


NO_LIMIT = 1e9  # seconds

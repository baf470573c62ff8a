"""Progress reports and cancellation, shared between a long job and whoever waits for it."""

from collections.abc import Callable
from threading import Event

from ems_core.base.errors import Cancelled


class _Either(Event):
    def __init__(self, event: Event, condition: Callable[[], bool]) -> None:
        super().__init__()
        self._event, self._condition = event, condition

    def set(self) -> None:
        self._event.set()

    def is_set(self) -> bool:
        return self._event.is_set() or self._condition()


class Progress:
    """Passes `(share done, what is happening)` to `listener`, and carries cancellation.

    The listener is called on a working thread. A cancelled study returns its best answer so
    far if it has one, and raises `Cancelled` otherwise.
    """

    def __init__(self, listener: Callable[[float, str], None] | None = None) -> None:
        self._listener = listener
        self._stop = Event()
        self._interim: list[object] = [None]

    def __reduce__(self) -> tuple[type["Progress"], tuple[()]]:
        """A copy in another process reports nothing, and is never cancelled."""
        return Progress, ()

    def cancel(self) -> None:
        """Ask the work to stop. Safe to call from any thread."""
        self._stop.set()

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def check(self) -> None:
        """Raise `Cancelled` if a stop was asked for."""
        if self.cancelled:
            raise Cancelled

    def report(self, share: float, text: str = "") -> None:
        if self._listener is not None:
            self._listener(min(max(share, 0.0), 1.0), text)

    def show(self, interim: object) -> None:
        """Offer something to look at while the work goes on, such as a chart."""
        self._interim[0] = interim

    @property
    def interim(self) -> object:
        """What was offered last, or None."""
        return self._interim[0]

    def part(self, start: float, end: float, text: str = "") -> "Progress":
        """A progress for one stage, whose 0..1 is `start`..`end` here. `text` replaces its own."""
        part = Progress(lambda share, own: self.report(start + share * (end - start), text or own))
        part._stop, part._interim = self._stop, self._interim
        return part

    def unless(self, stop: Callable[[], bool]) -> "Progress":
        """The same progress, which also counts as cancelled while `stop` says so."""
        part = self.part(0, 1)
        part._stop = _Either(self._stop, stop)
        return part

    def silent(self) -> "Progress":
        """A progress that shares this one's cancellation and reports nothing."""
        part = Progress()
        part._stop, part._interim = self._stop, self._interim
        return part

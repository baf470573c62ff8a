"""The calls of a few days to watch, with a warm-up before them and a few calls after."""

from typing import NamedTuple

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.fields import Model, field
from ems_core.base.vocabulary import say
from ems_core.scenario import Scenario
from ems_core.scenario.week import DAY_MINUTES, DAYS, WEEK_MINUTES
from ems_core.simulation.calls import Stream, draw_stream, randoms, recorded_stream, warm_up_calls
from ems_core.simulation.kernels.records import Array

_MOST_CALLS = 200_000
_COOL_DOWN = 20  # later calls can still overtake the last ones shown


class Stretch(Model):
    """It starts on a Monday at midnight. Every plan meets the same calls in it."""

    days: float = field(7.0, "Days", "How long it lasts.", gt=0, le=3660)
    week: int = field(1, "Week", "Of the {call} list; or which set of drawn {calls}.", ge=1)
    seed: int = field(1, "Random seed", "The same seed gives the same {calls}.", ge=0)
    replay: bool = field(
        False, "Recorded {calls}", "The scenario's {call} list, not drawn {calls}."
    )


class Calls(NamedTuple):
    stream: Stream
    begins: float  # on the engine's clock
    ends: float
    is_last: bool  # no recorded call comes later


def calls_in(scenario: Scenario, stretch: Stretch) -> Calls:
    warm, length = warm_up_calls(scenario), stretch.days * DAY_MINUTES
    if stretch.replay:
        requests, begins = _recorded(scenario, stretch)
    else:
        requests, begins = _drawn(scenario, stretch, warm)
    firsts = np.r_[np.unique(requests["first"]), len(requests)]
    low, high = np.searchsorted(requests["minute"][firsts[:-1]], (begins, begins + length))
    _require_few(high - low)
    if stretch.replay and not high:
        day = DAYS[int((requests["minute"][0] - begins) // DAY_MINUTES)]
        raise InputError(
            say(
                "The {call} list starts on a {day}, and days count from Monday. Choose more.",
                day=day,
            )
        )
    last = len(firsts) - 1
    first, start, stop, end = firsts[[max(low - warm, 0), low, high, min(high + _COOL_DOWN, last)]]
    kept = requests[first:end].copy()
    kept["first"] -= first
    stream = Stream(kept, int(start - first), int(stop - first))
    return Calls(stream, begins, begins + length, bool(high == last))


def _recorded(scenario: Scenario, stretch: Stretch) -> tuple[Array, float]:
    requests = recorded_stream(scenario, randoms(stretch.seed, "report", 0)).requests
    first, last = (requests["minute"][[0, -1]] // WEEK_MINUTES).astype(int).tolist()
    if first + stretch.week - 1 > last:
        raise InputError(
            say(
                "The {call} list ends in its week {week}. Choose an earlier one.",
                week=last - first + 1,
            )
        )
    return requests, (first + stretch.week - 1) * WEEK_MINUTES


def _drawn(scenario: Scenario, stretch: Stretch, warm: int) -> tuple[Array, float]:
    daily = 24 * scenario.settings.demand.calls_per_hour
    _require_few(daily * stretch.days)
    count = int(daily * (stretch.days + 7)) + 1  # the next Monday may be a week off
    while True:
        stream = draw_stream(scenario, randoms(stretch.seed, "watch", stretch.week), count, warm)
        minutes = stream.requests["minute"]
        begins = float(np.ceil(minutes[stream.start] / WEEK_MINUTES)) * WEEK_MINUTES
        if minutes[stream.stop] > begins + stretch.days * DAY_MINUTES:
            return stream.requests, begins
        count *= 2


def _require_few(calls: float) -> None:
    if calls > _MOST_CALLS:
        raise InputError(
            say(
                "A log of about {count:,.0f} {calls} was asked for; the limit is {most:,}. "
                "Choose fewer days.",
                count=calls,
                most=_MOST_CALLS,
            )
        )

"""Hours of the week, which starts on Monday at midnight."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ems_core.base.arrays import Flags, Floats

HOURS = 168
DAY_MINUTES = 60.0 * 24
WEEK_MINUTES = 60.0 * HOURS
DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_DAY_SETS = {"daily": range(7), "weekdays": range(5), "weekend": (5, 6), "weekends": (5, 6)}
_CLOCK = r"(\d{1,2})(?:[:.](\d\d))?\s*([ap]m)?"
_TIMES = re.compile(rf"{_CLOCK}\s*-\s*{_CLOCK}$")
_EXAMPLE = 'Write it like "Mon-Fri 07:00-19:00; Sat 8-16".'


@lru_cache(maxsize=1024)
def hours_in(text: str) -> Flags:
    """The hours meant by text like "Mon-Fri 7-19; Sat, Sun". Blank means all of them.

    A span past midnight belongs to the day on which it starts. Raises `ValueError`.
    """
    plain = re.sub(r"–|\bto\b", "-", text.casefold()).replace("24/7", "daily")
    parts = [part.strip() for part in plain.split(";") if part.strip()]
    hours = np.full(HOURS, not parts)
    for part in parts:
        times = _TIMES.search(part)
        start, end = (_hour(*times.groups()[at : at + 3]) for at in (0, 3)) if times else (0, 24)
        length = (end - start) % 24 or 24
        for day in _days(part[: times.start()] if times else part):
            hours[(24 * day + start + np.arange(length)) % HOURS] = True
    hours.flags.writeable = False
    return hours


def by_hour(factors: Sequence[float]) -> Floats:
    """168 factors from none, one for each hour of the day, or one for each of the week."""
    return np.resize(np.array(factors or [1.0], dtype=float), HOURS)


def _hour(hour: str, minute: str | None, half: str | None) -> int:
    if int(minute or 0):
        raise ValueError(f"{hour}:{minute} is not a whole hour. Round it to one.")
    if int(hour) > (12 if half else 24):
        raise ValueError(f"{hour}{half or ''} is not an hour of the day. {_EXAMPLE}")
    if half == "pm":
        return int(hour) % 12 + 12
    return int(hour) % 12 if half else int(hour)


def _days(text: str) -> list[int]:
    days: list[int] = []
    for word in re.split(r"[,\s]+", re.sub(r"\s*-\s*", "-", text).strip(" ,") or "daily"):
        if word in _DAY_SETS:
            days += _DAY_SETS[word]
        else:
            first, _, last = word.partition("-")
            start = _day(first)
            days += [(start + step) % 7 for step in range((_day(last or first) - start) % 7 + 1)]
    return days


def _day(word: str) -> int:
    for number, day in enumerate(DAYS):
        if len(word) > 1 and day.casefold().startswith(word):
            return number
    raise ValueError(f'"{word}" is not a day or a span of hours. {_EXAMPLE}')

"""Numbers and lists as they are written for the planner, the same in every output."""

from collections.abc import Sequence
from typing import Literal

Format = Literal["text", "count", "number", "rate", "share", "points", "minutes", "precise"]

_PATTERNS: dict[Format, str] = {
    "count": "{:,.0f}",
    "number": "{:,.2f}",
    "share": "{:.1%}",
    "minutes": "{:,.2f} min",
    "precise": "{:,.6f}",
}


def show(value: float | str | None, form: Format) -> str:
    """A value as text. "points" is a difference between two shares."""
    if value is None:
        return "–"
    if isinstance(value, str) or form == "text":
        return str(value)
    if form == "points":
        return f"{100 * value:+.2f} points"
    if form == "rate":  # events a day: 164, 3.2, 0.04
        size = abs(value)
        return f"{value:,.{0 if size >= 9.95 or not size else 1 if size >= 0.095 else 2}f}"
    if form == "minutes" and abs(value) >= 99.995:  # of hours, parts of a minute say nothing
        return f"{value:,.0f} min"
    if form == "share" and 0 < value < 0.01:
        return f"{value:.2%}"
    return _PATTERNS[form].format(value)


def show_interval(interval: tuple[float, float], form: Format) -> str:
    low, high = (show(value, form) for value in interval)
    return f"{low.removesuffix(' min').removesuffix(' points')} to {high}"


def is_range(interval: tuple[float, float] | None, form: Format) -> bool:
    """Whether an interval is worth showing: its ends differ as they are written."""
    return interval is not None and show(interval[0], form) != show(interval[1], form)


def long_time(minutes: float) -> str:
    """ "45 minutes", "3.5 hours", "10 years": in the largest unit of which there are two."""
    units = {"years": 525_600, "days": 1440, "hours": 60}
    name, size = next(
        ((n, size) for n, size in units.items() if minutes >= 2 * size), ("minutes", 1)
    )
    return f"{float(f'{minutes / size:.3g}'):,g} {name}"


def counted(number: int, noun: str, plural: str = "") -> str:
    """ "1 zone", "1,200 zones"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """ "A, B and C", or the first few and how many more there are."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)

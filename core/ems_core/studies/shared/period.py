"""A span of days as a summary says it."""

from datetime import date


def period_words(first: date, last: date) -> str:
    """ "from 7 Apr 2020 to 20 Apr 2020"."""
    return f"from {first.day} {first:%b %Y} to {last.day} {last:%b %Y}"

"""Zones as a run card lists them."""

from collections.abc import Sequence
from itertools import groupby


def zone_ranges(ids: Sequence[str]) -> str:
    """Three or more numbers in a row are written as "3511–3515"."""

    def run(item: tuple[int, str]) -> tuple[int, int]:
        return len(item[1]), int(item[1]) - item[0]

    numbers = sorted(filter(_is_number, ids), key=lambda name: (len(name), name))
    parts = []
    for _, items in groupby(enumerate(numbers), run):
        names = [name for _, name in items]
        parts += names if len(names) < 3 else [f"{names[0]}–{names[-1]}"]
    return ", ".join([*parts, *sorted(name for name in ids if not _is_number(name))])


def lists_zone(ranges: str, zone: str) -> bool:
    """Whether a text made by `zone_ranges` holds the zone."""
    if f", {zone}, " in f", {ranges}, ":
        return True
    spans = (part.partition("–")[::2] for part in ranges.split(", "))
    return _is_number(zone) and any(
        len(low) == len(zone) == len(high) and (low + high).isdecimal() and low <= zone <= high
        for low, high in spans
    )


def _is_number(name: str) -> bool:
    return name.isascii() and name.isdecimal() and len(name) < 19

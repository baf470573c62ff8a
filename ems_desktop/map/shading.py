"""Turns one value a zone into a few classes with round limits and colour-blind-safe colours."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.words import Format, show
from ems_core.scenario import TOLERANCE_MINUTES

Ramp = Literal["warm", "purple"]

# Each ramp darkens steadily, so its order survives any colour vision and a grey print.
_RAMPS = {
    "warm": (0xFFF5D6, 0xFDD488, 0xF5A04A, 0xD9622B, 0x8F2F1C),
    "purple": (0xF4F0F7, 0xD3C6E5, 0xA891CB, 0x7B5AAB, 0x4E2A7E),
    "within": (0xDAEFEA, 0xAEDBD1, 0x7AC1B6, 0x48A09A),
    "beyond": (0xFBC477, 0xE9853A, 0xA8431F),
}
_MOST_CLASSES = 7
_FINEST_STEP = 1e-6
_UNREACHABLE = 0x4A1730
NO_VALUE = 0xBDBDBD


@dataclass(frozen=True, eq=False)
class Shading:
    """A coloured layer. `values` and `classes` follow the scenario's zones."""

    title: str
    format: Format
    values: Floats  # NaN where there is none, infinity where unreachable
    classes: Ints
    legend: tuple[tuple[int, str], ...]  # the colour (0xRRGGBB) and words of each class
    note: str = ""

    def text(self, zone: int) -> str:
        value = float(self.values[zone])
        if not np.isfinite(value):
            return "unreachable" if value > 0 else "no value"
        return show(value, self.format)


def shade(
    title: str,
    values: Floats,
    form: Format,
    *,
    ramp: Ramp = "warm",
    pool: Floats | None = None,
    pivot: float | None = None,
    note: str = "",
) -> Shading:
    """Classes are chosen to suit `pool`, by default the values themselves.

    With a `pivot`, such as a target, values up to it are green and those above it orange.
    """
    pool = values if pool is None else pool
    finite = pool[np.isfinite(pool)]
    distinct = np.unique(finite)
    if pivot is None and len(finite) and (form == "points" or distinct[0] < 0):
        pivot = 0.0
    if pivot is not None:
        limits = _around(pivot, finite)
        below = int((limits <= pivot).sum())
        colours = _colours("within", below)[::-1] + _colours("beyond", len(limits) + 1 - below)
        words = _ranges(limits, form)
    elif pool is values and len(distinct) <= _MOST_CLASSES and _are_round(distinct):
        limits, words = distinct[:-1], [_short(value, form) for value in distinct]
        colours = _colours(ramp, len(words))
    else:
        limits = _limits(finite)
        words, colours = _ranges(limits, form), _colours(ramp, len(limits) + 1)
    classes = np.searchsorted(limits + TOLERANCE_MINUTES, values)
    return _with_gaps(title, form, values, classes, list(zip(colours, words, strict=True)), note)


def shade_cover(title: str, units: Floats, note: str = "") -> Shading:
    """How many units reach each zone in time."""
    colours = [_RAMPS["beyond"][1], *_RAMPS["within"]]
    legend = tuple(zip(colours, ("none", "1", "2", "3", "4 or more"), strict=True))
    return Shading(title, "count", units, np.minimum(units, 4).astype(np.int64), legend, note)


def shade_lateness(title: str, minutes_late: Floats, note: str = "") -> Shading:
    """Response time less each zone's own target."""
    limits = np.array([-4.0, -2.0, -1.0, 0.0, 1.0, 2.0])
    words = ("4+ min early", "2–4", "1–2", "0–1 early", "0–1 late", "1–2", "over 2 min late")
    legend = list(zip(_RAMPS["within"][::-1] + _RAMPS["beyond"], words, strict=True))
    classes = np.searchsorted(limits + TOLERANCE_MINUTES, minutes_late)
    return _with_gaps(title, "minutes", minutes_late, classes, legend, note)


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20... (or their tenths) that is at least `least`."""
    least = max(least, _FINEST_STEP)
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(m * power for m in (1, 2, 5, 10) if m * power >= least * (1 - 1e-9)))


def _with_gaps(
    title: str,
    form: Format,
    values: Floats,
    classes: Ints,
    legend: list[tuple[int, str]],
    note: str,
) -> Shading:
    for where, entry in (
        (~np.isfinite(values) & ~(values > 0), (NO_VALUE, "no value")),
        (values == np.inf, (_UNREACHABLE, "unreachable")),
    ):
        if where.any():
            classes[where] = len(legend)
            legend.append(entry)
    return Shading(title, form, values, classes, tuple(legend), note)


def _are_round(values: Floats) -> bool:
    return bool((values == values.round(2)).all())


def _limits(values: Floats) -> Floats:
    """Even steps, or growing ones where a few zones dwarf the rest, as with demand."""
    if not len(values):
        return np.zeros(1)
    low, middle, high = (
        np.quantile(values, (0.01, 0.5, 0.99))
        if len(values) > 50
        else (values.min(), np.median(values), values.max())
    )
    if high <= low:
        low, high = min(values.min(), 0), values.max() or 1.0
    positive = values[values > 0]
    if middle - low < 0.2 * (high - low) and len(positive):
        least = max(float(np.quantile(positive, 0.1)), high / 1000)
        limits = np.unique([round_step(v) for v in np.geomspace(least, high, _MOST_CLASSES)[:-1]])
        if (limits < values.max()).sum() >= 3:
            growing: Floats = limits[limits < values.max()]
            return growing
    step = round_step((high - low) / (_MOST_CLASSES - 1))
    if step >= 50 and high - low < step / 2 * (_MOST_CLASSES - 1):
        step /= 2  # 25, 250... are round too, and give more classes
    first = np.floor(low / step + 1e-9) + 1
    even: Floats = np.arange(first, max(np.ceil(high / step - 1e-9), first + 1)) * step
    return even


def _around(pivot: float, values: Floats) -> Floats:
    if pivot > 0:  # a target: the same classes whatever the values, so that maps compare
        step = round_step(pivot / 6)
    else:
        spread = float(np.quantile(np.abs(values), 0.95)) if len(values) else 0.0
        step = round_step((spread or float(np.abs(values).max(initial=0)) or 1.0) / 4)
        if spread <= 1:  # no class for a share that changes by over 100 points
            step = min(step, 0.2)
    limits = pivot + step * np.arange(-3.0, 3.0)
    return limits[limits > 0] if pivot > 0 else limits


def _colours(ramp: str, count: int) -> list[int]:
    stops = np.array([[rgb >> shift & 255 for shift in (16, 8, 0)] for rgb in _RAMPS[ramp]])
    at = np.linspace(0, len(stops) - 1, count) if count > 1 else np.ones(count)
    mixed = np.array([np.interp(at, np.arange(len(stops)), channel) for channel in stops.T])
    return [int(r) << 16 | int(g) << 8 | int(b) for r, g, b in mixed.T.round()]


def _ranges(limits: Floats, form: Format) -> list[str]:
    first, last = _short(limits[0], form), _short(limits[-1], form)
    joint = " to " if limits[0] < 0 else "–"
    inner = [
        _short(a, form, unit=False) + joint + _short(b, form, unit=form == "share")
        for a, b in pairwise(limits)
    ]
    return [f"{first} or lower" if limits[0] < 0 else f"up to {first}", *inner, f"over {last}"]


def _short(value: float, form: Format, unit: bool = True) -> str:
    number = round(value * (100 if form in ("share", "points") else 1), 9) + 0.0
    text = f"{number:,.9f}".rstrip("0").rstrip(".").replace("-", "−")
    suffix = {"share": "%", "points": " points", "minutes": " min"}.get(form, "")
    return text + suffix if unit else text

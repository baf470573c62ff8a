"""Integrates two units' lateness over the time of their shared stretch. Times are in phases.

The square root of a gamma time is close to normal with a deviation of 1/2, whatever the shape.
That bounds the range to integrate, and lets one small table hold every survival function.
"""

import math
from functools import cache

import numpy as np
from scipy.special import gammaincc

from ems_core.base.arrays import Floats
from ems_core.base.compiling import compiled

_BELOW, _ABOVE = 2.75, 4.25  # sqrt(time) - sqrt(shape) leaves this range about once in 1e8
_ROWS, _PER_UNIT = 256, 160
_NODES = 28
_SERIES_BELOW = 0.2  # the table is too coarse for the cusp at time 0


# These liberties allow vector sums, and keep infinities.
_compiled = compiled(fastmath={"contract", "reassoc", "arcp"}, error_model="numpy")


def both_late(a: Floats, b: Floats, shared: Floats, limit_a: Floats, limit_b: Floats) -> Floats:
    """P(S + A > limit_a and S + B > limit_b), for independent gamma times of the given shapes."""
    return _both_late(np.maximum(a, 0), np.maximum(b, 0), shared, limit_a, limit_b, *_tables())


@cache
def _tables() -> tuple[Floats, Floats, Floats]:
    place = np.clip(np.arange(_ROWS + 1) / _ROWS, 1e-9, 1 - 1e-3)
    root = (2 * place / (1 - place))[:, None]
    offset = np.arange(int((_BELOW + _ABOVE) * _PER_UNIT) + 2) / _PER_UNIT - _BELOW
    survival = gammaincc(root**2, np.maximum(root + offset, 0) ** 2)
    # Gauss-Legendre nodes, drawn towards both ends, where small shapes have their cusps.
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    u = (nodes + 1) / 2
    return survival, u * u * (3 - 2 * u), 3 * weights * u * (1 - u)


@_compiled
def _survival(shape: float, times: Floats, table: Floats, out: Floats) -> None:
    """Multiply `out` by the chance of exceeding each of the times."""
    root = math.sqrt(shape)
    place = _ROWS * root / (root + 2)
    row = min(int(place), _ROWS - 1)
    up = place - row
    log_gamma = math.lgamma(shape + 1) if shape < 8 else 0.0
    for n in range(len(times)):
        time = times[n]
        if time <= 0:
            continue
        if time < _SERIES_BELOW:
            if shape < 8:
                series = 1.0
                for term in range(5, 0, -1):
                    series = 1 + series * time / (shape + term)
                out[n] *= 1 - series * math.exp(shape * math.log(time) - time - log_gamma)
            continue
        offset = math.sqrt(time) - root
        if offset >= _ABOVE:
            out[n] = 0.0
        elif offset > -_BELOW:
            at = (offset + _BELOW) * _PER_UNIT
            k = int(at)
            low = table[row, k] + (at - k) * (table[row, k + 1] - table[row, k])
            high = table[row + 1, k] + (at - k) * (table[row + 1, k + 1] - table[row + 1, k])
            out[n] *= low + up * (high - low)


@_compiled
def _span(shape: float) -> tuple[float, float]:
    root = math.sqrt(shape)
    return max(root - _BELOW, 0.0) ** 2, (root + _ABOVE) ** 2 if shape > 0 else 0.0


@_compiled
def _both_late(
    a: Floats,
    b: Floats,
    shared: Floats,
    limit_a: Floats,
    limit_b: Floats,
    table: Floats,
    nodes: Floats,
    weights: Floats,
) -> Floats:
    out = np.empty(len(a))
    times, left, late = np.empty(_NODES + 1), np.empty(_NODES + 1), np.empty(_NODES + 1)
    cuts, beyond = np.empty(3), np.empty(3)
    for i in range(len(a)):
        (least_a, most_a), (least_b, most_b) = _span(a[i]), _span(b[i])
        least, most = _span(shared[i])
        # Before the first cut some unit is on time; at each later one a unit is surely late.
        sure_a, sure_b = limit_a[i] - least_a, limit_b[i] - least_b
        cuts[0] = max(least, limit_a[i] - most_a, limit_b[i] - most_b)
        cuts[1] = max(cuts[0], min(sure_a, sure_b, most))
        cuts[2] = max(cuts[0], min(max(sure_a, sure_b), most))
        beyond[:] = 1.0
        _survival(shared[i], cuts, table, beyond)
        total, log_gamma = beyond[2], math.lgamma(shared[i])
        for piece in range(2):
            start, width = cuts[piece], cuts[piece + 1] - cuts[piece]
            if width <= 1e-12:
                continue
            for n in range(_NODES):
                times[n] = start + width * nodes[n]
            times[_NODES] = start
            late[:] = 1.0
            for shape, limit in ((a[i], limit_a[i]), (b[i], limit_b[i])):
                for n in range(_NODES + 1):
                    left[n] = limit - times[n]
                _survival(shape, left, table, late)
            # Integrating only the rise over the piece removes the density's pole at 0.
            total += late[_NODES] * (beyond[piece] - beyond[piece + 1])
            for n in range(_NODES):
                density = math.exp((shared[i] - 1) * math.log(times[n]) - times[n] - log_gamma)
                total += width * weights[n] * density * (late[n] - late[_NODES])
        out[i] = total
    return out

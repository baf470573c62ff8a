"""The chance of arriving late, for one unit or for two whose routes overlap.

A stretch of road with a mean of m minutes takes a gamma time of shape m / `phase_minutes` and
scale `phase_minutes` (Erlang where the shape is whole), so stretches add up to the same family.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincc

from ems_core.base.arrays import Floats


def single_late(minutes: ArrayLike, allowed: ArrayLike, phase_minutes: ArrayLike) -> Floats:
    """The chance that a drive with a mean of `minutes` takes longer than `allowed`.

    A phase of 0 means fixed driving times. An infinite drive (no route) is always late.
    """
    mean, limit, phase = _arrays(minutes, allowed, phase_minutes)
    _check_minutes(mean, phase)
    if np.isnan(limit).any():
        raise ValueError("The allowed driving minutes must be numbers.")
    late = np.array((mean > limit) | np.isinf(mean), dtype=np.float64)
    varies = (phase > 0) & (mean > 0) & (limit > 0) & np.isfinite(mean) & np.isfinite(limit)
    late[varies] = gammaincc(mean[varies] / phase[varies], limit[varies] / phase[varies])
    return late


def pair_late(
    own_a: ArrayLike,
    own_b: ArrayLike,
    shared: ArrayLike,
    allowed_a: ArrayLike,
    allowed_b: ArrayLike,
    phase_minutes: ArrayLike,
    correlation: ArrayLike = 1.0,
) -> Floats:
    """The chance that both units are late. The arguments broadcast against each other.

    Each unit drives its own stretch and the `shared` one (mean minutes). `correlation` is that
    of their two times over the shared stretch: so much of it is one draw for both, and the rest
    is drawn apart, which leaves each unit's own distribution as it was.
    """
    a, b, both, limit_a, limit_b, phase, tie = _arrays(
        own_a, own_b, shared, allowed_a, allowed_b, phase_minutes, correlation
    )
    _check_minutes(a, b, both)
    if not ((tie >= 0) & (tie <= 1)).all():
        raise ValueError("The correlation of driving times must be from 0 to 1.")
    late_a, late_b = single_late(a + both, limit_a, phase), single_late(b + both, limit_b, phase)
    late = np.array(late_a * late_b)
    # Where either outcome is certain, the product is already the answer.
    tied = (both > 0) & (tie > 0) & (late > 0) & (late_a < 1) & (late_b < 1)
    if tied.any():
        from ems_core.dispatch.kernels.lateness import both_late

        scale, common = phase[tied], both[tied] * tie[tied]
        apart = both[tied] - common
        chance = both_late(
            (a[tied] + apart) / scale,
            (b[tied] + apart) / scale,
            common / scale,
            limit_a[tied] / scale,
            limit_b[tied] / scale,
        )
        # Sharing never helps, and a second unit never hurts: rounding must not say otherwise.
        late[tied] = np.clip(chance, late[tied], np.minimum(late_a, late_b)[tied])
    return late


def _arrays(*values: ArrayLike) -> tuple[Floats, ...]:
    return tuple(np.broadcast_arrays(*(np.asarray(each, dtype=np.float64) for each in values)))


def _check_minutes(*values: Floats) -> None:
    # The margin forgives the rounding in "whole route less shared stretch".
    if not all((each >= -1e-4).all() for each in values):
        raise ValueError("Driving minutes must be numbers, and not negative.")

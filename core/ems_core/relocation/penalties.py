"""What a response time costs.

"compromise" is equation 2.16 of D. Usanov, Emergency Response Networks (2020). "logistic" is
from section 4.3.1 of M. Rahou, The effect of firetruck relocations (2017).
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError
from ems_core.scenario import TOLERANCE_MINUTES

Penalty = Literal["mean-time", "late", "compromise", "logistic"]
DEFAULT_SHAPE = (0.3, 0.3, 3.0, 3.0)


def penalty_of(
    name: Penalty, minutes: Floats, targets: Floats, shape: Sequence[float] = DEFAULT_SHAPE
) -> Floats:
    """The penalty of each response time. Infinite minutes give the worst penalty there is."""
    late = minutes > targets + TOLERANCE_MINUTES
    match name:
        case "mean-time":
            return minutes
        case "late":
            return late.astype(float)
        case "logistic":
            seconds_over = np.maximum(60 * (minutes - targets), -10_000)
            logistic: Floats = 1 / (5 * np.exp(-0.045 * seconds_over) + 5) + 0.8 * late
            return logistic
        case "compromise":
            a, b, alpha, beta = _checked(shape)
            ratio = minutes / targets
            before = a * np.expm1(alpha * np.minimum(ratio, 1)) / np.expm1(alpha)
            after = 1 - b * np.expm1(beta * (2 - np.maximum(ratio, 1))) / np.expm1(beta)
            compromise: Floats = np.where(late, after, before)
            return compromise


def _checked(shape: Sequence[float]) -> Sequence[float]:
    a, b, alpha, beta = shape
    if min(a, b) < 0 or a + b > 1 or not 0 < alpha <= 100 or not 0 < beta <= 100:
        raise InputError(
            "The penalty's shape needs a and b of 0 or more with a + b at most 1, and alpha and "
            f"beta above 0 and at most 100, such as {', '.join(map(str, DEFAULT_SHAPE))}."
        )
    return shape

"""Appelman's special cases, built from the phase-type times that the engine uses."""

from collections.abc import Sequence

from ems_core.dispatch.first_arrival import Time, exponential, in_turn, mixture


def hyperexponential(chances: Sequence[float], means: Sequence[float]) -> Time:
    return mixture(chances, [exponential(mean) for mean in means])


def hypoexponential(means: Sequence[float]) -> Time:
    return in_turn([exponential(mean) for mean in means])


def first_by_choice(x: Time, y: Time, alpha: float, beta: float) -> Time:
    """Two units each take route x, with chances alpha and beta, or else y (Theorem 3.3)."""
    chances = alpha * beta, alpha + beta - 2 * alpha * beta, (1 - alpha) * (1 - beta)
    return mixture(chances, (x, x.or_sooner(y), y))


def first_by_blend(mean_x: float, mean_y: float, alpha: float, beta: float) -> Time:
    """The minimum of alpha X + (1 - alpha) Y and beta X + (1 - beta) Y (Theorem 3.6).

    Both take min(X, Y), and then their share of the exponential excess of the slower route.
    """
    x_slower = mean_x / (mean_x + mean_y)
    excess = min(alpha, beta) * mean_x, (1 - max(alpha, beta)) * mean_y
    return exponential(mean_y * x_slower).then(hyperexponential((x_slower, 1 - x_slower), excess))

"""GMRES without BLAS.

SciPy's hands long vectors to BLAS threads, which wait for each other on a busy machine (three
times slower for 16 units) and round differently for each number of cores.
"""

from collections.abc import Callable
from math import hypot, sqrt

import numpy as np
from scipy.linalg import solve_triangular

from ems_core.base.arrays import Floats


def gmres(apply: Callable[[Floats], Floats], target: Floats, enough: float, steps: int) -> Floats:
    """An `x` with `apply(x)` within `enough` of `target`, or as near as `steps` steps come."""
    misses = [sqrt(_dot(target, target))]
    basis = [target / misses[0]]
    turns: list[tuple[float, float]] = []  # the rotations that keep `triangle` triangular
    steps = min(steps, len(target))
    triangle = np.zeros((steps, steps))
    for step in range(steps):
        new, column = apply(basis[-1]), []
        for old in basis:
            column.append(_dot(new, old))
            new -= column[-1] * old
        length = sqrt(_dot(new, new))
        for row, (cos, sin) in enumerate(turns):
            upper, lower = column[row : row + 2]
            column[row : row + 2] = cos * upper + sin * lower, cos * lower - sin * upper
        radius = hypot(column[-1], length)
        cos, sin = column[-1] / radius, length / radius
        turns.append((cos, sin))
        triangle[: step + 1, step] = *column[:-1], radius
        misses[-1:] = cos * misses[-1], -sin * misses[-1]
        if abs(misses[-1]) <= enough:
            break
        basis.append(new / length)
    weights = solve_triangular(triangle[: len(turns), : len(turns)], misses[:-1])
    answer = np.zeros(len(target))
    for weight, vector in zip(weights, basis, strict=False):
        answer += weight * vector
    return answer


def _dot(a: Floats, b: Floats) -> float:
    return float(np.einsum("i,i", a, b))


def length_of(vector: Floats) -> float:
    return sqrt(np.square(vector).sum())

"""The first arrival of two real drives, under each family of driving times.

A unit's own time has the same distribution whichever unit goes with it; only the dependence
follows the overlap. Otherwise a pair would look safer merely for being cut into more legs.
"""

from itertools import product
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import gammainccinv

from ems_core.base.arrays import Floats
from ems_core.dispatch.first_arrival import FirstArrival, Time, exponential, in_turn, mixture
from ems_core.dispatch.lateness import pair_late

Family = Literal["gamma", "exponential", "hypoexponential", "hyperexponential"]

STAGES = (1 / 3, 2 / 3)  # hypoexponential: each stage's share of the mean
TRAFFIC = ((0.8, 0.625), (0.2, 2.5))  # hyperexponential: a chance, and a factor on the mean
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


class Drives(NamedTuple):
    """Mean minutes. Each drive includes the shared stretch."""

    minutes: tuple[float, float]
    shared: float
    delays: tuple[float, float]  # before each sets off


def first_arrival(
    drives: Drives, family: Family, phase_minutes: float, times: Floats
) -> tuple[float, Floats]:
    """The mean, and the chance that neither unit has arrived after each of `times`."""
    if family == "gamma":
        return _gamma_mean(drives, phase_minutes), _gamma_beyond(drives, phase_minutes, times)
    cases = _cases(drives, family)
    mean = sum(chance * case.mean for chance, case in cases)
    return mean, np.sum([chance * case.beyond(times) for chance, case in cases], axis=0)


def _cases(drives: Drives, family: Family) -> list[tuple[float, FirstArrival]]:
    if family != "hyperexponential":
        return [(1.0, _staged(drives, STAGES if family == "hypoexponential" else (1.0,)))]
    (a, b), cases = drives.minutes, []
    alike = drives.shared / max(a, b, 1e-12)  # the chance that one draw of traffic holds for both
    for (p, slow_a), (q, slow_b) in product(TRAFFIC, repeat=2):
        chance = (1 - alike) * p * q
        if slow_a == slow_b:
            chance += alike * p
        shared = drives.shared * min(slow_a, slow_b)
        cases.append((chance, _staged(Drives((a * slow_a, b * slow_b), shared, drives.delays))))
    return cases


def _staged(drives: Drives, stages: tuple[float, ...] = (1.0,)) -> FirstArrival:
    def own(whole: float) -> Time:
        # Exp(s), plus Exp(m) with chance 1 - s / m, is exactly Exp(m).
        chance = 1 - drives.shared / whole if whole > 0 else 0.0
        return in_turn([mixture([chance], [exponential(whole * part)]) for part in stages])

    shared = in_turn([exponential(drives.shared * part) for part in stages])
    return FirstArrival(own(drives.minutes[0]), own(drives.minutes[1]), shared, drives.delays)


def _gamma_beyond(drives: Drives, phase: float, times: Floats) -> Floats:
    own_a, own_b = (np.full(len(times), whole - drives.shared) for whole in drives.minutes)
    shared = np.full(len(times), drives.shared)
    left_a, left_b = (times - delay for delay in drives.delays)
    return pair_late(own_a, own_b, shared, left_a, left_b, phase, 1.0)


def _gamma_mean(drives: Drives, phase: float) -> float:
    """The shared stretch adds its mean to that of the race over the units' own legs."""
    own = drives.minutes[0] - drives.shared, drives.minutes[1] - drives.shared
    shapes = np.maximum(np.array(own) / phase, 1e-12)[:, None]
    # Pieces between quantiles, so that a narrow distribution is not stepped over.
    quantiles = phase * gammainccinv(shapes, [1, 1 - 1e-9, 0.5, 0.01, 1e-10])
    marks = np.array(drives.delays)[:, None] + quantiles
    cuts = np.unique(np.minimum(marks, marks[:, -1].min()))
    halves = np.diff(cuts)[:, None] / 2
    times = (cuts[:-1, None] + halves * (1 + _NODES)).ravel()
    beyond = _gamma_beyond(Drives(own, 0.0, drives.delays), phase, times) if len(times) else times
    return float(drives.shared + cuts[0] + (halves * _WEIGHTS).ravel() @ beyond)

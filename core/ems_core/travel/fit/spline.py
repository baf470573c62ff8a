"""Fits driving time to distance with no set form: penalised splines for the median and spread.

A. F. Appelman, Fire Engine Travel Times (2016), section 2.3.1. The splines here are for log m and
log c over log distance, so m stays positive, and the stiffest curve is a power of the distance.
The penalty is on second differences of the coefficients (Eilers and Marx, 1996).
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize
from scipy.interpolate import BSpline

from ems_core.base.arrays import Floats
from ems_core.scenario.median import Median
from ems_core.travel.fit.curves import TravelFit, check_rides, fit_spread, log_density

_SEGMENTS = 10
_POINTS = 25
_STIFFNESS = 10.0 ** np.arange(6, -1, -1)
_BENDS = np.diff(np.eye(_SEGMENTS + 3), 2, axis=0)
_PENALTY = _BENDS.T @ _BENDS
_RIDGE = 1e-6 * np.eye(_SEGMENTS + 3)  # keeps a step solvable if all rides are equally long


class _Curves(NamedTuple):
    median: Floats  # coefficients
    scale: Floats
    freedom: float
    criterion: float = np.inf


def fit_spline(km: Floats, minutes: Floats) -> TravelFit:
    """`spread` is the log-t of the usual form around the spline: a scenario takes no other."""
    median, scales, freedom = _fitted(km, minutes)
    return TravelFit(
        median, fit_spread(median.minutes_at(km), minutes), tuple(scales.tolist()), freedom
    )


def spline_median(km: Floats, minutes: Floats) -> Median:
    return _fitted(km, minutes)[0]


def _fitted(km: Floats, minutes: Floats) -> tuple[Median, Floats, float]:
    check_rides(km, minutes)
    low, high = np.log([km.min(), km.max()]) + np.array([-0.01, 0.01])
    knots = low + (high - low) * np.arange(-3, _SEGMENTS + 4) / _SEGMENTS
    spline = BSpline(knots, np.eye(_SEGMENTS + 3), 3)
    basis, logs = spline(np.log(km)), np.log(minutes)
    level = np.ones(_SEGMENTS + 3)
    best = curves = _Curves(level * np.median(logs), level * np.log(logs.std() + 0.01), 5.0)
    for stiffness in _STIFFNESS:
        curves = _climb(curves, basis, logs, stiffness)
        best = min(best, curves, key=lambda found: found.criterion)
    points = np.exp(np.linspace(low, high, _POINTS))
    at = spline(np.log(points))
    times = np.exp(at @ best.median)
    rides = np.bincount(np.searchsorted(points, km), minlength=_POINTS) + 1e-3
    rising = optimize.isotonic_regression(times, weights=rides).x  # further is never quicker
    median = Median(form="points", km=tuple(points.tolist()), minutes=tuple(rising.tolist()))
    return median, np.exp(at @ best.scale), best.freedom


def _climb(start: _Curves, basis: Floats, logs: Floats, stiffness: float) -> _Curves:
    """Raises the penalised likelihood by turns: median, scale, degrees of freedom."""
    median, scale, freedom = start.median, start.scale, start.freedom
    penalty, gram = stiffness * _PENALTY, basis.T @ basis
    for turn in range(60):
        spread, error = np.exp(basis @ scale), logs - basis @ median
        weight = (freedom + 1) / (freedom * spread**2 + error**2)
        of_median = (basis.T * weight) @ basis
        score = basis.T @ (weight * error) - penalty @ median
        step = np.linalg.solve(of_median + penalty + _RIDGE, score)
        median = median + step
        residuals = (logs - basis @ median) / spread
        of_scale = gram * 2 * freedom / (freedom + 3)
        score = basis.T @ ((freedom + 1) * residuals**2 / (freedom + residuals**2) - 1)
        change = np.linalg.solve(of_scale + penalty + _RIDGE, score - penalty @ scale)
        scale = np.maximum(scale + change / max(2 * np.abs(change).max(), 1.0), np.log(1e-3))
        if turn % 3 == 0:
            freedom = _likeliest_freedom((logs - basis @ median) / np.exp(basis @ scale))
        if max(np.abs(step).max(), np.abs(change).max()) < 1e-3:
            break
    residuals = (logs - basis @ median) / np.exp(basis @ scale)
    likelihood = (log_density(residuals, freedom) - basis @ scale).sum()
    used = sum(np.trace(np.linalg.solve(i + penalty + _RIDGE, i)) for i in (of_median, of_scale))
    # Akaike's criterion, with 3 a parameter for 2: less apt to follow noise.
    return _Curves(median, scale, freedom, float(3 * used - 2 * likelihood))


def _likeliest_freedom(residuals: Floats) -> float:
    def cost(log: float) -> float:
        return -float(log_density(residuals, np.exp(log)).sum())

    found = optimize.minimize_scalar(cost, bounds=(0, np.log(100)), options={"xatol": 0.01})
    return float(np.exp(found.x))

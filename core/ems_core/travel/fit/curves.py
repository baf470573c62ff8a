"""Fits driving time to distance: an acceleration-and-cruise median with a log-t spread.

A. F. Appelman, Fire Engine Travel Times (2016), sections 2.3.2 and 2.4, after Budge, Ingolfsson
and Zerom (2010): T = m * exp(c * epsilon). Here m is `median`, c is `scale`, and epsilon is
Student's t with tau `degrees_of_freedom`.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError
from ems_core.scenario.median import Median, cruise_minutes
from ems_core.scenario.settings import Spread

FEWEST_RIDES = 20
NAMES = ("acceleration", "cruising_kmh", "b0", "b1", "b2", "degrees_of_freedom")
# The search runs over logarithms, and over the b's themselves, as these are often 0.
_LOGGED = np.array([True, True, False, False, False, True])
_LOWEST = np.array([1.0, 3.0, 0.0, 0.0, 1e-6, 1.0])
_HIGHEST = np.array([3000.0, 250.0, 50.0, 50.0, 5.0, 100.0])
_STRETCH = np.array([1.0, 1.0, 5.0, 10.0, 20.0, 0.2])  # so that equal steps matter about equally


@dataclass(frozen=True)
class TravelFit:
    """`median` and `spread` are the scenario's settings of those names under `travel`."""

    median: Median
    spread: Spread
    scales: tuple[float, ...] = ()  # a spline's own c, at `median.km`
    own_freedom: float | None = None  # and its own tau

    @property
    def freedom(self) -> float:
        return self.own_freedom or self.spread.degrees_of_freedom

    def scale_at(self, km: Floats) -> Floats:
        if self.scales:
            return np.interp(km, self.median.km, self.scales)
        spread = self.spread
        return np.sqrt(_variance(self.median.minutes_at(km), spread.b0, spread.b1, spread.b2))

    def residuals(self, km: Floats, minutes: Floats) -> Floats:
        """Each ride's epsilon."""
        return np.log(minutes / self.median.minutes_at(km)) / self.scale_at(km)

    def quantile(self, km: Floats, share: float) -> Floats:
        """The time within which `share` of the rides of each length are over."""
        luck = special.stdtrit(self.freedom, share)
        minutes: Floats = self.median.minutes_at(km) * np.exp(self.scale_at(km) * luck)
        return minutes

    @property
    def values(self) -> Floats:
        """Following `NAMES`."""
        both = dict(self.median) | dict(self.spread)
        return np.array([both[name] for name in NAMES])


def check_rides(km: Floats, minutes: Floats) -> None:
    if len(km) != len(minutes) or not np.all((km > 0) & (minutes > 0) & np.isfinite(km + minutes)):
        raise InputError("Each ride needs a distance and a time, both above 0.")
    if len(km) < FEWEST_RIDES:
        raise InputError(
            f"A travel model needs at least {FEWEST_RIDES} rides, but there are {len(km)}. "
            "Use a longer period."
        )


def fit_likelihood(km: Floats, minutes: Floats) -> TravelFit:
    """Median and spread together, by maximum likelihood. Stray rides weigh little."""
    check_rides(km, minutes)
    starts = (packed(np.r_[start, 0.05, 0.02, 0.05, 4.0]) for start in _starts(km, minutes))
    best, _ = min((maximise(start, km, minutes) for start in starts), key=lambda found: found[1])
    values = unpacked(best)
    return TravelFit(Median(acceleration=values[0], cruising_kmh=values[1]), _spread(values))


def fit_least_squares(km: Floats, minutes: Floats) -> TravelFit:
    """The median by least squares on the logarithms, and then the likeliest spread around it."""
    median = least_squares_median(km, minutes)
    return TravelFit(median, fit_spread(median.minutes_at(km), minutes))


def least_squares_median(km: Floats, minutes: Floats) -> Median:
    """Appelman uses only the rides beyond a guessed cruising distance; this uses them all."""
    check_rides(km, minutes)

    def errors(logs: Floats) -> Floats:
        return np.log(cruise_minutes(km, *np.exp(logs)) / minutes)

    bounds = np.log(_LOWEST[:2]), np.log(_HIGHEST[:2])
    found = (optimize.least_squares(errors, np.log(s), bounds=bounds) for s in _starts(km, minutes))
    acceleration, speed = np.exp(min(found, key=lambda fit: fit.cost).x)
    return Median(acceleration=acceleration, cruising_kmh=speed)


def fit_spread(expected: Floats, minutes: Floats) -> Spread:
    """The likeliest log-t around given median times, such as those of a matrix."""
    start = packed(np.array([30.0, 50.0, 0.05, 0.02, 0.05, 4.0]))
    return _spread(unpacked(maximise(start, expected, minutes, median_given=True)[0]))


def packed(values: Floats) -> Floats:
    """The values of `NAMES` as a point of the search."""
    point: Floats = np.where(_LOGGED, np.log(np.maximum(values, 1e-300)), values) * _STRETCH
    return point


def unpacked(point: Floats) -> Floats:
    plain = point / _STRETCH
    values: Floats = np.where(_LOGGED, np.exp(plain), plain).clip(_LOWEST, _HIGHEST)
    return values


BOUNDS = np.c_[packed(_LOWEST), packed(_HIGHEST)]


def maximise(
    start: Floats, km: Floats, minutes: Floats, held: int | None = None, median_given: bool = False
) -> tuple[Floats, float]:
    """The likeliest point and its cost: minus the log-likelihood, up to a constant.

    Parameter `held` keeps its start. With `median_given`, `km` holds the medians themselves.
    """
    bounds = BOUNDS.copy()
    if held is not None:
        bounds[held] = start[held]
    found = optimize.minimize(
        _cost,
        start,
        args=(km, np.log(minutes), median_given),
        jac=True,
        method="SLSQP",  # L-BFGS-B wakes BLAS threads at each step, and crawls on a busy machine
        bounds=bounds,
        options={"ftol": 1e-10, "maxiter": 200},
    )
    return found.x, float(found.fun) * len(km)


def log_density(residuals: Floats, freedom: float) -> Floats:
    constant = -special.betaln(freedom / 2, 0.5) - np.log(freedom) / 2
    density: Floats = constant - (freedom + 1) / 2 * np.log1p(residuals**2 / freedom)
    return density


def _variance(median: Floats, b0: float, b1: float, b2: float) -> Floats:
    return (b0 + b1 * median) * (b2 + 1) / median**2 + b2


def _cost(point: Floats, km: Floats, logs: Floats, median_given: bool) -> tuple[float, Floats]:
    """The mean cost of a ride, and its gradient."""
    acceleration, speed, b0, b1, b2, freedom = unpacked(point)
    median = km if median_given else cruise_minutes(km, acceleration, speed)
    variance, error = _variance(median, b0, b1, b2), logs - np.log(median)
    square = error**2 / variance
    tail, weight = np.log1p(square / freedom).mean(), (freedom + 1) / (freedom + square)
    cost = (np.log(variance).mean() + (freedom + 1) * tail + np.log(freedom)) / 2
    by_variance, inverse = (1 - weight * square) / (2 * variance), 1 / median
    slopes = np.zeros(6)
    if not median_given:
        by_log = -weight * error / variance
        by_log -= by_variance * (b2 + 1) * (2 * b0 * inverse + b1) * inverse
        ramps = np.minimum(speed / acceleration * inverse, 0.5)  # -d log(m) / d log(a)
        slopes[:2] = -(by_log * ramps).mean(), (by_log * (2 * ramps - 1)).mean()
    first, second = (by_variance * inverse**2).mean(), (by_variance * inverse).mean()
    slopes[2:4] = (b2 + 1) * first, (b2 + 1) * second
    slopes[4] = b0 * first + b1 * second + by_variance.mean()
    gammas = special.digamma(freedom / 2) - special.digamma((freedom + 1) / 2)
    slopes[5] = (freedom * (gammas + tail) + 1 - (weight * square).mean()) / 2
    return float(cost + special.betaln(freedom / 2, 0.5)), slopes / _STRETCH


def _starts(km: Floats, minutes: Floats) -> list[Floats]:
    """Curves through the middle ride that start cruising early, midway and late.

    The cost is flat in the speed wherever no ride cruises, so one start is not enough.
    """
    starts = []
    for reach in np.quantile(km, [0.05, 0.5, 0.95]):
        pace = np.median(minutes / cruise_minutes(km, 60 / reach, 60.0))
        start = np.array([60 / reach / pace**2, 60 / pace])
        starts.append(start.clip(1.01 * _LOWEST[:2], 0.99 * _HIGHEST[:2]))
    return starts


def _spread(values: Floats) -> Spread:
    named = dict(zip(NAMES[2:], values[2:].tolist(), strict=True))
    return Spread.parse({"distribution": "log-t", **named})

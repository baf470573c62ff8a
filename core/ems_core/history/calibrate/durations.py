"""The distribution that describes recorded durations best."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from ems_core.base.arrays import Floats
from ems_core.scenario import Duration

FEWEST = 10  # fewer durations than this are not fitted
_MOST_FITTED = 5_000
_MOST_VALUES = 200
_CLOSE_ENOUGH = 0.02  # a gap between the curves that no plan would notice
_MEAN_ERROR = 0.05
_SECOND = 1 / 60


@dataclass(frozen=True)
class DurationFit:
    duration: Duration
    minutes: Floats  # the data, ascending
    gap: float  # the largest distance between the two curves (Kolmogorov-Smirnov)


def fit_duration(minutes: Floats) -> DurationFit | None:
    """The formula with the best BIC, or the data's own shape if that formula misfits.

    A formula must also have the data's mean, as that decides how busy the units are.
    """
    minutes = np.sort(minutes[np.isfinite(minutes) & (minutes >= 0)])
    if len(minutes) < FEWEST:
        return None
    mean = float(minutes.mean())
    if minutes[-1] - minutes[0] < _SECOND:
        return DurationFit(Duration(distribution="fixed", mean=_rounded(mean)), minutes, 0.0)
    allowed_gap = max(_CLOSE_ENOUGH, 1.0 / np.sqrt(len(minutes)))  # about the 5% level, once fitted
    allowed_error = max(_MEAN_ERROR * mean, minutes.std() / np.sqrt(len(minutes)))
    for formula in _formulas(np.maximum(_slices(minutes, _MOST_FITTED), _SECOND / 2)):
        gap = _gap(formula, minutes)
        if gap <= allowed_gap and abs(formula.mean_minutes - mean) <= allowed_error:
            return DurationFit(formula, minutes, gap)
    values = tuple(_slices(minutes, _MOST_VALUES).round(3).tolist())
    own = Duration(distribution="empirical", values=values)
    return DurationFit(own, minutes, _gap(own, minutes))


def share_within(ascending: Floats, marks: Floats) -> Floats:
    return np.searchsorted(ascending, marks, side="right") / len(ascending)


def _slices(ascending: Floats, most: int) -> Floats:
    """The means of equally large slices, which keep the mean of the whole and so its tail."""
    if len(ascending) <= most:
        return ascending
    sums = np.r_[0, ascending.cumsum()]
    edges = np.interp(np.linspace(0, len(ascending), most + 1), np.arange(len(sums)), sums)
    means: Floats = np.maximum(np.diff(edges) * most / len(ascending), 0)
    return means


def _formulas(minutes: Floats) -> list[Duration]:
    """Maximum-likelihood fits, the best first."""

    def score(law: stats.rv_continuous, free: int, *values: float) -> float:
        return float(free * np.log(len(minutes)) - 2 * law.logpdf(minutes, *values).sum())

    mean, logs = float(minutes.mean()), np.log(minutes)
    found = [(score(stats.expon, 1, 0, mean), Duration(mean=_rounded(mean)))]
    median, sigma = _rounded(np.exp(logs.mean())), _rounded(logs.std())
    if 0.01 < sigma <= 5:
        lognormal = Duration(distribution="lognormal", median=median, sigma=sigma)
        found.append((score(stats.lognorm, 2, sigma, 0, median), lognormal))
        for name, law in (("gamma", stats.gamma), ("weibull", stats.weibull_min)):
            shape, _, scale = map(_rounded, law.fit(minutes, floc=0))
            if shape >= 0.1 and scale > 0:
                formula = Duration.parse({"distribution": name, "shape": shape, "scale": scale})
                found.append((score(law, 2, shape, 0, scale), formula))
    return [formula for _, formula in sorted(found, key=lambda pair: pair[0])]


def _gap(duration: Duration, ascending: Floats) -> float:
    fitted = duration.quantiles(2_000)
    marks = np.r_[fitted, _slices(ascending, 2_000)] + 0.001  # past the rounding of values
    return float(np.abs(share_within(fitted, marks) - share_within(ascending, marks)).max())


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")

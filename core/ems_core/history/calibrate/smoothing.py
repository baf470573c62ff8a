"""Counts and times by group, drawn towards what like groups show where the data are thin.

How far is decided by the data (empirical Bayes): groups that differ by no more than chance are
pooled, and those that clearly differ keep their own figures.
"""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.spatial import KDTree
from scipy.stats import nbinom

from ems_core.base.arrays import Floats, Ints
from ems_core.scenario.week import HOURS

_NEIGHBOURS = 8
_FLOOR = 0.05  # of the mean, so that no zone or hour is ruled out by a short record


def shrunk_ratios(counts: Floats, expected: Floats) -> Floats:
    """Each group's rate over its expected one, for Poisson counts with gamma-spread rates."""
    seen = expected > 0

    def misfit(log_strength: float) -> float:
        strength = np.exp(log_strength)
        chance = strength / (strength + expected[seen])
        return -float(nbinom.logpmf(counts[seen], strength, chance).sum())

    strength = np.exp(minimize_scalar(misfit, bounds=(-4, 12), method="bounded").x)
    ratios: Floats = (counts + strength) / (expected + strength)
    return ratios


def hourly_rates(counts: Floats, hours: Floats) -> Floats:
    """Calls an hour through the week, from the calls and hours on record for each of its hours."""
    rates = np.full((7, 24), counts.sum() / hours.sum())
    counts, hours = counts.reshape(7, 24), hours.reshape(7, 24)
    by_hour, hours_by_hour = counts.sum(axis=0), hours.sum(axis=0)
    own = by_hour + 0.5 * (np.roll(by_hour, 1) + np.roll(by_hour, -1))
    weight = hours_by_hour + 0.5 * (np.roll(hours_by_hour, 1) + np.roll(hours_by_hour, -1))
    rates *= shrunk_ratios(np.round(own), weight * rates[0])
    rates *= shrunk_ratios(by_hour, (rates * hours).sum(axis=0))
    rates *= shrunk_ratios(counts.sum(axis=1), (rates * hours).sum(axis=1))[:, None]
    rates *= shrunk_ratios(counts.ravel(), (rates * hours).ravel()).reshape(7, 24)
    scaled: Floats = rates.reshape(HOURS) * counts.sum() / (rates * hours).sum()
    return scaled


def zone_calls(counts: Floats, points: Floats) -> Floats:
    """The calls to expect in each zone in a like period; thin zones lean on their neighbours."""
    if len(counts) < 2:
        return counts
    near = KDTree(points).query(points, min(_NEIGHBOURS + 1, len(counts)))[1]
    around = (counts[near].sum(axis=1) - counts[near[:, 0]]) / (near.shape[1] - 1)
    expected = around + _FLOOR * counts.mean()
    expected *= counts.sum() / expected.sum()
    smoothed: Floats = expected * shrunk_ratios(counts, expected)
    return smoothed * float(counts.sum() / smoothed.sum())


def group_medians(values: Floats, groups: Ints, size: int) -> tuple[Floats, Floats, Ints]:
    """Each group's median drawn towards the general one, its own median, and its count.

    A group of -1 counts towards the general median only.
    """
    general = float(np.median(values))
    counts = np.bincount(groups[groups >= 0], minlength=size)
    own, seen = np.full(size, np.nan), np.flatnonzero(counts)
    if not len(seen):
        return np.full(size, general), own, counts
    ordered = values[groups >= 0][np.argsort(groups[groups >= 0], kind="stable")]
    own[seen] = [np.median(part) for part in np.split(ordered, counts[seen].cumsum()[:-1])]
    spread = 1.4826 * np.median(np.abs(ordered - own[seen].repeat(counts[seen])))
    noise = np.pi / 2 * spread**2 / counts[seen] + 1e-12  # the variance of a median
    between = max(float(np.average((own[seen] - general) ** 2 - noise, weights=counts[seen])), 0)
    shrunk = np.full(size, general)
    shrunk[seen] += (own[seen] - general) * between / (between + noise)
    return shrunk, own, counts

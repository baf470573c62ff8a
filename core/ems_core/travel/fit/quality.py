"""How far a fitted travel model can be trusted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ems_core.base.arrays import Floats
from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.scenario.median import Median
from ems_core.travel.fit.curves import (
    BOUNDS,
    FEWEST_RIDES,
    NAMES,
    TravelFit,
    maximise,
    packed,
    unpacked,
)

_REPEATS, _FEWEST_REPEATS = 50, 5
_DROP = 1.9207  # half the 95% point of chi-squared with one degree of freedom
_QQ_POINTS = 200


@dataclass(frozen=True)
class Interval:
    """95%. An end is None where the rides set no limit."""

    low: float | None
    high: float | None

    def is_wide(self, ratio: float) -> bool:
        return not self.low or self.high is None or self.high > ratio * self.low


def holdout_r2(
    median_of: Callable[[Floats, Floats], Median],
    km: Floats,
    minutes: Floats,
    seed: int = 1,
    progress: Progress | None = None,
    repeats: int = _REPEATS,
    deadline: Deadline | None = None,
) -> float | None:
    """Appelman (2016), equation 2.2: the share of the absolute error that distance removes.

    The median of many fits to a tenth of the rides (at least `FEWEST_RIDES`), each scored on the
    others. None if there are too few to leave out. The `deadline` leaves fewer fits.
    """
    random, progress = np.random.default_rng(seed), progress or Progress()
    size, scores = max(len(km) // 10, FEWEST_RIDES), []
    if len(km) < 1.5 * size:
        return None
    for repeat in range(repeats):
        progress.check()
        if deadline and deadline.over and repeat >= _FEWEST_REPEATS:
            break
        progress.report(repeat / repeats)
        seen, unseen = np.split(random.permutation(len(km)), [size])
        expected = median_of(km[seen], minutes[seen]).minutes_at(km[unseen])
        plain = np.abs(minutes[unseen] - np.median(minutes[unseen])).sum()
        scores.append(1 - np.abs(minutes[unseen] - expected).sum() / plain if plain else 0.0)
    return float(np.median(scores))


def ks_test(fit: TravelFit, km: Floats, minutes: Floats) -> tuple[float, float]:
    """Kolmogorov-Smirnov D and p. The p is too kind if `fit` was made from these same rides."""
    from scipy.stats import kstest

    test = kstest(special.stdtr(fit.freedom, fit.residuals(km, minutes)), "uniform")
    return float(test.statistic), float(test.pvalue)


def qq_points(fit: TravelFit, km: Floats, minutes: Floats) -> tuple[Floats, Floats]:
    """Quantiles of Student's t, and the same quantiles of the rides' residuals."""
    count = min(len(km), _QQ_POINTS)
    shares = (np.arange(count) + 0.5) / count
    found = np.quantile(fit.residuals(km, minutes), shares, method="hazen")
    return special.stdtrit(fit.freedom, shares), found


def intervals_of(
    fit: TravelFit,
    km: Floats,
    minutes: Floats,
    progress: Progress | None = None,
    names: tuple[str, ...] = NAMES,
) -> dict[str, Interval]:
    """Profile-likelihood intervals around the result of `fit_likelihood`.

    A standard error would hide that the likelihood is often flat on one side.
    """
    progress = progress or Progress()
    best, least = maximise(packed(fit.values), km, minutes)
    found = {}
    for done, name in enumerate(names):
        progress.report(done / len(names))
        ends = (
            _end(best, least, NAMES.index(name), side, km, minutes, progress) for side in (0, 1)
        )
        found[name] = Interval(*ends)
    return found


def _end(
    best: Floats, least: float, held: int, side: int, km: Floats, minutes: Floats, stop: Progress
) -> float | None:
    edge, point, known = BOUNDS[held, side], best.copy(), {0.0: -np.sqrt(_DROP)}
    room, sign = abs(edge - best[held]), 2 * side - 1

    def excess(away: float) -> float:
        """Its root is nearly linear in `away`, so few steps are needed."""
        if away not in known:
            stop.check()
            point[held] = best[held] + sign * away
            point[:], cost = maximise(point, km, minutes, held)
            known[away] = np.sqrt(max(cost - least, 0.0)) - np.sqrt(_DROP)
        return float(known[away])

    inside, away = 0.0, min(2 / np.sqrt(len(km)), room)
    while excess(away) < 0:
        if away >= room:
            return 0.0 if side == 0 and NAMES[held].startswith("b") else None
        inside, away = away, min(2.5 * away, room)
    point[held] = best[held] + sign * optimize.brentq(excess, inside, away, xtol=0.01 * away)
    return float(unpacked(point)[held])

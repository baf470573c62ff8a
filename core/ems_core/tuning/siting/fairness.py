"""How evenly a plan serves the zones.

Zone times come from the queueing model: a small zone gets too few simulated calls, and their
luck would pass for inequality.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import Cancelled
from ems_core.base.progress import Progress
from ems_core.location.estimator import Estimator
from ems_core.queueing.system import System
from ems_core.simulation.measures.summary import gini

MEASURES = ("late", "mean-time", "gini", "variance", "worst-zone")
_CELLS = 200_000  # plans x zones between two looks at Cancel


def estimates(estimator: Estimator, plans: Ints, progress: Progress) -> dict[str, Floats]:
    """Each of `MEASURES` for each plan. Times are infinite if a zone is needlessly cut off."""
    system = estimator.average
    return _measures(system, estimator.quick, plans, max(_CELLS // len(system.rates), 1), progress)


def close_estimates(estimator: Estimator, plans: Ints, progress: Progress) -> dict[str, Floats]:
    """The same for the few plans that are shown. Once stopped, it makes do with `estimates`."""
    try:
        return _measures(estimator.average, estimator.close, plans, 1, progress)
    except Cancelled:
        return estimates(estimator, plans, Progress())


def _measures(
    system: System,
    estimate: Callable[[Ints], tuple[Floats, Floats]],
    plans: Ints,
    step: int,
    progress: Progress,
) -> dict[str, Floats]:
    wanted = (system.shares > 0) & np.isfinite(system.response).any(axis=0)
    shares, rows = system.shares[wanted], []
    for start in range(0, len(plans), step):
        progress.check()
        response, covered = estimate(plans[start : start + step])
        for minutes, on_time in zip(response[:, wanted], covered[:, wanted], strict=True):
            whole = np.isfinite(minutes).all()
            rest = Spread(minutes, shares).figures if whole else (np.inf,) * 4
            rows.append((1 - shares @ on_time, *rest))
    return dict(zip(MEASURES, np.reshape(rows, (-1, len(MEASURES))).T, strict=True))


class Figures(NamedTuple):
    mean_response_minutes: float
    gini: float
    variance: float
    worst_zone_minutes: float


@dataclass(frozen=True)
class Spread:
    """Mean response times by zone, weighed by calls."""

    minutes: Floats
    shares: Floats

    @property
    def figures(self) -> Figures:
        minutes, shares = self._counted()
        mean = float(shares @ minutes)
        variance = float(shares @ (minutes - mean) ** 2)
        return Figures(mean, gini(minutes, shares), variance, minutes.max())

    @property
    def worst_zone(self) -> int:
        return int(np.where(self.shares > 0, self.minutes, -1).argmax())

    @property
    def lorenz(self) -> tuple[Floats, Floats]:
        """The share of all response time that the fastest-served share of the calls has."""
        minutes, shares = self._counted()
        order, marks = np.argsort(minutes), np.linspace(0, 1, 101)
        held = np.r_[0, np.cumsum((minutes * shares)[order])]
        calls = np.r_[0, np.cumsum(shares[order])]
        return marks, np.interp(marks, calls, held / held[-1] if held[-1] > 0 else calls)

    def _counted(self) -> tuple[Floats, Floats]:
        counted = self.shares > 0
        if not counted.any():
            return np.array([np.nan]), np.ones(1)
        return self.minutes[counted], self.shares[counted] / self.shares.sum()


def spreads_of(estimator: Estimator, plans: Mapping[str, Ints]) -> tuple[dict[str, Spread], bool]:
    """And whether they allow for busy units, which fails if any plan's queue has no end."""
    system = estimator.average
    idle = np.array([system.response[plan > 0].min(axis=0) for plan in plans.values()])
    busy = estimator.close(np.array(list(plans.values())))[0]
    loaded = bool(np.isfinite(busy[np.isfinite(idle) & (system.shares > 0)]).all())
    spreads = [Spread(row, system.shares * np.isfinite(row)) for row in (busy if loaded else idle)]
    return dict(zip(plans, spreads, strict=True)), loaded

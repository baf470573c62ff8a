"""How evenly a plan serves the zones.

Zone times come from the queueing model: a small zone gets too few simulated calls, and their
luck would pass for inequality.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import Cancelled
from ems_core.base.progress import Progress
from ems_core.base.words import Format
from ems_core.queueing.system import System
from ems_core.results.parts import Chart, Column, Series, Table
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import gini
from ems_core.studies.shared.evidence import number
from ems_core.studies.shared.siting.estimator import Estimator

MEASURES: dict[str, tuple[str, Format]] = {
    "late": ("Calls reached late", "share"),
    "mean-time": ("Mean response", "minutes"),
    "gini": ("Inequality (Gini)", "share"),
    "variance": ("Variance between zones (min²)", "number"),
    "worst-zone": ("Slowest zone", "minutes"),
}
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


@dataclass(frozen=True)
class Spread:
    """Mean response times by zone, weighed by calls."""

    minutes: Floats
    shares: Floats

    @property
    def figures(self) -> tuple[float, float, float, float]:
        """The mean, Gini's coefficient, the variance and the worst."""
        minutes, shares = self._counted()
        mean = float(shares @ minutes)
        return mean, gini(minutes, shares), float(shares @ (minutes - mean) ** 2), minutes.max()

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

    def data(self, scenario: Scenario) -> dict[str, Any]:
        keys = ("mean_response_minutes", "gini", "variance", "worst_zone_minutes")
        figures = dict(zip(keys, map(number, self.figures), strict=True))
        return figures | {"worst_zone": scenario.zones[self.worst_zone].id}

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


def lorenz_chart(spreads: Mapping[str, Spread]) -> Chart:
    curves = {name: spread.lorenz for name, spread in spreads.items()}
    series = [Series(label=name, x=x.tolist(), y=y.tolist()) for name, (x, y) in curves.items()]
    return Chart(
        title="How response time is shared (Lorenz curve)",
        kind="line",
        x_label="Calls, from the fastest zones to the slowest",
        y_label="Share of all response time",
        x_format="share",
        y_format="share",
        series=(*series, Series(label="All zones equal", x=(0, 1), y=(0, 1))),
    )


def equity_table(scenario: Scenario, spreads: Mapping[str, Spread]) -> Table:
    measures = [Column(label=label, format=form) for label, form in list(MEASURES.values())[1:]]
    return Table(
        title="Equity between zones (estimated)",
        columns=(Column(label="Plan"), *measures, Column(label="That zone")),
        rows=tuple(
            (name, *map(number, spread.figures), scenario.zones[spread.worst_zone].label)
            for name, spread in spreads.items()
        ),
    )

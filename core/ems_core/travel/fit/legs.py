"""The scenario's fitted travel model, for drives between points on the map."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.scenario import Scenario, per_scenario
from ems_core.scenario.median import Median
from ems_core.travel.layout import layout_of


def modelled_minutes(median: Median, detour: float, straight_km: Floats) -> Floats:
    return median.minutes_at(straight_km * (detour if median.distance == "driven" else 1.0))


@per_scenario
def closest_curve(scenario: Scenario) -> tuple[float, float, float]:
    """The simulator's `root` and `linear` nearest to the model, and their worst relative error.

    Over the middle 90% of the distances from zones to their three nearest stations: a unit that
    answers from the road is about that far away.
    """
    from scipy.optimize import nnls
    from scipy.spatial import KDTree

    travel, layout = scenario.settings.travel, layout_of(scenario)
    assert travel.median is not None
    km = KDTree(layout.stations).query(layout.zones, 3)[0].ravel()
    km = km[np.isfinite(km) & (km > 0.1)]
    low, high = np.quantile(km, [0.05, 0.95]) if len(km) else (1.0, 5.0)
    km = np.geomspace(low, max(high, 2 * low), 50)
    minutes = modelled_minutes(travel.median, travel.detour, km)
    terms = np.c_[np.sqrt(km), km] / minutes[:, None]
    weights = nnls(terms, np.ones(len(km)))[0]
    return float(weights[0]), float(weights[1]), float(np.abs(terms @ weights - 1).max())

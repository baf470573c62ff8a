"""Kolesar and Walker's cost of a move, as given by Usanov (2020), section 2.8.3."""

from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.errors import InputError
from ems_core.relocation.move_up.neighbourhoods import Neighbourhoods
from ems_core.relocation.move_up.settings import MoveUpSettings
from ems_core.scenario import Scenario
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import station_minutes

_NEIGHBOURS = 4


class SquareRootLaw(NamedTuple):
    first: float  # c1
    second: float  # c2
    alphas: Floats  # by station: calls a minute x sqrt(area) / speed

    def costs(self, drives: Floats, incident_minutes: float) -> Floats:
        """Equation (2.32): the minutes of response that a move adds over all calls."""
        known = np.where(np.isfinite(drives), drives, 0.0)
        exposed = self.alphas[:, None] * (incident_minutes + known) + self.alphas * known
        return np.where(np.isfinite(drives), max(self.second - self.first, 0.0) * exposed, np.inf)


def fit_law(
    scenario: Scenario, settings: MoveUpSettings, near: Neighbourhoods, weights: Floats
) -> SquareRootLaw:
    """Fits mean distance = c * sqrt(area) over the service areas, by least squares."""
    layout, count = layout_of(scenario), len(scenario.stations)
    zones = np.flatnonzero(near.reached_by)
    closest = near.order[0, zones]
    second = near.order[np.minimum(near.reached_by[zones] - 1, 1), zones]

    def total(values: Floats) -> Floats:
        return np.bincount(closest, weights[zones] * values, count).astype(float)

    km = [total(np.hypot(*(layout.stations[s] - layout.zones[zones]).T)) for s in (closest, second)]
    calls, minutes = total(np.ones(len(zones))), total(station_minutes(scenario)[closest, zones])
    roots = np.sqrt(np.bincount(closest, _zone_areas(layout.zones)[zones], count))
    used = calls > 0
    squares = float(roots[used] @ roots[used]) or 1.0
    c1, c2 = (float(roots[used] @ (sums[used] / calls[used])) / squares for sums in km)
    c1, c2 = settings.kw_first or c1, settings.kw_second or c2
    if c2 <= c1 and (settings.kw_first or settings.kw_second):
        raise InputError(
            f"Kolesar-Walker's second-unit constant ({c2:.3g}) must be above the closest-unit "
            f"constant ({c1:.3g}). Change them, or leave both blank to have them fitted."
        )
    usual = minutes.sum() / km[0].sum() if km[0].sum() > 0 and minutes.sum() > 0 else 1.0
    pace = np.divide(minutes, km[0], out=np.full(count, usual), where=km[0] > 1e-3 * calls)
    rate = scenario.settings.demand.calls_per_hour / 60
    return SquareRootLaw(c1, c2, rate * calls * roots * pace)


def _zone_areas(points: Floats) -> Floats:
    """Square kilometres, from the spacing of the centres: exact inside a square grid."""
    from scipy.spatial import KDTree

    if len(points) < 2:
        return np.ones(len(points))
    km = KDTree(points).query(points, k=min(_NEIGHBOURS + 1, len(points)))[0]
    areas: Floats = km[:, 1:].mean(axis=1) ** 2
    return areas

"""Invented weekly rhythms of calls and traffic: 168 factors each, from Monday at midnight."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.scenario.week import HOURS

_HOUR = np.arange(HOURS) + 0.5
_WEEKDAY = _HOUR < 5 * 24


def demand_by_hour(peak_hour: float, swing: float) -> list[float]:
    """Quiet before dawn, busiest about `peak_hour`, and livelier on Friday and Saturday nights."""
    day = 1 + swing * np.cos(2 * np.pi * (_HOUR - peak_hour) / 24) - 0.15 * _bump(4.5, 2, 24)
    nights = _bump(5 * 24, 2.5, HOURS) + _bump(6 * 24, 2.5, HOURS)
    factors = day * np.where(_WEEKDAY, 1.0, 0.93) + 0.3 * nights
    return list((factors / factors.mean()).round(2).tolist())


def traffic_by_hour(rush: float) -> list[float]:
    """Slower by `rush` in weekday rush hours, a little on weekend afternoons, quicker at night."""
    peaks = np.where(_WEEKDAY, _bump(8.5, 1.2, 24) + _bump(17.5, 1.5, 24), 0.4 * _bump(14, 3, 24))
    return list((1 + rush * (peaks - 0.6 * _bump(2.5, 3, 24))).round(2).tolist())


def _bump(centre: float, width: float, cycle: float) -> Floats:
    away = (_HOUR - centre + cycle / 2) % cycle - cycle / 2
    bump: Floats = np.exp(-0.5 * (away / width) ** 2)
    return bump

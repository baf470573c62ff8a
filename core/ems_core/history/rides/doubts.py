"""How far the rides bear out the model that was fitted to them."""

import numpy as np

from ems_core.history.rides.fits import Fits
from ems_core.scenario import Scenario
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import distances_km

_WEAK_R2 = 0.2
_WIDE = 1.5  # the top of an interval over its bottom
_DISAGREE = 1.25


def explains_little(fits: Fits) -> bool:
    return fits.chosen.r2 is not None and fits.chosen.r2 < _WEAK_R2


def poorly_determined(fits: Fits) -> list[str]:
    """The median's parameters. An interval trusts the form, so the methods must agree too."""
    poor = []
    for name in ("acceleration", "cruising_kmh"):
        one, two = by_both_methods(fits, name)
        if has_wide_interval(fits, name) or max(one / two, two / one) > _DISAGREE:
            poor.append(name)
    return poor


def has_wide_interval(fits: Fits, name: str) -> bool:
    return fits.intervals[name].is_wide(_WIDE)


def by_both_methods(fits: Fits, name: str) -> tuple[float, float]:
    """A parameter of the median, by likelihood and by least squares."""
    likelihood, least_squares = fits.models["likelihood"], fits.models["least-squares"]
    return getattr(likelihood.fit.median, name), getattr(least_squares.fit.median, name)


def long_ride_km(fits: Fits) -> float:
    """The length that few rides exceed."""
    return float(np.quantile(fits.km, 0.95))


def share_beyond_rides(fits: Fits, scenario: Scenario) -> float:
    """The share of demand that is more than a long ride from any station; 0 if that is unknown."""
    if not scenario.stations or layout_of(scenario).schematic:
        return 0.0
    layout = layout_of(scenario)
    km = distances_km(layout.stations, layout.zones).min(axis=0)
    if fits.distance == "driven" and fits.detour:
        km *= fits.detour
    return float(scenario.demand_shares @ (km > long_ride_km(fits)))

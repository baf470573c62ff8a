"""Travel times that are missing, or that disagree with the coordinates."""

import numpy as np

from ems_core.base.arrays import Flags
from ems_core.base.vocabulary import say
from ems_core.checks.cells import odd_time_problems
from ems_core.checks.problem import PLACES, Problem, about_rows
from ems_core.scenario import Scenario, per_scenario
from ems_core.travel.given import given_minutes
from ems_core.travel.layout import coordinates, layout_of
from ems_core.travel.legs import distances_km, transport_share

# In a straight line, for the median trip.
_SLOWEST_KMH, _FASTEST_KMH = 8.0, 140.0


@per_scenario
def timed(scenario: Scenario) -> dict[str, Flags]:
    """For each table of places, which rows the given travel times include."""
    responses = ~np.isnan(given_minutes(scenario, "stations", "zones"))
    transports = ~np.isnan(given_minutes(scenario, "zones", "hospitals"))
    return {
        "stations": np.asarray(responses.any(axis=1)),
        "zones": np.asarray(responses.any(axis=0)),
        "hospitals": np.asarray(transports.any(axis=0)),
    }


def missing_time_problems(scenario: Scenario) -> list[Problem]:
    if not scenario.stations or not scenario.zones:
        return []
    schematic = np.isnan(coordinates(scenario.zones)).all()
    position = say("the {zones} and {stations} coordinates") if schematic else "coordinates"
    problems = []
    for table in PLACES:
        if table == "hospitals" and not transport_share(scenario):
            continue
        items = getattr(scenario, table)
        given, placed = timed(scenario)[table], _placed(scenario, table)
        problems += about_rows(
            "error",
            table,
            items,
            np.flatnonzero(~given & ~placed),
            "x",
            says=("has", "have", "no travel times, and no position to estimate them from"),
            remedy=f"Give {position}, or travel times under the same ids.",
        )
        if table != "hospitals" and scenario.matrices and not scenario.roads:
            moved = np.array([table != "zones" and item.moved for item in items], dtype=bool)
            problems += about_rows(
                "warning",
                table,
                items,
                np.flatnonzero(~given & placed & ~moved),
                "id",
                says=("is", "are", "not in the travel times, which are therefore estimated"),
                remedy="Check that both files use the same ids.",
            )
    return problems


def _placed(scenario: Scenario, table: str) -> Flags:
    """Which rows have a position that does not come from their travel times."""
    items = getattr(scenario, table)
    own: Flags = np.isfinite(coordinates(items)[:, 0])
    if table == "zones":
        return own
    if np.isnan(coordinates(scenario.zones)).all():
        own &= np.array([site.moved for site in items], dtype=bool)
    own |= np.array([site.zone in scenario.zone_index for site in items], dtype=bool)
    return own


def speed_problems(scenario: Scenario) -> list[Problem]:
    """A wrong unit, or else the single times that are implausible."""
    layout = layout_of(scenario)
    if layout.schematic or not scenario.matrices:
        return odd_time_problems(scenario)
    minutes = given_minutes(scenario, "stations", "zones")
    km = distances_km(layout.stations, layout.zones)
    usable = np.isfinite(minutes) & (km > 0.5)
    usable &= _placed(scenario, "stations")[:, None] & _placed(scenario, "zones")
    if not usable.any():
        return odd_time_problems(scenario)
    kmh = 60 * km / np.maximum(minutes, 1e-3)
    typical = float(np.median(kmh[usable]))
    if not _SLOWEST_KMH <= typical <= _FASTEST_KMH:
        likely = "seconds or distances" if typical < _SLOWEST_KMH else "hours or days"
        message = (
            f"The travel times imply {typical:,.1f} km/h in a straight line. They may be {likely} "
            "rather than minutes: check their unit, and the coordinate system."
        )
        return [Problem("warning", message, "travel times")]
    return odd_time_problems(scenario)

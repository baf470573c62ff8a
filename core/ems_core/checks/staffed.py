"""What can be reached with a unit at every open station."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.checks.load import mean_units_on_duty, staffing_problems
from ems_core.queueing.load import offered_load
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.travel.legs import station_minutes
from ems_core.travel.reach import on_time, response_minutes


@dataclass(frozen=True)
class Reach:
    """For each zone, with a unit at every open station."""

    driving: Floats  # from the nearest
    response: Floats  # of the first to arrive, with pre-travel and turnout
    first: Ints  # that station, or -1 without a route
    covers: Flags  # stations x zones


class Coverage(NamedTuple):
    """The whole region in four figures. None where the data leaves one without meaning."""

    mean_nearest_minutes: float | None = None
    covered_share: float | None = None
    double_covered_share: float | None = None
    load_per_unit: float | None = None


class StationReach(NamedTuple):
    """One station's part. The shares are of all demand."""

    first_due_share: float
    mean_drive_minutes: float | None  # to where it is first due
    covered_share: float
    only_covered_share: float  # which no other station reaches within target


def reach_of(scenario: Scenario) -> Reach:
    is_open = scenario.capacities > 0
    minutes = response_minutes(scenario)
    minutes[~is_open] = np.inf
    response = minutes.min(axis=0)
    return Reach(
        driving=station_minutes(scenario)[is_open].min(axis=0),
        response=response,
        first=np.where(np.isfinite(response), minutes.argmin(axis=0), -1),
        covers=on_time(scenario, minutes),
    )


def coverage_of(scenario: Scenario, reach: Reach) -> Coverage:
    shares, units = scenario.demand_shares, mean_units_on_duty(scenario)
    stations = reach.covers.sum(axis=0)
    faulty = any(found.severity == "error" for found in staffing_problems(scenario))
    return Coverage(
        mean_nearest_minutes=_mean(reach.driving, shares, reach.first >= 0),
        covered_share=float(np.average(stations >= 1, weights=shares)),
        double_covered_share=float(np.average(stations >= 2, weights=shares)),
        load_per_unit=offered_load(scenario) / units if units and not faulty else None,
    )


def by_station(scenario: Scenario, reach: Reach) -> list[StationReach]:
    shares, driving = scenario.demand_shares, station_minutes(scenario)
    alone = reach.covers.sum(axis=0) == 1
    return [
        StationReach(
            first_due_share=float(shares[reach.first == row].sum()),
            mean_drive_minutes=_mean(driving[row], shares, reach.first == row),
            covered_share=float(shares[covers].sum()),
            only_covered_share=float(shares[covers & alone].sum()),
        )
        for row, covers in enumerate(reach.covers)
    ]


def share_within(scenario: Scenario, reach: Reach, minutes: float) -> float:
    """The share of demand with a response time of at most `minutes`."""
    return float(scenario.demand_shares[reach.response <= minutes + TOLERANCE_MINUTES].sum())


def _mean(minutes: Floats, shares: Floats, among: Flags) -> float | None:
    return float(np.average(minutes[among], weights=shares[among])) if shares[among].any() else None

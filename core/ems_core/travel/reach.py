"""How soon units waiting at stations reach each zone."""

import numpy as np

from ems_core.base.arrays import Flags, Floats
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.travel.legs import station_minutes


def own_turnout_minutes(scenario: Scenario) -> Floats:
    """Each station's turnout time for the crews based there."""
    return np.array([station.turnout_minutes for station in scenario.stations], dtype=float)


def posted_turnout_minutes(scenario: Scenario) -> Floats:
    """Each station's turnout time for a crew that is posted there.

    A posted crew waits in the building, so at a volunteer station it turns out as fast as the
    median professional crew does.
    """
    own = own_turnout_minutes(scenario)
    volunteer = np.array([station.volunteer for station in scenario.stations], dtype=bool)
    if volunteer.all():
        return own
    return np.where(volunteer, np.minimum(own, np.median(own[~volunteer])), own)


def mean_delay_minutes(scenario: Scenario) -> float:
    """The pre-travel time, with the mean of its random part."""
    response = scenario.settings.response
    return response.pre_travel_minutes + (response.delay.mean_minutes if response.delay else 0.0)


def response_minutes(scenario: Scenario, *, posted: bool = False) -> Floats:
    """Pre-travel, turnout and driving from each station (rows) to each zone."""
    turnout = posted_turnout_minutes(scenario) if posted else own_turnout_minutes(scenario)
    before = mean_delay_minutes(scenario) + turnout
    return before[:, None] + station_minutes(scenario)


def on_time(scenario: Scenario, minutes: Floats) -> Flags:
    """Whether response times, with zones on the last axis, meet each zone's target."""
    return minutes <= scenario.target_minutes + TOLERANCE_MINUTES


def volunteer_units(scenario: Scenario) -> Flags:
    """Which units are based at a volunteer station."""
    return np.array([scenario.stations[home].volunteer for home in scenario.homes], dtype=bool)


def staying_units(scenario: Scenario, move_volunteers: bool) -> Flags:
    """Which units are never posted away from home."""
    return volunteer_units(scenario) & (not move_volunteers)

"""How much work a scenario's calls bring."""

import numpy as np

from ems_core.scenario import Scenario, per_scenario
from ems_core.travel.legs import legs_of
from ems_core.travel.reach import response_minutes


@per_scenario
def busy_minutes_per_call(scenario: Scenario) -> float:
    """Mean time from dispatch until free again, when the nearest open station responds.

    This is a little short, as the nearest station is sometimes empty.
    """
    work = scenario.settings.work
    minutes = response_minutes(scenario)[scenario.capacities > 0].min(axis=0, initial=np.inf)
    if scenario.hospitals and work.transport_share > 0:
        drive = legs_of(scenario, "zones", "hospitals").minutes.min(axis=1)
        minutes = minutes + work.transport_share * (drive + work.handover.mean_minutes)
    reachable = np.isfinite(minutes)
    shares = scenario.demand_shares[reachable]
    away = float(shares @ minutes[reachable] / (shares.sum() or 1.0))
    return away + work.on_scene.mean_minutes


def offered_load(scenario: Scenario) -> float:
    """The mean number of units that the calls keep busy."""
    return scenario.settings.demand.calls_per_hour / 60 * busy_minutes_per_call(scenario)

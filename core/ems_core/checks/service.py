"""Whether the stations reach the zones, and the zones the hospitals."""

import numpy as np

from ems_core.base.vocabulary import say
from ems_core.base.words import counted, show
from ems_core.checks.problem import Problem, about_rows
from ems_core.scenario import Scenario
from ems_core.travel.legs import legs_of, station_minutes, transport_share
from ems_core.travel.reach import on_time, response_minutes


def reach_problems(scenario: Scenario) -> list[Problem]:
    zones, is_open = scenario.zones, scenario.capacities > 0
    wanted = scenario.demand_shares > 0
    nearest = response_minutes(scenario)[is_open].min(axis=0)
    reached = np.isfinite(nearest)
    problems = about_rows(
        "warning" if (wanted & reached).any() else "error",
        "zones",
        zones,
        np.flatnonzero(wanted & ~reached),
        "id",
        says=("has", "have", say("{demand|failures} but no route from any open {station}")),
        remedy=say("Add the travel times, or set the {demand} to 0."),
    )
    problems += _unreachable_pairs(scenario)
    late = np.flatnonzero(wanted & reached & ~on_time(scenario, nearest))
    targets = np.unique(scenario.target_minutes[late])
    target = f"{targets[0]:g} min" if len(targets) == 1 else "the target time"
    share = show(float(scenario.demand_shares[late].sum()), "share")
    problems += about_rows(
        "warning",
        "zones",
        zones,
        late,
        "id",
        says=("lies", "lie", say("beyond {target} of every {station}", target=target)),
        remedy=say(
            "That is {share} of {demand|failures}, late under any plan. Add {a_station}, or "
            "review the target.",
            share=share,
        ),
    )
    return problems + _hospital_problems(scenario)


def _unreachable_pairs(scenario: Scenario) -> list[Problem]:
    cut = np.isinf(station_minutes(scenario))
    if not cut.any():
        return []
    station, zone = np.unravel_index(cut.argmax(), cut.shape)
    pairs = counted(int(cut.sum()), say("{station}-to-{zone} pair"))
    message = (
        f"There is no travel time for {pairs} of {cut.size:,}, such as "
        f"{scenario.stations[station].id} to {scenario.zones[zone].id}. "
        "They count as unreachable: add the times if there is a route."
    )
    return [Problem("warning", message, "travel times")]


def _hospital_problems(scenario: Scenario) -> list[Problem]:
    share = transport_share(scenario)
    if not share:
        return []
    if not scenario.hospitals:
        message = (
            f"{show(share, 'share')} of calls are taken to hospital, but there are no hospitals. "
            "Add one, or set that share (work.transport_share) to 0."
        )
        return [Problem("error", message, "settings", field="work.transport_share")]
    cut = np.isinf(legs_of(scenario, "zones", "hospitals").minutes).all(axis=1)
    return about_rows(
        "warning",
        "zones",
        scenario.zones,
        np.flatnonzero(cut & (scenario.demand_shares > 0)),
        "id",
        says=("has", "have", "no route to any hospital"),
        remedy="Add the travel times.",
    )

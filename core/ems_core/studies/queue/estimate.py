"""Today's plan in a few figures, quickly enough to follow an edit."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.checks.coordinates import coordinate_problems
from ems_core.checks.load import staffing_problems
from ems_core.checks.rows import fleet_problems, table_problems
from ems_core.checks.times import missing_time_problems
from ems_core.queueing import larson
from ems_core.queueing.build import system_of, todays_plan, units_of_type
from ems_core.queueing.in_time import in_time_chances
from ems_core.queueing.system import Evaluation, System
from ems_core.queueing.week import Spell, evaluate_week, spells_of, staffing
from ems_core.scenario import Scenario
from ems_core.travel.roads import routing_for

_MOST_CELLS = 2_000_000  # about a second's work
_QUICK_CHECKS = (
    table_problems,
    coordinate_problems,
    missing_time_problems,
    fleet_problems,
    staffing_problems,
)


class Headline(NamedTuple):
    late_share: float  # lost calls count as late
    mean_response_minutes: float | None  # of the calls that are answered
    busy_fraction: float
    lost_share: float


def headline_of(system: System, found: Evaluation) -> Headline:
    answered = (system.rates * (1 - found.lost)).any()
    mean = found.mean_response(system) if answered else np.inf
    return Headline(
        late_share=max(1 - float(np.average(found.covered, weights=system.rates)), 0.0),
        mean_response_minutes=mean if np.isfinite(mean) else None,
        busy_fraction=found.busy_fraction,
        lost_share=float(np.average(found.lost, weights=system.rates)),
    )


def detailed_system(
    scenario: Scenario, unit_type: str = "", return_is_busy: bool = False
) -> System:
    system = system_of(scenario, unit_type=unit_type, return_is_busy=return_is_busy)
    return replace(system, in_time=in_time_chances(scenario, unit_type))


def todays_week(
    scenario: Scenario, system: System, unit_type: str = ""
) -> tuple[list[Spell], Ints]:
    """The spells of the week, and the units on duty at each station in each."""
    units = np.flatnonzero(units_of_type(scenario, unit_type))
    spells, homes = spells_of(scenario, system, units), scenario.homes[units]
    return spells, staffing(spells, homes, np.arange(len(units)), len(scenario.stations))


def estimate(scenario: Scenario, progress: Progress) -> Headline:
    """By Larson's approximation, or for a service network by a short simulation.

    Takes any scenario; `InputError` says briefly why it cannot.
    """
    if len(scenario.stations) * len(scenario.zones) > _MOST_CELLS:
        other = "Simulate" if scenario.is_maintenance else 'Ask "How busy will units be?"'
        raise InputError(f"The region is too large. {other} instead.")
    if any(found.severity == "error" for check in _QUICK_CHECKS for found in check(scenario)):
        raise InputError("Correct the errors listed below.")
    with routing_for(progress):
        if scenario.is_maintenance:
            from ems_core.studies.queue.network_estimate import network_figures  # loads the engine

            late, mean, busy, lost = network_figures(scenario, progress)
            return Headline(late, mean if np.isfinite(mean) else None, busy, lost)
        system = detailed_system(scenario)
    plan = todays_plan(scenario)
    if not plan.any():
        raise InputError("No unit is on duty.")
    method = partial(larson.evaluate, tolerance=1e-4)
    found = evaluate_week(system, plan, *todays_week(scenario, system), method, progress)
    return headline_of(system, found)

"""Today's plan through the week by a queueing model, and its headline figures."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.queueing import hypercube, larson
from ems_core.queueing.build import system_of, todays_plan, units_of_type
from ems_core.queueing.in_time import in_time_chances
from ems_core.queueing.system import Evaluation, System
from ems_core.queueing.week import Spell, evaluate_week, spells_of, staffing
from ems_core.scenario import Scenario

_EXACT_UNITS, _EXACT_WORK = 20, 4e9  # states x zones: a few seconds
_BY_SPELL = ("hypercube", "larson", "erlang")  # the others stay as published, for steady demand


class Headline(NamedTuple):
    late_share: float  # lost calls count as late
    mean_response_minutes: float | None  # of the calls that are answered
    busy_fraction: float
    lost_share: float


class Workload(NamedTuple):
    method: str  # the one that was used
    spells: int  # into which the week was cut
    system: System
    plan: Ints
    found: Evaluation

    @property
    def headline(self) -> Headline:
        return _headline_of(self.system, self.found)

    @property
    def busy_by_station(self) -> Floats:
        """The share of the time that each of its units is busy."""
        at_work = np.bincount(self.found.stations, self.found.busy, len(self.plan))
        busy: Floats = at_work / np.maximum(self.plan, 1)
        return busy


def workload_of(
    scenario: Scenario,
    method: str,
    progress: Progress,
    *,
    unit_type: str,
    order: int,
    return_is_busy: bool,
) -> Workload:
    """The method "recommended" is the exact hypercube where that takes seconds, else Larson's."""
    plan = todays_plan(scenario, unit_type=unit_type)
    if not plan.any():
        raise InputError("No such unit is on duty while calls come in. Check the fleet's shifts.")
    system = _detailed_system(scenario, unit_type, return_is_busy)
    spells, plans = _todays_week(scenario, system, unit_type)
    if method == "recommended":
        states = sum(2 ** int(units) for units in plans.sum(axis=1))
        exact = states <= 2**_EXACT_UNITS and states * len(system.rates) <= _EXACT_WORK
        method = "hypercube" if exact else "larson"
    too_many = method == "hypercube" and plans.sum(axis=1).max() > hypercube.MOST_UNITS
    if method not in _BY_SPELL or too_many:
        spells = spells[:1]
    progress.check()
    evaluate = partial(_evaluate, method, order)
    found = evaluate_week(system, plan, spells, plans, evaluate, progress.part(0.05, 1))
    progress.check()
    return Workload(method, len(spells), system, plan, found)


def quick_headline(scenario: Scenario, progress: Progress) -> Headline:
    """By Larson's approximation, to a precision that is enough to follow an edit."""
    system, plan = _detailed_system(scenario), todays_plan(scenario)
    if not plan.any():
        raise InputError("No unit is on duty.")
    method = partial(larson.evaluate, tolerance=1e-4)
    found = evaluate_week(system, plan, *_todays_week(scenario, system), method, progress)
    return _headline_of(system, found)


def _headline_of(system: System, found: Evaluation) -> Headline:
    answered = (system.rates * (1 - found.lost)).any()
    mean = found.mean_response(system) if answered else np.inf
    return Headline(
        late_share=max(1 - float(np.average(found.covered, weights=system.rates)), 0.0),
        mean_response_minutes=mean if np.isfinite(mean) else None,
        busy_fraction=found.busy_fraction,
        lost_share=float(np.average(found.lost, weights=system.rates)),
    )


def _detailed_system(
    scenario: Scenario, unit_type: str = "", return_is_busy: bool = False
) -> System:
    system = system_of(scenario, unit_type=unit_type, return_is_busy=return_is_busy)
    return replace(system, in_time=in_time_chances(scenario, unit_type))


def _todays_week(
    scenario: Scenario, system: System, unit_type: str = ""
) -> tuple[list[Spell], Ints]:
    """The spells of the week, and the units on duty at each station in each."""
    units = np.flatnonzero(units_of_type(scenario, unit_type))
    spells, homes = spells_of(scenario, system, units), scenario.homes[units]
    return spells, staffing(spells, homes, np.arange(len(units)), len(scenario.stations))


def _evaluate(
    method: str, order: int, system: System, plan: Ints, progress: Progress
) -> Evaluation:
    match method:
        case "hypercube":
            return hypercube.evaluate(system, plan, progress, tolerance=1e-6)
        case "larson":
            return larson.evaluate(system, plan, progress)
        case "erlang":
            return larson.evaluate_pooled(system, plan, progress)
        case "three-phase":
            from ems_core.queueing import three_phase

            return three_phase.evaluate(system, plan, progress)
        case "closed-form":
            from ems_core.queueing import closed_form

            return closed_form.evaluate(system, plan, order)
    from ems_core.queueing import decomposition

    return decomposition.evaluate(system, plan, method)

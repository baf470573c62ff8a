"""Queueing estimates of plans: a quick one to search with, and a closer one to show."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.location.rehoming import rehoming
from ems_core.queueing import larson
from ems_core.queueing.build import system_of, whole_units
from ems_core.queueing.decomposition import evaluate_many
from ems_core.queueing.in_time import in_time_chances
from ems_core.queueing.system import System
from ems_core.queueing.week import Spell, evaluate_week, spells_of, staffing
from ems_core.scenario import Scenario
from ems_core.scenario.operation import on_duty

_QUICK_SPELLS = 3
_LARSON = partial(larson.evaluate, tolerance=1e-4)


class Estimator:
    """Both estimates are the mean response and the share on time, each plans x zones.

    The response is infinite where no unit reaches, or the queue has no end. A `rough` estimator,
    for large regions, knows only the average hour and mean times.
    """

    def __init__(self, scenario: Scenario, unit_type: str, own: Flags, rough: bool) -> None:
        self._scenario, self._unit_type, self.rough = scenario, unit_type, rough
        self._units = np.flatnonzero(own)
        self._duty = on_duty(scenario)[:, own]
        self._plain = system_of(scenario, unit_type=unit_type)
        # A plan counts part-time units whole, so the calls are raised to keep them as busy.
        self.average = replace(self._plain, rates=self._plain.rates / self._duty.mean())

    def quick(self, plans: Ints) -> tuple[Floats, Floats]:
        """By DM-M-CF. Shifts change the order of plans, so it follows them; peaks hardly do."""
        if not self._shifts:
            return _decomposed(self._steady, plans)
        spells = [spell for spell, _ in self._shifts]
        staffed = np.array([self.on_duty(spells, plan) for plan in plans])
        response, covered = np.zeros((2, len(plans), len(self.average.rates)))
        for at, (spell, system) in enumerate(self._shifts):
            minutes, on_time = _decomposed(system, staffed[:, at])
            response += spell.calls * minutes
            covered += spell.calls * on_time
        return response, covered

    def close(self, plans: Ints) -> tuple[Floats, Floats]:
        """By Larson's approximation, spell by spell."""
        if self.rough:
            return self.quick(plans)
        response, covered = np.empty((2, len(plans), len(self.average.rates)))
        for at, plan in enumerate(plans):
            staffed = self.on_duty(self._spells, plan)
            usual = whole_units(np.array([spell.calls for spell in self._spells]) @ staffed)
            given = (self._detailed, usual, self._spells, staffed, _LARSON)
            try:
                # Hours of waiting for the next shift would drown the differences between zones.
                found = evaluate_week(*given, Progress(), staffed_hours_only=True)
                response[at], covered[at] = found.response, found.covered
            except InputError:  # the queue has no end
                response[at], covered[at] = np.inf, 0.0
        return response, covered

    def on_duty(self, spells: list[Spell], plan: Ints) -> Ints:
        """Spells x stations. A unit takes its shift along, and a new one is always on duty."""
        found = rehoming(self._scenario, self._units, plan, by_shift=True)
        shifts = np.r_[np.searchsorted(self._units, found.kept), np.full(len(found.added), -1)]
        return staffing(spells, np.r_[found.homes, found.added], shifts, len(plan))

    @cached_property
    def _detailed(self) -> System:
        return replace(self._plain, in_time=in_time_chances(self._scenario, self._unit_type))

    @cached_property
    def _steady(self) -> System:
        return self.average if self.rough else replace(self.average, in_time=self._detailed.in_time)

    @cached_property
    def _spells(self) -> list[Spell]:
        return spells_of(self._scenario, self._plain, self._units)

    @cached_property
    def _shifts(self) -> list[tuple[Spell, System]]:
        """Empty without shifts, or if DM-M-CF has no answer for some hours of today's plan."""
        if self.rough or self._duty.all():
            return []
        spells = spells_of(self._scenario, self._plain, self._units, _QUICK_SPELLS)
        spells = [spell for spell in spells if spell.calls > 0]
        systems = [replace(self._detailed, rates=self._plain.rates * s.load) for s in spells]
        today = np.bincount(self._scenario.homes[self._units], None, len(self._scenario.stations))
        reached = np.isfinite(self._plain.response[today > 0]).any(axis=0)
        for system, plan in zip(systems, self.on_duty(spells, today), strict=True):
            if np.isinf(_decomposed(system, plan[None])[0][0, reached]).any():
                return []
        return list(zip(spells, systems, strict=True))


def _decomposed(system: System, plans: Ints) -> tuple[Floats, Floats]:
    response, _, covered = evaluate_many(system, plans, "dm-m-cf")
    return response, covered

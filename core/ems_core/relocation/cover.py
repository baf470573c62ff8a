"""How soon the units at given posts reach each zone, as a compliance table reckons it."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.relocation.problems import region_of, staying_at
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.scenario.operation import (
    periods_of,
    type_of_units,
)
from ems_core.scenario.week import HOURS
from ems_core.travel.reach import response_minutes, staying_units


@dataclass(frozen=True, eq=False)
class Cover:
    stations: Ints  # one for each unit: the posted ones, then the volunteers at home
    minutes: Floats  # those units x zones
    targets: Floats  # by zone

    @property
    def first_minutes(self) -> Floats:
        """By zone, when the first unit arrives; infinity if there is none."""
        first: Floats = self.minutes.min(axis=0, initial=np.inf)
        return first

    @property
    def units_in_time(self) -> Ints:
        counts: Ints = (self.minutes <= self.targets + TOLERANCE_MINUTES).sum(axis=0)
        return counts


def table_cover(
    scenario: Scenario, posts: Ints, kind: int, period: int | None, *, move_volunteers: bool
) -> Cover:
    """With a unit of type `kind` at each of `posts`, in the mean traffic of the period or week.

    Volunteers of that type who stay home count too, if they are on duty for half of that time.
    """
    hours = np.ones(HOURS, bool) if period is None else periods_of(scenario)[1] == period
    staying = staying_units(scenario, move_volunteers) & (type_of_units(scenario) == kind)
    homes = staying_at(scenario, staying, hours)
    region = region_of(scenario, kind, hours, homes)
    minutes = np.vstack([region.minutes[posts], region.minutes_at_home])
    return Cover(np.r_[posts, homes], minutes, region.targets)


def plain_cover(scenario: Scenario, posts: Ints) -> Cover:
    """With no type or period to go by: the posted units alone, against the zones' own targets."""
    return Cover(posts, response_minutes(scenario, posted=True)[posts], scenario.target_minutes)

import numpy as np

from ems_core.location.rehoming import rehomed
from ems_core.queueing.week import Spell
from ems_core.scenario.operation import on_duty
from ems_core.studies.shared.siting.sites import sites_of
from tests.core.tuning.siting.cases import SHIFTS


def test_a_unit_takes_its_shift_where_the_adopted_plan_puts_it():
    estimator, random = sites_of(SHIFTS).estimator, np.random.default_rng(0)
    night = [Spell(1, 1, 1, on_duty(SHIFTS)[2])]
    for units in random.integers(1, 9, 40):
        plan = np.bincount(random.integers(6, size=units), minlength=6)
        adopted = rehomed(SHIFTS, plan, by_shift=True)
        there = np.bincount(adopted.homes, on_duty(adopted)[2], 6)
        assert estimator.on_duty(night, plan)[0].tolist() == there.tolist()

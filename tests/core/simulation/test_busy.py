"""How busy units are, by the clock: in a backlog, past the end of a shift, and when diverted."""

from dataclasses import replace

import numpy as np
import pytest

from ems_core.examples.networks import random_network
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.measures.tallies import tally_run
from ems_core.simulation.plan import Plan
from tests.core.simulation.worlds import calls_at, measured, one_point, road, run_both


def by_hand(scenario, plan, *calls, start=0):
    """The last call ends the time that is measured."""
    stream = replace(calls_at(scenario, *calls), start=start)
    return Measures(scenario, tally_run(scenario, stream, run_both(scenario, plan, stream)), 0)


def test_only_work_within_the_measured_time_counts():
    calls = (0, 0, 30), (10, 0, 5), (90, 0, 500), (110, 0, 500)
    run = by_hand(road([0], [0]), Plan(), *calls, start=1)
    assert run.value("busy_fraction") == pytest.approx((20 + 5 + 20) / 100)


def test_overtime_is_time_at_work():
    scenario = road([0], [0])
    scenario = scenario.changed(fleet=[scenario.fleet[0].changed(shift="0-1")])
    week = 7 * 24 * 60
    run = by_hand(scenario, Plan(), (10, 0, 5), (50, 0, 600), (week + 30, 0, 1))
    assert run.busy_by_unit.tolist() == pytest.approx([605 / (7 * 60 + 20 + 590)])


def test_a_diverted_unit_keeps_the_time_of_its_first_drive():
    kinds = [{"name": "A", "share": 0.5}, {"name": "B", "share": 0.5, "priority": 2}]
    scenario = road([0, 10, 30], [0, 30], demand={"call_types": kinds})
    run = by_hand(scenario, Plan(divert=True), (0, 10, 5, 1), (4, 0, 10, 0), (100, 0, 1, 0))
    assert run.busy_by_unit.tolist() == pytest.approx([(4 + 4 + 10) / 100, (20 + 5) / 100])


@pytest.mark.parametrize("engine", ["compiled", "simpy"])
def test_nobody_is_over_fully_busy_in_a_short_run_of_a_jam(engine):
    run = measured(random_network(20, 3, 2), calls=100, engine=engine)
    assert 0.99 < run.busy_by_unit.min() <= run.busy_by_unit.max() <= 1
    assert run.estimate("busy_fraction").high >= run.value("busy_fraction")


def test_nor_is_an_ambulance():
    scenario = one_point(2, demand={"calls_per_hour": 3.9}, work={"on_scene": {"mean": 30}})
    busiest = [measured(scenario, calls=100, seed=seed).busy_by_unit.max() for seed in range(4)]
    assert np.max(busiest) <= 1

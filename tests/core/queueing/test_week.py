"""Peaks and shifts in the queueing estimates."""

import numpy as np
import pytest

from ems_core import InputError, Progress, run_study
from ems_core.queueing.build import system_of
from ems_core.queueing.erlang import erlang_b
from ems_core.studies.shared.live_estimate import estimate
from tests.regions import small_region


def with_shifts(scenario, *shifts):
    fleet = [unit.changed(shift=shift) for unit, shift in zip(scenario.fleet, shifts, strict=True)]
    return scenario.changed(fleet=fleet)


def peaked(calls_per_hour):
    demand = {"calls_per_hour": calls_per_hour, "by_hour": [1] * 14 + [5] * 10}
    return small_region(units=6, demand=demand, response={"target_minutes": 12})


@pytest.mark.parametrize("method", ["hypercube", "larson", "erlang"])
def test_each_shift_loses_what_erlang_says(method):
    scenario = small_region(stations=1, units=3, response={"when_all_busy": "mutual-aid"})
    scenario = with_shifts(scenario, "Daily 2-24", "Daily 8-20", "Daily 8-20")
    system = system_of(scenario)
    load = system.rates @ system.busy_minutes[0]
    lost = (2 + 10 * erlang_b(1, load) + 12 * erlang_b(3, load)) / 24
    data = run_study("queue", scenario, method=method).data
    assert data["lost_share"] == pytest.approx(lost, rel=1e-4)


def test_peak_hours_are_not_averaged_away():
    scenario = peaked(2.5)
    late = run_study("simulate", scenario, calls=200_000).data["late_share"]
    assert run_study("queue", scenario).data["late_share"] == pytest.approx(late, rel=0.25)
    assert estimate(scenario, Progress()).late_share == pytest.approx(late, rel=0.25)
    assert run_study("queue", scenario, method="dm-m-cf").data["late_share"] < late / 2


def test_an_overloaded_peak_has_an_answer_and_an_overloaded_week_has_none():
    capacity = 60 * 6 / float(np.mean(system_of(peaked(1)).busy_minutes))
    lates = [estimate(peaked(busy * capacity), Progress()).late_share for busy in (0.4, 0.6, 0.8)]
    assert lates == sorted(lates) and lates[1] > 0.4
    with pytest.raises(InputError, match="cannot carry the load"):
        estimate(peaked(1.1 * capacity), Progress())


def test_calls_wait_for_the_next_shift():
    scenario = small_region(units=4, demand={"calls_per_hour": 0.5})
    scenario = with_shifts(scenario, *["Daily 7-19"] * 4)
    simulated = run_study("simulate", scenario, calls=20_000).data
    data = run_study("queue", scenario).data
    assert data["lost_share"] == pytest.approx(0)
    for key in ("mean_response_minutes", "busy_fraction", "late_share"):
        assert data[key] == pytest.approx(simulated[key], rel=0.2)


def test_a_thin_night_shift_leaves_its_backlog_to_the_day():
    scenario = small_region(units=4, demand={"calls_per_hour": 1})
    rate = 60 / float(np.mean(system_of(scenario).busy_minutes))  # all that one unit can do
    scenario = small_region(units=4, demand={"calls_per_hour": rate})
    scenario = with_shifts(scenario, *["Daily 7-19"] * 3, "Daily 19-7")
    simulated = run_study("simulate", scenario, calls=20_000).data
    data = run_study("queue", scenario, method="larson").data
    assert data["busy_fraction"] == pytest.approx(simulated["busy_fraction"], rel=0.1)
    assert data["mean_response_minutes"] < 2 * simulated["mean_response_minutes"]


@pytest.mark.parametrize("method", ["hypercube", "larson", "erlang"])
@pytest.mark.parametrize("shift", ["", "Daily 10-14"])
def test_the_offered_load_is_all_the_work_of_an_average_hour(method, shift):
    demand = {"calls_per_hour": 1.5, "by_hour": [0] * 10 + [1] * 4 + [0] * 10}
    scenario = with_shifts(small_region(stations=1, units=5, demand=demand), "", "", *[shift] * 3)
    system = system_of(scenario)
    load = run_study("queue", scenario, method=method).data["offered_load"]
    assert load == pytest.approx(system.rates @ system.busy_minutes[0], rel=1e-3)

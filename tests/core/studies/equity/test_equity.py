from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest

from ems_core import Progress, run_study
from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.location.rehoming import rehomed
from ems_core.queueing.week import Spell
from ems_core.scenario.operation import on_duty
from ems_core.studies.shared.siting.fairness import Spread, close_estimates, estimates
from ems_core.studies.shared.siting.frontier import Archive
from ems_core.studies.shared.siting.limits import choices_of
from ems_core.studies.shared.siting.parameters import Limits
from ems_core.studies.shared.siting.sites import sites_of
from tests.regions import small_region
from tests.stand_ins import cancelled_when

REGION = small_region(3, stations=6, zones=30, units=5)
KINDS = [
    {"name": "Urgent", "share": 0.7, "target_minutes": 7},
    {"name": "Routine", "share": 0.3, "target_minutes": 30},
]
SHIFTS = small_region(3, stations=6, units=6, demand={"calls_per_hour": 1.5, "call_types": KINDS})
SHIFTS = SHIFTS.changed(
    fleet=[unit.changed(shift="Daily 8-20" * (n % 3 == 1)) for n, unit in enumerate(SHIFTS.fleet)]
)


def test_the_measures_match_their_definitions():
    minutes, shares = np.array([9.0, 2.0, 5.0, 30.0]), np.array([0.2, 0.5, 0.3, 0.0])
    spread = Spread(minutes, shares)
    mean = shares @ minutes
    gini = shares @ np.abs(minutes[:, None] - minutes) @ shares / (2 * mean)
    assert spread.figures == pytest.approx((mean, gini, shares @ minutes**2 - mean**2, 9))
    assert spread.worst_zone == 0
    calls, held = spread.lorenz
    assert 1 - 2 * np.trapezoid(held, calls) == pytest.approx(gini)


def test_the_search_finds_the_best_plan_by_its_estimate():
    sites, every = sites_of(REGION), combinations_with_replacement(range(6), 5)
    every = np.array([np.bincount(homes, minlength=6) for homes in every])
    best = every[estimates(sites.estimator, every, Progress())["mean-time"].argmin()]
    archive = Archive(sites.estimator, choices_of(sites, Limits()), seed=1)
    archive.descend([sites.today], {"mean-time": 1.0}, Deadline(NO_LIMIT))
    assert archive.front("mean-time", "gini")[0].tolist() == best.tolist()


@pytest.mark.parametrize(
    ("efficiency", "key"), [("late", "late_share"), ("mean-time", "mean_response_minutes")]
)
def test_the_curve_shows_and_ranks_by_simulated_figures(efficiency, key):
    data = run_study("equity", SHIFTS, calls=2000, efficiency=efficiency, time_limit=3600).data
    curve, sites = data["curve"], sites_of(SHIFTS)
    assert len(curve) > 1 and data["curve_calls"] == 2000
    for one, other in pairwise(curve):
        assert one[key] < other[key]
        assert one["gini"] > other["gini"]
    for point in (curve[0], curve[-1]):
        adopted = rehomed(SHIFTS, sites.plan(point["allocation"]))
        assert point[key] == run_study("simulate", adopted, calls=2000, seed=2).data[key]


def test_a_curve_cancelled_before_its_simulation_says_so():
    progress = cancelled_when(lambda _, text: text == "Trying plans")
    result = run_study("equity", REGION, calls=1000, progress=progress)
    assert result.data["curve"] and result.data["curve_calls"] == 0
    assert "were not simulated" in result.notes[1]
    assert result.charts[0].x_label.endswith("estimated")


def test_a_unit_takes_its_shift_where_the_adopted_plan_puts_it():
    estimator, random = sites_of(SHIFTS).estimator, np.random.default_rng(0)
    night = [Spell(1, 1, 1, on_duty(SHIFTS)[2])]
    for units in random.integers(1, 9, 40):
        plan = np.bincount(random.integers(6, size=units), minlength=6)
        adopted = rehomed(SHIFTS, plan)
        there = np.bincount(adopted.homes, on_duty(adopted)[2], 6)
        assert estimator.on_duty(night, plan)[0].tolist() == there.tolist()


def test_the_estimates_follow_shifts_and_each_call_types_target():
    """Spreading the shifts and holding all calls to the mean target found under half as many."""
    sites = sites_of(SHIFTS)
    late = run_study("simulate", SHIFTS, calls=100_000).data["late_share"]
    for estimate in (estimates, close_estimates):
        found = estimate(sites.estimator, sites.today[None], Progress())
        assert found["late"][0] == pytest.approx(late, rel=0.15)


def test_a_point_of_the_curve_opens_its_plan():
    result = run_study("equity", REGION, calls=1000, sites="zones", max_changes=1, time_limit=3600)
    point, offer = result.data["curve"][-1], result.charts[0].series[0].follow_ups[-1]
    chosen = run_study(offer.study, REGION, **offer.parameters)
    assert chosen.data["allocation"] == point["allocation"]
    assert chosen.data["gini"] == pytest.approx(point["gini"])
    assert len(chosen.data["changes"]) == 1
    assert chosen.proposals

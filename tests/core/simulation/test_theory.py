"""The simulator against queueing theory."""

import numpy as np
import pytest
from scipy import stats

from ems_core.queueing.erlang import available_chances, erlang_b, erlang_c
from ems_core.scenario import Scenario, Unit
from ems_core.simulation.measures.summary import gini
from tests.core.simulation.worlds import measured, one_point, road, stream_of
from tests.regions import small_region


def assert_near(measures, name, expected):
    """Within twice the reported interval: four standard errors."""
    value, low, high = measures.estimate(name)
    assert high - low < 0.2 * expected
    assert abs(value - expected) <= high - low


def test_erlang_formulas_match_their_definitions():
    lost = stats.poisson.pmf(5, 3.2) / stats.poisson.cdf(5, 3.2)
    assert erlang_b(5, 3.2) == pytest.approx(lost)
    assert erlang_c(2, 1.0) == pytest.approx(1 / 3)
    assert available_chances(5, 3.2, queued=False)[0] == pytest.approx(lost)
    assert available_chances(5, 3.2, queued=True)[0] == pytest.approx(erlang_c(5, 3.2))


@pytest.mark.parametrize(
    "on_scene",
    [
        {"mean": 30},
        {"distribution": "fixed", "mean": 30},
        {"distribution": "gamma", "shape": 3, "scale": 10},
        {"distribution": "weibull", "shape": 0.5, "scale": 15},
        {"distribution": "lognormal", "median": 30 * np.exp(-0.5), "sigma": 1},
        {"distribution": "empirical", "values": [5, 10, 75]},
    ],
)
def test_lost_calls_follow_erlang_b_for_any_work_time(on_scene):
    aid = {"when_all_busy": "mutual-aid"}
    run = measured(
        one_point(4, demand={"calls_per_hour": 6}, response=aid, work={"on_scene": on_scene})
    )
    assert_near(run, "lost_share", erlang_b(4, 3))
    assert_near(run, "late_share", erlang_b(4, 3))
    assert_near(run, "busy_fraction", 3 * (1 - erlang_b(4, 3)) / 4)
    assert run.value("mean_response_minutes") == 0


def test_mutual_aid_with_a_known_time_counts_in_the_response_times():
    aid = {"when_all_busy": "mutual-aid", "mutual_aid_minutes": 20}
    run = measured(one_point(4, demand={"calls_per_hour": 6}, response=aid))
    assert_near(run, "mean_response_minutes", 20 * erlang_b(4, 3))


def test_waiting_follows_erlang_c():
    run = measured(one_point(5, demand={"calls_per_hour": 7}), calls=500_000)
    waits, drain = erlang_c(5, 3.5), (5 - 3.5) / 30
    assert_near(run, "waited_share", waits)
    assert_near(run, "mean_response_minutes", waits / drain)
    assert_near(run, "late_share", waits * np.exp(-8 * drain))
    assert_near(run, "p90_response_minutes", np.log(10 * waits) / drain)
    assert_near(run, "busy_fraction", 0.7)
    found = run.by("available", "calls") / run.calls
    assert found == pytest.approx(available_chances(5, 3.5, queued=True), abs=0.006)
    later = run.share_later_than(np.array([5.0, 30.0]))
    assert later == pytest.approx(waits * np.exp(-drain * np.array([5, 30])), rel=0.05)


def test_priorities_wait_as_cobham_says():
    kinds = [{"name": "low", "share": 0.6, "priority": 5}, {"name": "high", "share": 0.4}]
    run = measured(one_point(3, demand={"calls_per_hour": 4.2, "call_types": kinds}), calls=500_000)
    base = erlang_c(3, 2.1) * 30 / 3
    expected = [base / (1 - 0.28), base / (1 - 0.28) / (1 - 0.7)]
    assert run.by("priority", "mean_response_minutes") == pytest.approx(expected, rel=0.04)


def test_unit_types_are_queues_of_their_own():
    kinds = [{"name": "a", "needs": "ALS"}, {"name": "b", "priority": 2, "needs": "BLS"}]
    scenario = one_point(
        5,
        demand={"calls_per_hour": 6, "call_types": kinds},
        response={"when_all_busy": "mutual-aid"},
    )
    fleet = [Unit(id=str(i), station="S", type="ALS" if i < 2 else "bls") for i in range(5)]
    lost = measured(scenario.changed(fleet=fleet)).by("priority", "lost_share")
    assert lost == pytest.approx([erlang_b(2, 1.5), erlang_b(3, 1.5)], rel=0.04)


def test_incidents_of_several_units_keep_that_many_busy():
    run = measured(one_point(40, demand={"calls_per_hour": 4, "sizes": [0.5, 0.3, 0.2]}))
    assert_near(run, "busy_fraction", 2 * 1.7 / 40)
    assert run.calls == 200_000


def test_calls_follow_the_week_and_units_their_shifts():
    by_hour = [1.0] * 12 + [3.0] * 12
    scenario = one_point(
        1,
        demand={"calls_per_hour": 0.2, "by_hour": by_hour},
        response={"when_all_busy": "mutual-aid"},
    )
    run = measured(scenario.changed(fleet=[Unit(id="1", station="S", shift="Mon-Fri 0-24")]))
    assert run.by("hour", "calls") / run.calls == pytest.approx(np.tile(by_hour, 7) / 336, rel=0.15)
    assert run.calls / run.days == pytest.approx(4.8, rel=0.01)
    lost = run.by("hour", "lost_share")
    assert (lost[120:] == 1).all()
    assert lost[16:24].mean() == pytest.approx(erlang_b(1, 0.15), rel=0.1)


@pytest.mark.parametrize(
    ("spread", "law"),
    [
        ({"distribution": "exponential"}, stats.expon(scale=6)),
        ({"distribution": "erlang", "phases": 4}, stats.gamma(4, scale=1.5)),
        ({"distribution": "lognormal", "sigma": 0.5}, stats.lognorm(0.5, scale=6 * np.exp(-0.125))),
    ],
)
def test_random_drives_have_their_distribution(spread, law):
    run = measured(_six_minutes_away(spread), calls=100_000)
    assert_near(run, "late_share", law.sf(8))
    assert_near(run, "mean_response_minutes", 6)


def test_log_t_drives_have_appelmans_median_and_spread():
    run = measured(
        _six_minutes_away({"distribution": "log-t", "b0": 0.3, "b1": 0.1}), calls=100_000
    )
    spread = np.sqrt(0.3 * 1.04 + 0.1 * 1.04 * 6 + 0.04 * 36) / 6
    assert_near(run, "median_response_minutes", 6)
    assert_near(run, "late_share", stats.t(4).sf(np.log(8 / 6) / spread))


def _six_minutes_away(spread) -> Scenario:
    scenario = road(
        [0, 6],
        [0] * 6,
        demand={"calls_per_hour": 0.01},
        travel={"spread": spread, "driving_units": "at-destination"},
    )
    return scenario.changed(zones=scenario.zones[1:])


def test_intervals_hold_the_truth_as_often_as_they_say():
    scenario = one_point(3, demand={"calls_per_hour": 3}, response={"when_all_busy": "mutual-aid"})
    spans = [
        measured(scenario, calls=4000, seed=seed, workers=1).estimate("lost_share")
        for seed in range(150)
    ]
    held = np.mean([low <= erlang_b(3, 1.5) <= high for _, low, high in spans])
    assert 0.9 <= held <= 0.99


def test_zones_are_drawn_by_their_demand():
    scenario = small_region(zones=300)
    zones = stream_of(scenario, 3, 200_000).requests["zone"]
    assert stats.chisquare(np.bincount(zones), len(zones) * scenario.demand_shares).pvalue > 0.001


def test_gini_is_half_the_relative_mean_difference():
    values, weights = np.random.default_rng(0).random((2, 30))
    shares = weights / weights.sum()
    expected = shares @ abs(values[:, None] - values) @ shares / (2 * shares @ values)
    assert gini(values, weights) == pytest.approx(expected)

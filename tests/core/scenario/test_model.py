import math

import numpy as np
import pytest
from scipy import stats

from ems_core.base.errors import InputError
from ems_core.scenario import ComplianceTable, Duration, Matrix, Settings
from ems_core.scenario.needs import needs_in
from ems_core.scenario.week import hours_in
from tests.regions import small_region


@pytest.mark.parametrize(
    ("values", "reference"),
    [
        ({"mean": 12}, stats.expon(scale=12)),
        ({"mean": 12, "max": 24}, stats.truncexpon(2, scale=12)),
        ({"distribution": "lognormal", "median": 30, "sigma": 0.4}, stats.lognorm(0.4, scale=30)),
        ({"distribution": "weibull", "shape": 2.5, "scale": 34}, stats.weibull_min(2.5, scale=34)),
        ({"distribution": "gamma", "shape": 3, "scale": 5, "shift": 2}, stats.gamma(3, 2, 5)),
    ],
)
def test_durations_follow_their_distribution(values, reference):
    duration = Duration.parse(values)
    assert duration.mean_minutes == pytest.approx(reference.mean(), rel=1e-3)
    assert stats.kstest(duration.draw(np.random.default_rng(1), 5000), reference.cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"response": {"target_minute": 8}}, 'Did you mean "response.target_minutes"'),
        ({"calls_per_hour": 8}, 'Did you mean "demand.calls_per_hour"'),
        ({"demand": {"calls_per_hour": math.nan}}, "demand.calls_per_hour"),
        ({"demand": {"by_hour": [1] * 23}}, "23 numbers"),
        ({"work": {"on_scene": {"distribution": "gamma", "mean": 3}}}, "takes shape and scale"),
        ({"work": {"on_scene": {"mean": 1, "min": 50}}}, "almost no draw"),
    ],
)
def test_bad_settings_are_explained(values, words):
    with pytest.raises(InputError, match=words):
        Settings.parse(values)


@pytest.mark.parametrize("minutes", [[[1, -1]], [[1, math.nan]], [[1]]])
def test_bad_matrices_are_refused(minutes):
    with pytest.raises(InputError):
        Matrix("stations", "zones", ("S",), ("a", "b"), minutes)


def test_the_fingerprint_follows_the_data_and_not_the_name():
    first = small_region().fingerprint
    assert small_region(name="Other").fingerprint == first
    others = (small_region(seed=1), small_region(units=6), small_region(travel={"detour": 2}))
    assert len({first, *(other.fingerprint for other in others)}) == 4


def test_a_table_keeps_its_posts_in_order():
    table = ComplianceTable.from_levels([{"B": 1}, {"A": 1, "B": 1}, {"A": 1, "C": 2}])
    assert table.priority_order() == [["B"], ["B", "A"], ["A", "C", "C"]]
    assert table.changes(2, 3) == (["C", "C"], ["B"])
    with pytest.raises(InputError, match="Level 2 posts 1"):
        ComplianceTable.from_levels([{"A": 1}, {"B": 1}])


def test_shifts_and_needs_are_read_as_written():
    assert np.flatnonzero(hours_in("Sun 22-02")).tolist() == [0, 1, 166, 167]
    assert hours_in("Mon-Fri 7am-7pm; Sat").sum() == 5 * 12 + 24
    assert needs_in("2 Engine + ALS or BLS") == [{"engine"}, {"engine"}, {"als", "bls"}]

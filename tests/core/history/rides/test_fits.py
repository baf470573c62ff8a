import numpy as np
import pytest
from scipy import stats

from ems_core.base.errors import InputError
from ems_core.travel.fit import curves
from ems_core.travel.fit.quality import holdout_r2, intervals_of, ks_test
from ems_core.travel.fit.spline import fit_spline
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import curve_of, distances_km, station_minutes
from tests.core.history.rides import generated as known
from tests.regions import small_region


def rides(count, longest=9, seed=1):
    random = np.random.default_rng(seed)
    km = random.uniform(0.2, longest, count)
    return km, known.ride_minutes(km, random)


@pytest.mark.parametrize("method", [curves.fit_likelihood, curves.fit_least_squares, fit_spline])
def test_recovers_the_generated_model(method):
    km, minutes = rides(4000)
    found, grid = method(km, minutes), np.linspace(0.5, 8, 9)
    assert found.median.minutes_at(grid) == pytest.approx(known.median_minutes(grid), rel=0.04)
    assert found.spread.degrees_of_freedom == pytest.approx(known.FREEDOM, rel=0.25)
    new_km, new_minutes = rides(4000, seed=2)
    assert (new_minutes < found.quantile(new_km, 0.9)).mean() == pytest.approx(0.9, abs=0.02)
    assert ks_test(found, km, minutes)[1] > 0.05 > ks_test(found, km, 1.05 * minutes)[1]


def log_likelihood(found, km, minutes):
    density = curves.log_density(found.residuals(km, minutes), found.freedom)
    return (density - np.log(minutes * found.scale_at(km))).sum()


def test_likelihood_is_that_of_scipy():
    km, minutes = rides(200)
    found = curves.fit_likelihood(km, minutes)
    law = stats.t(found.freedom, np.log(found.median.minutes_at(km)), found.scale_at(km))
    expected = (law.logpdf(np.log(minutes)) - np.log(minutes)).sum()
    assert log_likelihood(found, km, minutes) == pytest.approx(expected)
    assert expected >= log_likelihood(curves.fit_least_squares(km, minutes), km, minutes)


def test_intervals_cover_the_truth():
    covered = 0
    for seed in range(20):
        km, minutes = rides(300, seed=seed)
        found = intervals_of(
            curves.fit_likelihood(km, minutes), km, minutes, names=curves.NAMES[:2]
        )
        for name, truth in zip(found, (known.ACCELERATION, known.SPEED), strict=True):
            covered += found[name].low < truth < found[name].high
            assert not found[name].is_wide(1.5)
    assert covered >= 35


def test_short_rides_set_no_limit_on_the_cruising_speed():
    km, minutes = rides(500, longest=1.2)
    found = intervals_of(curves.fit_likelihood(km, minutes), km, minutes, names=("cruising_kmh",))
    assert found["cruising_kmh"].high is None


def test_holdout_r2_is_one_without_noise_and_none_without_a_link():
    km, minutes = rides(500)
    score = [
        holdout_r2(curves.least_squares_median, km, m, repeats=5)
        for m in (known.median_minutes(km), minutes[::-1])
    ]
    assert score[0] > 0.999
    assert score[1] < 0


def test_too_few_rides():
    with pytest.raises(InputError, match="at least 20"):
        curves.fit_likelihood(*rides(5))


@pytest.mark.parametrize(("distance", "factor"), [("driven", 1.4), ("straight-line", 1)])
def test_the_setting_gives_the_legs(distance, factor):
    median = {"acceleration": known.ACCELERATION, "cruising_kmh": known.SPEED, "distance": distance}
    region = small_region(travel={"median": median, "detour": 1.4})
    km = distances_km(layout_of(region).stations, layout_of(region).zones)
    assert station_minutes(region) == pytest.approx(known.median_minutes(factor * km))
    usual = np.array([2.0, 4.0, 6.0])
    assert curve_of(region).minutes(usual) == pytest.approx(
        known.median_minutes(factor * usual), rel=0.05
    )

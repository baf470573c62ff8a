import numpy as np
import pytest

from ems_core import Progress, run_study
from ems_core.studies.shared.siting.sites import sites_of
from ems_core.tuning.siting.fairness import Spread, close_estimates, estimates
from tests.core.tuning.siting.cases import SHIFTS


def test_the_measures_match_their_definitions():
    minutes, shares = np.array([9.0, 2.0, 5.0, 30.0]), np.array([0.2, 0.5, 0.3, 0.0])
    spread = Spread(minutes, shares)
    mean = shares @ minutes
    gini = shares @ np.abs(minutes[:, None] - minutes) @ shares / (2 * mean)
    assert spread.figures == pytest.approx((mean, gini, shares @ minutes**2 - mean**2, 9))
    assert spread.worst_zone == 0
    calls, held = spread.lorenz
    assert 1 - 2 * np.trapezoid(held, calls) == pytest.approx(gini)


def test_the_estimates_follow_shifts_and_each_call_types_target():
    """Spreading the shifts and holding all calls to the mean target found under half as many."""
    sites = sites_of(SHIFTS)
    late = run_study("simulate", SHIFTS, calls=100_000).data["late_share"]
    for estimate in (estimates, close_estimates):
        found = estimate(sites.estimator, sites.today[None], Progress())
        assert found["late"][0] == pytest.approx(late, rel=0.15)

from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest

from ems_core import Progress, run_study
from ems_core.queueing.build import system_of
from ems_core.studies.locate.fairness import Spread, estimates
from tests.regions import small_region

REGION = small_region(3, stations=6, zones=30, units=5)


def test_the_measures_match_their_definitions():
    minutes, shares = np.array([9.0, 2.0, 5.0, 30.0]), np.array([0.2, 0.5, 0.3, 0.0])
    spread = Spread(minutes, shares)
    mean = shares @ minutes
    gini = shares @ np.abs(minutes[:, None] - minutes) @ shares / (2 * mean)
    assert spread.figures == pytest.approx((mean, gini, shares @ minutes**2 - mean**2, 9))
    assert spread.worst_zone == 0
    calls, held = spread.lorenz
    assert 1 - 2 * np.trapezoid(held, calls) == pytest.approx(gini)


def test_the_curve_runs_from_the_best_plan_to_fairer_ones():
    curve = run_study("equity", REGION, calls=1000).data["curve"]
    every = [np.bincount(h, minlength=6) for h in combinations_with_replacement(range(6), 5)]
    values = estimates(system_of(REGION), np.array(every), Progress())
    assert len(curve) > 1
    assert curve[0]["mean_response_minutes"] == pytest.approx(values["mean-time"].min())
    for one, other in pairwise(curve):
        assert one["mean_response_minutes"] < other["mean_response_minutes"]
        assert one["gini"] > other["gini"]


def test_a_point_of_the_curve_opens_its_plan():
    result = run_study("equity", REGION, calls=1000, sites="zones", max_changes=1)
    point, offer = result.data["curve"][-1], result.charts[0].series[0].follow_ups[-1]
    chosen = run_study(offer.study, REGION, **offer.parameters)
    assert chosen.data["allocation"] == point["allocation"]
    assert chosen.data["gini"] == pytest.approx(point["gini"])
    assert len(chosen.data["changes"]) == 1
    assert chosen.proposals

"""A risk map's means, from sums that are worked out by hand."""

import numpy as np
import pytest

from ems_core.simulation.major.risks import Risks
from tests.core.simulation.worlds import road

ROAD = road([0, 1, 10, 11], [0, 10])
# One strategy. Zone 0 had calls of 2 and 4 min; zone 3 one of 9 min, and one that nobody answered.
SUMS = np.array([[[2, 0, 0, 2], [2, 0, 0, 1], [6, 0, 0, 9], [0, 0, 0, 2], [20, 0, 0, 81]]], float)


def test_an_unanswered_call_is_late_but_has_no_response_time():
    risks = Risks(SUMS, 2, np.arange(4))
    assert (risks.overall().response_minutes[0], risks.overall().late_share[0]) == (5, 0.5)
    np.testing.assert_equal(risks.by_zone(ROAD).response_minutes[0], [3, np.nan, np.nan, 9])
    expected = 1.96 * np.std([2, 4, 9]) / np.sqrt(2)  # two calls to a zone
    assert risks.uncertainty_minutes(ROAD, 0) == pytest.approx(expected)


def test_zones_share_their_area_when_only_a_random_few_had_an_incident():
    means = Risks(SUMS, 2, np.array([3, 0, 2, 1]), scattered=True).by_zone(ROAD)
    assert means.response_minutes[0].tolist() == [3, 3, 9, 9]
    assert means.late_share[0].tolist() == [0, 0, 1, 1]

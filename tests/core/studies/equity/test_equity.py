from itertools import pairwise

import pytest

from ems_core import run_study
from ems_core.location.rehoming import rehomed
from ems_core.studies.shared.siting.sites import sites_of
from tests.core.tuning.siting.cases import REGION, SHIFTS
from tests.stand_ins import cancelled_when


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
        adopted = rehomed(SHIFTS, sites.plan(point["allocation"]), by_shift=True)
        assert point[key] == run_study("simulate", adopted, calls=2000, seed=2).data[key]


def test_a_curve_cancelled_before_its_simulation_says_so():
    progress = cancelled_when(lambda _, text: text == "Trying plans")
    result = run_study("equity", REGION, calls=1000, progress=progress)
    assert result.data["curve"] and result.data["curve_calls"] == 0
    assert "were not simulated" in result.notes[1]
    assert result.charts[0].x_label.endswith("estimated")


def test_a_point_of_the_curve_opens_its_plan():
    result = run_study("equity", REGION, calls=1000, sites="zones", max_changes=1, time_limit=3600)
    point, offer = result.data["curve"][-1], result.charts[0].series[0].follow_ups[-1]
    chosen = run_study(offer.study, REGION, **offer.parameters)
    assert chosen.data["allocation"] == point["allocation"]
    assert chosen.data["gini"] == pytest.approx(point["gini"])
    assert len(chosen.data["changes"]) == 1
    assert chosen.proposals


def test_the_curves_columns_have_the_keys_of_its_json():
    result = run_study("equity", REGION, calls=1000, time_limit=3600)
    table = next(table for table in result.tables if table.key == "curve")
    for point, row in zip(result.data["curve"], table.rows, strict=False):
        assert [point[column.key] for column in table.columns[1:]] == list(row[1:])

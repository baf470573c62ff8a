"""The rule that keeps a freed unit near, worked by hand on a road of a minute a kilometre."""

import pytest

from ems_core import run_study
from ems_core.examples import generated_region
from ems_core.relocation.problems import Wishes, problems_of
from ems_core.simulation.kernels.records import NONE
from ems_core.simulation.kernels.relocating import give_orders
from ems_core.simulation.plan import FULL, MoveRule, Plan
from ems_core.tuning.rule_choice import first_rule, nearby_rules
from tests.core.simulation.test_policies import standing
from tests.core.simulation.worlds import START, road, table_of
from tests.regions import small_region

KILOMETRES = [0, 5, 8, 12, 30, 40, 50]


def orders(within, homes, posts, room=None, level=0):
    """Posts are wanted at 30, 12 and 8, in that order. Units without one are free at 0."""
    scenario = road(KILOMETRES, homes)
    scenario = scenario.changed(stations=[s.changed(capacity=room) for s in scenario.stations])
    table = table_of([30], [30, 12], [30, 12, 8])
    plan = Plan(relocation="table", tables=(table,), rule=MoveRule(level=level, within=within))
    posts = [NONE if km is None else KILOMETRES.index(km) for km in posts]
    roads, policy, state = standing(scenario, plan, posts)
    give_orders(roads, policy, state, 0, START)
    return [KILOMETRES[at] for at in state.units.order]


@pytest.mark.parametrize(
    ("within", "home", "goal"),
    [(None, 5, 30), (31, 5, 30), (20, 5, 12), (10, 5, 8), (6, 5, 5), (6, 30, 8)],
)
def test_a_freed_unit_takes_the_first_near_post_or_else_the_nearer_of_post_and_home(
    within, home, goal
):
    assert orders(within, [home, 40, 50], [None, 40, 50]) == [goal, 40, 50]


def test_a_full_home_station_is_passed_over():
    assert orders(6, [5, 40, 50], [None, 5, 50], room=1) == [8, 5, 50]


def test_units_freed_together_take_different_posts_and_the_rest_is_filled_by_moving():
    assert orders(20, [30, 40, 50], [None, None, 50]) == [12, 8, 50]
    assert orders(20, [30, 40, 50], [None, None, 50], level=None) == [12, 8, 30]


def test_it_is_the_rule_to_beat_only_in_a_wide_region_whose_homes_may_be_used():
    wide, small = generated_region(zones=300), small_region()
    assert first_rule(wide, problems_of(wide, Wishes())[0]).within
    assert first_rule(small, problems_of(small, Wishes())[0]) == FULL
    assert not nearby_rules(wide, problems_of(wide, Wishes(barred=(wide.fleet[0].station,)))[0])


def test_a_table_carries_the_rule_to_its_sheet_and_back_to_the_simulator():
    region, settings = small_region(stations=6, units=4), {"compliance": "freed-only"}
    made = run_study("table", region, method="mexcrp", calls=2000, post_within=3, **settings)
    assert "within 3 min of driving" in made.sheets[0].rules[0]
    given = {"table": [made.sheets[0].table], "calls": 2000}
    again = run_study("simulate", region, **given, **made.data["rule"])
    without = run_study("simulate", region, **given, **settings)
    key = "mean_response_minutes"
    assert made.data["simulated"][key] == again.data[key] != without.data[key]

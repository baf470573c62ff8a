"""An incident on a straight road, where every answer can be seen by eye."""

import pytest

from ems_core.relocation.move_up import what_if
from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.relocation.move_up.settings import MoveUpSettings
from tests.core.simulation.worlds import road


@pytest.fixture
def planner():
    return MoveUpPlanner(road([0, 20, 50], [0, 20, 50, 50, 50]), MoveUpSettings(neighbourhood=1))


def test_the_closest_units_in_service_go(planner):
    available = what_if.in_service(planner, {"U1", "U4", "unknown"})
    gap = what_if.gap_after(planner, available, 0, 2)
    assert (gap.before.tolist(), gap.sent, gap.left.tolist()) == ([1, 0, 2], [0, 2], [0, 0, 1])
    assert gap.short == 0
    assert what_if.gap_after(planner, available, 0, 7).short == 4


def test_without_an_incident_nothing_goes_and_nothing_is_compared(planner):
    gap = what_if.gap_after(planner, planner.at_home, None, 4)
    assert (gap.sent, gap.short) == ([], 0)
    (option,) = what_if.options_to_compare(planner, gap)
    assert option.advised and not option.decision.moves


def test_each_move_staffs_one_more_station(planner):
    gap = what_if.gap_after(planner, planner.at_home, 0, 2)
    *own, kolesar_walker, practice = what_if.options_to_compare(planner, gap)
    assert [option.staffed_share for option in own] == pytest.approx([1 / 3, 2 / 3, 1])
    assert [option.advised for option in own] == [False, False, True]
    assert own[0].minutes - own[2].minutes == pytest.approx([50, 30, 0])
    assert (kolesar_walker.method, practice.method) == ("kolesar-walker", "current-practice")
    assert len(what_if.best_within(planner, gap, "model", 1).decision.moves) == 1

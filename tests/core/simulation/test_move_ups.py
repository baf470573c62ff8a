"""Move-ups in both engines on cases worked out by hand, and incidents by size and area."""

import numpy as np
import pytest

from ems_core.base.progress import Progress
from ems_core.checks import find_problems
from ems_core.queueing.load import offered_load
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.plan import MoveUpRule, Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.world import world_of
from tests.core.simulation.worlds import START, calls_at, measured, road, run_both, stream_of


def incidents(scenario, *calls):
    """From (minute, kilometre, minutes on scene, units)."""
    stream = calls_at(scenario, *(call[:3] for call in calls for _ in range(call[3])))
    sizes = np.array([call[3] for call in calls])
    stream.requests["first"] = (sizes.cumsum() - sizes).repeat(sizes)
    return stream


def answers(scenario, rule, *calls):
    """The unit and response time of each incident's first request, and the units' moves."""
    stream = incidents(scenario, *calls)
    state = run_both(scenario, Plan(relocation="move-up", move_ups=rule), stream)
    firsts = np.unique(stream.requests["first"])
    minutes = (state.outcomes["arrived"] - stream.requests["minute"]).round(9)[firsts]
    assert (state.units["post"] == state.units["home"]).all(), "a unit never went home"
    return list(zip(state.outcomes["unit"][firsts], minutes, strict=True)), state.units["moves"]


TWO_TOWNS = road([0, 20], [0, 0, 20, 20])
RULE = MoveUpRule(neighbourhood=1, major_units=2)


def test_a_spare_unit_covers_until_the_own_unit_is_back():
    seen, moves = answers(TWO_TOWNS, RULE, (0, 0, 100, 2), (30, 0, 5, 1), (200, 20, 5, 1))
    assert seen == [(0, 0), (2, 0), (2, 0)]
    assert moves.tolist() == [0, 0, 2, 0]


def test_it_keeps_its_cover_through_a_job_and_is_on_the_road_before():
    seen, _ = answers(TWO_TOWNS, RULE, (0, 0, 100, 2), (5, 0, 5, 1), (80, 0, 5, 1))
    assert seen[1:] == [(2, 15), (2, 0)]


def test_a_unit_relieved_during_a_job_goes_home_after_it():
    seen, moves = answers(TWO_TOWNS, RULE, (0, 0, 100, 2), (90, 0, 50, 1), (170, 20, 5, 1))
    assert seen[1:] == [(2, 0), (2, 0)]
    assert moves.sum() == 1


def test_only_an_incident_large_enough_or_leaving_few_units_moves_any():
    calls = (0, 0, 100, 1), (1, 0, 100, 1), (50, 0, 5, 1)
    assert answers(TWO_TOWNS, RULE, *calls)[0][-1] == (2, 20)
    few = MoveUpRule(neighbourhood=1, few_units=2)
    assert answers(TWO_TOWNS, few, *calls)[0][-1] == (2, 0)


def test_volunteers_stay():
    stations = [TWO_TOWNS.stations[0], TWO_TOWNS.stations[1].changed(volunteer=True)]
    seen, moves = answers(TWO_TOWNS.changed(stations=stations), RULE, (0, 0, 99, 2), (50, 0, 5, 1))
    assert seen[1] == (2, 20) and not moves.any()


@pytest.mark.parametrize("method", ["model", "kolesar-walker", "current-practice"])
@pytest.mark.parametrize("names", [("engine", "ladder"), ("ladder", "")])
def test_types_move_by_themselves_and_all_end_at_home(method, names):
    demand = {"calls_per_hour": 2, "sizes": [0.5, 0.2, 0.2, 0.1]}
    scenario = road(range(0, 30, 5), [0, 5, 10, 15, 20, 25, 0, 10, 25], demand=demand)
    fleet = [unit.changed(type=names[n >= 6]) for n, unit in enumerate(scenario.fleet)]
    scenario = scenario.changed(fleet=fleet)
    plan = Plan(relocation="move-up", move_ups=MoveUpRule(method, 1.0, 1, 2))
    state = run_both(scenario, plan, stream_of(scenario, 1, 200))
    assert state.units["moves"][:6].any()
    assert method == "current-practice" or state.units["moves"][6:].any()
    assert (state.units["post"] == state.units["home"]).all()


def test_python_is_asked_just_before_a_call():
    stream = incidents(TWO_TOWNS, (0, 0, 10, 2), (5, 0, 100, 1), (20, 0, 5, 1))
    seen = []

    def ask(state, first):
        seen.append((first, int(state.clock["available"])))
        if first == 3:
            stream.requests["zone"][first] = 1

    given = world_of(TWO_TOWNS), operation_of(TWO_TOWNS, Plan()), stream, Progress()
    state = run_compiled(*given, ask_before=[0, 2, 3], ask=ask)
    assert seen == [(0, 4), (2, 2), (3, 3)]
    assert (state.outcomes["unit"][3], state.outcomes["arrived"][3]) == (3, START + 20)


def fixed(minutes):
    return {"distribution": "fixed", "mean": minutes}


BY_AREA = road(
    [0, 200],
    [0] * 12 + [200] * 12,
    demand={"sizes": [3, 1], "area_sizes": [{"station": "200", "sizes": [1, 0, 1]}]},
    work={
        "on_scene": fixed(10),
        "durations": [
            {"station": "200", "units": 2, "on_scene": fixed(90)},
            {"units": 2, "on_scene": fixed(40)},
            {"station": "200", "on_scene": fixed(20)},
        ],
    },
)


def test_sizes_and_durations_follow_the_area():
    requests = stream_of(BY_AREA, 1, 20_000).requests
    firsts, sizes = np.unique(requests["first"], return_counts=True)
    rows = np.c_[requests["zone"][firsts], sizes, requests["on_scene"][firsts]]
    kinds, counts = np.unique(rows, axis=0, return_counts=True)
    assert kinds.tolist() == [[0, 1, 10], [0, 2, 40], [1, 1, 20], [1, 3, 90]]
    assert counts / counts.sum() == pytest.approx([0.375, 0.125, 0.25, 0.25], abs=0.01)


def test_the_offered_load_counts_them():
    load = (0.375 * 10 + 0.125 * 2 * 40 + 0.25 * 20 + 0.25 * 3 * 90) / 60
    assert offered_load(BY_AREA) == pytest.approx(load)
    assert 24 * measured(BY_AREA).value("busy_fraction") == pytest.approx(load, rel=0.02)


def test_an_area_without_its_station_is_reported():
    scenario = road([0], [0], demand={"area_sizes": [{"station": "X", "sizes": [0, 1]}]})
    assert any('"X", which is no station' in found.message for found in find_problems(scenario))

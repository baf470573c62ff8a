"""The compiled move-up planner gives the orders of the one in Python, ties and all."""

from copy import copy

import numpy as np
import pytest

from ems_core import load_scenario
from ems_core.base.progress import Progress
from ems_core.simulation.calls import randoms
from ems_core.simulation.engines import compiled
from ems_core.simulation.major.episodes import draw_episodes
from ems_core.simulation.plan import MoveUpRule, Plan
from ems_core.simulation.policies import move_ups
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.warm import is_compiled, warm_up
from ems_core.simulation.world import world_of
from tests.core.simulation.test_move_ups import incidents
from tests.core.simulation.worlds import busy_world, road, stream_of

RULES = [
    MoveUpRule("model", 0.01, 2, 2),
    MoveUpRule("model", 0.99, 1, 1),
    MoveUpRule("model", 1.0, 3, 2, 5),
    MoveUpRule("kolesar-walker", 0.5, 1, 1),
    MoveUpRule("kolesar-walker", 0.999, 2, 2),
    MoveUpRule("current-practice", few_units=6),
]


@pytest.fixture(scope="module", autouse=True)
def _ready():
    warm_up()
    warm_up(move_ups=True)
    assert is_compiled(move_ups=True)


def both_ways(scenario, rule, stream, volunteers=False):
    """The move-ups made, and the share of the decisions that were left to Python."""
    plan = Plan(relocation="move-up", move_ups=rule, move_volunteers=volunteers)
    given = world_of(scenario), operation_of(scenario, plan), stream, Progress()
    states, asked, decide = [], [0, 0], compiled._move_up

    def counted(*arguments):
        asked[len(states)] += 1
        decide(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiled, "_move_up", counted)
        states.append(compiled.run_compiled(*given))
        patch.setattr(move_ups.MoveUps, "borrow_board", lambda _: None)
        states.append(compiled.run_compiled(*given))
    quick, slow = states
    assert quick.outcomes.tolist() == slow.outcomes.tolist()
    assert quick.units.tolist() == slow.units.tolist()
    assert quick.clock["move_ups"] == slow.clock["move_ups"]
    return quick.clock["move_ups"], asked[0] / asked[1]


@pytest.fixture(scope="module")
def city():
    return load_scenario("example:fire-city")


@pytest.mark.parametrize(("seed", "rule"), list(enumerate(RULES)))
def test_in_a_city(city, seed, rule):
    sites = np.random.default_rng(seed).integers(len(city.zones), size=100)
    stream = draw_episodes(city, randoms(seed, "test"), sites, 3).stream
    moves, left = both_ways(city, rule, stream, volunteers=seed % 2 == 1)
    assert moves > 10
    assert left < 0.2


@pytest.mark.parametrize("seed", range(12))
def test_with_shifts_and_several_types(seed):
    scenario = busy_world(seed)
    both_ways(scenario, RULES[seed // 2], stream_of(scenario, seed, 200), seed % 3 == 0)


@pytest.mark.parametrize("rule", RULES)
def test_where_drives_and_demand_tie(rule):
    places, random = list(range(0, 40, 5)), np.random.default_rng(1)
    scenario = road(places, places + places[::3] * 2)
    calls = [(25 * n, random.choice(places), 60, random.integers(1, 6)) for n in range(150)]
    assert both_ways(scenario, rule, incidents(scenario, *calls))[0]


def test_more_moves_than_it_can_pair_up_are_left_to_python():
    places = list(range(0, 50, 5))
    scenario = road(places, [0] * 12)
    scenario = scenario.changed(fleet=[*scenario.fleet, *road(places, places * 3).fleet[12:]])
    stream = incidents(scenario, (0, 45, 60, 18), (500, 0, 60, 2))
    moves, left = both_ways(scenario, MoveUpRule("model", 1.0, 1, 2), stream)
    assert moves > 7
    assert 0 < left < 1


def test_it_is_compiled_only_once_many_decisions_are_needed(city, monkeypatch):
    started = []
    monkeypatch.setattr(move_ups, "is_compiled", lambda **_: False)
    monkeypatch.setattr(move_ups, "start_compiling", lambda **stage: started.append(stage))
    planner = operation_of(city, Plan(relocation="move-up")).move_ups
    assert planner.borrow_board() is None
    assert not started
    monkeypatch.setattr(move_ups, "_WORTH_COMPILING", 0)
    assert planner.borrow_board() is None
    assert started == [{"move_ups": True}]


def test_its_memory_serves_the_next_run_but_no_copy(city):
    planner = operation_of(city, Plan(relocation="move-up")).move_ups
    board = planner.borrow_board()
    planner.give_back(board)
    assert copy(planner).borrow_board() is not board
    assert planner.borrow_board() is board

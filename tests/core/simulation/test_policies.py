"""Single decisions of the policy functions, against brute force and the papers' examples."""

from collections import Counter
from itertools import permutations, product

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from ems_core.base.progress import Progress
from ems_core.scenario import Matrix, Scenario, Settings, Station, Unit, Zone
from ems_core.simulation.engines.compiled import fresh_state, run_compiled
from ems_core.simulation.kernels import tally
from ems_core.simulation.kernels.assignment import assign
from ems_core.simulation.kernels.records import AVAILABLE, NONE, Scratch
from ems_core.simulation.kernels.relocating import give_orders
from ems_core.simulation.kernels.roads import minutes_to_post, place_on_trip
from ems_core.simulation.measures.tallies import tally_run
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.policies.relocation.unpreparedness import move_in_chain, weigh_motions
from ems_core.simulation.world import probes_of, world_of
from ems_core.travel.reach import on_time, response_minutes
from tests.core.simulation.worlds import START, random_table, stream_of
from tests.regions import small_region


def standing(scenario, plan, posts):
    """Units waiting at `posts`; where that is NONE, just freed in the first zone."""
    operation = operation_of(scenario, plan)
    state = fresh_state(operation, stream_of(scenario, 0, 1))
    units = state.units.view(np.recarray)
    units.status, units.post, units.order = AVAILABLE, posts, posts
    units.start = units.goal = np.where(units.post == NONE, 0, units.post + len(scenario.zones))
    policy = operation.policy._replace(hours=operation.policy.hours.view(np.recarray))
    return world_of(scenario).roads, policy, state._replace(units=units)


def drives(roads, units, stations):
    return np.array(
        [[minutes_to_post(roads, unit, s, START) for s in range(stations)] for unit in units]
    )


def test_rahous_example_2():
    ids = tuple("12345")
    seconds = np.full((5, 5), 1600.0) - 1600 * np.eye(5)
    seconds[1, 3], seconds[1, 4], seconds[0, 4] = 1073, 1323, 1548
    scenario = Scenario(
        stations=[Station(id=name, zone=name) for name in ids],
        zones=[Zone(id=name) for name in ids],
        fleet=[Unit(id=name, station=name) for name in "123"],
        matrices=[Matrix("zones", "zones", ids, ids, seconds / 60)],
        settings=Settings.parse({"travel": {"by_hour": [1.0] * 9 + [1.2] + [1.0] * 14}}),
    )
    plan = Plan(relocation="unpreparedness", penalty="mean-time")
    roads, policy, state = standing(scenario, plan, [0, 1, 2])
    state.units[2].start, state.units[2].arrives = 5 + 3, np.inf  # on its way from 4 to 3
    assert 60 * weigh_motions(roads, policy, state, 0, START + 9 * 60) == pytest.approx(575.04)


@pytest.mark.parametrize("seed", range(12))
def test_the_best_motion_is_made_if_it_gains_enough(seed):
    scenario, random = small_region(seed, stations=6, units=3), np.random.default_rng(seed)
    posts, threshold = random.integers(0, 6, 3), random.choice([0, 0.1, 0.25])
    plan = Plan(relocation="unpreparedness", penalty="mean-time", threshold=threshold, most_units=3)

    def unprepared(where):
        return response_minutes(scenario)[where].min(axis=0) @ scenario.demand_shares

    best = min(
        unprepared(np.where(np.arange(3) == u, s, posts)) for u, s in product(range(3), range(6))
    )
    roads, policy, state = standing(scenario, plan, posts)
    give_orders(roads, policy, state, 0, START)
    worthwhile = 1 - best / unprepared(posts) > threshold + 1e-9
    assert unprepared(state.units.order) == pytest.approx(best if worthwhile else unprepared(posts))


@pytest.mark.parametrize("seed", range(40))
def test_a_chain_is_the_bottleneck_assignment(seed):
    scenario, random = small_region(seed, stations=8, units=5), np.random.default_rng(seed)
    posts, most = random.integers(0, 7, 5), int(random.integers(1, 5))
    posts[0] = NONE if seed % 3 == 0 else posts[0]
    roads, _, state = standing(scenario, Plan(), posts)
    for unit in state.units[1:][random.random(4) < 0.3]:
        number = np.flatnonzero(state.units == unit)[0]
        state.units[number].start = random.integers(30)
        state.units[number].departs, state.units[number].arrives = START - 2, START + 3
    minutes, waiting = drives(roads, state.units, 8), state.units.arrives <= START

    def longest(goals):
        moved = np.array(goals) != posts
        return minutes[range(5), goals][moved].max() if (moved & waiting).sum() <= most else np.inf

    expected = min(map(longest, set(permutations([7, *posts[1:]]))))
    assert move_in_chain(roads, state, 0, 7, most, START) == pytest.approx(expected)
    assert sorted(state.units.order) == sorted([7, *posts[1:]])
    assert longest(state.units.order) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(12))
def test_dmexclp_takes_the_best_single_step(seed):
    scenario, random = small_region(seed, stations=6, units=4), np.random.default_rng(seed)
    posts = random.integers(0, 6, 4)
    posts[0] = NONE if seed % 2 else posts[0]
    covers = on_time(scenario, response_minutes(scenario))

    def covered(where):
        return (1 - 0.3 ** covers[where].sum(axis=0)) @ scenario.demand_shares

    movers = [0] if seed % 2 else range(4)
    best = max(covered(np.where(np.arange(4) == u, s, posts)) for u, s in product(movers, range(6)))
    roads, policy, state = standing(scenario, Plan(relocation="dmexclp", busy_fraction=0.3), posts)
    give_orders(roads, policy, state, 0, START)
    assert covered(state.units.order) == pytest.approx(best)
    assert (state.units.order != posts).sum() <= 1


@pytest.mark.parametrize("seed", range(30))
def test_full_compliance_moves_the_fewest_units_by_least_driving(seed):
    scenario, random = small_region(seed, stations=5, units=6), np.random.default_rng(seed)
    table, posts = random_table(scenario, seed, 6), random.integers(-1, 5, 6)
    wanted = [scenario.station_index[name] for name in Counter(table.level(6)).elements()]
    roads, policy, state = standing(scenario, Plan(relocation="table", tables=(table,)), posts)
    minutes = drives(roads, state.units, 5)

    def cost(goals):
        return ((np.array(goals) != posts) & (posts != NONE)).sum(), minutes[range(6), goals].sum()

    give_orders(roads, policy, state, 0, START)
    assert sorted(state.units.order) == sorted(wanted)
    assert cost(state.units.order) == pytest.approx(min(map(cost, set(permutations(wanted)))))


@pytest.mark.parametrize("seed", range(20))
def test_the_assignment_matches_scipy(seed):
    random = np.random.default_rng(seed)
    rows, columns = sorted(random.integers(1, 9, 2))
    grid, owner = random.integers(0, 9, (10, 10)).astype(float), np.empty(10, int)
    assign(Scratch(grid, None, np.empty((3, 10)), np.empty((7, 10), int)), rows, columns, owner)
    taken = np.flatnonzero(owner[:columns] != NONE)
    assert sorted(owner[taken]) == list(range(rows))
    assert (
        grid[owner[taken], taken].sum() == grid[linear_sum_assignment(grid[:rows, :columns])].sum()
    )


def test_the_grid_finds_the_nearest_zone():
    roads, _, state = standing(small_region(3, zones=200), Plan(), [0] * 5)
    random, unit = np.random.default_rng(0), state.units[0]
    for share in random.uniform(0.01, 0.99, 300):
        unit.start, unit.goal = random.integers(len(roads.points), size=2)
        point = (1 - share) * roads.points[unit.start] + share * roads.points[unit.goal]
        nearest = np.linalg.norm(roads.points[:200] - point, axis=1).argmin()
        assert place_on_trip(roads, unit, share) == nearest


@pytest.mark.parametrize("zones", [30, 2000])
def test_the_chance_of_lateness_averages_to_the_late_share(zones):
    spread = {"spread": {"distribution": "lognormal"}}
    scenario = small_region(1, zones=zones, travel=spread, response={"pre_travel_minutes": 1})
    stream, operation = stream_of(scenario, 1, 150_000), operation_of(scenario, Plan())
    state = run_compiled(world_of(scenario), operation, stream, Progress(), probes_of(scenario))
    sums = tally_run(scenario, stream, state).sums[0]
    assert sums[tally.RISK] == pytest.approx(sums[tally.LATE], rel=0.03)

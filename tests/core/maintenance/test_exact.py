"""The exact model of engineers, against formulas, brute force and two simulators."""

import random
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.examples.networks import random_network
from ems_core.maintenance.exact.chain import long_run, positions
from ems_core.maintenance.exact.contest import PAIRS, variants
from ems_core.maintenance.exact.model import (
    FREED,
    STAY,
    Network,
    States,
    act,
    actions,
    decode,
    encode,
    outcomes,
)
from ems_core.maintenance.exact.optimum import evaluate, solve
from ems_core.maintenance.exact.part import part_of
from ems_core.maintenance.exact.rules import Rule
from ems_core.queueing.repair import broken_chances
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate

GO = Progress()


def tiny(seed, machines=3, bases=2, engineers=2, capacity=None, **given):
    usual = {"target_minutes": 2, "failure_rate": 0.05, "repair_rate": 0.7, "density": 1}
    scenario = random_network(machines, bases, engineers, seed=seed, **usual | given)
    zones = [zone.changed(demand=1 + at) for at, zone in enumerate(scenario.zones)]
    stations = [station.changed(capacity=capacity) for station in scenario.stations]
    return part_of(scenario.changed(zones=zones, stations=stations))


def on_a_line(points, machines, homes, limit, fails=0.1, repaired=0.4):
    return Network(
        drives=np.abs(np.subtract.outer(points, points)),
        limits=np.full(machines, limit),
        fails=np.full(machines, fails),
        repaired=repaired,
        room=np.full(len(points) - machines, len(homes)),
        homes=np.array(homes),
        delay_cost=0.2,
        discount=0.99,
    )


@pytest.mark.parametrize(
    "part",
    [
        lambda: tiny(1, target_minutes=1.4),
        lambda: tiny(2, machines=2, bases=3, capacity=1),
        lambda: tiny(3, machines=2, engineers=3, density=0.5),
        lambda: tiny(4, engineers=1),
    ],
)
def test_no_rule_beats_the_optimum_in_any_state_and_all_act_legally(part):
    part = part()
    network = part.in_steps(1)
    optimum = solve(network, GO)
    graph, beaten = optimum.graph, False
    assert graph.chances.nnz <= network.size
    rows = np.repeat(np.arange(len(graph.states)), np.diff(graph.first, append=len(graph.costs)))
    legal = rows * len(graph.posts) + graph.leads_to
    for pair in PAIRS:
        rule = variants(part, network, *pair, GO)[-1]
        # Own homes are only a label, so any order of the engineers is a fair start.
        starts = encode(network, decode(network, graph.posts), rule.own_homes)
        homes_may_be_full = rule.own_homes and (network.room < network.engineers).any()
        found = evaluate(network, rule, GO, rule.own_homes, None if homes_may_be_full else starts)
        at = positions(graph.states, encode(network, found.states), GO)
        assert (graph.states[at] == encode(network, found.states)).all()
        assert homes_may_be_full or len(np.unique(at)) == len(graph.states)
        assert (found.values >= optimum.values[at] - 1e-6).all()
        beaten |= found.start_value > optimum.post_values[graph.start] + 1e-3
        after = encode(network, act(network, found.states, rule(found.states))[0])
        assert np.isin(at * len(graph.posts) + positions(graph.posts, after, GO), legal).all()
    assert beaten


def test_the_values_solve_the_bellman_equation():
    network = tiny(5).in_steps(1)
    optimum = solve(network, GO)
    value_of = dict(zip(optimum.graph.states.tolist(), optimum.values, strict=True))
    states = decode(network, optimum.graph.states)
    rows, orders = actions(network, states)
    posts, charges = act(network, states.take(rows), orders)
    action, after, chances = outcomes(network, posts)
    later = np.array([value_of[code] for code in encode(network, after).tolist()])
    least = np.full(len(optimum.values), np.inf)
    np.minimum.at(
        least, rows, charges.cost + network.discount * np.bincount(action, chances * later)
    )
    assert np.bincount(action, chances) == pytest.approx(1)
    assert np.abs(least - optimum.values).max() < 1e-7
    assert optimum.residual < 1e-7


def test_one_machine_by_hand():
    """The base is 2 steps away and the target is 1, so every failure is late. One in the first
    step after a repair finds the engineer a step from the base, and so waits 3 steps.
    """
    p, q, gamma, epsilon = 0.1, 0.4, 0.99, 0.2
    network = on_a_line([0, 2], 1, [1], limit=1)
    optimum = solve(network, GO)
    best = evaluate(network, optimum.policy(GO), GO)
    assert best.late == pytest.approx(1)
    assert best.response_steps == pytest.approx(2 + p)
    assert best.cost == pytest.approx(1 + epsilon * (1 + p))
    assert best.availability == pytest.approx((1 / p) / (1 / p + 2 + p + 1 / q))
    fail, mend = (gamma * x / (1 - gamma * (1 - x)) for x in (p, q))
    near, far = gamma * (1 + epsilon), gamma * (1 + epsilon + gamma * epsilon)
    # At home: h = fail (near + gamma^2 mend f).
    # Freed: f = gamma p (far + gamma^3 mend f) + gamma (1 - p) h.
    system = [[1, -fail * gamma**2 * mend], [-gamma * (1 - p), 1 - p * gamma**4 * mend]]
    home = np.linalg.solve(system, [fail * near, gamma * p * far])[0]
    assert best.start_value == pytest.approx(home)


def test_the_optimum_leaves_a_bad_home_for_good():
    network = on_a_line([0, 0, 3], 1, [2], limit=0)
    best = evaluate(network, solve(network, GO).policy(GO), GO)
    assert (best.late, best.response_steps) == (0, 0)
    assert best.start_value > 0.5


def test_without_driving_it_is_the_machine_repair_queue():
    network = on_a_line([0] * 5, 4, [4, 4], limit=1, fails=1e-4, repaired=4e-4)
    network = replace(network, discount=1 - 1e-6)
    best = evaluate(network, solve(network, GO).policy(GO), GO)
    broken = broken_chances(4, 2, 0.25) @ np.arange(5)
    assert best.availability == pytest.approx(1 - broken / 4, abs=1e-3)


def test_the_long_run_weighs_closed_classes():
    chain = [[0.5, 0.1, 0, 0.4], [0, 0.5, 0.5, 0], [0, 1, 0, 0], [0, 0, 0, 1]]
    assert long_run(sparse.csr_array(chain), 0, GO) == pytest.approx([0, 0.4 / 3, 0.2 / 3, 0.8])


def step_by_step(network, policy, steps):
    """Clocks and coins. Only the orders come from the code under test."""
    coin, count = random.Random(1).random, network.machines
    drives, limits, fails = (a.tolist() for a in (network.drives, network.limits, network.fails))
    goal, left = network.homes.tolist(), [0] * network.engineers
    failed_at, responses, known = {}, [], {}
    for now in range(steps):
        broken = {*failed_at, *goal}
        for m, place in enumerate(goal):
            done = place < count and left[m] == 0 and coin() < network.repaired
            left[m] = FREED if done else max(left[m] - 1, 0)
        failed_at |= {k: now for k in range(count) if k not in broken and coin() < fails[k]}
        ages = [
            min(now - failed_at[k], limits[k] + 1) if k in failed_at else -1 for k in range(count)
        ]
        goal, left = map(list, zip(*sorted(zip(goal, left, strict=True)), strict=True))
        key = (*goal, *left, *ages)
        if key not in known:
            known[key] = policy(States(*(np.array([v]) for v in (goal, left, ages))))[0].tolist()
        for m, order in enumerate(known[key]):
            if order != STAY:
                goal[m], left[m] = order, max(left[m], 0) + drives[goal[m]][order]
                if order < count:
                    responses.append((now + left[m] - failed_at.pop(order), limits[order]))
    taken, allowed = np.array(responses).T
    return (taken > allowed).mean(), taken.mean(), np.maximum(taken - allowed, 0).mean()


@pytest.mark.parametrize("best", [True, False])
def test_a_step_by_step_simulation_agrees(best):
    part = tiny(6, failure_rate=0.15)
    network = part.in_steps(1)
    rule = Rule(part, network, "wait-unknown", "dmexclp")
    policy = solve(network, GO).policy(GO) if best else rule
    exact = evaluate(network, policy, GO)
    late, response, over = step_by_step(network, policy, 60_000)
    assert 0.1 < exact.late < 0.9
    assert late == pytest.approx(exact.late, abs=0.015)
    assert response == pytest.approx(exact.response_steps, rel=0.025)
    assert late + network.delay_cost * over == pytest.approx(exact.cost, abs=0.02)


def test_with_fine_steps_closest_first_approaches_the_simulator():
    part = tiny(1, repair_rate=0.5)
    (simulated,) = simulate(part.scenario, [Plan()], Effort(calls=200_000), Deadline(60))
    errors = []
    for step in (1, 0.2):
        network = part.in_steps(step)
        exact = evaluate(network, Rule(part, network), GO, own_homes=True)
        errors.append(abs(exact.late - simulated.value("late_share")))
    assert errors[1] < min(0.012, errors[0])
    assert exact.response_steps * step == pytest.approx(
        simulated.value("mean_response_minutes"), rel=0.05
    )


def test_rounding_keeps_who_is_in_time():
    part = tiny(7, machines=4)
    for step in (0.3, 0.7, 1, 1.9):
        network = part.in_steps(step)
        assert ((network.drives[:, :4] <= network.limits) == part.covers).all()
        assert np.abs(network.drives * step - part.minutes).max() <= 1.5 * step

from dataclasses import replace

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.examples.parts import random_parts_network
from ems_core.maintenance.parts import chain as chains
from ems_core.maintenance.parts import exact, rule, tuning
from ems_core.maintenance.parts.build import select
from ems_core.maintenance.parts.kernels.rule import Rule
from ems_core.maintenance.parts.network import CLASSES, YEAR, Network
from ems_core.maintenance.parts.states import States
from ems_core.scenario.parts import Parts
from tests.core.maintenance import parts_oracle as oracle


def uneven(**changes):
    """Unequal machines and levels, sudden failures, and a warehouse that cannot reach one."""
    own = Parts(restock_days=2, horizon_days=8, level_lengths=(2, 1), sudden_failures=(0.1, 0.3))
    return Network(
        settings=own.changed(**changes),
        stock=np.array([2, 0, 1]),
        minutes=np.array([[20.0, 150], [90, 30], [np.inf, 70]]),
        targets=np.array([60.0, 45]),
        life_minutes=np.array([4.0, 7]) * 1440,
        down_minutes=900,
    )


def solved(network):
    chain = chains.Chain(States(network, Progress()), Progress())
    return chain, dict(exact.solve(chain, Deadline(600)))


@pytest.fixture(scope="module")
def small():
    return solved(replace(uneven(), stock=np.array([1, 0, 1])))


@pytest.mark.parametrize("name", CLASSES)
def test_values_equal_plain_value_iteration(small, name):
    chain, solutions = small
    states, network = chain.states, chain.states.network
    expected = oracle.value_iteration(network, name, oracle.listed_states(states))
    assert solutions[name].values == pytest.approx(expected, rel=1e-7)
    yearly = expected[states.start] * network.discount * YEAR
    assert solutions[name].outcome.cost == pytest.approx(yearly, rel=1e-7)


@pytest.mark.parametrize("name", ["cf", "ocpr"])
def test_values_match_an_event_simulation(small, name):
    chain, solutions = small
    costs = oracle.discounted_costs(chain.states, solutions[name].policy, 500)
    value, error = solutions[name].values[chain.states.start], costs.std() / 500**0.5
    assert abs(costs.mean() - value) < 3 * error < 0.08 * value


@pytest.mark.parametrize("setting", [1, 2, 3])
def test_a_larger_action_set_is_never_worse_in_any_state(setting):
    scenario = random_parts_network(levels=3, load=0.5, cost_setting=setting, seed=setting)
    solutions = solved(select(scenario).network)[1]
    for name, kind in CLASSES.items():
        for smaller in kind.contains:
            assert (solutions[name].values <= solutions[smaller].values * (1 + 1e-9)).all()
    assert solutions["ocpr"].outcome.cost < solutions["cf"].outcome.cost


@pytest.mark.parametrize("horizon", [8, 36_500])
def test_the_sweeping_solver_equals_the_direct_one(monkeypatch, horizon):
    network = replace(uneven(horizon_days=horizon), life_minutes=np.array([2.0, 900]) * 1440)
    direct = solved(network)[1]
    monkeypatch.setattr(chains, "_MOST_DIRECT", 0)
    for name, solution in solved(network)[1].items():
        assert solution.values == pytest.approx(direct[name].values, rel=1e-6)
        assert solution.outcome.cost == pytest.approx(direct[name].outcome.cost, rel=1e-6)


def test_cox_lifetimes_have_the_machines_means():
    network = uneven(levels=4)
    for rates, mean in zip(network.rates, network.life_minutes, strict=True):
        left = 0
        for condition in range(1, 5):
            left = 1 / rates[condition] + (1 - network.sudden[condition]) * left
        assert left == pytest.approx(mean)
        assert rates[3] == pytest.approx(2 * rates[4])
    assert network.sudden.tolist() == [0, 1, 0.3, 0.3, 0.1]


def test_one_warehouse_is_erlangs_loss_system():
    network = Network(
        Parts(levels=1, restock_days=1, horizon_days=36_500),
        stock=np.array([2]),
        minutes=np.ones((1, 3)),
        targets=np.full(3, 9.0),
        life_minutes=np.full(3, 2 * 1440.0),
        down_minutes=0.01,
    )
    tally = solved(network)[1]["cf"].outcome.tally
    lost = 1.5**2 / 2 / (1 + 1.5 + 1.5**2 / 2)
    assert tally.central_repairs == pytest.approx(365 * 1.5 * lost, rel=1e-3)


def test_the_rules_simulator_matches_the_exact_model():
    network = uneven()
    chain = chains.Chain(States(network, Progress()), Progress())
    rules = [Rule(), Rule(1, 60, 1, 2, 2, 2, 1), Rule(0, 0, 2, 3, 1, 1, 2)]
    assert (rule.policy_of(chain.states, rules[0]) == exact.closest_first(chain.states)).all()
    simulated = tuning.fresh_outcomes(network, rules, 1, 30, Deadline(600))
    for one, measured in zip(rules, simulated, strict=True):
        policy = rule.policy_of(chain.states, one)
        expected = chain.outcome(policy, chain.decisions(policy))
        assert abs(measured.cost - expected.cost) < 1.5 * measured.margin < 0.02 * expected.cost
        assert np.allclose(measured.tally, expected.tally, rtol=0.06, atol=0.15)
    assert simulated == tuning.fresh_outcomes(network, rules, 1, 30, Deadline(600), workers=1)


def test_the_state_limit_comes_before_any_work():
    with pytest.raises(InputError, match=r"over a trillion states.*tuned rule"):
        States(select(random_parts_network(20, 9, 9, levels=4)).network, Progress())

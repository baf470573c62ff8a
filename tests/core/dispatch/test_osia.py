from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.dispatch.exact import optimum
from ems_core.dispatch.grids import random_grid
from ems_core.dispatch.osia import default_horizon, osia
from tests.core.dispatch.states import state_arrays


def city(units, sent, seed=0, load=0.15):
    model = random_grid(4, len(units), load, 0.6, seed, correlation=1, sent=sent)
    return replace(model, units=np.array(units))


def future_costs(model, horizon):
    """The documented approximation, by listing every combination of busy units."""
    home = np.repeat(np.arange(model.outside), model.units)
    patterns = np.array(list(product([0, 1], repeat=len(home))))
    asked, late = np.zeros(patterns.shape), np.zeros(len(patterns))
    for (row, busy), (zone, rate) in product(enumerate(patterns), enumerate(model.rates)):
        going = []
        for unit in np.argsort(model.minutes[home, zone], kind="stable"):
            if len(going) < model.sent:
                asked[row, unit] += rate
                going += [] if busy[unit] else [home[unit]]
        late[row] += rate * model.late[(zone, *going, *[model.outside] * (model.sent - len(going)))]

    def weights(away, demand):
        pace = demand + model.return_rate
        busy = np.clip(demand / pace + (away - demand / pace) / (pace * horizon), 0, 1)
        return np.where(patterns, busy, 1 - busy).prod(axis=1)

    def settled(away):
        demand = np.zeros(len(home))
        for _ in range(20):
            demand = weights(away, demand) @ asked
        return demand

    def cost(state, stations):
        away = np.concatenate(
            [np.arange(n) < n - k for n, k in zip(model.units, state, strict=True)]
        )
        after, before, shift = away.copy(), settled(away), 0
        for station in stations:
            unit = np.flatnonzero((home == station) & ~after)[0]
            after[unit] = True
            shift += settled(away | (np.arange(len(home)) == unit)) - before
        return horizon * weights(after, before + shift) @ late

    return cost


@pytest.mark.parametrize("sent", [1, 2])
@pytest.mark.parametrize("units", [(1, 1, 1, 1, 1), (2, 1, 2)])
def test_choices_minimise_the_approximation_worked_out_by_enumeration(units, sent):
    model = city(units, sent, load=0.3)
    choose, future = osia(model), future_costs(model, default_horizon(model))
    for state in (state for state in state_arrays(model) if state.sum() >= sent):
        options = set(combinations(np.repeat(np.arange(model.outside), state), sent))
        ahead = {option: future(state, option) for option in options}
        for zone, chosen in enumerate(choose(state)):
            cost = {option: model.late[(zone, *option)] + ahead[option] for option in options}
            assert cost[tuple(sorted(chosen))] <= min(cost.values()) + 1e-4


@pytest.mark.parametrize("sent", [1, 2])
def test_only_available_units_go_and_outside_help_only_fills_up(sent):
    model = city((3, 0, 1, 2), sent)
    choose = osia(model)
    for state in state_arrays(model):
        for chosen in choose(state):
            counts = np.bincount(chosen, minlength=5)
            assert (counts[:4] <= state).all()
            assert counts[4] == max(sent - state.sum(), 0)


@pytest.mark.parametrize("sent", [1, 2])
@pytest.mark.parametrize("units", [(1,) * 6, (2, 1, 2, 1)])
def test_most_of_the_optimal_gain_is_kept(units, sent):
    deadline, kept, possible = Deadline(600), 0, 0
    for seed in range(6):
        model = city(units, sent, seed)
        closest = optimum.closest(model, deadline).late_share
        kept += 1 - optimum.late_share(model, osia(model), deadline) / closest
        possible += 1 - optimum.optimal(model, deadline).late_share / closest
    assert 0.6 * possible < kept <= possible + 1e-6


def test_the_unit_of_time_does_not_matter():
    model = city((1,) * 6, 2)
    slow = replace(model, rates=model.rates / 64, return_rate=1 / 64)
    assert np.array_equal(osia(model)(model.units), osia(slow)(model.units))


def test_a_caller_cannot_spoil_a_remembered_answer():
    model = city((1, 1, 1), 2)
    choose = osia(model)
    choose(model.units)[:] = 99
    assert np.array_equal(choose(model.units), osia(model)(model.units))


def test_bad_states_and_horizons_are_refused():
    model = city((1, 1, 1), 2)
    for state in ([1, 1], [2, 1, 1], [-1, 1, 1]):
        with pytest.raises(ValueError, match="available units"):
            osia(model)(np.array(state))
    with pytest.raises(ValueError, match="horizon"):
        osia(model, 0)

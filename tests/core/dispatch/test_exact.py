from dataclasses import replace
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from scipy.optimize import linprog

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.dispatch.exact import optimum
from ems_core.dispatch.model import DispatchModel
from tests.core.dispatch.states import states
from tests.stand_ins import cancelled_when

FLEETS = [(1,), (3,), (1, 1, 1, 1), (2, 0, 1, 3), (0, 0)]


def ample():
    return Deadline(600)


def generated(units, sent, load=0.3, zones=7, seed=0):
    rng = np.random.default_rng(seed)
    minutes = rng.uniform(1, 12, (len(units), zones))
    late = np.column_stack([1 - np.exp(-((minutes.T / 8) ** 2)), np.full(zones, 0.97)])
    if sent == 2:
        shared = rng.uniform(0, 0.5, (zones, len(units) + 1, len(units) + 1))
        shared = (shared + shared.transpose(0, 2, 1)) / 2
        a, b = late[:, :, None], late[:, None, :]
        late = shared * np.minimum(a, b) + (1 - shared) * a * b
    rates = rng.uniform(0.1, 1, zones)
    rates *= load * max(sum(units), 1) / 40 / rates.sum()
    return DispatchModel(rates, 1 / 40, np.array(units), minutes, late)


def allowed(model, state):
    inside = min(model.sent, sum(state))
    for some in combinations_with_replacement(range(model.outside), inside):
        if all(some.count(station) <= state[station] for station in some):
            yield some + (model.outside,) * (model.sent - inside)


def after(state, senders):
    return tuple(have - list(senders).count(station) for station, have in enumerate(state))


def returns(model, state):
    for station, busy in enumerate(model.units - state):
        if busy:
            yield tuple(state + np.eye(len(state), dtype=int)[station]), busy * model.return_rate


def linear_programme(model):
    """Over the time spent in each state, and its split over actions for each zone."""
    number = {state: n for n, state in enumerate(states(model))}
    size, zones = len(number), len(model.rates)
    columns, costs = [], []
    for state, n in number.items():
        column = np.zeros(size * (zones + 1) + 1)
        column[-1] = 1
        column[size + n * zones : size + (n + 1) * zones] = -1
        for target, rate in returns(model, state):
            column[n] -= rate
            column[number[target]] += rate
        columns.append(column)
        costs.append(0)
        for zone, senders in product(range(zones), allowed(model, state)):
            column = np.zeros_like(column)
            column[size + n * zones + zone] = 1
            column[n] -= model.rates[zone]
            column[number[after(state, senders)]] += model.rates[zone]
            columns.append(column)
            costs.append(model.rates[zone] * model.late[zone][senders] / model.rates.sum())
    totals = np.append(np.zeros(len(column) - 1), 1)
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    return linprog(costs, A_eq=np.transpose(columns), b_eq=totals, options=tight).fun


def dense_solve(model, choose):
    number = {state: n for n, state in enumerate(states(model))}
    rates, costs = np.zeros((len(number), len(number))), np.zeros(len(number))
    for state, n in number.items():
        for target, rate in returns(model, state):
            rates[n, number[target]] += rate
        for zone, senders in enumerate(choose(np.array(state))):
            rates[n, number[after(state, senders)]] += model.rates[zone]
            costs[n] += model.rates[zone] * model.late[zone][tuple(senders)]
    system = np.diag(rates.sum(axis=1)) - rates
    system[:, 0] = 1
    solution = np.linalg.solve(system, costs)
    return solution[0] / model.rates.sum(), dict(zip(number, [0, *solution[1:]], strict=True))


@pytest.mark.parametrize("load", [0.05, 0.4, 3])
@pytest.mark.parametrize("sent", [1, 2])
@pytest.mark.parametrize("units", FLEETS)
def test_optimal_matches_a_linear_programme(units, sent, load):
    model = generated(units, sent, load)
    plan = optimum.optimal(model, ample())
    assert plan.status == "optimal"
    assert plan.late_share == pytest.approx(linear_programme(model), abs=1e-8)
    assert plan.late_share == pytest.approx(dense_solve(model, plan.choose)[0], abs=1e-11)


@pytest.mark.parametrize("sent", [1, 2])
def test_exact_shares_match_simulation(sent):
    model = generated((2, 1, 0, 1, 1), sent, zones=12, seed=3)
    plans = [method(model, ample()) for method in (optimum.optimal, optimum.osi, optimum.closest)]
    assert plans[0].late_share <= plans[1].late_share + 1e-9 < plans[2].late_share
    for plan in plans:
        share, error = optimum.simulated_late_share(model, plan.choose, 60_000, seed=1)
        assert abs(share - plan.late_share) < 4 * error < 0.05 * share


def test_the_standard_error_is_the_spread_between_seeds():
    model = generated((1, 1, 1), 2)
    choose = optimum.closest_first(model)
    shares, errors = np.transpose(
        [optimum.simulated_late_share(model, choose, 1500, seed) for seed in range(200)]
    )
    assert errors.mean() == pytest.approx(shares.std(ddof=1), rel=0.2)


@pytest.mark.parametrize("sent", [1, 2])
def test_osi_is_greedy_on_the_values_of_closest_first(sent):
    model = generated((2, 1, 1, 1), sent, seed=2)
    value = dense_solve(model, optimum.closest_first(model))[1]
    choose = optimum.osi(model, ample()).choose
    for state in states(model):
        for zone, senders in enumerate(choose(np.array(state))):
            costs = {a: model.late[zone][a] + value[after(state, a)] for a in allowed(model, state)}
            assert costs[tuple(sorted(senders))] <= min(costs.values()) + 1e-9


def test_closest_first_empties_the_nearest_station_and_ends_with_outside_help():
    model = replace(generated((2, 1, 2), 2, zones=1), minutes=np.array([[5.0], [9], [2]]))
    choose = optimum.closest_first(model)
    answers = {(2, 1, 2): [2, 2], (2, 1, 1): [2, 0], (0, 1, 0): [1, 3], (0, 0, 0): [3, 3]}
    for state, senders in answers.items():
        assert choose(np.array(state)).tolist() == [senders]


@pytest.mark.parametrize(("units", "load"), [(5, 1e-5), (5, 0.5), (5, 1e3), (300, 0.95)])
def test_one_station_gives_erlangs_loss_formula(units, load):
    model = replace(generated((units,), 1, load, zones=1), late=np.array([[0.0, 1.0]]))
    lost = 1.0
    for count in range(1, units + 1):
        lost = load * units * lost / (count + load * units * lost)
    assert optimum.closest(model, ample()).late_share == pytest.approx(lost, abs=1e-11)


@pytest.mark.parametrize("sent", [1, 2])
def test_late_share_of_any_policy(sent):
    model = generated((2, 0, 1, 2), sent)
    nearest = optimum.closest_first(model)
    other = optimum.optimal(generated((2, 0, 1, 2), sent, seed=9), ample()).choose
    larger = optimum.optimal(generated((2, 1, 2, 2), sent, seed=9), ample()).choose

    def keeps_one_back(available):
        return nearest(np.maximum(available - 1, 0))

    for choose in (nearest, other, larger, keeps_one_back, lambda have: other(have)[:, ::-1]):
        expected = dense_solve(model, choose)[0]
        assert optimum.late_share(model, choose, ample()) == pytest.approx(expected, abs=1e-11)


def test_a_policy_that_sends_a_busy_unit_is_refused():
    model = generated((1, 1), 2)
    with pytest.raises(ValueError, match="sends a unit that is not"):
        optimum.late_share(model, lambda _: np.zeros((7, 2), int), ample())
    with pytest.raises(ValueError, match="sends a unit that is not"):
        optimum.simulated_late_share(model, lambda _: np.zeros((7, 2), int), 100, 0)


def test_ties_go_to_the_closest():
    model = generated((1, 2, 1, 1), 2, load=0.1)
    model = replace(model, late=np.full_like(model.late, 0.2))
    choose, nearest = optimum.optimal(model, ample()).choose, optimum.closest_first(model)
    assert np.array_equal(choose(model.units), nearest(model.units))


def test_workers_do_not_change_the_answer():
    model = generated((1,) * 12, 2)
    one, three = (optimum.optimal(model, ample(), workers).late_share for workers in (1, 3))
    assert one == three


def test_a_large_fleet_is_refused_but_can_be_simulated():
    assert optimum.within_limit(generated((1,) * 20, 2, zones=400))
    assert not optimum.within_limit(generated((1,) * 21, 2))
    model = generated((1,) * 70, 2)
    with pytest.raises(InputError, match="OSIA"):
        optimum.optimal(model, ample())
    assert 0 < optimum.simulated_late_share(model, optimum.closest_first(model), 500, 0).share < 1


def test_cancel_keeps_the_best_policy_so_far():
    model = generated((1,) * 6, 2, zones=20)
    progress = cancelled_when(lambda _, text: "step 2" in text)
    plan = optimum.optimal(model, Deadline(600, progress))
    assert plan.status == "cancelled"
    assert plan.late_share == pytest.approx(optimum.osi(model, ample()).late_share, abs=1e-9)
    assert plan.late_share == pytest.approx(dense_solve(model, plan.choose)[0], abs=1e-9)
    with pytest.raises(Cancelled):
        optimum.late_share(model, plan.choose, Deadline(600, progress))


def test_with_no_time_the_plan_is_closest_first():
    model = generated((1, 1, 1), 2)
    plan = optimum.optimal(model, Deadline(0))
    assert (plan.status, plan.late_share) == ("time-limit", None)
    assert np.array_equal(plan.choose(model.units), optimum.closest_first(model)(model.units))
    with pytest.raises(InputError, match="time limit"):
        optimum.late_share(model, plan.choose, Deadline(0))
    with pytest.raises(InputError, match="time limit"):
        optimum.simulated_late_share(model, plan.choose, 1000, 0, Deadline(0))


@pytest.mark.parametrize("method", [optimum.closest, optimum.osi, optimum.optimal])
def test_progress_only_rises(method):
    shares = []
    method(generated((1,) * 5, 2), Deadline(600, Progress(lambda share, _: shares.append(share))))
    assert shares == sorted(shares)
    assert shares[-1] == 1

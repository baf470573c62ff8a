"""Appelman's model against linear programs written from its definition, and the study."""

import itertools
import math

import numpy as np
import pytest
from scipy import optimize, stats

from ems_core import Cancelled, InputError, Progress, load_scenario, run_study
from ems_core.dispatch.how_many.model import Terms, late_by_count, solve_by_count
from ems_core.dispatch.how_many.stations import solve_by_station
from tests.regions import small_region
from tests.stand_ins import cancelled_when

REGION = small_region()
THESIS = {"fleet_size": 100, "target_minutes": 6, "unit_cost": 0, "may_send_none": True}
T = math.log(6 / 0.4) / 0.5
EXAMPLES = [
    ({"distribution": "exponential", "response_minutes": 10}, math.exp(-0.6)),
    ({"distribution": "uniform", "response_minutes": 5.5}, 5 / 11),
    (
        {"distribution": "log-t", "response_minutes": 0.4, "scale": 0.5, "degrees_of_freedom": 3},
        0.5 - (3**0.5 * T / (3 + T**2) + math.atan(T / 3**0.5)) / math.pi,
    ),
]


def alike(units, late):
    return np.tile(late ** np.arange(units + 1), (units + 1, 1))


def largest_values(rows, costs, weights):
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    return optimize.linprog(-weights, rows, costs, bounds=(None, None), options=tight).x


@pytest.mark.parametrize("held", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_by_count_matches_a_linear_program(seed, held):
    random, n = np.random.default_rng(seed), 7
    p, discount = random.uniform(0.1, 0.95, 2)
    terms = Terms(p, discount, 0.02 * (seed % 3), may_send_none=bool(seed % 2))
    late = late_by_count(random.random((n, 3)), np.full(3, 1 / 3), Progress())
    rows, costs = [], []
    for s in range(n + 1):
        for a in range(0 if terms.may_send_none else min(s, 1), s + 1):
            ahead = stats.binom.pmf(np.arange(n + 1) - s + a, n - s + (0 if held else a), p)
            rows.append(np.eye(n + 1)[s] - discount * ahead)
            costs.append(late[s, a] + terms.unit_cost * a)
    found = solve_by_count(late, terms, Progress(), held=held)
    assert found.values == pytest.approx(largest_values(rows, costs, np.ones(n + 1)), abs=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_per_station_matches_a_linear_program_over_single_units(seed):
    random, homes, areas = np.random.default_rng(seed), [0, 1, 1, 2], np.array([0, 1, 1])
    late, shares = random.random((3, 3)), random.dirichlet(np.ones(3))
    terms = Terms(*random.uniform(0.2, 0.95, 2), 0.01 * seed, may_send_none=bool(seed % 2))
    p, sets = terms.return_chance, np.array(list(itertools.product((0, 1), repeat=4)))
    by_area, rows, costs = np.bincount(areas, shares), [], []
    for area, (row, s), a in itertools.product((0, 1), enumerate(sets), sets):
        if (a <= s).all() and (a.any() or terms.may_send_none or not s.any()):
            ahead = np.where(s - a, sets, np.where(sets, p, 1 - p)).prod(axis=1)
            rows.append(np.eye(32)[16 * area + row] - terms.discount * np.kron(by_area, ahead))
            all_late = (late[homes] ** a[:, None]).prod(axis=0)
            costs.append(np.average(all_late, weights=shares * (areas == area)))
            costs[-1] += terms.unit_cost * a.sum()
    expected = by_area @ largest_values(rows, costs, np.ones(32)).reshape(2, 16)
    found = solve_by_station(np.bincount(homes), late, shares, areas, terms, Progress())
    states = sets @ [6, 2, 2, 1]
    assert found.solution.values[states] == pytest.approx(expected, abs=1e-7)


def test_stations_that_are_alike_give_the_rule_by_count():
    terms, one = Terms(0.6, 0.99, 0.005), np.ones(1)
    counted = solve_by_count(alike(6, 0.4), terms, Progress())
    units, late = np.array([1, 2, 3]), np.full((3, 1), 0.4)
    found = solve_by_station(units, late, one, np.array([0]), terms, Progress()).solution
    assert counted.best.sent[-1] > 1
    for ours, theirs in ((found.best, counted.best), (found.one, counted.one)):
        for name in ("sent", "late", "shares"):
            assert getattr(ours, name) == pytest.approx(getattr(theirs, name), abs=1e-8)


def test_late_chances_match_a_listing_of_the_available_sets():
    late, shares = np.random.default_rng(1).random((6, 2)), np.array([0.3, 0.7])
    table = late_by_count(late, shares, Progress())
    for sent, available in itertools.combinations_with_replacement(range(7), 2):
        sets = itertools.combinations(range(6), available)
        chances = [np.sort(late[list(s)], axis=0)[:sent].prod(axis=0) @ shares for s in sets]
        assert table[available, sent] == pytest.approx(np.mean(chances))


def test_long_run_figures_match_a_simulation():
    best = solve_by_count(alike(8, 0.5), Terms(0.4, 0.99), Progress()).best
    random, available, late, busy, calls = np.random.default_rng(0), 8, 0, 0, 40_000
    for _ in range(calls):
        sent = int(best.sent[available])
        late, busy = late + 0.5**sent, busy + 1 - available / 8
        available += random.binomial(8 - available + sent, 0.4) - sent
    assert (late / calls, busy / calls) == pytest.approx(
        (best.late_share, best.busy_fraction), abs=0.005
    )


@pytest.mark.parametrize("held", [False, True])
def test_with_units_alike_the_number_sent_never_falls(held):
    random = np.random.default_rng(0)
    for case in range(150):
        late, p, discount = random.uniform(0.02, 0.99, 3)
        terms = Terms(p, discount, random.choice([0, 0.001, 0.05]), bool(case % 2))
        found = solve_by_count(alike(random.integers(2, 30), late), terms, Progress(), held=held)
        assert (np.diff(found.best.sent) >= 0).all()


def test_on_a_map_the_number_sent_can_fall():
    """With all three available the sure unit is among them, and a second adds nothing."""
    late = late_by_count(np.array([[0.0], [0.5], [0.5]]), np.ones(1), Progress())
    assert solve_by_count(late, Terms(0.9, 0.9), Progress()).best.sent.tolist() == [0, 1, 2, 1]


@pytest.mark.parametrize(("times", "late"), EXAMPLES)
def test_the_thesis_examples(times, late):
    settings = THESIS | times | {"return_chance": 0.8, "discount": 0.2, "miss_next": True}
    result = run_study("how-many", REGION, **settings)
    for available, sent, chance, *_ in result.tables[0].rows:
        assert chance == pytest.approx(late**sent, rel=1e-6), available
    assert result.data["never_falls"]
    # Section 4.3's recursion, by plain value iteration.
    counts, values = np.arange(101), np.zeros(101)
    back = [stats.binom.pmf(np.arange(101 - s), 100 - s, 0.8) for s in counts]
    for _ in range(100):
        totals = [
            late ** counts[: s + 1] + 0.2 * np.correlate(values, back[s])[::-1] for s in counts
        ]
        values = np.array([row.min() for row in totals])
    assert result.data["rule"] == [row.argmin() for row in totals]


def test_the_thesis_sends_half_of_a_hundred():
    terms = Terms(0.8, 0.2, may_send_none=True)
    found = solve_by_count(alike(100, math.exp(-0.6)), terms, Progress(), held=True)
    assert found.best.sent[100] == 50


def test_sending_one_keeps_the_offered_load():
    given = {"fleet_size": 60, "calls_per_hour": 6, "busy_minutes": 50}
    data = run_study("how-many", REGION, **given).data
    assert data["send_one"]["busy_fraction"] == pytest.approx(5 / 60)


@pytest.mark.parametrize("model", ["count", "station"])
def test_a_cost_per_unit_sends_fewer(model):
    quiet = {"model": model, "distribution": "exponential", "calls_per_hour": 0.3}
    free, dear = (run_study("how-many", REGION, unit_cost=c, **quiet).data for c in (0, 1))
    assert free["late_share"] < free["send_one"]["late_share"]
    assert free["busy_fraction"] > free["send_one"]["busy_fraction"]
    assert dear["rule"] == pytest.approx([0, 1, 1, 1, 1, 1])


def test_overrides_do_what_the_scenarios_settings_do():
    travel = {"spread": {"distribution": "exponential"}}
    own = small_region(response={"target_minutes": 5}, demand={"calls_per_hour": 1}, travel=travel)
    given = {"target_minutes": 5, "calls_per_hour": 1, "distribution": "exponential"}
    expected = run_study("how-many", own).data["late_share"]
    assert run_study("how-many", REGION, **given).data["late_share"] == pytest.approx(expected)


def test_limit_time_limit_and_cancel_per_station():
    with pytest.raises(InputError, match="too many to solve per station"):
        run_study("how-many", small_region(stations=40, units=40), model="station")
    assert run_study("how-many", REGION, model="station", time_limit=1e-9).data["status"] == (
        "time-limit"
    )
    progress = cancelled_when(lambda share, _: share > 0.1)
    with pytest.raises(Cancelled):
        run_study("how-many", REGION, model="station", progress=progress)


def check_plain_run(scenario):
    result = run_study("how-many", scenario)
    assert result.data["late_share"] <= result.data["send_one"]["late_share"] < 0.5
    assert min(result.data["rule"][1:]) == 1
    assert any("Shared routes" in note for note in result.notes)


@pytest.mark.parametrize("name", ["fire-city", "ambulance-county"])
def test_the_examples_need_no_input(name):
    check_plain_run(load_scenario(f"example:{name}"))


def test_utrecht_needs_no_input(real_data):
    check_plain_run(load_scenario(real_data / "utrecht/utrecht.toml"))

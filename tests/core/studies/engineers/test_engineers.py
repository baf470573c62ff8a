import numpy as np
import pytest

from ems_core import run_study
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.words import show
from ems_core.examples.networks import random_network
from ems_core.location.rehoming import rehomed
from ems_core.maintenance.allocation import engineers_by_base
from ems_core.maintenance.benchmarks import best_allocation, tuned_heuristic
from ems_core.maintenance.line_up import Judge
from ems_core.queueing.repair import busy_chances
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate
from ems_core.studies.watch import can_watch, watch
from ems_core.travel.reach import response_minutes
from tests.stand_ins import cancelled_when

CALLS = 10_000


@pytest.fixture(scope="module")
def crowded():
    """Everybody lives at one base, which cannot be best."""
    network = random_network(10, 4, 4, density=1, failure_rate=0.003, seed=2)
    return rehomed(network, np.array([4, 0, 0, 0]))


@pytest.fixture(scope="module")
def result(crowded):
    return run_study("engineers", crowded, calls=CALLS)


def test_the_busy_time_of_a_quiet_network_is_the_drive_and_the_repair():
    network = random_network(8, 3, 3, failure_rate=1e-6)
    best = best_allocation(network, Deadline(60))
    drives = response_minutes(network)[best.scenario.homes].min(axis=0)
    assert best.settled and best.proven
    assert best.busy_minutes == pytest.approx(drives.mean() + 10, rel=0.02)


def test_the_settled_busy_time_gives_the_simulated_workload(crowded):
    best = best_allocation(crowded, Deadline(60))
    (measured,) = simulate(best.scenario, [Plan()], Effort(40_000), Deadline(60))
    busy = busy_chances(10, 4, 0.003 * best.busy_minutes) @ np.arange(5) / 4
    assert busy == pytest.approx(measured.value("busy_fraction"), rel=0.03)


def test_home_bases_that_simulate_worse_are_set_aside(crowded):
    best = best_allocation(crowded, Deadline(60))
    judge = Judge(crowded, 1, None, Deadline(60))
    assert judge.checked(best, crowded, Plan()) is best
    harmful = best_allocation(crowded, Deadline(60), max_changes=0)
    kept = judge.checked(harmful, best.scenario, Plan())
    assert kept.set_aside and kept.scenario is best.scenario


def test_the_finding_says_what_the_new_homes_do_by_themselves(result):
    alone = f"no change of rules, {show(result.data['plans'][1]['late_share'], 'share')} are late"
    assert alone in result.summary


def test_tuned_limits_do_better_than_none(result):
    unlimited, tuned = result.data["plans"][-2:]
    assert tuned["late_share"] < unlimited["late_share"]


def test_the_benchmark_rule_has_limits_even_without_time(crowded):
    plan = tuned_heuristic(crowded, 25.0, 1, Deadline(0))
    assert (plan.dispatch, plan.relocation) == ("wait-unknown", "dmexclp")
    assert (plan.longest_return, plan.rule.longest, plan.least_gain) == (20, 20, 0.1)


def test_every_rule_is_compared_and_the_homes_can_be_adopted(crowded, result):
    names = " ".join(result.data["ranking"])
    assert all(f"(DP{n})" in names for n in range(1, 6))
    assert all(f"(RP{n}," in names for n in range(2, 6))
    assert result.data["expected_covered"] > result.data["today_expected_covered"]
    assert result.data["plans"][1]["differences"]["late_share"]["verdict"] == "better"
    adopted = result.proposals[0].applied(crowded)
    counts = zip(adopted.stations, engineers_by_base(adopted), strict=True)
    assert {base.id: n for base, n in counts if n} == result.data["allocation"]


def test_each_rule_simulates_again_as_it_was_reported(crowded, result):
    adopted = result.proposals[0].applied(crowded)
    for plan in result.data["plans"][1:]:
        again = run_study("simulate", adopted, calls=CALLS, **result.data["rules"][plan["name"]])
        assert again.data["late_share"] == pytest.approx(plan["late_share"], abs=0.004)


def test_a_short_time_limit_still_answers_and_the_plan_can_be_watched(crowded):
    rushed = run_study("engineers", crowded, max_changes=0, dispatch="dp4", time_limit=0.01)
    assert not rushed.proposals and len(rushed.data["plans"]) == 9
    assert any("no tuning" in note for note in rushed.notes)
    assert can_watch(rushed) and watch(crowded, rushed, days=1)


def test_cancel_ends_the_study(crowded):
    progress = cancelled_when(lambda share, text: text == "Tuning limits")
    with pytest.raises(Cancelled):
        run_study("engineers", crowded, progress=progress)


@pytest.mark.parametrize("method", ["mcrp", "mexcrp", "mexprep", "recommended"])
def test_tables_are_made_for_networks(crowded, method):
    limit = {"time_limit": 1.5} if method == "recommended" else {}
    made = run_study("table", crowded, method=method, calls=4000, max_changes=1, **limit)
    assert made.data["simulated"]["late_share"] < made.data["today"]["late_share"]
    load = 0.003 * made.data["rule"]["busy_minutes"]
    busy = busy_chances(10, 4, load) @ np.arange(5) / 4
    if method in ("mexcrp", "mexprep"):
        assert made.data["tables"][0]["busy_fraction"] == pytest.approx(busy)


def test_the_maps_are_of_today_and_the_two_best_plans(result):
    names = [plan["name"] for plan in result.data["plans"]]
    best = [f"late_share_{names.index(name) + 1}" for name in result.data["ranking"][:2]]
    mapped = [layer.key for layer in result.layers if layer.scale == "late_share"]
    assert mapped == [*best, "late_share_today"]

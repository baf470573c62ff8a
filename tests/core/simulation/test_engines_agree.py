"""The two engines agree call by call under every policy, and keep the world consistent."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from ems_core.base.progress import Progress
from ems_core.simulation.engines.simpy_run import run_simpy
from ems_core.simulation.kernels.records import AVAILABLE, NONE, OFF_DUTY, RESPONDING, WORKING
from ems_core.simulation.plan import FREED_ONLY, FULL, MoveRule, MoveUpRule, Plan
from ems_core.simulation.policies.registry import DISPATCHES
from tests.core.simulation.worlds import busy_world, measured, random_table, run_both, stream_of
from tests.regions import small_region

RELOCATIONS = {
    "home": Plan(),
    "full": Plan(relocation="table"),
    "freed-only": Plan(relocation="table", rule=FREED_ONLY),
    "limited": Plan(relocation="table", rule=MoveRule(3, 2, 9), move_volunteers=True),
    "dmexclp": Plan(relocation="dmexclp"),
    "dmexclp-limited": Plan(
        relocation="dmexclp", rule=MoveRule(longest=8), longest_return=6, least_gain=0.02
    ),
    "unpreparedness": Plan(relocation="unpreparedness", threshold=0.05, most_units=3),
    "move-up": Plan(relocation="move-up", move_ups=MoveUpRule("model", 0.99, 2, 2)),
    "kolesar-walker": Plan(relocation="move-up", move_ups=MoveUpRule("kolesar-walker", 0.5, 1)),
    "current-practice": Plan(
        relocation="move-up",
        move_ups=MoveUpRule("current-practice", few_units=4),
        move_volunteers=True,
    ),
    "nearby": Plan(relocation="table", rule=MoveRule(longest=9, within=5)),
}
CASES = list(enumerate(product(RELOCATIONS, DISPATCHES)))


def case(seed, relocation, dispatch):
    scenario = busy_world(seed)
    plan = replace(RELOCATIONS[relocation], dispatch=dispatch, divert=seed % 4 < 2)
    if plan.relocation == "table":
        tables = (
            random_table(scenario, seed, 4, unit_type="BLS"),
            random_table(scenario, seed + 1, 3, unit_type="BLS", period="Night"),
            random_table(scenario, seed + 2, 3, unit_type="ALS"),
        )
        plan = replace(plan, tables=tables)
    return scenario, plan, stream_of(scenario, seed, 250)


@pytest.mark.parametrize(("seed", "policies"), CASES)
def test_call_by_call(seed, policies):
    scenario, plan, stream = case(seed, *policies)
    state = run_both(scenario, plan, stream)
    outcomes, requests = state.outcomes, stream.requests
    served = outcomes["unit"] != NONE
    assert served.mean() > 0.7
    assert (outcomes["sent"][served] >= requests["minute"][served]).all()
    assert np.isfinite(outcomes["arrived"]).tolist() == served.tolist()
    assert (requests["types"][served] >> state.units["type"][outcomes["unit"][served]] & 1).all()
    if scenario.settings.response.when_all_busy == "queue" and not scenario.matrices:
        assert np.isfinite(outcomes["ends"][requests["first"]]).all(), "a call was lost"
        assert served[requests["handover"] >= 0].all(), "a patient was left behind"
    if plan.relocation == "return-to-base" or plan.rule == FREED_ONLY:
        assert not outcomes["moves"].any()
    elif plan.rule == FULL:
        assert outcomes["moves"].any()


@pytest.mark.parametrize(("seed", "policies"), CASES[::3])
def test_no_call_is_served_twice_and_no_unit_is_in_two_places(seed, policies):
    scenario, plan, stream = case(seed, *policies)
    state, log = run_simpy(scenario, plan, stream, Progress(), logged=True)
    arrivals = [entry.request for entry in log if entry.status == WORKING]
    assert sorted(arrivals) == np.flatnonzero(state.outcomes["unit"] != NONE).tolist()
    for unit in range(len(scenario.fleet)):
        for before, after in pairwise(entry for entry in log if entry.unit == unit):
            assert before.minute <= after.minute
            if before.status == WORKING:
                assert after.minute >= before.arrives
                assert after.status != WORKING
                assert after.start == before.goal or after.status == OFF_DUTY
            elif after.status == WORKING:
                assert (before.status, before.request) == (RESPONDING, after.request)
                assert (after.minute, after.start) == (before.arrives, before.goal)
            elif before.status == RESPONDING:
                priorities = stream.requests["priority"]
                assert plan.divert and after.status == RESPONDING
                assert priorities[after.request] < priorities[before.request]
            elif before.status == AVAILABLE and after.minute >= before.arrives:
                assert after.start == before.goal or after.status == OFF_DUTY


def test_a_seed_gives_one_answer_on_any_engine_and_number_of_workers():
    scenario = small_region()
    runs = [
        measured(scenario, calls=1000, **how)
        for how in ({"workers": 1}, {"workers": 3}, {"engine": "simpy"})
    ]
    assert len({run.estimate("mean_response_minutes") for run in runs}) == 1
    other = measured(scenario, calls=1000, seed=2)
    assert other.value("mean_response_minutes") != runs[0].value("mean_response_minutes")

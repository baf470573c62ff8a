"""On service networks the two engines agree failure by failure, and only working machines fail."""

from dataclasses import replace
from itertools import product
from typing import get_args

import numpy as np
import pytest

from ems_core.base.progress import Progress
from ems_core.examples.networks import random_network
from ems_core.simulation.engines.simpy_run import run_simpy
from ems_core.simulation.kernels.records import NO_FAILURE, NONE
from ems_core.simulation.plan import MoveRule, Plan, WaitingOrder
from ems_core.simulation.policies.registry import DISPATCHES
from tests.core.simulation.worlds import busy_world, random_table, run_both, stream_of

RELOCATIONS = (
    Plan(),
    Plan(relocation="table"),
    Plan(relocation="dmexclp"),
    Plan(relocation="dmexclp", rule=MoveRule(longest=12), longest_return=9, least_gain=0.02),
)
CASES = list(enumerate(product(RELOCATIONS, DISPATCHES, get_args(WaitingOrder))))


def network(seed):
    """The papers' kind, or one with shifts, types, priorities, teams and mutual aid."""
    if seed % 3 == 0:
        return random_network(12, 4, 5, failure_rate=0.012, seed=seed)
    world = busy_world(seed)
    return world.changed(settings=world.settings.changed(service="maintenance"))


@pytest.mark.parametrize(("seed", "policies"), CASES)
def test_failure_by_failure(seed, policies):
    scenario, (plan, dispatch, order) = network(seed), policies
    plan = replace(plan, dispatch=dispatch, waiting_order=order, divert=seed % 4 < 2)
    if plan.relocation == "table":
        kind = scenario.fleet[1].type
        plan = replace(plan, tables=(random_table(scenario, seed, 4, unit_type=kind),))
    stream = stream_of(scenario, seed, 120)
    state, requests = run_both(scenario, plan, stream), stream.requests
    real = state.outcomes["available"] != NO_FAILURE
    assert 0.3 < real.mean() < 1
    assert (state.outcomes["unit"][~real] == NONE).all()
    assert (requests["handover"] < 0).all()
    working_from = {}
    for first in np.unique(requests["first"]):
        zone, minute = requests["zone"][first], requests["minute"][first]
        assert real[first] == (minute >= working_from.get(zone, 0))
        if real[first]:
            working_from[zone] = state.repaired[first]
    if not scenario.matrices:
        assert np.isfinite(list(working_from.values())).all(), "a machine was never repaired"


@pytest.mark.parametrize("relocation", ["dmexclp", "table"])
def test_an_engineer_who_must_finish_the_trip_is_not_relocated_on_the_way(relocation):
    scenario = random_network(20, 6, 6, failure_rate=0.004)
    plan = Plan(relocation=relocation, tables=(random_table(scenario, 1, 6),))
    log = run_simpy(scenario, plan, stream_of(scenario, 1, 200), Progress(), logged=True).log
    arrives, moves = {}, 0
    for entry in log:
        if entry.moved:
            moves += 1
            assert entry.minute >= arrives[entry.unit] - 1e-9
        arrives[entry.unit] = entry.arrives
    assert moves > 20

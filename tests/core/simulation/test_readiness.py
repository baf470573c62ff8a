"""A rule that is added to one of the two checks holds under every policy."""

import numpy as np
import pytest

from ems_core.base.progress import Progress
from ems_core.simulation.engines.simpy_run import run_simpy
from ems_core.simulation.kernels import readiness
from ems_core.simulation.plan import FULL, MoveRule, MoveUpRule, Plan
from ems_core.simulation.policies.registry import DISPATCHES, RELOCATIONS
from tests.core.simulation.worlds import busy_world, random_table, stream_of
from tests.regions import small_region

SCENARIO = busy_world(0)
# With units to spare and a short target, every policy has moves to make.
QUIET = small_region(
    stations=5,
    units=6,
    demand={"calls_per_hour": 2, "sizes": [0.6, 0.2, 0.2]},
    response={"target_minutes": 5},
)
TABLES = (random_table(QUIET, 0, 5),)
SENDING = [
    *(Plan(dispatch=name, divert=True) for name in DISPATCHES),
    Plan(dispatch="wait-known", waiting_order="nearest"),
    Plan(choose_unit=lambda _, units: units[0]),
]
MOVING = [
    *(
        Plan(
            relocation=name,
            tables=TABLES,
            rule=rule,
            most_units=3,
            move_ups=MoveUpRule(willingness=0.9, major_units=2),
        )
        for name, policy in RELOCATIONS.items()
        if policy.relocate and not policy.runs_as
        for rule in (FULL, MoveRule(longest=60))
    ),
    Plan(choose_posts=lambda minute, units: {units[0].id: f"S{int(minute) % 4}"}),
]


def add_rule(monkeypatch, check, code):
    """Changes the function itself, as its callers have imported it by name."""
    monkeypatch.setitem(vars(readiness), "as_before", type(check)(check.__code__, vars(readiness)))
    monkeypatch.setattr(check, "__code__", code.__code__)


def run(plan, scenario=SCENARIO):
    return run_simpy(scenario, plan, stream_of(scenario, 0, 400), Progress()).state


@pytest.mark.parametrize("plan", SENDING)
def test_a_unit_that_cannot_respond_is_never_sent(plan, monkeypatch):
    def can_respond(unit, request, now, busy=False):
        barred = unit.home == 1 and request.zone % 2 == 0
        return not barred and as_before(unit, request, now, busy)  # noqa: F821

    def sent_from_there():
        zones = stream_of(SCENARIO, 0, 400).requests["zone"]
        return set(zones[np.isin(run(plan).outcomes["unit"], (1, 6))] % 2)

    assert sent_from_there() == {0, 1}
    add_rule(monkeypatch, readiness.can_respond, can_respond)
    assert sent_from_there() == {1}


@pytest.mark.parametrize("plan", MOVING)
def test_a_unit_that_cannot_be_moved_keeps_its_post(plan, monkeypatch):
    def can_be_moved(roads, unit, now):
        return unit.home != 1 and as_before(roads, unit, now)  # noqa: F821

    there = QUIET.homes == 1
    assert run(plan, QUIET).units["moves"][there].any()
    add_rule(monkeypatch, readiness.can_be_moved, can_be_moved)
    moves = run(plan, QUIET).units["moves"]
    assert moves.any() and not moves[there].any()

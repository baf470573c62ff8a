"""A learned policy in both engines, and asked by itself."""

import numpy as np
import pytest

from ems_core import InputError, Progress, run_study
from ems_core.examples.networks import random_network
from ems_core.scenario.operation import call_types, need_masks
from ems_core.simulation.calls import Stream
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.engines.simpy_run import run_simpy
from ems_core.simulation.kernels import situation as s
from ems_core.simulation.kernels.records import AVAILABLE, NO_FAILURE, NONE
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.world import world_of
from tests.core.maintenance.learned import awkward_network, random_policy, small_network
from tests.core.simulation.worlds import run_both, stream_of

CLOSEST = {"unassigned": 100, "driving": 1, "away": 10}


def outcomes_of(scenario, plan, stream):
    return run_compiled(
        world_of(scenario), operation_of(scenario, plan), stream, Progress()
    ).outcomes


@pytest.mark.parametrize("seed", range(12))
def test_the_engines_agree_and_every_failure_is_served(seed):
    scenario = awkward_network(seed) if seed % 3 else small_network(seed)
    plan = Plan(learned=random_policy(seed, samples=3 * (seed % 4 == 1)))
    outcomes = run_both(scenario, plan, stream_of(scenario, seed, 60)).outcomes
    assert np.isfinite(outcomes["arrived"][outcomes["available"] != NO_FAILURE]).all()


@pytest.mark.parametrize("scenario", [small_network(), awkward_network(2)])
def test_a_policy_that_wants_every_machine_to_wait_still_serves_them(scenario):
    policy = random_policy(0, weights={"unassigned": -1, "moving": -1}, longest_wait=60)
    stream = stream_of(scenario, 1, 3000)
    outcomes = outcomes_of(scenario, Plan(learned=policy), stream)
    waits = (outcomes["sent"] - stream.requests["minute"])[outcomes["available"] != NO_FAILURE]
    assert np.median(waits) > 15
    assert waits.min() >= 0 and waits.max() < 10 * 60


def test_the_longest_wait_ends_starvation():
    scenario, weights = (
        random_network(20, 3, 2, failure_rate=0.05),
        {"unassigned": 50, "driving": 1},
    )
    stream, longest = stream_of(scenario, 1, 2000), []
    for limit in (400, 1e9):
        plan = Plan(learned=random_policy(0, weights=weights, longest_wait=limit))
        outcomes = outcomes_of(scenario, plan, stream)
        longest.append((outcomes["sent"] - stream.requests["minute"]).max())
    assert longest[0] < 2 * 400 < longest[1]


def test_closed_and_full_bases_and_volunteers_are_respected():
    scenario, moves = awkward_network(4), 0
    first = len(scenario.zones)
    for seed in range(3):
        plan, stream = Plan(learned=random_policy(seed)), stream_of(scenario, seed, 60)
        goals = {}
        for entry in run_simpy(scenario, plan, stream, Progress(), logged=True).log:
            goals[entry.unit] = entry.goal - first if entry.status == AVAILABLE else NONE
            moves += entry.moved
            assert 5 not in goals.values() and goals.get(4) in (None, NONE, 4)
            assert list(goals.values()).count(3) <= 1
    assert moves


def test_weights_can_express_closest_first():
    scenario = random_network(12, 4, 8, failure_rate=0.0002)
    stream, policy = stream_of(scenario, 1, 400), random_policy(0, weights=CLOSEST)
    learned, today = (outcomes_of(scenario, p, stream) for p in (Plan(learned=policy), Plan()))
    np.testing.assert_allclose(learned["arrived"], today["arrived"])


@pytest.mark.parametrize("samples", [0, 4])
def test_weights_carry_over_to_another_time_scale(samples):
    sent = []
    for scale in (1, 16):
        scenario = random_network(
            10, 3, 4, target_minutes=20 * scale, failure_rate=0.01 / scale, repair_rate=0.1 / scale
        )
        times = {"lateness_minutes": 100, "longest_wait": 90, "busy_minutes": 25}
        policy = random_policy(3, samples=samples, **{k: v * scale for k, v in times.items()})
        requests = stream_of(small_network(), 1, 100).requests
        for name in ("minute", "target", "on_scene"):
            requests[name] *= scale
        stream = Stream(requests, 0, len(requests))
        sent.append(outcomes_of(scenario, Plan(learned=policy), stream)["unit"])
    np.testing.assert_array_equal(*sent)


def described(scenario, now, event, subject):
    """The simulator's situation, as a planner would type it."""
    ids = [place.id for place in (*scenario.zones, *scenario.stations)]
    kinds = {
        masks[0]: kind.name
        for masks, kind in zip(need_masks(scenario), call_types(scenario), strict=True)
    }
    crew = {}
    for unit, (left, status, place, origin, *_) in zip(
        scenario.fleet, now.engineers.tolist(), strict=True
    ):
        here, busy = ids[place], place < len(scenario.zones)
        moving = (
            f"sent to {here} in {left}"
            if busy
            else f"moving to {here} in {left} from {ids[origin]}"
        )
        still = f"repairing {here}" if busy else f"at {here}"
        crew[unit.id] = "off" if status == s.OFF else moving if left else still
    down = [
        f"{ids[k]}={waited} as {kinds[types]}"
        for k, (waited, _, state, types, _) in enumerate(now.machines.tolist())
        if state != s.UP
    ]
    who = (
        {"machine": ids[subject]}
        if event == s.FAILURE
        else {"engineer": scenario.fleet[subject].id}
    )
    return {"crew": crew, "down": down, "event": ("failure", "repaired", "at-base")[event], **who}


@pytest.mark.parametrize(
    ("scenario", "samples"), [(small_network(), 0), (small_network(1), 5), (awkward_network(6), 0)]
)
def test_advice_is_what_the_simulator_does(scenario, samples, monkeypatch):
    from ems_core.simulation.engines import learned as reference_learned

    policy, seen, decide = (
        random_policy(3, samples=samples),
        [],
        reference_learned.decide_from_python,
    )

    def watched(learner, event, subject):
        best, count = decide(learner, event, subject)
        seen.append(
            (described(scenario, learner.now, event, subject), learner.options[best].tolist())
        )
        return best, count

    monkeypatch.setattr(reference_learned, "decide_from_python", watched)
    run_both(scenario, Plan(learned=policy), stream_of(scenario, 1, 20))
    at_base = [one for one in seen if one[0]["event"] == "at-base"]
    asked = seen[::7] + at_base[:5]
    assert len({situation["event"] for situation, _ in asked}) == 3
    rows = (scenario.fleet, scenario.zones, scenario.fleet, scenario.stations)
    for situation, (_, *option) in asked:
        decision = run_study("advise", scenario, policy=policy, **situation).data["decision"]
        wanted = [None if at == NONE else row[at].id for row, at in zip(rows, option, strict=True)]
        assert [decision[key] for key in ("send", "machine", "move", "base")] == wanted


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "Say which machine has failed"),
        ({"machine": "M99"}, 'no machine "M99"'),
        ({"machine": "M1", "crew": ["E1=asleep"]}, "is not understood"),
        ({"machine": "M1", "crew": ["E1=at M2"]}, 'no base "M2"'),
        ({"machine": "M1", "crew": ["E1=off", "E1=at B1"]}, "given twice"),
        ({"machine": "M1", "crew": ["E1=repairing M1"]}, "has an engineer already"),
        ({"machine": "M1", "crew": ["E1=repairing M2", "E2=sent to M2 in 3"]}, "Two engineers"),
        ({"machine": "M1", "down": ["M2=-3"]}, "greater than or equal to 0"),
        ({"event": "repaired", "engineer": "E1"}, "has been repairing"),
        ({"machine": "M1", "policy": None}, "No learned policy"),
    ],
)
def test_a_situation_that_cannot_be(given, words):
    with pytest.raises(InputError, match=words):
        run_study("advise", small_network(), **({"policy": random_policy(0)} | given))

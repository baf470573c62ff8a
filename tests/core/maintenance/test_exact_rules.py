"""The exact model's rules give the simulator's orders, situation by situation.

The steps are so fine that rounding decides nothing. Each situation has one event, as the
simulator never sees two at once.
"""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.examples.networks import random_network
from ems_core.maintenance.exact.model import FREED, NOT_WAITING, STAY, States, heading
from ems_core.maintenance.exact.part import Part
from ems_core.maintenance.exact.rules import Rule, compliance_table
from ems_core.scenario import ComplianceTable
from ems_core.simulation.calls import Stream, randoms, requests_for
from ems_core.simulation.engines.reference import Service
from ems_core.simulation.kernels import records
from ems_core.simulation.plan import MoveRule, Plan
from ems_core.simulation.policies.dispatch.waiting import after_unknown_work

MACHINES, BASES, ENGINEERS = 8, 5, 4
STEP, NOW = 1e-4, 20_000.0


def part_of(seed):
    scenario = random_network(
        MACHINES, BASES, ENGINEERS, target_minutes=10, density=0.8, repair_rate=0.5, seed=seed
    )
    zones = [
        z.changed(demand=1.3**at, target_minutes=9 + at % 3) for at, z in enumerate(scenario.zones)
    ]
    stations = [base.changed(capacity=2) for base in scenario.stations]
    scenario = scenario.changed(zones=zones, stations=stations)
    return Part(scenario, np.arange(MACHINES), np.arange(BASES), ENGINEERS, 1.0)


def plan_of(rule):
    part = rule.part
    plan = Plan(rule.dispatch, busy_minutes=part.queue[2] / part.rates.mean())
    if rule.relocation == "table":
        ids = [base.id for base in part.scenario.stations]
        levels = [+Counter(dict(zip(ids, row, strict=True))) for row in rule.table.tolist()]
        return replace(plan, relocation="table", tables=(ComplianceTable.from_levels(levels),))
    if rule.relocation == "dmexclp":
        limits = {"longest_return": rule.longest_return, "least_gain": rule.least_gain}
        return replace(
            plan, relocation="dmexclp", rule=MoveRule(longest=rule.longest_move), **limits
        )
    return plan


def situation(rule, random):
    """A failure, the end of a repair, or the end of one while failures wait."""
    event = random.choice(["fails", "freed", "waiting"], p=[0.5, 0.4, 0.1])
    machines, age = random.permutation(MACHINES), np.full(MACHINES, NOT_WAITING)
    busy = random.random(ENGINEERS) < (1 if event == "waiting" else 0.3)
    left = random.integers(1, 8 / STEP, ENGINEERS) * (random.random(ENGINEERS) < 0.25)
    if event == "fails":
        age[machines[-1]] = 0
    else:
        freed = random.integers(ENGINEERS)
        busy[freed], left[freed] = True, FREED
    if event == "waiting":  # DP4 would have to remember who is to take which of two
        count = 1 if rule.dispatch == "wait-unknown" else 2
        age[machines[-count:]] = random.integers(1, 9 / STEP, count)
    goal, idle = machines[:ENGINEERS].copy(), int((~busy).sum())
    places = np.repeat(np.arange(BASES), rule.network.room)
    if rule.table is not None and idle and random.random() < 0.7:
        places = np.repeat(np.arange(BASES), rule.table[idle - 1])
    goal[~busy] = MACHINES + random.permutation(places)[:idle]
    return np.where(~busy & rule.own_homes, rule.network.homes, goal), left, age


class Simulator(Service):
    def __init__(self, rule):
        every = np.arange(MACHINES)
        given = np.full(MACHINES, NOW), every, 0 * every, 0 * every + 1
        requests, _ = requests_for(rule.part.scenario, randoms(0), *given)
        stream, self.targets = Stream(requests, 0, MACHINES), rule.part.targets
        super().__init__(rule.part.scenario, plan_of(rule), stream, Progress(), False)

    def orders(self, goal, left, age):
        waiting = [int(at) for at in np.argsort(-age) if age[at] >= 0]
        broken = [*waiting, *(at for at in goal[left != FREED] if at < MACHINES)]
        self.state.working_from[:] = -np.inf
        self.state.working_from[broken] = np.inf
        for index, request in enumerate(self.requests):
            request.zone = (waiting + [0] * MACHINES)[index]
            request.target = self.targets[request.zone]
            request.minute = NOW - STEP * age[request.zone]
        for unit, place, steps in zip(self.units, goal.tolist(), left.tolist(), strict=True):
            idle = place >= MACHINES
            unit.status = records.RESPONDING if steps > 0 else records.WORKING
            if idle or steps == FREED:
                unit.status = records.AVAILABLE
            unit.start = unit.goal = place
            unit.post = unit.order = place - MACHINES if idle else records.NONE
            unit.arrives, unit.since, unit.crewed = NOW + STEP * max(steps, 0), NOW, 0.0
            unit.departs = NOW - 1 if idle or steps > 0 else NOW + 1
            unit.request = unit.promised = records.NONE
        self.queue = []
        if FREED in left:
            self._let_wait(len(waiting))
            self._come_free(int(left.argmin()), NOW)
        else:
            self._relocate(self._place(0, NOW), NOW)
        after = np.array([unit.goal for unit in self.units])
        return np.where(after == goal, STAY, after)

    def _let_wait(self, count):
        self.queue = list(range(count))
        if count and self.policy.kernels.after_work is after_unknown_work:
            given = self.world, self.state
            busy = [n for n, unit in enumerate(self.units) if unit.status != records.AVAILABLE]
            soonest = min(busy, key=lambda n: after_unknown_work(*given, n, self.requests[0], NOW))
            self.units[soonest].promised = self.queue.pop()


def disagreements(rule, count):
    random, simulator = np.random.default_rng(0), Simulator(rule)
    states = States(
        *map(np.array, zip(*(situation(rule, random) for _ in range(count)), strict=True))
    )
    simulated = np.array([simulator.orders(*state) for state in zip(*states, strict=True)])
    moves = ((states.goal >= MACHINES) & (simulated >= MACHINES)).sum(axis=1)
    allowed = moves <= 1  # the exact model has no second move
    if rule.table is not None:  # nor does it know where one is who drives to the wrong base
        after = np.where(simulated == STAY, states.goal, simulated)
        counts = heading(rule.network, after, after >= MACHINES)[:, MACHINES:]
        met = (counts == rule.table[counts.sum(axis=1) - 1]).all(axis=1)
        allowed &= met | (simulated < MACHINES).all(axis=1)
    assert allowed.mean() > 0.6 and (rule.own_homes or (moves[allowed] == 1).any())
    found = zip(
        *(part[allowed].tolist() for part in (*states[:2], rule(states), simulated)), strict=True
    )
    return [  # engineers who stand together are interchangeable
        (goal, left, one, other)
        for goal, left, one, other in found
        if Counter(zip(goal, left, one, strict=True))
        != Counter(zip(goal, left, other, strict=True))
    ]


@pytest.mark.parametrize("dispatch", ["closest", "coverage", "expected-coverage", "wait-unknown"])
@pytest.mark.parametrize("relocation", ["rp1", "rp2", "rp3", "rp4", "rp5"])
def test_both_give_the_same_orders(dispatch, relocation):
    part = part_of(len(dispatch))
    network = part.in_steps(STEP)
    # The simulator keeps 64 repair times, so its 80th percentile is the 80.5th.
    slower = np.log(1 - 51.5 / 64) / np.log(1 - 0.8)
    rule = Rule(part, replace(network, repaired=network.repaired / slower), dispatch)
    if relocation in ("rp2", "rp3"):
        table = compliance_table(part, relocation == "rp3", Deadline(600))
        rule = replace(rule, relocation="table", table=table)
    elif relocation != "rp1":
        limits = {"longest_return": 10, "longest_move": 20, "least_gain": 0.1}
        rule = replace(rule, relocation="dmexclp", **limits if relocation == "rp5" else {})
    assert not disagreements(rule, 300)

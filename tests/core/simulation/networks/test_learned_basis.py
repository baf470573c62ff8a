"""The basis functions and the look-ahead, against the paper's definitions written out plainly."""

import math
from itertools import pairwise

import numpy as np
import pytest

from ems_core.examples.networks import random_network
from ems_core.queueing.repair import network_rank_chances
from ems_core.scenario.learned import PAPER
from ems_core.simulation.kernels import situation as s
from ems_core.simulation.kernels.deciding import decide_from_python
from ems_core.simulation.kernels.records import NONE
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.learner import fresh_learner
from ems_core.simulation.policies.operation import operation_of
from tests.core.maintenance.learned import random_policy

K, R, M, TARGET = 9, 3, 5, 20.0
REPAIR_80 = -10 * math.log(0.2)


class Paper:
    """A state is each engineer's (destination, minutes left), and each broken machine's wait."""

    def __init__(self, seed):
        self.scenario = random_network(K, R, M, seed=seed)
        places = (*self.scenario.zones, *self.scenario.stations)
        self.points = [(place.x / 1000, place.y / 1000) for place in places]
        self.chances = network_rank_chances(self.scenario, 25)
        random = np.random.default_rng(seed)
        self.waits = {int(k): random.uniform(0, 35) for k in random.permutation(K)[:5]}
        broken = list(self.waits)
        self.crew = [
            (broken[0], 0.0),
            (broken[1], random.uniform(1, 25)),
            (K + seed % R, 0.0),
            (K + 1, random.uniform(1, 25) * (seed % 2)),
            (K + 2, 0.0),
        ]

    def drive(self, a, b):
        return math.dist(self.points[a], self.points[b])

    def functions(self, crew, waits, free=None):
        goals = {place: left for m, (place, left) in enumerate(crew) if place < K and m != free}
        working = [k for k in range(K) if k not in waits]
        times = {
            k: sorted(
                left + self.drive(place, k) + REPAIR_80 * (place < K and m != free)
                for m, (place, left) in enumerate(crew)
            )
            for k in working
        }
        return [
            sum(left > 0 and waits[k] < TARGET < waits[k] + left for k, left in goals.items()),
            sum(k not in goals for k in waits),
            sum(k not in goals and waits[k] >= TARGET for k in waits),
            sum(times[k][0] > TARGET for k in working),
            np.mean([self.chances @ (np.array(times[k]) <= TARGET) for k in working]),
            np.mean([times[k][0] for k in working]) / TARGET,
        ]

    @staticmethod
    def later(crew, waits, minutes):
        crew = [(place, max(left - minutes, 0)) for place, left in crew]
        return crew, {k: wait + minutes for k, wait in waits.items()}

    def value(self, weights, crew, waits, free=None):
        total = 0
        for ending in ("", "_1", "_2"):
            values = zip(PAPER, self.functions(crew, waits, free), strict=True)
            total += sum(weights[name + ending] * value for name, value in values)
            step = min((left for _, left in crew if left > 0), default=0)
            crew, waits = self.later(crew, waits, step)
        return total

    def expected(self, weights, crew, waits):
        """(5.3) by numerical integration over the time of the next event."""
        working = [k for k in range(K) if k not in waits]
        repairing = [m for m, (place, left) in enumerate(crew) if place < K and not left]
        unreached = [k for k in waits if (k, 0) not in crew]
        rate = 0.01 * len(working) + 0.1 * len(repairing)
        arrival = min(left for _, left in crew if left > 0)

        def outcome(minutes, value):
            beyond = [(waits[k] < TARGET, waits[k] + minutes - TARGET) for k in unreached]
            cost = sum(new + 0.01 * min(over, minutes) for new, over in beyond if over > 0)
            return cost + 0.8 ** (minutes / TARGET) * value

        calm = self.value(weights, *self.later(crew, waits, arrival))
        total, edges = (
            math.exp(-rate * arrival) * outcome(arrival, calm),
            np.linspace(0, arrival, 25),
        )
        for start, end in pairwise(edges):
            moved, aged = self.later(crew, waits, (start + end) / 2)
            mean = sum(0.01 * self.value(weights, moved, aged | {k: 0}) for k in working)
            for m in repairing:
                rest = {k: wait for k, wait in aged.items() if k != crew[m][0]}
                mean += 0.1 * self.value(weights, moved, rest, m)
            chance = math.exp(-rate * start) - math.exp(-rate * end)
            total += chance * outcome((start + end) / 2, mean / rate)
        return total

    def options(self, event, samples=0):
        """The policy's weights, and each option with its value and the state that it leads to."""
        policy = random_policy(1, samples=samples)
        weights = {n: w for n, w in policy.weights.items() if n.rstrip("_12") in PAPER}
        operation = operation_of(self.scenario, Plan(learned=policy.changed(weights=weights)))
        learner = fresh_learner(operation.network, operation.units)
        engineers, machines = learner.now
        for k, wait in self.waits.items():
            machines["state"][k], machines["waited"][k] = s.WAITING, wait
        engineers["place"], engineers["left"] = zip(*self.crew, strict=True)
        engineers["status"] = [s.BUSY, s.BUSY, s.IDLE, s.IDLE, s.IDLE]
        machines["state"][engineers["place"][:2]] = s.TAKEN
        waits, subject = (
            dict(self.waits),
            {s.FAILURE: list(self.waits)[2], s.AT_BASE: 2}.get(event, 0),
        )
        if event == s.REPAIRED:
            engineers["status"][0], machines["state"][self.crew[0][0]] = s.IDLE, s.UP
            del waits[self.crew[0][0]]
        before = engineers.copy(), machines.copy()
        best, count = decide_from_python(learner, event, subject)
        assert (engineers == before[0]).all() and (machines == before[1]).all()
        assert learner.options["value"][best] <= learner.options["value"][:count].min() + 1e-6
        found = []
        for value, *option in learner.options[:count].tolist():
            crew = list(self.crew)
            for m, goal in ((option[0], option[1]), (option[2], K + option[3])):
                if m != NONE:
                    crew[m] = goal, crew[m][1] + self.drive(crew[m][0], goal)
            found.append((tuple(option), value, crew, waits))
        return weights, found


@pytest.mark.parametrize("event", [s.FAILURE, s.REPAIRED, s.AT_BASE])
@pytest.mark.parametrize("seed", range(8))
def test_every_option_has_the_value_of_the_state_after_it(seed, event):
    paper = Paper(seed)
    weights, options = paper.options(event)
    assert len(options) >= 4
    for _, value, crew, waits in options:
        assert value == pytest.approx(paper.value(weights, crew, waits), abs=2e-3)


def test_the_look_ahead_weighs_every_action_of_section_4_3_1():
    paper = Paper(1)
    failed, *queued = list(paper.waits)[2:]
    wait = (NONE,) * 4
    moves = [(m, b) for m in (2, 4) for b in range(R) if K + b != paper.crew[m][0]]
    pairs = [(m, failed, *move) for m in (2, 3, 4) for move in [wait[:2], *moves] if move[0] != m]
    jobs = {m: [(m, k, NONE, NONE) for k in (failed, *queued)] for m in (0, 2)}
    wanted = {
        s.FAILURE: [wait, *pairs],
        s.REPAIRED: jobs[0] + [(NONE, NONE, 0, base) for base in range(R)],
        s.AT_BASE: [wait, *jobs[2]],
    }
    for event, actions in wanted.items():
        assert sorted(option[0] for option in paper.options(event, 2)[1]) == sorted(actions)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_samples_average_to_the_expectation(seed):
    paper = Paper(seed)
    weights, options = paper.options(s.AT_BASE, 1000)
    for _, value, crew, waits in options:
        assert value == pytest.approx(paper.expected(weights, crew, waits), rel=0.02, abs=0.1)

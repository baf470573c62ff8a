"""The planner against enumeration of the paper's own variables: every way to fill stations."""

from itertools import permutations, product

import numpy as np
import pytest

from ems_core.relocation.move_up import search
from ems_core.relocation.move_up.assignment import bottleneck_assignment
from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.relocation.move_up.settings import MoveUpSettings
from ems_core.scenario import Matrix, Scenario, Station, Unit, Zone


class Case:
    """Whole minutes and small demands, so that ties abound."""

    def __init__(self, seed, general=False):
        random = np.random.default_rng(seed)
        self.count, zones = int(random.integers(3, 8)), 10
        self.times = random.integers(1, 9, (self.count, zones)).astype(float)
        self.between = random.integers(1, 9, (self.count,) * 2) * (1 - np.eye(self.count))
        if seed % 5 == 0:
            self.between[(random.random(self.between.shape) < 0.3) & (self.between > 0)] = np.inf
        demand, risk = random.integers(0, 4, zones) + np.eye(zones)[0], random.choice([1, 3], zones)
        self.available = random.choice([0, 0, 0, 1, 1, 2, 3], self.count)
        self.available[random.integers(self.count)] = random.integers(1, 3)
        self.staying = np.minimum(self.available, random.choice([0, 0, 0, 1, 2], self.count))
        self.willing = float(random.choice([0, 0.01, 0.5, 0.9, 0.97, 1]))
        self.first = int(random.integers(1, 4))
        self.rules = {}
        for zone in random.choice(zones, 3 * general, replace=False):
            self.rules[zone] = (int(random.integers(0, 4)), int(random.integers(1, 5)))
        ids, names = [f"S{i}" for i in range(self.count)], [f"Z{z}" for z in range(zones)]

        def point():
            return dict(zip("xy", random.uniform(0, 9000, 2), strict=True))

        scenario = Scenario(
            stations=[Station(id=id, **point()) for id in ids],
            zones=[
                Zone(id=n, demand=demand[z], risk=risk[z], **point()) for z, n in enumerate(names)
            ],
            fleet=[Unit(id=id, station=id) for id in ids],
            matrices=[
                Matrix("stations", "zones", ids, names, self.times),
                Matrix("stations", "stations", ids, ids, self.between),
            ],
        )
        required = ", ".join(f"Z{z}={b}/{n}" for z, (b, n) in self.rules.items())
        settings = MoveUpSettings(
            willingness=self.willing, neighbourhood=self.first, required_units=required
        )
        self.planner = MoveUpPlanner(scenario, settings)
        self.order = np.argsort(self.times, axis=0, kind="stable").T
        weights = demand * risk / (demand @ risk)
        self.demand = np.bincount(self.order[:, 0], weights, self.count)

    def size(self, units):
        def covered(size, zone):
            need, closest = self.rules.get(zone, (1, self.first))
            near = self.order[zone, : closest + size - self.first]
            return units[near].sum() >= min(need, units.sum())

        return next(n for n in range(self.first, 99) if all(covered(n, z) for z in range(10)))

    def score(self, pairs, method):
        """The size covered and the objective, to be maximised; None if not allowed."""
        units = self.available.copy()
        for i, j in pairs:
            units[i] -= 1
            units[j] += 1
        if (units < self.staying).any() or any(np.isinf(self.between[pair]) for pair in pairs):
            return None
        gain = self.demand @ (np.sign(units) - np.sign(self.available))
        if method == "kw":
            c1, c2, alpha = self.planner.square_root_law
            r = self.between / 0.9
            costs = [alpha[i] * (180 + r[i, j]) + alpha[j] * r[i, j] for i, j in pairs]
            gain = -max(c2 - c1, 0) * sum(costs)
        return self.size(units), self.willing * gain - (1 - self.willing) * len(pairs), gain

    def everything(self, method):
        empty, staffed = np.flatnonzero(self.available == 0), np.flatnonzero(self.available)
        for origins in product([None, *staffed], repeat=len(empty)):
            pairs = [(i, j) for i, j in zip(origins, empty, strict=True) if i is not None]
            if score := self.score(pairs, method):
                yield len(pairs), *score

    def check(self, method):
        every = list(self.everything(method))
        size, loss = min((size, -value) for _, size, value, _ in every)
        decision = self.planner.decide(self.available, staying=self.staying, method=method)
        pairs = [move[:2] for move in decision.moves]
        assert decision.neighbourhood == size and decision.optimal
        assert decision.objective == pytest.approx(loss if method == "kw" else -loss, abs=1e-7)
        assert self.score(pairs, method)[:2] == pytest.approx((size, -loss), abs=1e-7)
        assert bool(decision.reason) != bool(pairs)
        starts, ends = [i for i, _ in pairs], [j for _, j in pairs]
        longest = min(self.between[starts, list(o)].max(initial=0) for o in permutations(ends))
        assert max((m.minutes for m in decision.moves), default=0) == pytest.approx(longest / 0.9)
        return every, decision


@pytest.mark.parametrize("general", [False, True])
@pytest.mark.parametrize("method", ["model", "kw"])
def test_the_best_answer(method, general):
    grown = several = 0
    for seed in range(200):
        case = Case(seed, general)
        if method == "kw":
            # The assignment swaps who drives where, so only the model's own pairs bear its cost.
            every = list(case.everything(method))
            size, cost = min((size, -value) for _, size, value, _ in every)
            decision = case.planner.decide(case.available, staying=case.staying, method=method)
            assert (decision.neighbourhood, decision.objective) == pytest.approx(
                (size, cost), abs=1e-7
            )
            starts, ends = ([move[side] for move in decision.moves] for side in (0, 1))
            scores = [
                case.score(list(zip(starts, o, strict=True)), "kw") for o in permutations(ends)
            ]
            assert max(filter(None, scores))[:2] == pytest.approx((size, -cost), abs=1e-7)
        else:
            decision = case.check(method)[1]
        grown += decision.neighbourhood > case.first
        several += len(decision.moves) > 1
    assert grown > 20 and several > 20


@pytest.mark.parametrize("general", [False, True])
def test_the_best_answer_for_each_number_of_moves(general):
    for seed in range(100):
        case = Case(seed, general)
        every, decision = case.check("model")
        options = case.planner.by_number_of_moves(case.available, staying=case.staying)
        assert [len(option.moves) for option in options] == list(range(len(options)))
        assert options[len(decision.moves)].moves == decision.moves
        for count, option in enumerate(options):
            size, loss = min((size, -gain) for moves, size, _, gain in every if moves == count)
            assert (option.neighbourhood, option.gain) == pytest.approx((size, -loss))


@pytest.mark.parametrize("method", ["model", "kw"])
def test_the_solver_agrees_with_the_search(method, monkeypatch):
    def answers():
        cases = [Case(seed, seed % 2) for seed in range(30)]
        found = [c.planner.decide(c.available, staying=c.staying, method=method) for c in cases]
        return np.array([(d.neighbourhood, d.objective, d.optimal) for d in found])

    searched = answers()
    monkeypatch.setattr(search, "_MOST_WORK", -1)
    assert answers() == pytest.approx(searched, abs=1e-6)


@pytest.mark.parametrize("shape", [(1, 1), (3, 3), (2, 5), (5, 3), (4, 11), (8, 8)])
def test_bottleneck_assignment(shape):
    for seed in range(5):
        cost = np.random.default_rng(seed).integers(0, 9, shape).astype(float)
        wide = cost if shape[0] <= shape[1] else cost.T
        every = wide[range(len(wide)), list(permutations(range(max(shape)), min(shape)))]
        rows, columns = bottleneck_assignment(cost)
        assert len(set(rows)) == len(set(columns)) == min(shape)
        best = min(zip(every.max(axis=1), every.sum(axis=1), strict=True))
        assert (cost[rows, columns].max(), cost[rows, columns].sum()) == best


@pytest.mark.parametrize("size", [2, 9])
def test_an_impossible_assignment_is_refused(size):
    cost = np.ones((size, size))
    cost[0] = np.inf
    with pytest.raises(ValueError):
        bottleneck_assignment(cost)

"""What candidate weights cost, on failures that no report uses."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.executor import map_in_order
from ems_core.base.progress import Progress
from ems_core.maintenance.learning.state import Basis, Tuning
from ems_core.scenario import Scenario
from ems_core.scenario.learned import BASIS, OWN, PAPER, LearnedPolicy
from ems_core.simulation.calls import Stream, draw_stream, randoms, warm_up_calls
from ems_core.simulation.engines.compiled import run_compiled
from ems_core.simulation.kernels.records import NO_FAILURE, Array
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import operation_of
from ems_core.simulation.world import world_of

_OF_THE_PAPER = tuple(name for name in BASIS if name not in (*OWN, "constant"))
NAMES: dict[Basis, tuple[str, ...]] = {
    "quick": (*PAPER, *OWN),
    "paper": tuple(n for n in _OF_THE_PAPER if not n.startswith(("uncovered", "response"))),
    "paper-all": _OF_THE_PAPER,
    "all": (*_OF_THE_PAPER, *OWN),
}
_CHECKS = 8  # runs on which every round's champion is scored
Key = tuple[int | str, ...]
Trial = tuple[Plan, Key, int, bool]  # with the failures to count, and whether to warm up


def names_of(tuning: Tuning) -> tuple[str, ...]:
    """The constant matters only where the look-ahead discounts it."""
    names = NAMES[tuning.basis]
    return (*names, "constant") if tuning.policy.samples else names


def check_memory(tuning: Tuning) -> None:
    """A tuning that comes from a file must hold what its tuner's next round needs."""
    if not tuning.costs:
        return
    memory, size = tuning.memory, len(names_of(tuning))
    counts = {"racing": (1,), "tabu": (2,), "genetic": (0, tuning.candidates)}[tuning.tuner]
    whole = len(memory.vectors) in counts and all(0 <= at < size for at in memory.tabu)
    whole &= all(len(vector) == size for vector in (*memory.vectors, *memory.spread))
    if whole and tuning.tuner == "racing":
        whole = len(memory.spread) == size and np.linalg.eigvalsh(memory.spread).min() > 0
    if not whole or min(memory.amplitude, memory.surrogate) < 0:
        raise InputError("Its memory does not fit its tuner.")


def policy_with(tuning: Tuning, vector: Floats) -> LearnedPolicy:
    return tuning.policy.changed(weights=dict(zip(names_of(tuning), vector.tolist(), strict=True)))


@dataclass(frozen=True)
class Judge:
    scenario: Scenario
    tuning: Tuning
    workers: int | None
    deadline: Deadline

    def costs(self, vectors: Floats, failures: int, key: Key, *, warm: bool = True) -> Floats:
        """The cost per failure of each vector, all on the same failures."""
        plans = [Plan(learned=policy_with(self.tuning, vector)) for vector in vectors]
        sums = self._run([(plan, key, failures, warm) for plan in plans])
        costs: Floats = sums[:, 0] / np.maximum(sums[:, 1], 1)
        return costs

    def check(self, plan: Plan) -> float:
        """The cost on the failures by which rounds are compared."""
        failures = 2 * self.tuning.failures
        sums = self._run([(plan, ("check", run), failures, True) for run in range(_CHECKS)])
        return float(sums[:, 0].sum() / max(sums[:, 1].sum(), 1))

    def _run(self, trials: Sequence[Trial]) -> Floats:
        progress, sums = self.deadline.cancelling(), []
        work = partial(_trial, self.scenario, self.tuning.policy, self.tuning.seed, progress)
        for answer in map_in_order(work, trials, self.workers, self.deadline):
            if self.deadline.over:
                raise Cancelled
            sums.append(answer)
        return np.array(sums)


def _trial(
    scenario: Scenario, terms: LearnedPolicy, seed: int, progress: Progress, trial: Trial
) -> tuple[float, int]:
    progress.check()  # setting up takes a while in a large network
    plan, key, failures, warm = trial
    # Failures go on after those counted, or putting a machine off would look cheaper than it is.
    longest = int(terms.longest_wait / 60 * scenario.settings.demand.calls_per_hour)
    before = min(warm_up_calls(scenario), failures) if warm else 0
    after = min(longest, failures)
    drawn = draw_stream(scenario, randoms(seed, "learn", *key), failures + after, before, 1.0)
    stream = Stream(drawn.requests[: drawn.stop], drawn.start, drawn.start + failures)
    state = run_compiled(world_of(scenario), operation_of(scenario, plan), stream, progress)
    return cost_of(stream, state.outcomes, terms)


def cost_of(stream: Stream, outcomes: Array, terms: LearnedPolicy) -> tuple[float, int]:
    """The summed cost (5.2) of the counted failures, each followed to its end, and their number."""
    counted = slice(stream.start, stream.stop)
    real = outcomes["available"][counted] != NO_FAILURE
    requests, arrived = stream.requests[counted], outcomes["arrived"][counted]
    beyond = (arrived - requests["minute"] - requests["target"])[real]
    beyond = np.where(np.isfinite(beyond), beyond, terms.longest_wait)  # nobody can get there
    late = beyond[beyond > 1e-9]
    return float(len(late) + late.sum() / terms.lateness_minutes), len(beyond)

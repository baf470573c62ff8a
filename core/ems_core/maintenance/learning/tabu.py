"""The two-phase tabu search of D. Usanov, Emergency Response Networks (2020), section 5.4.2.

The first half of a cycle's rounds diversifies, and the second half intensifies.
"""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.maintenance.learning.genetic import AMPLITUDE, first_vector
from ems_core.maintenance.learning.state import Memory
from ems_core.maintenance.learning.trials import Judge

_PROMISING = 0.3  # the share that the surrogate passes on
_SURROGATE = 30 / 500  # its length, beside that of the primary fitness
_TABU_SIZE, _TENURE = 3, 2


def start(judge: Judge) -> tuple[Memory, Floats]:
    first, short = first_vector(judge), max(round(_SURROGATE * judge.tuning.failures), 1)
    return Memory(vectors=[first.tolist()] * 2, amplitude=AMPLITUDE, surrogate=short), first


def step(judge: Judge, random: np.random.Generator) -> tuple[Memory, Floats]:
    tuning, memory = judge.tuning, judge.tuning.memory
    turn, explored = tuning.rounds_done % tuning.cycle, (tuning.cycle + 1) // 2
    incumbent, best = np.array(memory.vectors)
    if turn == 0:
        memory = memory.changed(amplitude=AMPLITUDE, best_cost=None)
    intensifying = turn >= explored
    incumbent = best if turn == explored else incumbent
    spread = memory.amplitude * np.abs(incumbent)
    spread[list(memory.tabu)] = 0
    neighbours = random.normal(incumbent, spread, (tuning.candidates, len(incumbent)))
    rough = judge.costs(neighbours, memory.surrogate, (tuning.rounds_done, "short"), warm=False)
    passed = max(round(_PROMISING * tuning.candidates), 1)
    if (rough == 0).sum() > passed:
        memory = memory.changed(surrogate=min(2 * memory.surrogate, tuning.failures))
    pool = neighbours[np.argsort(rough, kind="stable")[:passed]]
    if intensifying:  # it stays, unless another does better on the same failures
        pool = np.vstack([incumbent, pool])
    costs = judge.costs(pool, tuning.failures, (tuning.rounds_done,), warm=False)
    chosen = pool[costs.argmin()]
    if intensifying and costs.argmin() == 0:
        memory = memory.changed(amplitude=0.9 * memory.amplitude)
    if not intensifying and (memory.best_cost is None or costs.min() < memory.best_cost):
        memory, best = memory.changed(best_cost=float(costs.min())), chosen
    memory = _with_new_tabu(memory, np.abs(chosen - incumbent), intensifying)
    return memory.changed(vectors=[chosen.tolist(), best.tolist()]), chosen


def _with_new_tabu(memory: Memory, change: Floats, intensifying: bool) -> Memory:
    if memory.tenure > 1:
        return memory.changed(tenure=memory.tenure - 1)
    order = np.argsort(change if intensifying else -change, kind="stable").tolist()
    free = [at for at in order if at not in memory.tabu]
    return memory.changed(tabu=free[:_TABU_SIZE], tenure=_TENURE)

"""The genetic algorithm of D. Usanov, Emergency Response Networks (2020), section 5.4.2."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.maintenance.learning.state import Memory
from ems_core.maintenance.learning.trials import Judge, names_of

AMPLITUDE = 0.7
_FITTEST = 0.8


def first_vector(judge: Judge) -> Floats:
    """1 for every basis function, but -1 for those of which more is better."""
    names = names_of(judge.tuning)
    return np.array([-1.0 if name.startswith(("covered", "settled")) else 1.0 for name in names])


def start(judge: Judge) -> tuple[Memory, Floats]:
    return Memory(), first_vector(judge)


def step(judge: Judge, random: np.random.Generator) -> tuple[Memory, Floats]:
    tuning, first = judge.tuning, first_vector(judge)
    size, parents = tuning.candidates, np.array(tuning.memory.vectors)
    if not len(parents):
        parents = first + random.uniform(-1, 1, (size, len(first)))
    pairs = np.array([random.choice(size, 2, replace=False) for _ in range(size)])
    mutants = random.normal(parents, AMPLITUDE * np.abs(parents))
    pool = np.vstack([parents, parents[pairs].mean(axis=1), mutants])
    costs = judge.costs(pool, tuning.failures, (tuning.rounds_done,), warm=False)
    order, fittest = np.argsort(costs, kind="stable"), round(_FITTEST * size)
    lucky = random.choice(order[fittest:], size - fittest, replace=False)
    return Memory(vectors=pool[np.r_[order[:fittest], lucky]].tolist()), pool[order[0]]

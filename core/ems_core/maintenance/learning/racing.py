"""The default tuner: an evolution strategy whose candidates race on the same failures.

Candidates are drawn around a centre, in mirrored pairs. The better half runs on, and the best of
those set the next centre and the shape of the next draw (the rank-mu update of CMA-ES).
"""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.maintenance.learning.state import Memory
from ems_core.maintenance.learning.trials import Judge, names_of

_SPREAD = 0.35
_LEARNING_RATE = 0.12
_SHARES = ("covered", "exposed", "settled", "response")  # one engineer changes these but little
# Rules of thumb to start from: the closest and back home; thrift; cover.
_STARTS = (
    {"unassigned": 4, "driving": 1, "away": 1, "unreachable": 1, "moving": 0.2},
    {"unassigned": 1, "missed": -0.3, "unreachable": 1, "driving": 1, "moving": 0.7, "exposed": 1},
    {"unassigned": 3, "unreachable": 1, "driving": 0.5, "moving": 0.1, "settled": -2},
    {"unassigned": 2, "unreachable": 1, "driving": 0.5, "at_risk": 0.5, "exposed": 2},
    {"unassigned": 2, "unreachable": 1, "missed": -0.5, "covered": -1, "response": 1},
)


def _scales(judge: Judge) -> Floats:
    """The size of a weight that matters about as much as one late machine."""
    engineers, machines = len(judge.scenario.fleet), len(judge.scenario.zones)
    sizes = {"uncovered": engineers / machines / 2, "waited": 0.1, "away": 0.3, "remote": 0.5}
    sizes |= dict.fromkeys(_SHARES, engineers / 2)
    return np.array([sizes.get(name.rstrip("_12"), 1.0) for name in names_of(judge.tuning)])


def rule_of_thumb(judge: Judge) -> Floats:
    """Weights that do fairly well untuned."""
    weights: Floats = np.array([_STARTS[3].get(name, 0.0) for name in names_of(judge.tuning)])
    return weights * _scales(judge)


def start(judge: Judge) -> tuple[Memory, Floats]:
    names, scales = names_of(judge.tuning), _scales(judge)
    starts = np.array([[rule.get(name, 0.0) for name in names] for rule in _STARTS])
    centre = starts[judge.costs(starts * scales, 4 * judge.tuning.failures, ("start",)).argmin()]
    spread = _SPREAD**2 * np.eye(len(names))
    return Memory(vectors=(centre.tolist(),), spread=spread.tolist()), centre * scales


def step(judge: Judge, random: np.random.Generator) -> tuple[Memory, Floats]:
    tuning, scales = judge.tuning, _scales(judge)
    centre, spread = np.array(tuning.memory.vectors[0]), np.array(tuning.memory.spread)
    half, number = tuning.candidates // 2, tuning.rounds_done
    steps = random.standard_normal((half, len(centre))) @ np.linalg.cholesky(spread).T
    steps = np.vstack([steps, -steps])
    first = judge.costs((centre + steps) * scales, tuning.failures, (number, "heat"))
    ahead = np.argsort(first, kind="stable")[:half]
    second = judge.costs((centre + steps[ahead]) * scales, 2 * tuning.failures, (number, "final"))
    ranked = steps[ahead[np.argsort(first[ahead] + 2 * second, kind="stable")]]
    shares = np.log(half + 0.5) - np.log(np.arange(1, half + 1))
    shares /= shares.sum()
    centre = centre + shares @ ranked
    spread = (1 - _LEARNING_RATE) * spread + _LEARNING_RATE * (ranked.T * shares) @ ranked
    spread += 1e-6 * np.eye(len(centre))
    return Memory(vectors=(centre.tolist(),), spread=spread.tolist()), centre * scales

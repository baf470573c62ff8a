"""The best policy of each class, by policy iteration on (6.3) with a minimum for its "sup"."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.maintenance.parts.chain import Chain
from ems_core.maintenance.parts.network import CENTRAL, CLASSES, NONE, Outcome, PolicyName
from ems_core.maintenance.parts.states import States

_TIE = 1e-11
_SETTLED = 1e-9


class Solution(NamedTuple):
    policy: Ints  # machines x states
    values: Floats
    decisions: Floats  # a year, machines x states
    outcome: Outcome
    finished: bool


def solve(chain: Chain, deadline: Deadline) -> Iterator[tuple[PolicyName, Solution]]:
    """The classes in turn, each starting from those it contains. Closest-first always comes."""
    values: dict[PolicyName, Floats] = {}
    for done, (name, kind) in enumerate(CLASSES.items()):
        if done and deadline.over:
            return
        deadline.progress.report(done / len(CLASSES), f"Solving policy {name.upper()}")
        if kind.chooses:
            start = np.min([values[smaller] for smaller in kind.contains], axis=0)
            policy, values[name], finished = _iterate(chain, name, start, deadline)
        else:
            policy = closest_first(chain.states)
            values[name], finished = chain.values(policy), True
        decisions = chain.decisions(policy)
        outcome = chain.outcome(policy, decisions)
        yield name, Solution(policy, values[name], decisions, outcome, finished)


def closest_first(states: States) -> Ints:
    network = states.network
    minutes = np.where(states.shelves[:, :, None] > 0, network.minutes, np.inf)
    central = states.actions.index((CENTRAL, NONE, NONE))
    table = np.zeros((network.machines, network.levels + 1, len(minutes)), dtype=np.int64)
    table[:, 0] = np.where(np.isfinite(minutes.min(axis=1)), 1 + minutes.argmin(axis=1), central).T
    return spread(states, table)


def spread(states: States, table: Ints) -> Ints:
    """The policy that takes its actions from machines x their own conditions x stocks."""
    policy = np.empty((len(table), states.count), dtype=np.int64)
    for machine, actions in enumerate(table):
        policy[machine].reshape(states.shape(machine))[:] = actions[:, None]
    return policy


def options(
    states: States, name: PolicyName, values: Floats, machine: int, condition: int
) -> Iterator[tuple[int, Floats]]:
    """Each allowed action with its cost plus the value after it; infinite where impossible."""
    view = values.reshape(states.shape(machine))
    for action in states.allowed(CLASSES[name], machine, condition):
        renewed = condition > 0 and states.actions[action][0] != NONE
        after = states.after[action]
        cost = np.where(after < 0, np.inf, states.costs[machine, min(condition, 1), action])
        yield action, view[:, -1 if renewed else condition][..., after] + cost


def tie_of(states: States, values: Floats) -> float:
    """A smaller gain than this is rounding."""
    return _TIE * float(max(values.max(), states.costs.max()))


def _iterate(
    chain: Chain, name: PolicyName, values: Floats, deadline: Deadline
) -> tuple[Ints, Floats, bool]:
    policy = _greedy(chain, name, values)
    while True:
        before, values = values, chain.values(policy, values)
        if (before - values).max() <= _SETTLED * values.max():
            return policy, values, True
        better = _greedy(chain, name, values)
        if (settled := np.array_equal(better, policy)) or deadline.over:
            return policy, values, settled
        policy = better


def _greedy(chain: Chain, name: PolicyName, values: Floats) -> Ints:
    states, tie = chain.states, tie_of(chain.states, values)
    policy = np.zeros((states.network.machines, states.count), dtype=np.int64)
    for machine in range(len(policy)):
        for condition in range(states.network.levels + 1):
            chosen = policy[machine].reshape(states.shape(machine))[:, condition]
            best = np.full(chosen.shape, np.inf)
            for action, cost in options(states, name, values, machine, condition):
                chain.progress.check()
                better = cost < best - tie
                np.copyto(best, cost, where=better)
                np.copyto(chosen, action, where=better)
    return policy

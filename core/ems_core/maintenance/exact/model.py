"""A tiny service network in whole time steps: its states, actions, chances and costs.

D. Usanov, Emergency Response Networks (2020), section 4.8.1. Every function takes many states
at once. Places are numbered machines first, then bases.
"""

from dataclasses import dataclass
from functools import cached_property
from math import comb, inf, prod
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints

STAY = -1  # as an order: carry on
FREED = -1  # as steps left: has just finished a repair, and needs an order
NOT_WAITING = -1


@dataclass(frozen=True)
class Network:
    drives: Ints  # steps, places x places
    limits: Ints  # by machine: the longest response that is in time, in steps
    fails: Floats  # by machine: the chance of failing in a step
    repaired: float  # the chance that a repair ends in a step
    room: Ints  # by base
    homes: Ints  # each engineer's base as a place, in rising order
    delay_cost: float  # epsilon: for each step beyond the target, where being late costs 1
    discount: float  # gamma, for each step

    @property
    def machines(self) -> int:
        return len(self.limits)

    @property
    def engineers(self) -> int:
        return len(self.homes)

    @cached_property
    def longest(self) -> Ints:
        """The most steps to each place. An engineer bound for a base gets there first."""
        direct, first = self.drives.max(axis=0), self.machines
        by_base = (direct[first:, None] + self.drives[first:, :first]).max(axis=0)
        return np.concatenate([np.maximum(direct[:first], by_base), direct[first:]])

    @cached_property
    def span(self) -> int:
        return int(self.longest.max()) + 2

    @cached_property
    def digits(self) -> tuple[int, ...]:
        """A state's code has a digit for each engineer, then one for each machine."""
        return (len(self.drives) * self.span,) * self.engineers + tuple((self.limits + 3).tolist())

    @cached_property
    def size(self) -> float:
        """An upper bound on the transitions from states after a decision, by counting alone."""
        if prod(self.digits) >= 2**62:
            return inf
        served = np.ones(1)  # by the number of machines that have an engineer
        for limit, longest in zip(self.limits, self.longest, strict=False):
            served = np.convolve(served, [limit + 4, longest + 2])  # two outcomes count twice
        spots = int((self.longest[self.machines :] + 1).sum())
        idle = range(self.engineers, -1, -1)
        return float(sum(n * comb(spots + i - 1, i) for n, i in zip(served, idle, strict=False)))


class States(NamedTuple):
    """A machine to which an engineer is sent waits no more: its cost is settled at once."""

    goal: Ints  # states x engineers: where each is or is going
    left: Ints  # states x engineers: steps to get there, or FREED
    age: Ints  # states x machines: steps waited, up to one beyond the limit, or NOT_WAITING

    def take(self, rows: Ints | Flags | slice) -> "States":
        return States(self.goal[rows], self.left[rows], self.age[rows])


class Charges(NamedTuple):
    """What a decision settles, with the coming step of the machines that it leaves waiting."""

    cost: Floats  # discounted
    late: Ints
    steps_over: Ints


def at_home(network: Network) -> States:
    homes = network.homes[None]
    return States(homes, 0 * homes, np.full((1, network.machines), NOT_WAITING))


def encode(network: Network, states: States, own_homes: bool = False) -> Ints:
    """Engineers are interchangeable; with `own_homes`, only those who share a home are."""
    apart = network.homes * network.digits[0] if own_homes else 0
    crew = np.sort(states.goal * network.span + states.left + 1 + apart, axis=1) - apart
    return np.asarray(np.ravel_multi_index((*crew.T, *(states.age.T + 1)), network.digits))


def decode(network: Network, codes: Ints) -> States:
    digits = np.array(np.unravel_index(codes, network.digits)).T
    goal, left = np.divmod(digits[:, : network.engineers], network.span)
    return States(goal, left - 1, digits[:, network.engineers :] - 1)


def heading(network: Network, goal: Ints, counted: Flags) -> Ints:
    """States x places: how many of the counted engineers are at each place or bound for it."""
    counts, rows = np.zeros((len(goal), len(network.drives)), np.int64), np.arange(len(goal))
    for engineer in range(network.engineers):
        counts[rows, goal[:, engineer]] += counted[:, engineer]
    return counts


def working(network: Network, states: States) -> Flags:
    served = heading(network, states.goal, states.left != FREED)[:, : network.machines]
    up: Flags = (served == 0) & (states.age == NOT_WAITING)
    return up


def outcomes(network: Network, posts: States) -> tuple[Ints, States, Floats]:
    """All that one step can bring after a decision: from which row, to what, and how likely."""
    count = network.machines
    up = working(network, posts)
    in_repair = heading(network, posts.goal, posts.left == 0)[:, :count]
    chance = up * network.fails + in_repair * network.repaired
    bits, subsets = 1 << np.arange(count), np.arange(1 << count)
    rows, subset = np.nonzero(subsets & ~((chance > 0) @ bits)[:, None] == 0)
    changes = subset[:, None] & bits > 0
    chances = np.where(changes, chance[rows], 1 - chance[rows]).prod(axis=1)
    possible = chances > 0
    rows, subset, changes = rows[possible], subset[possible], changes[possible]
    goal, left, age = posts.take(rows)
    left = np.where(subset[:, None] >> goal & 1, FREED, np.maximum(left - 1, 0))
    age = np.where(age >= 0, np.minimum(age + 1, network.limits + 1), age + (changes & up[rows]))
    return rows, States(goal, left, age), chances[possible]


def actions(network: Network, states: States) -> tuple[Ints, Ints]:
    """Every legal action, as its state's row and an order for each engineer, by rising row.

    An idle or freed engineer may go to a waiting machine, and a freed one must go somewhere.
    One engineer standing at a base may move to another, when a repair has ended or an idle
    engineer is sent to a new failure.
    """
    first, places = network.machines, np.arange(len(network.drives))
    rows, orders = np.arange(len(states.goal)), np.empty((len(states.goal), 0), np.int64)
    for engineer in range(network.engineers):
        goal, left = states.goal[rows, engineer, None], states.left[rows, engineer, None]
        idle, freed = goal >= first, left == FREED
        to_machine = (states.age[rows] >= 0) & (idle | freed)
        for earlier in orders.T:
            to_machine &= earlier[:, None] != places[:first]
        to_base = freed | (idle & (left == 0) & (goal != places[first:]))
        kept, order = np.nonzero(np.hstack([~freed, to_machine, to_base]))
        rows, orders = rows[kept], np.column_stack([orders[kept], order - 1])
    goal, left, age = states.take(rows)
    idle, sent = goal >= first, (orders != STAY) & (orders < first)
    to_new = idle & sent & (np.take_along_axis(age, np.where(sent, orders, 0), axis=1) == 0)
    legal = (idle & (orders >= first)).sum(axis=1) <= (to_new | (left == FREED)).any(axis=1)
    if (network.room < network.engineers).any():
        bound = heading(network, np.where(orders == STAY, goal, orders), np.ones_like(idle))
        legal &= (bound[:, first:] <= network.room).all(axis=1)
    return rows[legal], orders[legal]


def act(network: Network, states: States, orders: Ints) -> tuple[States, Charges]:
    """The states just after these orders, and what they cost."""
    given, gamma, epsilon = orders != STAY, network.discount, network.delay_cost
    goal = np.where(given, orders, states.goal)
    drive = np.maximum(states.left, 0) + network.drives[states.goal, goal]
    left, age = np.where(given, drive, states.left), states.age.copy()
    cost, (late, over) = np.zeros(len(goal)), np.zeros((2, len(goal)), np.int64)
    for engineer in range(network.engineers):
        rows = np.flatnonzero(given[:, engineer] & (goal[:, engineer] < network.machines))
        machine = goal[rows, engineer]
        slack = network.limits[machine] - age[rows, machine]
        spare = np.maximum(slack, 0)
        beyond = np.maximum(left[rows, engineer] - spare, 0)
        turns_late = (beyond > 0) & (slack >= 0)
        cost[rows] += gamma**spare * (turns_late + epsilon * (1 - gamma**beyond) / (1 - gamma))
        late[rows] += turns_late
        over[rows] += beyond
        age[rows, machine] = NOT_WAITING
    due, overdue = (age == network.limits).sum(axis=1), (age >= network.limits).sum(axis=1)
    charges = Charges(cost + due + epsilon * overdue, late + due, over + overdue)
    return States(goal, left, age), charges

"""The best policy for a tiny service network, and the exact worth of any other."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.maintenance.exact.chain import Graph, explore, long_run, positions, solve_linear
from ems_core.maintenance.exact.model import (
    Network,
    States,
    act,
    actions,
    decode,
    encode,
    working,
)

Policy = Callable[[States], Ints]  # an order for each engineer in each state
MOST_TRANSITIONS = 4_000_000  # of `Network.size`
APPROXIMATION = 'For larger networks, the study "engineers" compares the rules by simulation.'


@dataclass(frozen=True)
class Optimum:
    network: Network
    graph: Graph
    chosen: Ints  # by state: the best action
    values: Floats  # by state: the least discounted cost
    post_values: Floats
    residual: float  # of the Bellman equation: the largest in any state
    rounds: int

    def policy(self, progress: Progress) -> Policy:
        order = np.argsort(self.graph.states)
        codes, orders = self.graph.states[order], self.graph.orders[self.chosen[order]]

        def best(states: States) -> Ints:
            progress.check()
            return orders[np.searchsorted(codes, encode(self.network, states))].astype(np.int64)

        return best

    def worth(self, states: States, orders: Ints, progress: Progress) -> Floats:
        """The cost of giving these orders now, and the best ones ever after."""
        after, charges = act(self.network, states, orders)
        posts = positions(self.graph.posts, encode(self.network, after), progress)
        return charges.cost + self.post_values[posts]


@dataclass(frozen=True)
class Evaluation:
    """A policy in the long run. Shares, steps and `cost` are for each failure."""

    late: float
    response_steps: float
    cost: float
    failures_per_step: float
    availability: float
    abandons: bool  # it leaves a machine broken for good, which flatters `late`
    start_value: float  # the discounted cost from the start
    states: States  # those that it reaches
    orders: Ints  # by state
    values: Floats  # by state
    visits: Floats  # by state, for each failure

    @property
    def cost_per_step(self) -> float:
        """What the optimum makes least, as the discount nears 1."""
        return self.cost * self.failures_per_step


def solve(network: Network, progress: Progress) -> Optimum:
    """Policy iteration on the states after a decision."""
    if network.size > MOST_TRANSITIONS:
        raise InputError(
            f"The exact model would have up to {network.size:,.0f} transitions, and its limit is "
            f"{MOST_TRANSITIONS:,}. Use a longer time step, or fewer machines, bases or "
            f"engineers. {APPROXIMATION}"
        )
    graph = explore(network, lambda states: actions(network, states), progress.part(0, 0.5))
    post_values, chosen = np.zeros(len(graph.posts)), graph.first
    for sweep in range(40):  # cheap sweeps save rounds
        progress.check()
        worth = graph.costs + post_values[graph.leads_to]
        post_values = network.discount * (graph.chances @ np.minimum.reduceat(worth, graph.first))
        progress.report(0.5 + sweep / 400, "Finding the best policy")
    chosen = _cheapest(graph, worth)
    for rounds in count(1):
        post_values = _post_values(network, graph, chosen, progress, post_values)
        worth = graph.costs + post_values[graph.leads_to]
        progress.check()
        best = _cheapest(graph, worth)
        better = worth[best] < worth[chosen] - 1e-10 * max(post_values.max(), 1e-3)
        progress.report(1 - 0.4 * 0.75**rounds, "Finding the best policy")
        progress.check()
        if not better.any():
            break
        chosen = np.where(better, best, chosen)
    residual = np.abs(network.discount * (graph.chances @ worth[best]) - post_values).max()
    return Optimum(network, graph, chosen, worth[chosen], post_values, float(residual), rounds)


def evaluate(
    network: Network,
    policy: Policy,
    progress: Progress,
    own_homes: bool = False,
    also_from: Ints | None = None,
) -> Evaluation:
    """With `own_homes`, the policy may count on column m holding an engineer of `homes[m]`."""

    def choices(states: States) -> tuple[Ints, Ints]:
        return np.arange(len(states.goal)), policy(states)

    graph = explore(network, choices, progress.silent(), own_homes, also_from)
    post_values = _post_values(network, graph, graph.first, progress)
    shares = long_run(graph.chain(graph.first), graph.start, progress)
    posts, states = decode(network, graph.posts), decode(network, graph.states)
    up = (shares[:, None] * working(network, posts)).sum(axis=0)
    failures = max(float(up @ network.fails), 1e-300)
    visits = shares @ graph.chances / failures
    orders = graph.orders.astype(np.int64)
    charges = act(network, states, orders)[1]
    on_the_way = (posts.goal < network.machines) & (posts.left > 0)
    unreached = (posts.age >= 0).sum(axis=1) + on_the_way.sum(axis=1)
    return Evaluation(
        late=float((visits * charges.late).sum()),
        response_steps=float((shares * unreached).sum()) / failures,  # Little's law
        cost=float((visits * (charges.late + network.delay_cost * charges.steps_over)).sum()),
        failures_per_step=failures,
        availability=float(up.mean()),
        abandons=bool((up < 1e-9).any()),
        start_value=float(post_values[graph.start]),
        states=states,
        orders=orders,
        values=graph.costs + post_values[graph.leads_to],
        visits=visits,
    )


def _post_values(
    network: Network, graph: Graph, chosen: Ints, progress: Progress, guess: Floats | None = None
) -> Floats:
    next_cost = network.discount * (graph.chances @ graph.costs[chosen])
    return solve_linear(network.discount * graph.chain(chosen), next_cost, progress, guess)


def _cheapest(graph: Graph, worth: Floats) -> Ints:
    """Each state's first action of the least worth."""
    least = np.minimum.reduceat(worth, graph.first)
    ties = np.flatnonzero(worth == least.repeat(np.diff(graph.first, append=len(worth))))
    return ties[np.searchsorted(ties, graph.first)]

"""What a threshold rule costs: by simulation, or exactly where the states are few.

The simulation returns to today's stock at the discount's rate. Its long-run average is then the
discounted average that the exact model gives.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.executor import map_in_order
from ems_core.maintenance.parts.kernels.rule import Layout, Rule, Ticks, run, tabulate
from ems_core.maintenance.parts.network import YEAR, Network, Outcome, Tally
from ems_core.maintenance.parts.states import States

MOST_MACHINES = 2000
MOST_WAREHOUSES = 200
_TICKS = 20_000  # in a run, at least
_WORK = 5e6  # ticks x warehouses x rules in one piece: well under a second


class Piece(NamedTuple):
    """One run of some rules."""

    rules: tuple[Rule, ...]
    seed: tuple[int, ...]


def layout_of(network: Network) -> Layout:
    if network.machines > MOST_MACHINES or network.warehouses > MOST_WAREHOUSES:
        raise InputError(
            f"The limit is {MOST_MACHINES:,} machines and {MOST_WAREHOUSES} warehouses. "
            "Choose some of the warehouses, and plan one region at a time."
        )
    closest = np.argsort(network.minutes.T, axis=1, kind="stable")
    nearby = np.bincount(closest[:, 0], 1 / network.life_minutes, network.warehouses)
    wear = np.r_[0, network.rates[0, 1:] / network.rates[0, 1:].max()]
    return Layout(
        closest=np.ascontiguousarray(closest),
        late_minutes=network.late_minutes.T.copy(),
        percent=(100 * network.repair_costs / max(network.settings.central_cost, 1e-9)).T.copy(),
        quiet=np.argsort(np.argsort(nearby, kind="stable")),
        stock=network.stock,
        wears=wear,
        fails=wear * network.sudden,
        restock_minutes=float(network.restock_minutes),
        down_minutes=float(network.down_minutes),
    )


def simulate(
    network: Network,
    rules: Sequence[Rule],
    seed: tuple[int, ...],
    runs: int,
    deadline: Deadline,
    workers: int | None = None,
) -> Floats:
    """Yearly tallies, runs x rules. Time running out leaves fewer runs, but not under two."""
    size = max(int(_WORK / (_tick_count(network) * network.warehouses)), 1)
    groups = [tuple(rules[at : at + size]) for at in range(0, len(rules), size)]
    pieces = (Piece(group, (*seed, n)) for n in range(runs) for group in groups)
    done: list[Floats] = []
    answers = map_in_order(partial(run_piece, network), pieces, workers, deadline)
    for count, tallies in enumerate(answers, 1):
        deadline.progress.check()
        deadline.progress.report(count / (runs * len(groups)))
        done.append(tallies)
        if deadline.over and count % len(groups) == 0 and count >= 2 * len(groups):
            break
    return np.concatenate(done).reshape(-1, len(rules), len(Tally._fields))


def run_piece(network: Network, piece: Piece) -> Floats:
    random = np.random.default_rng(piece.seed)
    rates = np.r_[network.rates[:, 1:].max(axis=1), network.discount]
    count, total = _tick_count(network), rates.sum()
    ticks = Ticks(
        minute=random.exponential(1 / total, count).cumsum(),
        machine=random.choice(len(rates), count, p=rates / total),
        chance=random.random(count),
        restock=random.standard_exponential(count),
        down=random.standard_exponential(count),
        warm_up=count // 10,
    )
    layout, years = layout_of(network), (count - ticks.warm_up) / total / YEAR
    return np.array([run(layout, rule, ticks) / years for rule in piece.rules])


def outcomes_of(network: Network, tallies: Floats) -> list[Outcome]:
    """From `simulate`; savings are measured against the first rule."""
    costs, runs = tallies @ network.prices, len(tallies)
    scale = float(stdtrit(runs - 1, 0.975)) / runs**0.5
    return [
        Outcome(
            float(own.mean()),
            Tally(*tallies[:, at].mean(axis=0).tolist()),
            scale * float(own.std(ddof=1)),
            scale * float((own - costs[:, 0]).std(ddof=1)),
        )
        for at, own in enumerate(costs.T)
    ]


def policy_of(states: States, rule: Rule) -> Ints:
    """The rule as a policy of the exact model."""
    network = states.network
    numbers = np.zeros((network.warehouses + 2,) * 3, dtype=np.int64)
    numbers[tuple(np.transpose(states.actions))] = range(len(states.actions))
    policy = np.zeros((network.machines, states.count), dtype=np.int64)
    for machine, actions in enumerate(policy):
        tabulate(layout_of(network), rule, states.shelves.copy(), numbers, machine, actions)
    return policy


def _tick_count(network: Network) -> int:
    """Enough for the warm-up to hold several lifetimes of each machine."""
    return max(_TICKS, 50 * network.machines * network.levels)


def on_lists(network: Network, rule: Rule) -> Flags:
    """Machines x warehouses: which are on each machine's list."""
    layout = layout_of(network)
    return np.isfinite(layout.late_minutes) & (layout.percent <= (rule.dearest or np.inf))

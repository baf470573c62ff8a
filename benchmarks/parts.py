"""Spare parts: times, Table 6.1 and the tuned rule's gap: parts.py [NETWORKS FOR EACH GAP]."""

import sys
from dataclasses import replace

import numpy as np
from _timing import timed

from ems_core import run_study
from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.examples import load_example
from ems_core.examples.parts import random_parts_network
from ems_core.maintenance.parts import exact, rule, tuning
from ems_core.maintenance.parts.build import select
from ems_core.maintenance.parts.chain import Chain
from ems_core.maintenance.parts.network import YEAR
from ems_core.maintenance.parts.states import States

# Usanov (2020), Table 6.1: v under CF, then the savings of OC, OCR, OCP and OCPR in percent.
PRINTED = {
    (1, 1.0): (7.19, 1.0, 8.6, 2.9, 8.7),
    (1, 0.7): (5.37, 1.5, 10.8, 9.0, 15.6),
    (1, 0.5): (4.02, 2.1, 13.0, 13.6, 21.5),
    (1, 0.3): (2.54, 3.3, 16.3, 17.6, 27.3),
    (2, 1.0): (63.67, 0.1, 0.8, 2.3, 2.8),
    (2, 0.7): (46.03, 0.1, 1.0, 9.9, 10.5),
    (2, 0.5): (33.30, 0.2, 1.2, 15.6, 16.3),
    (2, 0.3): (19.91, 0.3, 1.6, 21.0, 21.8),
    (3, 1.0): (5.24, 1.7, 14.4, 1.7, 14.4),
    (3, 0.7): (3.55, 2.8, 20.0, 7.6, 19.8),
    (3, 0.5): (2.38, 4.5, 26.8, 15.7, 32.0),
    (3, 0.3): (1.25, 8.3, 40.6, 25.7, 49.8),
}


def chain_of(network):
    return Chain(States(network, Progress()), Progress())


def solve(network):
    chain = chain_of(network)
    return chain, dict(exact.solve(chain, Deadline(3600)))


def cost_of(chain, policy):
    return chain.outcome(policy, chain.decisions(policy)).cost


def times():
    print("All five classes. Targets: 2 x 2 in 1 s; 5 machines, 3 warehouses, 3 parts in 60 s")
    solve(select(random_parts_network(4)).network)  # compiles
    for size, levels in (((2, 2, 2), 2), ((2, 2, 2), 6), *(((5, 3, 3), n) for n in (2, 3, 4, 5))):
        network = select(random_parts_network(*size, levels=levels, load=0.5)).network
        timed(f"{size}, {levels} levels", solve, network)
    for study in ("parts", "parts-sweep"):
        timed(f"{study} on the example", run_study, study, load_example("service-network"))


def thesis_values(network):
    """v = pi V: the long-run cost of a uniformised step, over 1 - lambda.

    Each policy has its own pi, so here a larger class can cost more, though its V is never higher.
    """
    settings = network.settings.changed(horizon_days=1e6 * network.settings.horizon_days)
    lasting = chain_of(replace(network, settings=settings))
    steps = network.stock.sum() / network.restock_minutes + network.machines
    solutions = solve(network)[1].values()
    return [cost_of(lasting, one.policy) / YEAR / steps / 0.05 for one in solutions]


def table():
    print("Setting, load: v (CF) and savings of OC, OCR, OCP, OCPR; measured (printed)")
    for (setting, load), printed in PRINTED.items():
        cases = (random_parts_network(load=load, cost_setting=setting, seed=n) for n in range(30))
        values = np.mean([thesis_values(select(case).network) for case in cases], axis=0)
        pairs = zip((values[0], *100 * (1 - values[1:] / values[0])), printed, strict=True)
        print(f"{setting}, {load}:", "  ".join(f"{a:.1f} ({b:g})" for a, b in pairs), flush=True)


def gaps(count):
    print("The tuned rule above the optimum (OCPR), both costed exactly")
    example = load_example("service-network")
    ids = [zone.id for zone in example.zones]
    families = {
        f"{size}, setting {setting}": [
            select(random_parts_network(*size, levels=n, load=0.5, cost_setting=setting, seed=seed))
            for seed in range(count)
        ]
        for size, n in (((2, 2, 2), 2), ((4, 3, 3), 3))
        for setting in (1, 2, 3)
    }
    families["4 machines of the example"] = [
        select(example, np.random.default_rng(n).permutation(ids)[:4].tolist(), ["W1", "W2", "W3"])
        for n in range(count)
    ]
    for label, selections in families.items():
        costs = []
        for network in (selection.network for selection in selections):
            chain, solutions = solve(network)
            tuned = dict(tuning.tune(network, 1, 100, Deadline(3600)))["ocpr"]
            own = cost_of(chain, rule.policy_of(chain.states, tuned))
            costs.append(np.r_[own, solutions["cf"].outcome.cost] / solutions["ocpr"].outcome.cost)
        own, closest = np.transpose(costs) - 1
        print(
            f"{label}: mean {own.mean():.1%}, worst {own.max():.1%}; CF {closest.mean():.1%}",
            flush=True,
        )


def main():
    times()
    table()
    gaps(int(sys.argv[1]) if sys.argv[1:] else 10)


if __name__ == "__main__":
    main()

"""Rules for engineers on random networks, beside Tables 4.2 and 4.3 of Usanov (2020).

engineers.py [NETWORKS]: the share of failures reached in time, averaged over so many networks.
The thesis does not give the size of its square, so its networks may be denser or sparser.
"""

import sys
import time
from dataclasses import replace

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.examples.networks import random_network
from ems_core.maintenance.benchmarks import best_allocation
from ems_core.maintenance.line_up import sending_plans, with_table
from ems_core.simulation.runs import Effort, simulate
from ems_core.tuning.limits import tuned_limits

# (engineers, density, target, repair rate): the printed shares
TABLE_4_2 = {
    (10, 0.3, 5, 0.2): (0.92, 0.95, 0.96),
    (10, 0.3, 20, 0.2): (0.37, 0.83, 0.85),
    (10, 2, 20, 0.05): (0.72, 0.79, 0.88),
    (13, 2, 20, 0.05): (0.94, 0.93, 0.96),
}
TABLE_4_3 = {
    (13, 0.3, 20, 0.2): (0.77, 0.43, 0.43, 0.48, 0.92),
    (13, 2, 5, 0.05): (0.87, 0.92, 0.96, 0.98, 0.99),
    (13, 2, 20, 0.05): (0.64, 0.49, 0.55, 0.75, 0.96),
}


def sending(network, busy_minutes):
    """As in section 4.4.2, a failure that waits for a busy engineer is assigned to that one."""
    return sending_plans(["closest", "wait-unknown", "wait-known"], ["oldest"], busy_minutes)


def moving(network, busy_minutes):
    plan = sending(network, busy_minutes)[1]
    tables = [with_table(network, plan, Deadline(30), back_up=b)[0] for b in (False, True)]
    live = replace(plan, relocation="dmexclp")
    return [plan, *tables, live, tuned_limits(network, live, 1, None, Deadline(300))]


def in_time(row, bases, plans_for, seed):
    engineers, density, target, repair = row
    network = random_network(
        20, bases, engineers, density=density, target_minutes=target, repair_rate=repair, seed=seed
    )
    best = best_allocation(network, Deadline(120), plan=sending(network, None)[1])
    plans = plans_for(best.scenario, best.busy_minutes)
    measured = simulate(best.scenario, plans, Effort(20_000), Deadline(300))
    return [best.covered, *(1 - measures.value("late_share") for measures in measured)]


def main():
    networks = int(sys.argv[1]) if sys.argv[1:] else 10
    for title, table, bases, plans_for in (
        ("Table 4.2: DP1, DP4, DP5", TABLE_4_2, 12, sending),
        ("Table 4.3: RP1 to RP5, with DP4", TABLE_4_3, 10, moving),
    ):
        print(f"{title}; measured on {networks} networks (printed)")
        for row, printed in table.items():
            began = time.process_time()
            shares = [in_time(row, bases, plans_for, seed) for seed in range(networks)]
            model, *means = np.mean(shares, axis=0)
            pairs = "  ".join(f"{a:.2f} ({b:.2f})" for a, b in zip(means, printed, strict=True))
            print(
                "  M={} d={} t*={} mu={}:".format(*row),
                f"{pairs}; expected covered {model:.2f}; {time.process_time() - began:.0f} s CPU",
                flush=True,
            )


if __name__ == "__main__":
    main()

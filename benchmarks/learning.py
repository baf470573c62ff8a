"""Learned policies on random networks, beside Table 5.1 of Usanov (2020), with d = 2 and t* = 20.

By default: the `learn` study as it comes. With --methods: the paper's basis functions, tuners and
look-ahead too, each for at most --seconds. The thesis does not give the size of its square, so its
networks may be denser or sparser.
"""

import argparse
import time

import numpy as np

from ems_core import Scenario, run_study
from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.examples.networks import random_network
from ems_core.maintenance.benchmarks import best_allocation
from ems_core.simulation.warm import warm_up

# By repair rate: the printed cost, late share and mean response. The learned one is the genetic's.
PRINTED = {
    0.1: {
        "closest_first": (1.07, 0.873, 39.4),
        "heuristic": (0.85, 0.602, 42.4),
        "learned": (0.56, 0.407, 32.2),
    },
    0.5: {
        "closest_first": (0.80, 0.682, 29.2),
        "heuristic": (0.88, 0.709, 27.7),
        "learned": (0.30, 0.233, 21.9),
    },
}
SAMPLED = {"look_ahead": "sampled", "basis": "paper", "calls": 4000}
METHODS = {
    "default": {},
    "racing, paper's 12": {"basis": "paper"},
    "racing, all 27": {"basis": "all"},
    "genetic, paper's 12": {"tuner": "genetic", "basis": "paper"},
    "tabu, paper's 12": {"tuner": "tabu", "basis": "paper"},
    "genetic, sampled": {"tuner": "genetic", **SAMPLED},
    "tabu, sampled": {"tuner": "tabu", **SAMPLED},
    "racing, sampled": {**SAMPLED, "basis": "quick", "trial_failures": 300},
}
KEYS = ("cost", "late_share", "mean_response_minutes")


def network(repair_rate: float, seed: int) -> Scenario:
    return best_allocation(
        random_network(repair_rate=repair_rate, seed=seed), Deadline(60)
    ).scenario


def row(values) -> str:
    return "cost {:.3f}, late {:5.1%}, mean {:4.1f}".format(*values)


def measure(networks, repair_rate, name, seconds):
    began, used = time.perf_counter(), time.process_time()
    settings = METHODS[name] | {"lateness_minutes": 100, "time_limit": seconds}
    found = [run_study("learn", one, **settings).data for one in networks]
    wall, cpu = (
        (time.perf_counter() - began) / len(found),
        (time.process_time() - used) / len(found),
    )
    wins = sum(
        all(
            data["plans"][rival]["learned_is"] == "better"
            for rival in ("closest_first", "heuristic")
        )
        for data in found
    )
    rounds = np.mean([data["rounds"] for data in found])
    print(f"mu = {repair_rate}, {name}: {rounds:.0f} rounds in {wall:.0f} s ({cpu:.0f} s of CPU);")
    print(f"  beats both benchmarks on {wins} of {len(found)} networks")
    for plan, printed in PRINTED[repair_rate].items():
        if name == "default" or plan == "learned":
            mean = np.mean([[data["plans"][plan][key] for key in KEYS] for data in found], axis=0)
            print(f"  {plan:14} {row(mean)}   printed: {row(printed)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=int, default=3, help="for each setting")
    parser.add_argument("--methods", nargs="*", choices=METHODS, help="by itself: all of them")
    parser.add_argument("--seconds", type=float, help="the time limit of each run")
    parser.add_argument("--repair-rates", nargs="+", type=float, choices=PRINTED, default=PRINTED)
    given = parser.parse_args()
    for stage in ({}, {"live": True}, {"learned": True}):
        warm_up(Progress(), **stage)
    for repair_rate in given.repair_rates:
        networks = [network(repair_rate, seed) for seed in range(1, given.networks + 1)]
        for name in ["default"] if given.methods is None else given.methods or METHODS:
            measure(networks, repair_rate, name, given.seconds)


if __name__ == "__main__":
    main()

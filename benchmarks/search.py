"""Speed and success of the location searches, on generated regions."""

from time import perf_counter, process_time

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.location.choices import Choices, Located
from ems_core.location.settings import SearchSettings
from ems_core.location.stochastic.solver import solve
from ems_core.queueing.instances import FORMS, generated_system, generated_test_bed, thesis_region
from ems_core.queueing.system import System

SEEDS = 5


def locate(
    system: System, units: int, most: int, name: str = "p1", seed: int = 1, **settings: str
) -> Located:
    none = np.zeros(len(system.response), np.int64)
    choices = Choices(units, none, none + most, none)
    return solve(system, choices, name, SearchSettings.parse(settings), seed, None, Deadline(120))


def timed(label: str, system: System, units: int, most: int, name: str, **settings: str) -> None:
    wall, cpu = perf_counter(), process_time()
    found = locate(system, units, most, name, 1, **settings)
    wall, cpu = perf_counter() - wall, process_time() - cpu
    print(f"{label}, {name}: {wall:.1f} s ({cpu:.1f} s CPU), {found.status}", flush=True)


def genetic_success() -> None:
    hits = []
    for _, system, units in generated_test_bed():
        best = locate(system, units, units, search="enumerate").objective
        for seed in range(SEEDS):
            found = locate(system, units, units, seed=seed, search="genetic")
            hits.append(found.objective <= best + 1e-9)
    print(f"Genetic search, p1: the optimum in {sum(hits)} of {len(hits)} runs (target 95%)")


def main() -> None:
    locate(generated_system(4), 2, 1, evaluation="simulation")  # compiles
    for form in FORMS:
        for name in ("p1", "p4"):
            label = f"KN++ over 1,365 plans, {form} (target 30 s)"
            timed(label, thesis_region(form), 4, 1, name, evaluation="simulation")
    town = generated_system(180, 16, uneven=True)
    timed("All 12,870 plans on 180 zones (target 2 s)", town, 8, 1, "p1", search="enumerate")
    region = generated_system(200, 60, calls_per_hour=15, side_minutes=40, uneven=True)
    timed("Genetic search, 20 units, 60 sites, 200 zones", region, 20, 20, "p1")
    genetic_success()


if __name__ == "__main__":
    main()

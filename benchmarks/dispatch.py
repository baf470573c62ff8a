"""The exact dispatch optimum on generated grids of 400 zones: dispatch.py [UNITS ...]."""

import sys
import time

from ems_core.base.deadline import Deadline
from ems_core.dispatch.exact import optimum
from ems_core.dispatch.grids import random_grid


def peak_memory():
    if sys.platform == "win32":
        return "not measured"
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{peak / (1e6 if sys.platform == 'darwin' else 1e3):.0f} MB"


def main():
    optimum.optimal(random_grid(3, 3, 0.1, 0.6, 0, correlation=1), Deadline(600))  # compiles
    print("Targets: 13 units in 10 s; 16 units in 180 s and 2 GB")
    for units in sorted(map(int, sys.argv[1:])) or (13, 16):
        model = random_grid(20, units, 0.1, 0.6, seed=1, correlation=1)
        wall, cpu = time.perf_counter(), time.process_time()
        plan = optimum.optimal(model, Deadline(1800))
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        closest = optimum.closest(model, Deadline(1800))
        print(
            f"{units} units: {plan.status} in {wall:.1f} s ({cpu:.1f} s CPU), "
            f"peak memory {peak_memory()}; "
            f"late {plan.late_share:.4%} against closest-first's {closest.late_share:.4%}",
            flush=True,
        )


if __name__ == "__main__":
    main()

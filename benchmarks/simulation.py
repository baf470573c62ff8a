"""Speed, scaling and memory of the simulator, on Utrecht or else the example county."""

import os
import tracemalloc
from pathlib import Path

from ems_core import load_scenario, run_study
from ems_core.base.deadline import Deadline
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate


def seconds(scenario, plan, calls, repeats=3, **effort):
    """The best of a few runs, with drawing the calls and adding up the measures."""
    runs = (
        simulate(scenario, [plan], Effort(calls, **effort), Deadline(600)) for _ in range(repeats)
    )
    return min(run[0].seconds for run in runs)


def peak_megabytes(scenario, calls):
    tracemalloc.start()
    seconds(scenario, Plan(), calls, repeats=1, workers=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    utrecht = Path(os.environ.get("EMS_REAL_DATA", ""), "utrecht", "utrecht.toml")
    scenario = load_scenario(utrecht if utrecht.exists() else "example:ambulance-county")
    made = run_study("table", scenario, method="mexcrp", busy_fraction=0.15, calls=1000)
    table = Plan(relocation="table", tables=(made.sheets[0].table,))
    print(scenario.name)
    for name, plan in {"Return to base": Plan(), "Table": table}.items():
        one, two = (seconds(scenario, plan, 1_000_000, workers=n) for n in (1, 2))
        simpy = seconds(scenario, plan, 10_000, repeats=1, workers=1, engine="simpy")
        print(f"{name}: {1 / one:.2f} million calls a second on one core")
        print(
            f"  two workers: {one / two:.2f} times one; SimPy: {100 * simpy / one:.0f} times slower"
        )
    for relocation in ("dmexclp", "unpreparedness"):
        rate = 50_000 / seconds(scenario, Plan(relocation=relocation), 50_000, 1, workers=1)
        print(f"{relocation}: {rate:,.0f} calls a second on one core")
    short, long = (seconds(scenario, Plan(), n, 2, workers=1) for n in (500_000, 5_000_000))
    print(f"Ten times the calls: {long / short:.1f} times the time")
    peaks = [peak_megabytes(scenario, calls) for calls in (500_000, 5_000_000)]
    print(f"  peak memory: {peaks[0]:.1f} MB and {peaks[1]:.1f} MB")


if __name__ == "__main__":
    main()

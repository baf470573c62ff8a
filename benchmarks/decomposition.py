"""Speed and error of the decomposition methods. The real regions need EMS_REAL_DATA."""

import os
from dataclasses import replace
from pathlib import Path
from time import perf_counter, process_time

import numpy as np

from ems_core import load_scenario, run_study
from ems_core.base.executor import map_on_threads
from ems_core.queueing.build import system_of, todays_plan
from ems_core.queueing.decomposition import METHODS, evaluate, evaluate_many
from ems_core.queueing.instances import every_plan, generated_system, generated_test_bed
from ems_core.queueing.simulated_phases import simulate_plan

PLANS, CALLS = 50, 500_000


def speed():
    system = generated_system(180, 16, calls_per_hour=5, work_minutes=45, uneven=True)
    plans = every_plan(16, 8)
    evaluate(system, plans[0])
    wall, cpu = perf_counter(), process_time()
    evaluate_many(system, plans, "dm-s-cf")
    print(
        f"{len(plans):,} plans of 8 units, 16 sites, 180 generated zones, DM-S-CF: "
        f"{perf_counter() - wall:.2f} s ({process_time() - cpu:.2f} s of processor)"
    )


def errors(system, plans, methods, seed):
    """For each method, the mean absolute error of the mean response, in per cent."""

    def simulated(plan):
        return simulate_plan(system, plan, CALLS, seed).mean_response(system)

    truth = np.array([simulated(plans[0]), *map_on_threads(simulated, plans[1:], None)])
    found = [
        [evaluate(system, p, method).mean_response(system) for p in plans] for method in methods
    ]
    return list(100 * np.abs(np.array(found) / truth - 1).mean(axis=1))


def generated():
    random, rows = np.random.default_rng(0), []
    for seed, (_, system, units) in enumerate(generated_test_bed()):
        single, several = (
            random.choice(every_plan(15, units, several=several), PLANS, replace=False)
            for several in (False, True)
        )
        rows.append(
            errors(system, single, METHODS[:2], seed) + errors(system, several, METHODS[2:], seed)
        )
    for method, column in zip(METHODS, np.transpose(rows), strict=True):
        print(
            f"{len(rows)} generated instances, {PLANS} random plans each, {method}: "
            f"{column.mean():.2f}% from simulated (worst instance {column.max():.2f}%)"
        )


def waiting():
    """The test cases with calls that wait, at the loads that keep units 60 to 75% busy."""
    random, gaps = np.random.default_rng(0), []
    for _, system, units in generated_test_bed():
        plan = random.choice(every_plan(15, units))
        for share in (0.4, 0.55, 0.7, 0.85, 1):
            queued = replace(system, queued=True, rates=share * system.rates)
            truth = simulate_plan(queued, plan, CALLS, 1)
            if 0.6 <= truth.busy.mean() <= 0.75:
                found = evaluate(queued, plan).mean_response(queued)
                gaps.append(found / truth.mean_response(queued) - 1)
    print(
        f"{len(gaps)} cases in which calls wait, dm-m-cf: median {np.median(gaps):+.0%} from "
        f"simulated ({min(gaps):+.0%} to {max(gaps):+.0%})"
    )


def describe(name, system, result):
    late = 1 - system.shares @ result.covered
    print(
        f"  {name}: mean {result.mean_response(system):.3f} min, {late:.2%} late or lost, "
        f"{result.busy.mean():.1%} busy"
    )


def real(city):
    scenario = load_scenario(Path(os.environ["EMS_REAL_DATA"], city, f"{city}.toml"))
    plan = todays_plan(scenario)
    data = run_study("simulate", scenario, calls=2_000_000, seed=1).data
    print(
        f"{scenario.name}, today's plan\n  product's simulator: mean "
        f"{data['mean_response_minutes']:.3f} min, {data['late_share']:.2%} late, "
        f"{data['busy_fraction']:.1%} busy"
    )
    worlds = {
        "free when the job is done": system_of(scenario),
        "busy until back": system_of(scenario, return_is_busy=True),
    }
    worlds["busy until back, calls lost"] = replace(worlds["busy until back"], queued=False)
    for world, system in worlds.items():
        print(f" {world}")
        describe("three-phase simulation", system, simulate_plan(system, plan, 2_000_000, 1))
        for method in ("dm-s", "dm-m-cf"):
            describe(method, system, evaluate(system, plan, method))
    random, sites = np.random.default_rng(0), len(plan)
    plans = random.multinomial(plan.sum(), np.full(sites, 1 / sites), PLANS)
    plain, corrected = errors(system, plans, ("dm-s", "dm-m-cf"), 1)
    print(f"  {PLANS} random plans: dm-s {plain:.2f}%, dm-m-cf {corrected:.2f}% from simulated")


def main():
    speed()
    generated()
    waiting()
    if os.environ.get("EMS_REAL_DATA"):
        real("utrecht")
        real("edmonton")


if __name__ == "__main__":
    main()

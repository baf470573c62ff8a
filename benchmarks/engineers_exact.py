"""The exact model of engineers: speed, memory, Cancel, and the rules' gaps at the thesis's size."""

import resource
from itertools import pairwise
from time import perf_counter, process_time

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.examples import load_example
from ems_core.examples.networks import random_network
from ems_core.maintenance.exact.optimum import MOST_TRANSITIONS, evaluate, solve
from ems_core.maintenance.exact.part import part_of
from ems_core.maintenance.exact.rules import Rule
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate
from ems_core.studies.catalogue import run_study


class Watched(Progress):
    """Notes the processor time of every look for Cancel."""

    def __init__(self) -> None:
        super().__init__()
        self.looks = [process_time()]

    def check(self) -> None:
        self.looks.append(process_time())

    def part(self, start: float, end: float, text: str = "") -> Progress:
        return self

    def silent(self) -> Progress:
        return self


def thesis_network(seed: int) -> Scenario:
    return random_network(4, 2, 2, density=0.3, target_minutes=3, repair_rate=1, seed=seed)


def gaps() -> None:
    print("4 machines, 2 bases, 2 engineers, t* = 3, d = 0.3, steps of 1; share in time")
    rows = []
    for seed in range(6):
        began = process_time()
        data = run_study("engineers-exact", thesis_network(seed), step_minutes=1).data
        late = {rule["rule"]: rule["late"] for rule in (data["optimal"], *data["rules"])}
        rows.append([1 - late[key] for key in ("optimal", "dp4+rp5", "dp1+rp1")])
        print(f"  map {seed}: {data['states']:,} states, {process_time() - began:.1f} s CPU")
    print("  mean: best {:.3f}, DP4+RP5 {:.3f}, DP1+RP1 {:.3f}".format(*np.mean(rows, axis=0)))


def convergence() -> None:
    scenario = random_network(3, 2, 2, density=1, target_minutes=2, failure_rate=0.05, seed=1)
    (simulated,) = simulate(scenario, [Plan()], Effort(calls=2_000_000), Deadline(120))
    print(f"Closest first, late: simulator {simulated.value('late_share'):.4f}")
    part = part_of(scenario)
    for step in (1, 0.5, 0.25, 0.1):
        network = part.in_steps(step)
        late = evaluate(network, Rule(part, network), Progress(), own_homes=True).late
        print(f"  steps of {step}: {late:.4f}")


def limits() -> None:
    example, began = load_example("service-network"), process_time()
    data = run_study("engineers-exact", example).data
    print(f"The example's default: {data['states']:,} states, {process_time() - began:.1f} s CPU")
    began = perf_counter()
    try:
        run_study("engineers-exact", example, step_minutes=0.1)
    except InputError:
        print(f"Refused in {perf_counter() - began:.2f} s")
    networks = map(part_of(example).in_steps, np.arange(1, 60, 0.1))
    network, watched = next(n for n in networks if n.size <= MOST_TRANSITIONS), Watched()
    optimum = solve(network, watched)
    evaluate(network, optimum.policy(watched), watched)
    print(
        f"At the limit ({network.size:,.0f}): {len(optimum.values):,} states, "
        f"{process_time() - watched.looks[0]:.0f} s CPU, residual {optimum.residual:.0e}, "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB, Cancel within "
        f"{max(b - a for a, b in pairwise(watched.looks)):.2f} s"
    )


def main() -> None:
    gaps()
    convergence()
    limits()


if __name__ == "__main__":
    main()

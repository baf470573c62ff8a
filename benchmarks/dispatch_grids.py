"""Dispatch plans on the random grids of Usanov et al. (2020), and the speed of their parts."""

from time import process_time

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.dispatch.exact import optimum
from ems_core.dispatch.grids import random_grid
from ems_core.dispatch.lateness import pair_late
from ems_core.dispatch.osia import osia

GRIDS = 150
FIGURES = ("closest-first late", "optimal gain", "OSI gap", "OSIA gap")
# By load, from tables 2 to 4: FIGURES independent, the same correlated, ignoring correlation.
PAPER = {
    0.02: (0.05, 20.45, 0.67, 16.26, 0.11, 22.00, 0.58, 8.13, None),
    0.1: (0.18, 22.75, 1.01, 5.73, 0.25, 24.63, 1.33, 4.18, 7.1),
    0.4: (1.43, 5.99, 0.16, 1.13, 1.50, 6.67, 0.20, 1.60, None),
}


def one_grid(load: float, seed: int) -> list[float]:
    deadline = Deadline(600)
    figures, plans = [], []
    for correlation in (0, 1):
        model = random_grid(6, 6, load, 0.6, seed, correlation=correlation)
        plans.append(optimum.optimal(model, deadline))
        best, closest = plans[-1].late_share, optimum.closest(model, deadline).late_share
        osi = optimum.osi(model, deadline).late_share
        approximate = optimum.late_share(model, osia(model), deadline)
        figures += [closest, 1 - best / closest, osi / best - 1, approximate / best - 1]
    return [*figures, optimum.late_share(model, plans[0].choose, deadline) / best - 1]


def gains() -> None:
    names = [f"{kind}: {name}" for kind in ("independent", "correlated") for name in FIGURES]
    for load, printed in PAPER.items():
        print(f"{GRIDS} grids, d=6, 6 units, load {load}: mean % (standard error), the paper's")
        rows = 100 * np.array([one_grid(load, seed) for seed in range(GRIDS)])
        for name, values, paper in zip(
            [*names, "ignoring correlation"], rows.T, printed, strict=True
        ):
            error = values.std(ddof=1) / GRIDS**0.5
            print(f"  {name:33}{values.mean():6.2f} ({error:.2f})  {paper or ''}", flush=True)


def speed() -> None:
    rng = np.random.default_rng(0)
    stretches = rng.uniform(0, 6, (3, 1_000_000))
    pair_late(1, 1, 1, 8, 8, 1)
    start = process_time()
    pair_late(*stretches, 8, 8.5, 0.3)
    print(f"A million overlapping pairs: {process_time() - start:.1f} s of CPU")
    for sent in (1, 2):
        for load in (0.02, 0.1, 0.3):
            model = random_grid(20, 22, load, 0.6, 0, correlation=1, sent=sent)
            choose = osia(model)
            choose(model.units)
            states = np.unique(rng.random((300, 22)) > load * sent, axis=0)
            start = process_time()
            for state in states:
                choose(state)
            each = 1000 * (process_time() - start) / len(states)
            print(f"OSIA, 22 units, 400 zones, {sent} sent, load {load}: {each:.1f} ms a new state")


def main() -> None:
    gains()
    speed()


if __name__ == "__main__":
    main()

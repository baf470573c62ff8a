"""How far the closed forms are from simulation, how good their plans are, and their speed."""

import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from time import process_time

import numpy as np

from ems_core import load_scenario
from ems_core.base.arrays import Floats, Ints
from ems_core.location.closed_form import MODELS, scorer
from ems_core.queueing import decomposition
from ems_core.queueing.build import system_of, todays_plan
from ems_core.queueing.closed_form import evaluate
from ems_core.queueing.instances import every_plan, generated_system, generated_test_bed
from ems_core.queueing.simulated_phases import simulate_plan
from ems_core.queueing.system import System

CALLS = 100_000


def errors() -> None:
    print("Mean absolute error (bias): response %, then busy, lost and on time in points")
    rows = defaultdict(list)
    random = np.random.default_rng(0)
    for _, system, units in generated_test_bed():
        for plan in random.permutation(every_plan(15, units))[:5]:
            true = simulate_plan(system, plan, CALLS, seed=1)
            for order in (1, 2, 3, None):
                found = evaluate(system, plan, order)
                rows[order].append(
                    [
                        found.mean_response(system) / true.mean_response(system) - 1,
                        (found.busy - true.busy).mean(),
                        system.shares @ (found.lost - true.lost),
                        system.shares @ (found.covered - true.covered),
                    ]
                )
    for order, gaps in rows.items():
        cells = [f"{np.abs(gap).mean():.1f} ({gap.mean():+.1f})" for gap in 100 * np.array(gaps).T]
        print(f"  order {order or 'all'}:", " | ".join(cells))


def goals(system: System, response: Floats, lost: Floats, on_time: Floats) -> dict[str, Floats]:
    """What each family of models aims at, lower being better. Zones are the last axis."""
    answered = (1 - lost) * system.shares
    return {
        "mesd": 100 * lost @ system.shares,
        "mecd": 100 * (1 - on_time @ system.shares),
        "mmrt": (answered * response).sum(axis=-1) / answered.sum(axis=-1),
        "p4": response.max(axis=-1),
        "p7": np.maximum(response - system.targets, 0).sum(axis=-1),
    }


def simulated(system: System, plan: Ints, goal: str) -> float:
    found = simulate_plan(system, plan, CALLS, seed=1)
    return float(goals(system, found.response, found.lost, found.covered)[goal])


def choices() -> None:
    print("Simulated shortfall of each model's optimum against the optimum by DM-S-CF")
    rows = defaultdict(list)
    for _, system, units in generated_test_bed():
        plans = every_plan(15, units)
        aims = goals(system, *decomposition.evaluate_many(system, plans, "dm-s-cf"))
        best = {goal: simulated(system, plans[aim.argmin()], goal) for goal, aim in aims.items()}
        for name in MODELS:
            goal = name.partition("-")[0]
            plan = plans[scorer(system, name)(plans)[0].argmin()]
            rows[name].append((simulated(system, plan, goal) - best[goal], best[goal]))
    for name, pairs in rows.items():
        gap, reference = np.array(pairs).T
        print(f"  {name}: {gap.mean():+.2f} (worst {gap.max():+.2f}) on {reference.mean():.2f}")


def utrecht(path: Path) -> None:
    scenario = load_scenario(path)
    system, plan = replace(system_of(scenario), queued=False), todays_plan(scenario)
    rows = {f"order {order or 'all'}": evaluate(system, plan, order) for order in (1, 2, 3, None)}
    rows["simulated"] = simulate_plan(system, plan, 10 * CALLS, seed=1)
    print("Utrecht: mean response, busy, on time")
    for label, found in rows.items():
        minutes, on_time = found.mean_response(system), system.shares @ found.covered
        print(f"  {label}: {minutes:.2f} | {found.busy.mean():.1%} | {on_time:.1%}")


def speed() -> None:
    system, plans = generated_system(180, 16), every_plan(16, 8)
    for name in ("mmrt", "mmrt-p", "mmrt-po"):
        score = scorer(system, name)
        score(plans[:1])
        began = process_time()
        score(plans)
        print(f"{name}: {len(plans):,} plans, 180 zones, {process_time() - began:.2f} s of CPU")


def main() -> None:
    errors()
    choices()
    speed()
    path = Path(os.environ.get("EMS_REAL_DATA", ""), "utrecht", "utrecht.toml")
    if path.exists():
        utrecht(path)


if __name__ == "__main__":
    main()

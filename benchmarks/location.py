"""Time to a proven optimum for the classic location models. Real cases need EMS_REAL_DATA."""

import os
import sys
from pathlib import Path
from time import perf_counter

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.core.location.test_classic_references import REFERENCES, city, locate, or_library

LIMIT_SECONDS = 15


def timed(label, name, minutes, shares, covers, units, factor=1):
    began = perf_counter()
    found = locate(name, minutes, shares, covers, units, LIMIT_SECONDS)
    print(
        f"{label}: {perf_counter() - began:.2f} s, {found.status}, "
        f"{found.objective * factor:.6f}, bound {found.bound * factor:.6f}",
        flush=True,
    )


def real_cases(folder):
    for place, name, units, objective in REFERENCES:
        label = f"{place.title()}, {name}, {units} units (reference {objective})"
        timed(label, name, *city(folder, place), units)
    for number in range(1, 11):
        distances, medians, optimum = or_library(folder, number)
        nodes = len(distances)
        label = f"OR-Library {number} (optimum {optimum})"
        timed(
            label, "p-median", distances, np.full(nodes, 1 / nodes), distances < 0, medians, nodes
        )


def every_zone_a_candidate(names=("p-median", "mclp", "mexclp", "p-center", "lscp")):
    rng = np.random.default_rng(0)
    places = rng.uniform(0, 40, (2700, 2))
    minutes = 1 + np.linalg.norm(places[:, None] - places, axis=2)
    shares = rng.lognormal(size=2700) * np.exp(-np.linalg.norm(places - 20, axis=1) / 10)
    for name in names:
        label = f"2,700 generated zones, all candidates, {name}"
        timed(label, name, minutes, shares / shares.sum(), minutes <= 7, 16)


def main():
    if os.environ.get("EMS_REAL_DATA"):
        real_cases(Path(os.environ["EMS_REAL_DATA"]))
    else:
        print("Real cases skipped: EMS_REAL_DATA is not set.")
    every_zone_a_candidate()


if __name__ == "__main__":
    main()

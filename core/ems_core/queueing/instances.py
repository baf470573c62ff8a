"""Generated regions like the test bed of Akdoğan (2023), whose own are not published."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, combinations_with_replacement, product

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.errors import InputError
from ems_core.queueing.system import System

# The mean drive between two different zones of each of the thesis's regions (section 3.3.5).
MEAN_DRIVE_MINUTES = {"uniform": 13.58, "centre": 12.2, "outer": 15.31}
FORMS = tuple(MEAN_DRIVE_MINUTES)


def generated_system(
    zones: int = 15,
    sites: int | None = None,
    *,
    form: str = "uniform",
    calls_per_hour: float = 7.5,
    work_minutes: float = 10.0,
    side_minutes: float = 20.0,
    target_minutes: float = 10.0,
    uneven: bool = False,
    seed: int = 0,
) -> System:
    """Generated zones on a square that takes `side_minutes` to cross; the first are the sites.

    "centre" and "outer" gather half of the zones in the middle or in a corner. Demand is the
    same in every zone unless `uneven`. A unit is busy until it is back, and calls are lost.
    """
    sites = zones if sites is None else sites
    if form not in FORMS:
        raise InputError(f'There is no form "{form}". Choose from {", ".join(FORMS)}.')
    if not 1 <= sites <= zones:
        raise InputError(f"Each site lies in a zone: ask for 1 to {zones} sites.")
    random = np.random.default_rng(seed)
    points = random.random((zones, 2))
    if form != "uniform":
        gathered = random.permutation(zones)[: zones // 2]
        points[gathered] = points[gathered] * 0.3 + (0.35 if form == "centre" else 0.7)
    drives = side_minutes * np.linalg.norm(points[:sites, None] - points, axis=2)
    weights = random.exponential(size=zones) if uneven else np.ones(zones)
    return System(
        rates=calls_per_hour / 60 * weights / weights.sum(),
        response=drives,
        work=np.full(zones, float(work_minutes)),
        back=drives,
        targets=np.full(zones, float(target_minutes)),
    )


def thesis_region(form: str, work_minutes: float = 10.0, seed: int = 0) -> System:
    """15 generated zones, all of them sites, stretched to the published mean drive of their form.

    The thesis gives no coordinates, so the layout is drawn and only its size is the thesis's.
    """
    system = generated_system(form=form, work_minutes=work_minutes, seed=seed)
    between_zones = system.response[~np.eye(len(system.rates), dtype=bool)]
    drives = system.response * (MEAN_DRIVE_MINUTES[form] / between_zones.mean())
    return replace(system, response=drives, back=drives)


def generated_test_bed(seed: int = 0) -> Iterator[tuple[str, System, int]]:
    """(name, system, units) for 3 forms, 4 to 6 units, and 3 to 12 jobs an hour (section 4.4.1)."""
    for form, units, rate in product(FORMS, (4, 5, 6), (3, 6, 9, 12)):
        own_seed = seed * len(FORMS) + FORMS.index(form)
        system = thesis_region(form, 60 / rate, own_seed)
        yield f"generated {form}, {units} units, {rate} jobs an hour", system, units


def every_plan(sites: int, units: int, *, several: bool = False) -> Ints:
    """Plans x sites, with at most one unit a site unless `several`."""
    choose = combinations_with_replacement if several else combinations
    chosen = np.array(list(choose(range(sites), units)), np.int64)
    plans = np.zeros((len(chosen), sites), np.int64)
    for column in chosen.T:
        plans[np.arange(len(chosen)), column] += 1
    return plans

"""Akdoğan's decomposition methods: one small queue for each unit, tied by their busy shares."""

import numpy as np
from numpy.typing import ArrayLike

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.executor import map_on_threads
from ems_core.base.progress import Progress
from ems_core.queueing.system import Evaluation, System

METHODS = ("dm-s", "dm-s-cf", "dm-m-cf")
_PIECE = 500_000  # plans x zones x units between looks at Cancel: some hundredths of a second


def evaluate(system: System, plan: ArrayLike, method: str = "dm-m-cf") -> Evaluation:
    """A zone that no unit can reach has all its calls lost, and an infinite response."""
    plans = checked_plans(system, np.asarray(plan)[None])
    out = np.empty((3, 1, len(system.rates)))
    busy = _solve(system, system.nearest_first, plans, _is_corrected(method), out)
    stations = np.repeat(np.arange(plans.shape[1]), plans[0])
    return Evaluation(stations, busy, out[0, 0], out[1, 0], out[2, 0])


def evaluate_many(
    system: System,
    plans: ArrayLike,
    method: str = "dm-m-cf",
    workers: int | None = None,
    progress: Progress | None = None,
) -> tuple[Floats, Floats, Floats]:
    """Response, lost and covered, each plans x zones. Raises `Cancelled` when asked to stop."""
    corrected, counts = _is_corrected(method), checked_plans(system, plans)
    progress, order = progress or Progress(), system.nearest_first
    out = np.empty((3, len(counts), len(system.rates)))
    size = max(1, _PIECE // (len(system.rates) * int(counts.sum(axis=1).max(initial=1))))

    def work(start: int) -> int:
        progress.check()
        rows = slice(start, start + size)
        _solve(system, order, counts[rows], corrected, out[:, rows])
        return min(start + size, len(counts))

    starts = range(0, len(counts), size)
    for done in map_on_threads(work, starts, workers) if len(starts) > 1 else map(work, starts):
        progress.report(done / len(counts), f"Estimated {done:,} of {len(counts):,} plans")
    return out[0], out[1], out[2]


def checked_plans(system: System, plans: ArrayLike) -> Ints:
    """Plans x stations. Compiled code checks no bounds, so nothing else may reach it."""
    given, stations = np.asarray(plans), len(system.response)
    if given.shape == (0,):
        return np.empty((0, stations), np.int64)
    if given.ndim != 2 or given.shape[1] != stations:
        raise InputError(f"A plan needs a number of units for each of the {stations} stations.")
    if not np.isfinite(given).all() or (given < 0).any() or (given % 1).any():
        raise InputError("The units at a station must be a whole number, 0 or more.")
    return np.ascontiguousarray(given, np.int64)


def _is_corrected(method: str) -> bool:
    if method not in METHODS:
        raise InputError(
            f'There is no decomposition method "{method}". Choose from {", ".join(METHODS)}.'
            + did_you_mean(method, METHODS)
        )
    return method != "dm-s"


def _solve(system: System, order: Ints, plans: Ints, corrected: bool, out: Floats) -> Floats:
    from ems_core.queueing.kernels.decomposition import solve  # Numba is slow to import

    finer = np.empty((0, 0)) if system.in_time is None else system.in_time
    rates, drives, minutes, targets, in_time = (
        np.ascontiguousarray(values, np.float64)
        for values in (system.rates, system.response, system.busy_minutes, system.targets, finer)
    )
    given = (plans, rates, order, drives, minutes, targets, in_time)
    busy, unsettled = solve(*given, corrected, bool(system.queued), out[0], out[1], out[2])
    if unsettled:
        raise InputError("The queueing estimate does not settle for this fleet. Simulate instead.")
    return busy

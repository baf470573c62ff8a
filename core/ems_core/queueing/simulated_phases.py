"""Simulates the world of the queueing models: exponential drive out, work and drive back.

Plans given the same `calls` and `seed` meet the same calls with the same luck. A call scores
the mean response of the unit it gets, not the drawn one: the same mean with far less noise.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ems_core.base.arrays import Floats, Ints
from ems_core.base.compiling import compiled
from ems_core.base.errors import InputError
from ems_core.queueing.decomposition import checked_plans
from ems_core.queueing.system import Evaluation, System
from ems_core.scenario import TOLERANCE_MINUTES

_WARM_UP = 500  # calls before counting starts
_LOOKS = 256  # moments kept for judging the zones that had no answered call


def simulate_plan(system: System, plan: ArrayLike, calls: int, seed: int) -> Evaluation:
    """Calls that find no unit are lost, or wait their turn if the system is `queued`."""
    counts = checked_plans(system, np.asarray(plan)[None])[0]
    if calls < 1 or not system.rates.sum() > 0:
        raise InputError("There is nothing to simulate: give some demand, and at least one call.")
    stations = np.repeat(np.arange(len(counts)), counts)
    usable = np.isfinite(system.busy_minutes[stations].T)
    out = np.ascontiguousarray(np.where(usable, system.response[stations].T, np.inf), np.float64)
    back = np.ascontiguousarray(system.back[stations].T, np.float64)
    zones, draws = _calls(np.asarray(system.rates, np.float64).tobytes(), calls, seed)
    busy, tally = _run(
        zones,
        draws,
        np.ascontiguousarray(np.argsort(out, axis=1, kind="stable")),
        usable.sum(axis=1),
        out,
        np.ascontiguousarray(system.work, np.float64),
        back,
        system.targets + TOLERANCE_MINUTES,
        bool(system.queued),
    )
    seen, answered, minutes, reached = tally.T
    response = np.divide(minutes, answered, out=np.full(len(seen), np.inf), where=answered > 0)
    return Evaluation(stations, busy, response, 1 - answered / seen, reached / seen)


@lru_cache(maxsize=4)
def _calls(packed_rates: bytes, calls: int, seed: int) -> tuple[Ints, Floats]:
    """Each call's zone; and its time, and its three phases as multiples of their means."""
    rates, random = np.frombuffer(packed_rates), np.random.default_rng(seed)
    zones = random.choice(len(rates), calls + _WARM_UP, p=rates / rates.sum())
    draws = random.standard_exponential((calls + _WARM_UP, 4))
    draws[:, 0] = np.cumsum(draws[:, 0]) / rates.sum()
    return zones, draws


@compiled(error_model="numpy")
def _run(
    zones: Ints,
    draws: Floats,
    order: Ints,
    reach: Ints,
    out: Floats,
    work: Floats,
    back: Floats,
    targets: Floats,
    queued: bool,
) -> tuple[Floats, Floats]:
    """Busy shares; and by zone the calls seen, answered, their minutes, and those on time."""
    count, calls = out.shape[1], len(zones)
    free_at, busy, tally = np.zeros(count), np.zeros(count), np.zeros((len(out), 4))
    began, ended = draws[_WARM_UP - 1, 0], draws[calls - 1, 0]
    looks = np.empty((min(_LOOKS, calls - _WARM_UP), count))
    looked, stride = 0, (calls - _WARM_UP) // len(looks)

    def answer(zone: int, now: float, free: Floats, counted: bool) -> tuple[int, float]:
        unit, start = -1, np.inf
        for rank in range(reach[zone]):
            other = order[zone, rank]
            if free[other] <= now:
                unit, start = other, now
                break
            if queued and free[other] < start:
                unit, start = other, free[other]
        if counted:
            tally[zone, 0] += 1
            if unit >= 0:
                minutes = start - now + out[zone, unit]
                tally[zone, 1] += 1
                tally[zone, 2] += minutes
                tally[zone, 3] += minutes <= targets[zone]
        return unit, start

    for call in range(calls):
        zone, now = zones[call], draws[call, 0]
        if call == _WARM_UP + looked * stride and looked < len(looks):
            for unit in range(count):
                looks[looked, unit] = free_at[unit] - now
            looked += 1
        unit, start = answer(zone, now, free_at, call >= _WARM_UP)
        if unit >= 0:
            end = start + out[zone, unit] * draws[call, 1] + work[zone] * draws[call, 2]
            end += back[zone, unit] * draws[call, 3]
            free_at[unit] = end
            busy[unit] += max(min(end, ended) - max(start, began), 0.0)
    for zone in range(len(out)):
        if not tally[zone, 1]:
            for look in range(looked):
                answer(zone, 0.0, looks[look], True)
    for unit in range(count):
        busy[unit] /= ended - began
    return busy, tally

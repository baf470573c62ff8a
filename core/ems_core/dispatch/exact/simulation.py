"""A simulation of the dispatch model itself, for fleets past the exact limit."""

from collections.abc import Iterator
from functools import lru_cache
from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.dispatch.exact.policy import checked_answer
from ems_core.dispatch.model import Choose, DispatchModel

_BATCHES = 30
_WARM_UP = 8  # mean busy times
_MEMORY = 200e6  # bytes of remembered answers
_DRAWN = 4096


class Estimate(NamedTuple):
    share: float
    error: float  # the standard error


def simulated_late_share(
    model: DispatchModel, choose: Choose, calls: int, seed: int, deadline: Deadline | None = None
) -> Estimate:
    """With one seed, all policies meet the same calls. A deadline cuts the run short."""
    if calls < _BATCHES:
        raise InputError(f"Simulate at least {_BATCHES} calls, not {calls}.")
    if not (model.rates.sum() > 0 and model.return_rate > 0):
        raise InputError("Dispatch needs a zone with calls, and a busy time that ends.")
    warm_up = min(int(_WARM_UP * model.rates.sum() / model.return_rate) + 1, calls)
    chances = np.empty(warm_up + calls)
    done = 0
    for chance in islice(_late_chances(model, choose, seed), len(chances)):
        chances[done] = chance
        done += 1
        if deadline is not None and done % 16 == 0:
            if deadline.over:
                break
            if done % 1024 == 0:
                deadline.progress.report(done / len(chances), "Simulating the plan")
    kept = chances[warm_up:done]
    if deadline is not None and len(kept) < _BATCHES:
        deadline.progress.check()
        raise InputError("The time ran out before the plan was simulated. Raise the time limit.")
    means = [batch.mean() for batch in np.array_split(kept, _BATCHES)]
    return Estimate(float(kept.mean()), float(np.std(means, ddof=1) / np.sqrt(_BATCHES)))


def _late_chances(model: DispatchModel, choose: Choose, seed: int) -> Iterator[float]:
    """Each call's chance of being late given the state it finds: less noisy than the outcome."""
    rng = np.random.default_rng(seed)
    rate, outside = model.rates.sum(), model.outside
    shares, zones = model.rates / rate, np.arange(len(model.rates))
    small = np.min_scalar_type(outside)

    @lru_cache(int(_MEMORY / (len(zones) * model.sent * small.itemsize + 8 * outside + 400)))
    def answer(state: tuple[int, ...]) -> tuple[Ints, float]:
        senders = checked_answer(model, np.array(state), choose(np.array(state, np.int64)))
        return senders.astype(small), float(shares @ model.late[(zones, *senders.T)])

    available: list[int] = model.units.tolist()
    returns: list[tuple[float, int]] = []
    now = 0.0
    while True:
        gaps = rng.exponential(1 / rate, _DRAWN).tolist()
        where = rng.choice(zones, _DRAWN, p=shares).tolist()
        busy = rng.exponential(1 / model.return_rate, (_DRAWN, model.sent)).tolist()
        for gap, zone, times in zip(gaps, where, busy, strict=True):
            now += gap
            while returns and returns[0][0] <= now:
                available[heappop(returns)[1]] += 1
            senders, chance = answer(tuple(available))
            for station, time in zip(senders[zone].tolist(), times, strict=True):
                if station != outside:
                    available[station] -= 1
                    heappush(returns, (now + time, station))
            yield chance

"""Local search on the queueing estimate, and the plans that trade two measures best."""

from collections.abc import Mapping, Sequence

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.location.choices import Choices
from ems_core.location.descent import descend
from ems_core.location.enumeration import nearest_to_today
from ems_core.location.estimator import Estimator
from ems_core.tuning.siting.fairness import MEASURES, estimates

_AT_ONCE = 32
_WORK_AT_ONCE = 16_000_000  # plans x zones x units between looks at the clock: under a second
_WEIGHTS = (0.001, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9)  # of equity; all of it would level down
_COLUMN = {name: at for at, name in enumerate(MEASURES)}


def unbeaten(one: Floats, other: Floats) -> list[int]:
    """The places that none beats on both, lowest in `one` first."""
    places, lowest = [], np.inf
    for at in np.lexsort((other, one)).tolist():
        if other[at] < lowest and one[at] < np.inf:
            places.append(at)
            lowest = other[at]
    return places


class Archive:
    """Remembers every plan that it estimates."""

    def __init__(self, estimator: Estimator, choices: Choices, seed: int) -> None:
        self._estimator, self._choices = estimator, choices
        self._random = np.random.default_rng(seed)
        self._known: dict[bytes, Floats] = {}

    def values(self, plans: Ints) -> Floats:
        """Plans x `MEASURES`."""
        keys = [plan.astype(np.int16).tobytes() for plan in plans]
        new = [row for row, key in enumerate(keys) if key not in self._known]
        found = np.column_stack(list(estimates(self._estimator, plans[new], Progress()).values()))
        self._known.update(zip((keys[row] for row in new), found, strict=True))
        return np.array([self._known[key] for key in keys])

    def descend(
        self, starts: Sequence[Ints], weights: Mapping[str, float], deadline: Deadline
    ) -> Ints:
        """From the best start, moves one unit at a time while the weighted sum falls."""
        columns, factors = [_COLUMN[name] for name in weights], list(weights.values())

        def judge(plans: Ints) -> Floats:
            sums: Floats = self.values(plans)[:, columns] @ factors
            deadline.progress.report(deadline.share_used, "Trying plans")
            return sums[:, None]

        work = len(self._estimator.average.rates) * self._choices.units
        batch = int(np.clip(_WORK_AT_ONCE // work, 1, _AT_ONCE))
        return descend(np.array(starts), self._choices, judge, self._random, batch, deadline)

    def front(self, first: str, second: str) -> list[Ints]:
        """The allowed plans that none beats on both measures, best on `first` first."""
        plans = np.array([np.frombuffer(key, np.int16) for key in self._known], np.int64)
        values = np.array(list(self._known.values()))[:, [_COLUMN[first], _COLUMN[second]]]
        allowed = self._choices.allows(plans)
        return list(plans[allowed][unbeaten(*values[allowed].T)])


def trade_offs(
    estimator: Estimator, choices: Choices, pair: tuple[str, str], seed: int, deadline: Deadline
) -> tuple[list[Ints], bool]:
    """The front of a measure of efficiency and one of equity, and whether it was cut short.

    Each descent gives equity more weight, and starts from the best plan of those before it.
    """
    archive, starts, stopped = Archive(estimator, choices, seed), [nearest_to_today(choices)], False
    at_start = dict(zip(MEASURES, archive.values(np.array(starts))[0], strict=True))
    scales = [at_start[name] if 0 < at_start[name] < np.inf else 1.0 for name in pair]
    for done, weight in enumerate(_WEIGHTS):
        stage = deadline.progress.part(done / len(_WEIGHTS), (done + 1) / len(_WEIGHTS))
        turn = deadline.part(1 / (len(_WEIGHTS) - done), stage)
        weights: dict[str, float] = {pair[0]: (1 - weight) / scales[0], pair[1]: weight / scales[1]}
        starts.append(archive.descend(starts, weights, turn))
        stopped |= turn.over
    return archive.front(*pair), stopped


def spread_out(count: int, most: int) -> list[int]:
    """At most `most` places in a row: the ends first, then always the farthest from those."""
    places, gaps = [], np.full(count, np.inf)
    for _ in range(min(count, most)):
        places.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.abs(np.arange(count) - places[-1]))
    return places

"""Local search on the queueing estimate, and the plans that trade two measures best."""

from collections.abc import Mapping, Sequence

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.progress import Progress
from ems_core.location.choices import Choices
from ems_core.studies.shared.siting.estimator import Estimator
from ems_core.studies.shared.siting.fairness import MEASURES, estimates

_AT_ONCE = 32
_WORK_AT_ONCE = 16_000_000  # plans x zones x units between looks at the clock: under a second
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

        def best_of(plans: Ints) -> tuple[Ints, float]:
            scores = self.values(plans)[:, columns] @ factors
            return plans[scores.argmin()], float(scores.min())

        plan, score = best_of(np.array(starts))
        moves = self._moves(plan)
        work = len(self._estimator.average.rates) * plan.sum()
        size = int(np.clip(_WORK_AT_ONCE // work, 1, _AT_ONCE))
        while len(moves) and not deadline.over:
            tried, moves = moves[:size], moves[size:]
            plans, rows = np.tile(plan, (len(tried), 1)), np.arange(len(tried))
            plans[rows, tried[:, 0]] -= 1
            plans[rows, tried[:, 1]] += 1
            plans = plans[self._choices.allows(plans)]
            if len(plans) and (found := best_of(plans))[1] < score - 1e-12:
                plan, score = found
                moves = self._moves(plan)
            deadline.progress.report(deadline.share_used, "Trying plans")
        return plan

    def front(self, first: str, second: str) -> list[Ints]:
        """The allowed plans that none beats on both measures, best on `first` first."""
        plans = np.array([np.frombuffer(key, np.int16) for key in self._known], np.int64)
        values = np.array(list(self._known.values()))[:, [_COLUMN[first], _COLUMN[second]]]
        allowed = self._choices.allows(plans)
        return list(plans[allowed][unbeaten(*values[allowed].T)])

    def _moves(self, plan: Ints) -> Ints:
        """Pairs of from and to, shuffled."""
        possible = np.outer(plan > self._choices.least, plan < self._choices.most)
        np.fill_diagonal(possible, False)
        return self._random.permutation(np.argwhere(possible))

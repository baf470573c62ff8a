"""KN++ (Kim and Nelson, 2006): samples alternatives until the lowest mean stands out."""

from collections.abc import Callable
from dataclasses import dataclass
from math import expm1, log

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.deadline import Deadline

# (alternatives, number of the observation) -> one finite value for each. Observations must be
# independent and about normal, as the means of separate runs are. Within one observation the
# alternatives may share random numbers, which makes the choice far quicker.
Sampler = Callable[[Ints, int], Floats]

_FIRST_STAGE = 10
# Updating the variances is exact only in the limit: a short run tends to stop when they happen to
# be low, and errs a little more often than stated. Spending part of the risk makes up for that.
_RISK_SPENT = 0.5
_AT_ONCE = 64  # alternatives sampled between two looks at the deadline


@dataclass(frozen=True)
class Selection:
    best: int
    decided: bool  # otherwise time ran out, and `best` merely leads
    contenders: Ints  # not ruled out
    observations: Ints  # by alternative


def select(
    sample: Sampler, count: int, confidence: float, indifference: float, deadline: Deadline
) -> Selection:
    """Picks the best with at least `confidence` if it leads by `indifference` or more.

    With no time for one observation of each, the first alternative is returned, undecided.
    """
    alive, seen = np.arange(count), np.empty((count, 0))
    means, observations = np.full(count, np.nan), np.zeros(count, dtype=np.int64)
    decided, share = False, 0.0
    while not decided and (new := _observe(sample, alive, seen.shape[1], deadline)) is not None:
        seen = np.column_stack([seen, new])
        rounds = seen.shape[1]
        means[alive], observations[alive] = seen.mean(axis=1), rounds
        if rounds >= _FIRST_STAGE:
            stays, decided = _screen(seen, _h_squared(count, confidence, rounds), indifference)
            alive, seen = alive[stays], seen[stays]
        narrowed = 1 - log(len(alive)) / log(max(count, 2))
        share = max(share, min(rounds / _FIRST_STAGE, 1) * (1 + narrowed) / 2, deadline.share_used)
        deadline.progress.report(share, f"Simulating: {len(alive):,} of {count:,} plans left")
    best = alive[np.argmin(means[alive])] if seen.size else 0
    return Selection(int(best), decided, alive, observations)


def _observe(sample: Sampler, alive: Ints, number: int, deadline: Deadline) -> Floats | None:
    parts = []
    for start in range(0, len(alive), _AT_ONCE):
        if deadline.over:
            return None
        parts.append(sample(alive[start : start + _AT_ONCE], number))
    values = np.concatenate(parts)
    if not np.isfinite(values).all():
        raise ValueError("KN++ needs finite observations.")
    return values


def _h_squared(count: int, confidence: float, rounds: int) -> float:
    """Allows for variances from few observations; tends to -2 ln(2 risk) as they grow."""
    risk = -_RISK_SPENT * expm1(log(confidence) / max(count - 1, 1))
    return (rounds - 1) * expm1(-2 * log(2 * risk) / (rounds - 1))


def _screen(seen: Floats, h_squared: float, indifference: float) -> tuple[Flags, bool]:
    """Who stays in, and whether more observations could change anything."""
    rounds, means = seen.shape[1], seen.mean(axis=1)
    centred = seen - means[:, None]
    products = np.einsum("ik,jk->ij", centred, centred) / (rounds - 1)
    variances = products.diagonal()[:, None] + products.diagonal() - 2 * products  # of differences
    slack = np.maximum(h_squared * variances / (2 * rounds * indifference) - indifference / 2, 0)
    stays = np.asarray((means[:, None] <= means + slack).all(axis=1))
    return stays, not slack[np.ix_(stays, stays)].any()

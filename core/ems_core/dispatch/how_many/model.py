"""How many units to send, by the number available: Appelman's discounted decision process.

An epoch is one incident. Its cost is the chance that every unit sent is late, plus a price
for each. Between two incidents each busy unit returns with the same chance.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress

MOST_UNITS = 500  # binomial coefficients overflow at about twice this
TIE = 1e-11  # costs this close are equal, and the fewer units are sent
_NOTHING = 1e-100  # a gain too small to send a unit for
_NEVER = 1e-150  # a chance to drop, as subnormal products are very slow


@dataclass(frozen=True)
class Terms:
    return_chance: float
    discount: float
    unit_cost: float = 0.0  # in late arrivals
    may_send_none: bool = False


@dataclass(frozen=True)
class Outcome:
    """A rule in the long run. The arrays go by the number of available units, from 0."""

    sent: Floats
    late: Floats
    shares: Floats  # of the incidents that find so many available

    @property
    def late_share(self) -> float:
        return float(self.shares @ self.late)

    @property
    def mean_sent(self) -> float:
        return float(self.shares @ self.sent)

    @property
    def busy_fraction(self) -> float:
        return float(self.shares @ np.linspace(1, 0, len(self.shares)))


@dataclass(frozen=True)
class Solution:
    best: Outcome
    one: Outcome  # of always sending the unit that is likeliest to be in time
    values: Floats  # the best rule's discounted cost, by state
    status: str = "optimal"  # or "time-limit"


def check_units(units: int) -> None:
    if units > MOST_UNITS:
        raise InputError(
            f"{units:,} units are too many: the limit is {MOST_UNITS}. Choose one unit type."
        )


def late_by_count(late: Floats, shares: Floats, progress: Progress) -> Floats:
    """Available x sent, from each unit's chance of being late (units x zones).

    Any set of available units is as likely as any other of its size, and those likeliest to be
    in time go. Units that are alike give the thesis's `late ** sent`.
    """
    units = len(late)
    check_units(units)
    # products[k]: over all sets of k among the units ranked so far, the sum of their products.
    products = np.zeros((units + 1, len(shares)))
    products[0] = shares
    ending = np.zeros((units, units))  # by the rank of the last unit sent, and sent - 1
    for rank, chances in enumerate(np.sort(late, axis=0)):
        progress.check()
        progress.report(rank / units, "Working out the chances of being late")
        with_it = products[: rank + 1] * chances
        ending[rank, : rank + 1] = with_it.sum(axis=1)
        products[1 : rank + 2] += with_it
    counts = np.arange(units + 1)
    staying = ending.T @ special.comb(counts[-2::-1, None], counts)  # (sent - 1) x left behind
    table = np.ones((units + 1, units + 1))
    for sent in range(1, units + 1):
        sets = special.comb(units, counts[sent:])
        table[sent:, sent] = staying[sent - 1, : units + 1 - sent] / sets
    return np.minimum(table, 1)


def return_matrix(units: int, chance: float) -> Floats:
    """From the number available after a dispatch to the number at the next incident."""
    matrix = np.zeros((units + 1, units + 1))
    matrix[units, units] = 1
    for left in range(units - 1, -1, -1):  # one more is busy, and it returns or does not
        matrix[left] = chance * matrix[left + 1]
        matrix[left, :-1] += (1 - chance) * matrix[left + 1, 1:]
    return matrix


def solve_by_count(
    late: Floats, terms: Terms, progress: Progress, *, held: bool = False
) -> Solution:
    """Policy iteration on `late`, which is available x sent.

    With `held` a unit just sent misses the next incident for certain, as in section 4.3 of the
    thesis. Otherwise it may be back by then, as in section 4.2.
    """
    counts = np.arange(len(late))
    returns = return_matrix(len(late) - 1, terms.return_chance)
    one = np.minimum(counts, 1)
    left = counts[:, None] - counts
    allowed = left >= 0
    if not terms.may_send_none:
        allowed &= counts >= one[:, None]
    costs = np.where(allowed, late + terms.unit_cost * counts, np.inf)
    rule = one
    while True:
        progress.check()
        values = _discounted(costs[counts, rule], terms.discount * _moves(returns, rule, held))
        after = returns @ values[left] if held else (returns @ values)[left]
        totals = costs + terms.discount * after
        near_best = totals <= totals.min(axis=1, keepdims=True) * (1 + TIE) + _NOTHING
        kept, fewest = near_best[counts, rule], near_best.argmax(axis=1)
        if kept.all():
            break
        rule = np.where(kept, rule, fewest)
    best, single = (
        Outcome(sent.astype(float), late[counts, sent], _long_run(_moves(returns, sent, held)))
        for sent in (fewest, one)
    )
    return Solution(best, single, values)


def _moves(returns: Floats, rule: Ints, held: bool) -> Floats:
    if held:
        return np.array([np.roll(row, -sent) for row, sent in zip(returns, rule, strict=True)])
    moves: Floats = returns[np.arange(len(rule)) - rule]
    return moves


def _discounted(costs: Floats, moves: Floats) -> Floats:
    """Doubles the horizon each step. Unlike elimination it keeps the digits of tiny values,
    on which the thesis's examples turn.
    """
    while moves.any():
        costs = costs + moves @ costs
        moves = moves @ moves
        moves[moves < _NEVER] = 0
    return costs


def _long_run(moves: Floats) -> Floats:
    """From a full fleet. Squaring never subtracts, so that rare states keep their precision."""
    power = (moves + np.eye(len(moves))) / 2
    for _ in range(24):
        power[power < _NEVER] = 0
        power = power @ power
        power /= power.sum(axis=1, keepdims=True)
    shares: Floats = power[-1]
    return shares

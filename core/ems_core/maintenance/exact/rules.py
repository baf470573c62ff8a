"""The engineers' rules as policies of the exact model.

DP1 to DP4 and RP1 to RP5 of D. Usanov, Emergency Response Networks (2020), sections 4.4 and 4.5.
They decide many states at once, which the simulator's kernels cannot; a test holds the two to the
same orders.
"""

from dataclasses import dataclass
from itertools import permutations
from math import ceil, inf, log, log1p
from typing import Literal

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.maintenance.exact.model import FREED, STAY, Network, States, heading, working
from ems_core.maintenance.exact.part import Part
from ems_core.maintenance.rule_names import Dispatch
from ems_core.queueing.repair import busy_chances, rank_chances
from ems_core.relocation.rules import Rules
from ems_core.relocation.tables import Region, most_covered

# "free-home" returns to any home that lacks an engineer, so it needs no memory of whose it is.
Relocation = Literal["home", "free-home", "table", "dmexclp"]
_Keys = list[Floats | Ints | Flags]  # for lexsort: the last counts most
_CAUTION = 0.8  # DP4 takes a repair at this percentile
_TIE = 1e-9
_A_MOVE, _STUCK, _NEVER = 1e5, 1e7, 1e9  # minutes: each outweighs all before it


@dataclass(frozen=True, eq=False)
class Rule:
    """Call it with states for their orders."""

    part: Part
    network: Network
    dispatch: Dispatch = "closest"  # not DP5, as the model does not know when a repair will end
    relocation: Relocation = "home"
    table: Ints | None = None  # for 1, 2, ... idle engineers: how many at each base
    longest_return: float = inf  # minutes
    longest_move: float = inf
    least_gain: float = 0.0  # in expected cover, as a share of the working machines' failures

    @property
    def own_homes(self) -> bool:
        return self.relocation == "home"

    def __call__(self, states: States) -> Ints:
        free = (states.goal >= self.network.machines).any(axis=1)
        due = (states.left == FREED).any(axis=1) | (free & (states.age >= 0).any(axis=1))
        orders = np.full_like(states.goal, STAY)
        if due.any():
            orders[due] = self._decide(states.take(due))
        return orders

    def _decide(self, states: States) -> Ints:
        decision = _Decision(self, states)
        oldest_first = np.argsort(-states.age, axis=1, kind="stable")
        for machines in oldest_first.T[: 2 * self.network.engineers]:  # one job and one promise
            decision.dispatch(machines)
        if self.table is not None:
            decision.follow_table(self.table)
        else:
            decision.post_freed()
        if self.relocation == "dmexclp":
            decision.move_one()
        return decision.orders


def compliance_table(part: Part, expected: bool, deadline: Deadline) -> Ints:
    """MCRP, or with `expected` MEXCRP, with the thesis's one change between levels."""
    count, busy = len(part.machines), busy_chances(*part.queue)
    shares = part.rates / part.rates.sum()
    share_busy = min(float(busy @ np.arange(len(busy))) / part.engineers, 0.95)
    queue = (share_busy, rank_chances(*part.queue))
    region = Region(part.minutes[count:, :count], part.targets, shares, np.empty((0, count)), queue)
    rules = Rules(part.engineers, part.room, max_changes=1)
    busy_chance = share_busy if expected else 0.0
    return most_covered(region, busy_chance, busy[::-1], rules, deadline).counts


class _Decision:
    """Orders in the making. `goal` and `left` follow those given so far."""

    def __init__(self, rule: Rule, states: States) -> None:
        self.rule, self.network, self.states = rule, rule.network, states
        self.first, self.rows = rule.network.machines, np.arange(len(states.goal))
        self.goal, self.left = states.goal.copy(), states.left.copy()
        self.orders = np.full_like(self.goal, STAY)
        self.promised = np.zeros(self.goal.shape, bool)
        self.sent_to_new = np.zeros(len(self.rows), bool)
        rates = working(rule.network, states) * rule.part.rates
        self.weights = rates / np.maximum(rates.sum(axis=1, keepdims=True), 1e-300)
        self.answered = np.r_[0, np.cumsum(rank_chances(*rule.part.queue)), 1]

    def dispatch(self, machines: Ints) -> None:
        network, rule = self.network, self.rule
        age, idle = self.states.age[self.rows, machines], self.goal >= self.first
        free = idle | (self.left == FREED)
        steps = np.maximum(self.left, 0) + network.drives[self.goal, machines[:, None]]
        minutes = rule.part.minutes[self.goal, machines[:, None]]  # settles what rounding tied
        keys: _Keys = [minutes, steps]
        able = free
        if rule.dispatch == "wait-unknown":
            repair = 1 if network.repaired >= 1 else log(1 - _CAUTION) / log1p(-network.repaired)
            keys, able = [minutes, ~free, steps + ceil(repair) * ~free], ~self.promised
        elif rule.dispatch != "closest":
            keys += [self._cover_lost(idle), steps > (network.limits[machines] - age)[:, None]]
        chosen = np.lexsort([*keys, ~able])[:, 0]
        going = (age >= 0) & free[self.rows, chosen]
        self.promised[self.rows, chosen] |= (age >= 0) & ~going
        self.sent_to_new |= going & (age == 0) & idle[self.rows, chosen]
        self._give(going, chosen, machines)

    def post_freed(self) -> None:
        network, rule = self.network, self.rule
        homes = np.bincount(network.homes - self.first, minlength=len(network.room))
        for engineer in range(network.engineers):
            if rule.own_homes:
                base = np.full(len(self.rows), network.homes[engineer])
            else:
                counts = self._at_bases()
                keys: _Keys = [rule.part.minutes[self.goal[:, engineer], self.first :]]
                if rule.relocation == "dmexclp":
                    keys += [-self._gains(counts).round(12), keys[0] > rule.longest_return]
                else:
                    keys += [counts >= homes]
                base = self.first + np.lexsort([*keys, counts >= network.room])[:, 0]
            self._give(self.left[:, engineer] == FREED, np.full_like(base, engineer), base)

    def follow_table(self, table: Ints) -> None:
        """Fill the level's posts by fewest moves, then least driving. Of the moves that this
        takes, the model allows one: the shortest.
        """
        freed, crew = self.left == FREED, np.arange(self.network.engineers)
        free = freed | (self.goal >= self.first)
        level = free.sum(axis=1)
        posts = (table.cumsum(axis=1)[:, None] <= crew[:, None]).sum(axis=2)  # levels x ranks
        posts = self.first + np.minimum(posts, table.shape[1] - 1)[np.maximum(level, 1) - 1]
        minutes = self.rule.part.minutes[self.goal[:, :, None], posts[:, None]]
        costs = minutes + (_A_MOVE * ~freed + _STUCK * (self.left > 0))[:, :, None]
        costs *= free[:, :, None] & (self.goal[:, :, None] != posts[:, None])
        costs += _NEVER * (free[:, :, None] != (crew < level[:, None])[:, None])
        ways = np.array(list(permutations(crew)))
        best = ways[np.argmin([costs[:, crew, way].sum(axis=1) for way in ways], axis=0)]
        wanted = np.take_along_axis(posts, best, axis=1)
        able = free & (self.left == 0) & (wanted != self.goal)
        able &= (self.sent_to_new | freed.any(axis=1))[:, None]
        movers = np.where(able, self.rule.part.minutes[self.goal, wanted], inf).argmin(axis=1)
        for engineer in crew:
            going = freed[:, engineer] | (able[:, engineer] & (movers == engineer))
            self._give(going, np.full_like(movers, engineer), wanted[:, engineer])

    def move_one(self) -> None:
        rule, counts = self.rule, self._at_bases()
        standing = (self.goal >= self.first) & (self.left == 0) & (self.orders == STAY)
        bases = np.maximum(self.goal - self.first, 0)
        minutes = rule.part.minutes[self.goal, self.first :]  # states x engineers x bases
        gains = np.zeros(minutes.shape)
        for engineer, base in enumerate(bases.T):
            others = counts.copy()
            others[self.rows, base] -= standing[:, engineer]
            adds = self._gains(others)
            gains[:, engineer] = adds - adds[self.rows, base, None]
        able = (gains > rule.least_gain + _TIE) & (minutes <= rule.longest_move)
        able &= standing[:, :, None] & (counts < self.network.room)[:, None]
        keys = [key.reshape(len(self.rows), -1) for key in (minutes, -gains.round(12), ~able)]
        movers, goals = np.divmod(np.lexsort(keys)[:, 0], counts.shape[1])
        self._give(self.sent_to_new & able[self.rows, movers, goals], movers, self.first + goals)

    def _give(self, where: Flags, engineers: Ints, places: Ints) -> None:
        at, places = (self.rows[where], engineers[where]), places[where]
        self.left[at] = np.maximum(self.left[at], 0) + self.network.drives[self.goal[at], places]
        self.goal[at] = self.orders[at] = places

    def _at_bases(self) -> Ints:
        return heading(self.network, self.goal, self.goal >= self.first)[:, self.first :]

    def _gains(self, counts: Ints) -> Floats:
        """States x bases: the expected cover (4.28) of working machines that one more adds."""
        covers = self.rule.part.covers[self.first :]
        worth = self.weights * np.diff(self.answered)[counts @ covers]
        gains: Floats = np.einsum("sk,bk->sb", worth, covers)
        return gains

    def _cover_lost(self, idle: Flags) -> Floats:
        """States x engineers: DP2's cover or DP3's expected cover that each takes away."""
        covers = self.rule.part.covers[self.goal] & idle[:, :, None]
        reach = covers.sum(axis=1)
        last = np.diff(self.answered, prepend=0)[reach]
        worth = self.weights * (reach == 1 if self.rule.dispatch == "coverage" else last)
        lost: Floats = (covers * worth[:, None]).sum(axis=2).round(12)
        return lost

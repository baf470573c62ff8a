"""Counts, lists and draws the plans that `Choices` allows, and keeps the best of those scored."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.words import counted
from ems_core.location.choices import Choices, Located, Status

# Rows of plans -> cost (lower is better), violation (0 if feasible) and the objective to report.
Score = Callable[[Ints], tuple[Floats, Floats, Floats]]

MOST_PLANS = 10**9  # beyond this nobody would wait, and well below it floats count exactly
_COUNTLESS = 1e300
_CHUNK_SECONDS = 0.2  # how soon Cancel is noticed
_LARGEST_CHUNK = 4096


class PlanSpace:
    """Numbers the allowed plans, so that any can be made without making the others."""

    def __init__(self, choices: Choices) -> None:
        _require_room(choices)
        self.choices = choices
        self.free = int(choices.units - choices.least.sum())
        self.open = np.flatnonzero(choices.most > choices.least)
        # A limit on changes is a limit on the units that stations gain over today.
        self._had = np.maximum(choices.today - choices.least, 0)
        self._gains = _gains_allowed(choices)
        self._limited = self._gains < self.free
        self._gains = self._gains if self._limited else 0
        if self._gains < 0:
            raise _too_few_changes(choices)
        # [i][u, g]: the ways to put u units on the open stations from i on, gaining at most g.
        self._ways = [np.zeros((self.free + 1, self._gains + 1))]
        self._ways[0][0] = 1
        for station in self.open[::-1]:
            later = self._ways[-1]
            ways = np.zeros_like(later)
            for units, gain in self._options(station):
                ways[units:, gain:] += later[: self.free + 1 - units, : self._gains + 1 - gain]
            self._ways.append(np.minimum(ways, _COUNTLESS))
        self._ways.reverse()
        self.count = int(self._ways[0][-1, -1])
        if not self.count:
            raise _too_few_changes(choices)

    def numbered(self, start: int, stop: int) -> Ints:
        return self._walk(np.arange(start, min(stop, self.count), dtype=np.float64), None)

    def random(self, size: int, rng: np.random.Generator) -> Ints:
        """Each allowed plan is as likely as any other."""
        return self._walk(np.zeros(size), rng)

    def _options(self, station: int) -> list[tuple[int, int]]:
        room = min(int(self.choices.most[station] - self.choices.least[station]), self.free)
        had = int(self._had[station]) if self._limited else room
        return [(n, max(n - had, 0)) for n in range(min(room, had + self._gains) + 1)]

    def _walk(self, ranks: Floats, rng: np.random.Generator | None) -> Ints:
        size = len(ranks)
        plans = np.tile(self.choices.least.astype(np.int64), (size, 1))
        left, gains, rows = np.full(size, self.free), np.full(size, self._gains), np.arange(size)
        for station, later in zip(self.open, self._ways[1:], strict=True):
            units, gain = np.array(self._options(int(station))).T[:, :, None]
            u, g = left - units, gains - gain
            ways = np.where((u >= 0) & (g >= 0), later[u, g], 0)
            ends = ways.cumsum(axis=0)
            if rng is not None:  # drawn anew, as one float cannot number a large space
                ranks = rng.random(size) * ends[-1]
            pick = (ends > ranks).argmax(axis=0)
            ranks = ranks - (ends - ways)[pick, rows]
            plans[:, station] += pick
            left, gains = u[pick, rows], g[pick, rows]
        return plans


def nearest_to_today(choices: Choices) -> Ints:
    """An allowed plan with the fewest changes."""
    plan: Ints = np.clip(choices.today, choices.least, choices.most).astype(np.int64)
    while plan.sum() > choices.units:
        plan[np.argmax(plan - choices.least)] -= 1
    while plan.sum() < choices.units:
        plan[np.argmin(np.where(plan < choices.most, plan, choices.units))] += 1
    return plan


def _gains_allowed(choices: Choices) -> int:
    if choices.max_changes is None:
        return choices.units
    added = max(choices.units - int(choices.today.sum()), 0)
    return choices.max_changes + added - int(np.maximum(choices.least - choices.today, 0).sum())


def _require_room(choices: Choices) -> None:
    least, most = int(choices.least.sum()), int(choices.most.sum())
    if choices.units < 1:
        raise InputError("There are no units to place. Ask for at least one.")
    if (choices.least > choices.most).any():
        raise InputError("A station has more fixed units than it may hold. Free some of them.")
    if least > choices.units:
        raise InputError(
            f"The fixed stations hold {least} units, but the plan is to have {choices.units}. "
            f"Fix fewer stations, or ask for at least {least} units."
        )
    if most < choices.units:
        raise InputError(
            f"The sites have room for {counted(most, 'unit')}, not {choices.units}. "
            "Add candidate sites, allow more units a site, or ask for fewer units."
        )


def _too_few_changes(choices: Choices) -> InputError:
    needed = int(choices.changes(nearest_to_today(choices)))
    return InputError(
        f"With these sites at least {counted(needed, 'unit')} must change station, but the limit "
        f"is {choices.max_changes}. Allow {needed}, or let today's stations keep their units."
    )


@dataclass(frozen=True)
class Found:
    """The best plans of a search, best first; feasible ones come before the others."""

    plans: Ints
    cost: Floats
    violation: Floats
    objective: Floats
    status: Status
    scored: int

    def located(self, *notes: str) -> Located:
        value = float(self.objective[0])
        bound = value if self.status == "optimal" else None
        return Located(self.plans[0], value, bound, self.status, notes)


class Leaders:
    """Scores plans and remembers the best `keep`. Of equals, the nearest to today leads."""

    def __init__(self, score: Score, choices: Choices, keep: int) -> None:
        self._score, self._choices, self._keep = score, choices, keep
        self._plans = np.empty((0, len(choices.least)), dtype=np.int64)
        self._values = np.empty((3, 0))
        self.scored = 0

    def add(self, plans: Ints) -> Floats:
        """Returns the violations and the costs, as two rows."""
        cost, violation, objective = self._score(plans)
        new = np.array([violation, cost, objective], dtype=np.float64)
        new[:2][np.isnan(new[:2])] = np.inf
        every, values = np.vstack([self._plans, plans]), np.hstack([self._values, new])
        best = np.lexsort((self._choices.changes(every), values[1], values[0]))[: self._keep]
        self._plans, self._values = every[best], values[:, best]
        self.scored += len(plans)
        return new[:2]

    @property
    def best(self) -> tuple[float, float]:
        return float(self._values[0, 0]), float(self._values[1, 0])

    def found(self, status: Status) -> Found:
        violation, cost, objective = self._values
        return Found(self._plans, cost, violation, objective, status, self.scored)


def stopped(deadline: Deadline) -> Status:
    return "cancelled" if deadline.progress.cancelled else "time-limit"


def require_few_plans(count: int) -> None:
    if count > MOST_PLANS:
        raise InputError(
            f"There are over {MOST_PLANS:,} plans, too many to try them all. "
            'Set the search to "automatic", or allow fewer sites or fewer changes.'
        )


def try_all(score: Score, choices: Choices, deadline: Deadline, keep: int = 1) -> Found:
    """Scores every allowed plan. Stopped early, it is no worse than the plan nearest to today."""
    space = PlanSpace(choices)
    require_few_plans(space.count)
    leaders, first = Leaders(score, choices, keep), nearest_to_today(choices)
    leaders.add(first[None])
    done, size = 0, 4
    while done < space.count:
        if deadline.over and space.count > 1:
            return leaders.found(stopped(deadline))
        began = monotonic()
        plans = space.numbered(done, done + size)
        done += len(plans)
        if len(plans := plans[(plans != first).any(axis=1)]):
            leaders.add(plans)
        if monotonic() - began < _CHUNK_SECONDS / 2:
            size = min(2 * size, _LARGEST_CHUNK)
        deadline.progress.report(done / space.count, f"Tried {done:,} of {space.count:,} plans")
    return leaders.found("optimal")

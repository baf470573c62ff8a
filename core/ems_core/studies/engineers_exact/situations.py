"""The commonest situations in which the best policy departs from closest-first, in words."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.words import show
from ems_core.maintenance.exact.departures import Departure
from ems_core.maintenance.exact.model import FREED, STAY
from ems_core.maintenance.exact.part import Part


@dataclass(frozen=True)
class Situation:
    situation: str
    best: str
    closest_first: str
    per_100_failures: float
    saves: float  # in late arrivals, each time
    keeps_overdue_waiting: bool

    @property
    def worth(self) -> str:
        every = float(f"{100 / self.per_100_failures:.2g}")
        often = f"Once in {every:,.0f} failures" if every >= 2 else "At most failures"
        return f"({often}; saves {show(self.saves, 'rate')} late arrivals each time.)"


def situations(part: Part, step: float, departures: list[Departure]) -> list[Situation]:
    words = _Words(part, step)
    return [
        Situation(
            words.situation(one),
            words.action(one, one.best),
            words.action(one, one.closest_first),
            100 * one.visits,
            one.saves,
            one.keeps_overdue_waiting,
        )
        for one in departures
    ]


def in_minutes(minutes: float) -> str:
    return f"{minutes:,.0f} min" if minutes >= 100 else f"{minutes:.3g} min"


class _Words:
    def __init__(self, part: Part, step: float) -> None:
        self.names = [place.label for place in part.places]
        self.first, self.step = len(part.machines), step
        self.limits = part.in_steps(step).limits

    def situation(self, state: Departure) -> str:
        goal, left, ages = state.goal, state.left, state.age
        events = [self._waiting(k, ages[k]) for k in np.argsort(ages) if ages[k] >= 0]
        events += [f"{self.names[at]} is repaired" for at in goal[left == FREED]]
        others = [self._where(at, n) for at, n in zip(goal, left, strict=True) if n != FREED]
        crew = [
            f"{others.count(where)} {where}" if others.count(where) > 1 else f"one {where}"
            for where in dict.fromkeys(others)
        ]
        heading = "Other engineers" if FREED in left else "Engineers"
        return "; ".join(events) + "." + (f" {heading}: {', '.join(crew)}." if crew else "")

    def action(self, state: Departure, orders: Ints) -> str:
        goal, left, ages = state.goal, state.left, state.age
        given = sorted(np.flatnonzero(orders != STAY), key=lambda engineer: orders[engineer])
        steps = [self._order(goal[at], left[at], orders[at]) for at in given]
        steps += [f"let {self.names[k]} wait" for k in np.flatnonzero(ages >= 0) if k not in orders]
        text = "; ".join(steps)
        return text[0].upper() + text[1:]

    def _waiting(self, machine: int, age: int) -> str:
        name = self.names[machine]
        if age > self.limits[machine]:
            return f"{name} is overdue"
        return f"{name} has waited {in_minutes(age * self.step)}" if age else f"{name} fails"

    def _where(self, place: int, left: int) -> str:
        name, idle = self.names[place], place >= self.first
        if left:
            return f"{in_minutes(left * self.step)} from {name if idle else 'a job at ' + name}"
        return f"at {name}" if idle else f"repairing {name}"

    def _order(self, place: int, left: int, order: int) -> str:
        start, end = self.names[place], self.names[order]
        if left == FREED:
            return f"go from {start} to {end}"
        if order >= self.first:
            return f"move one from {start} to {end}"
        return f"send one {'by way of' if left else 'from'} {start} to {end}"

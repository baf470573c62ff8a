"""The commonest situations in which the best policy departs from closest-first."""

from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.progress import Progress
from ems_core.maintenance.exact.model import FREED
from ems_core.maintenance.exact.optimum import Evaluation, Optimum
from ems_core.maintenance.exact.part import Part
from ems_core.maintenance.exact.rules import Rule

_MOST = 10
_LEAST_SAVED = 0.005  # any less is not worth a dispatcher's attention


class Departure(NamedTuple):
    """One state, as a row of `States`, with each policy's order for every engineer."""

    goal: Ints
    left: Ints
    age: Ints
    best: Ints
    closest_first: Ints
    visits: float  # for each failure
    saves: float  # in late arrivals, each time
    keeps_overdue_waiting: bool  # a machine to which closest-first sends someone


def departures(
    part: Part, optimum: Optimum, best: Evaluation, progress: Progress
) -> list[Departure]:
    """Only moments with a new failure or a finished repair, so that a wait is listed once."""
    moments = (best.states.age == 0).any(axis=1) | (best.states.left == FREED).any(axis=1)
    moments &= best.visits > 0
    if not moments.any():
        return []
    states, visits = best.states.take(moments), best.visits[moments]
    ours = optimum.policy(progress)(states)
    theirs = Rule(part, optimum.network, relocation="free-home")(states)
    saves = optimum.worth(states, theirs, progress) - optimum.worth(states, ours, progress)

    def departure(row: int) -> Departure:
        overdue = np.flatnonzero(states.age[row] > optimum.network.limits)
        return Departure(
            goal=states.goal[row],
            left=states.left[row],
            age=states.age[row],
            best=ours[row],
            closest_first=theirs[row],
            visits=float(visits[row]),
            saves=float(saves[row]),
            keeps_overdue_waiting=bool(
                np.isin(theirs[row], np.setdiff1d(overdue, ours[row])).any()
            ),
        )

    differing = np.flatnonzero(saves > _LEAST_SAVED)
    commonest = differing[np.argsort(-visits[differing], kind="stable")[:_MOST]]
    return [departure(row) for row in commonest]

"""The recommended home stations: the models' best plans, improved on the simulator."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.location.choices import Choices, Located
from ems_core.simulation.warm import warm_up
from ems_core.tuning.homes import Goal, best_homes
from ems_core.tuning.siting.covering import solve_classic
from ems_core.tuning.siting.frontier import Archive
from ems_core.tuning.siting.sites import Sites

_BUSY_FACTORS = (1.0, 0.6, 1.4, 0.25)  # the true busy fraction seldom gives the best plan


class Start(NamedTuple):
    """MEXCLP at the expected busy fraction: the first start of the search."""

    solved: Located
    busy: float

    def objective_of(self, sites: Sites, plan: Ints) -> float:
        """The share of the demand that another plan covers in the same model."""
        staffed = np.flatnonzero(plan)
        in_reach = plan[staffed] @ sites.system.covers[staffed]
        return float(sites.system.shares @ (1 - self.busy**in_reach))


def recommend(
    sites: Sites,
    choices: Choices,
    *,
    goal: Goal,
    busy: float,
    calls: int,
    seed: int,
    workers: int | None,
    deadline: Deadline,
) -> tuple[Located, Start | None]:
    """After Cancel, the last plan that a model gave. There may then be no start."""
    progress = deadline.progress
    solving = deadline.part(0.3, progress.part(0, 0.15, "Solving the coverage models"))
    todays = [choices.today] if choices.allows(choices.today) else []
    made: list[Ints] = []
    start = None
    try:
        for done, factor in enumerate(_BUSY_FACTORS):
            turn = solving.part(1 / (len(_BUSY_FACTORS) + 1 - done))
            assumed = min(factor * busy, 0.9)
            solved = solve_classic("mexclp", sites, choices, turn, assumed)
            made.append(solved.plan)
            start = start or Start(solved, assumed)
        archive = Archive(sites.estimator, choices, seed)
        made.append(archive.descend([*todays, *made], {goal: 1.0}, solving))
        raced = [*todays, *made]
        if sites.is_large:  # the first plan is kept if no race ends in time
            raced.reverse()
        left = deadline.seconds_left
        warm_up(progress.part(0.15, 0.2))  # compiling happens once, so it is not held to the limit
        located = best_homes(
            sites.wide,
            choices,
            list({plan.tobytes(): plan for plan in raced}.values()),
            unit_type=sites.unit_type,
            goal=goal,
            calls=calls,
            seed=seed,
            workers=workers,
            deadline=Deadline(left, progress.part(0.2, 1)),
        )
    except Cancelled:
        if not made:
            raise
        return Located(made[-1], np.nan, None, "cancelled"), start
    return replace(located, status="cancelled") if progress.cancelled else located, start

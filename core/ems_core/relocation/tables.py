"""The compliance-table models MCRP, MEXCRP and MEXPREP, solved with a bound."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.relocation.bound import level_bounds
from ems_core.relocation.penalties import DEFAULT_SHAPE, Penalty, penalty_of
from ems_core.relocation.program import solve_program
from ems_core.relocation.rules import Rules
from ems_core.relocation.search import Goal, greedy_table, improved_table
from ems_core.scenario import TOLERANCE_MINUTES
from ems_core.solver.coverage import Coverage, covering, expected_penalty, penalty_saved

Status = Literal["optimal", "time-limit", "cancelled"]
_PROVEN = 1e-6  # a smaller gap, as a share of the objective's range, counts as none
_TIE = 1e-9  # the weight of what decides between equally good tables
_MOST_GROUPS = 20_000
_NO_CHANCE = 1e-13  # a level this rare changes no figure


@dataclass(frozen=True)
class Region:
    """All that the models know of a scenario."""

    minutes: Floats  # response time from each station (rows) to each zone
    targets: Floats
    shares: Floats
    minutes_at_home: Floats  # the same for each unit that stays home, outside the table
    own_queue: tuple[float, Floats] | None = None  # a network's busy chance and rank chances

    def ranks_at(self, busy: float) -> Floats | None:
        """The rank chances go with the queue's own busy chance; an assumed one has none."""
        return self.own_queue[1] if self.own_queue and 0 < busy == self.own_queue[0] else None

    @cached_property
    def slowest(self) -> float:
        """The longest response there is, which stands in for "no unit comes"."""
        every = np.vstack([self.minutes, self.minutes_at_home])
        return float(every[np.isfinite(every)].max(initial=1e-6))

    @cached_property
    def closeness(self) -> Coverage:
        """Rewards short responses, from 0 to 1."""
        minutes, at_home = self.minutes / self.slowest, self.minutes_at_home / self.slowest
        every = slice(None, None, 1 + len(self.shares) // 3000)
        return penalty_saved(
            minutes[:, every], self.shares[every], 0.3, at_home[:, every], 1.0, most_groups=1500
        )


@dataclass(frozen=True)
class Answer:
    counts: Ints  # levels x stations
    objective: float
    bound: float  # above the objective for coverage, below it for a penalty
    status: Status


def coverage_of(region: Region, busy: float) -> Coverage:
    limit = region.targets + TOLERANCE_MINUTES
    made = covering(region.minutes <= limit, region.shares, busy, region.minutes_at_home <= limit)
    return replace(made, ranks=region.ranks_at(busy))


def most_covered(
    region: Region, busy: float, chances: Floats, rules: Rules, deadline: Deadline
) -> Answer:
    """MEXCRP, or MCRP if `busy` is 0. `chances` weighs 0, 1, 2, ... available units."""
    coverage = coverage_of(region, busy)
    counts, bound = _maximise(coverage, region, chances, rules, deadline)
    objective = covered_share(coverage, counts, chances)
    status = _status(bound - objective, deadline)
    return Answer(counts, objective, max(bound, objective), status)


def covered_share(coverage: Coverage, counts: Ints, chances: Floats) -> float:
    return float(chances[0] * coverage.certain + chances[1:] @ coverage.values(counts))


def least_penalty(
    region: Region,
    busy: float,
    chances: Floats,
    rules: Rules,
    deadline: Deadline,
    penalty: Penalty,
    shape: Sequence[float] = DEFAULT_SHAPE,
) -> Answer:
    """MEXPREP: the least expected penalty of the next call."""
    never = region.slowest if penalty == "mean-time" else np.inf
    worst = float(penalty_of(penalty, np.array(never), np.array(1.0), shape))
    posted = penalty_of(penalty, region.minutes, region.targets, shape) / worst
    at_home = penalty_of(penalty, region.minutes_at_home, region.targets, shape) / worst
    saved = penalty_saved(posted, region.shares, busy, at_home, 1.0, _MOST_GROUPS)
    saved = replace(saved, ranks=region.ranks_at(busy))
    counts, most_saved = _maximise(saved, region, chances, rules, deadline)
    by_zone = np.ascontiguousarray(np.vstack([posted, at_home]).T)  # far quicker to sort
    objective = 0.0
    for chance, row in zip(chances.tolist(), (0 * counts[0], *counts), strict=True):
        if chance > _NO_CHANCE:
            units = np.arange(by_zone.shape[1]).repeat(
                np.pad(row, (0, len(at_home)), constant_values=1)
            )
            level = by_zone.take(units, axis=1).T
            objective += chance * expected_penalty(level, region.shares, busy, 1.0, saved.ranks)
    bound = min(max(float(chances.sum() * region.shares.sum()) - most_saved, 0.0), objective)
    return Answer(counts, worst * objective, worst * bound, _status(objective - bound, deadline))


def quick_table(region: Region, busy: float, chances: Floats, rules: Rules) -> Ints:
    """A greedy table for expected coverage, with no proof."""
    return greedy_table(_goal(coverage_of(region, busy), region, chances), rules)


def _goal(coverage: Coverage, region: Region, chances: Floats) -> Goal:
    """The objective, then tie-breaks: rare levels and spare units are still placed sensibly."""
    tie = np.full(len(chances) - 1, _TIE)
    return [(coverage, chances[1:] + tie), (region.closeness, tie / 2)]


def _maximise(
    coverage: Coverage, region: Region, chances: Floats, rules: Rules, deadline: Deadline
) -> tuple[Ints, float]:
    weights, goal = chances[1:], _goal(coverage, region, chances)
    counts = improved_table(greedy_table(goal, rules), goal, rules, deadline.part(0.4))
    bound = float(weights @ level_bounds(coverage, counts, rules, deadline.part(0.25)))
    value = float(weights @ (coverage.values(counts) - coverage.certain))
    if bound - value > _PROVEN / 10:
        solved = solve_program(coverage, weights, rules, deadline.part(0.9))
        bound = min(bound, solved.bound)
        if solved.counts is not None:
            gain = weights @ (coverage.values(solved.counts) - coverage.values(counts))
            counts = solved.counts if gain > _TIE else counts
        counts = improved_table(counts, goal, rules, deadline)
    outside = chances.sum() * coverage.certain + weights.sum() * coverage.left_out
    return counts, bound + float(outside)


def _status(gap: float, deadline: Deadline) -> Status:
    if gap <= _PROVEN:
        return "optimal"
    return "cancelled" if deadline.progress.cancelled else "time-limit"

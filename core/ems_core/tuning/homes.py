"""Improves the units' home stations by local search, racing the moves on the simulator."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled, InputError
from ems_core.location.choices import Choices, Located
from ems_core.location.rehoming import rehomed
from ems_core.scenario import Scenario
from ems_core.simulation.plan import Plan
from ems_core.simulation.policies.operation import Operation, operation_of, units_of
from ems_core.simulation.world import sample_zones
from ems_core.solver.coverage import Coverage, covering, penalty_saved
from ems_core.travel.reach import on_time, response_minutes, volunteer_units
from ems_core.tuning.race import AREAS, LATE, MINUTES, OutOfTime, Track, lateness

Goal = Literal["late", "mean-time", "worst-zone"]
_BUSY = (0.5, 0.35, 0.2, 0.65)  # assumed by the starting plans; the first also ranks the moves
_ENTRANTS = 32
_AREAS = 32
_CLEAR_WINS = 2  # in a row, over every possible move, end the search
_NEGLIGIBLE = 0.001  # of the cost
_BY_AREAS = (
    f"Fairness was judged by the worst mean response of up to {_AREAS} areas, as single zones get "
    "too few simulated calls."
)


def best_homes(
    scenario: Scenario,
    choices: Choices,
    starts: Sequence[Ints] = (),
    *,
    unit_type: str = "",
    goal: Goal = "late",
    calls: float,
    seed: int,
    workers: int | None,
    deadline: Deadline,
) -> Located:
    """The objective is measured on the tuning calls, so a report must simulate afresh."""
    guides = [guide_for(scenario, goal, busy) for busy in _BUSY]
    given = [plan for plan in (*starts, choices.today) if choices.allows(plan)]
    made = [_climbed(_fitted(choices, guide), choices, guide, deadline) for guide in guides]
    plans = list({plan.tobytes(): plan for plan in (*given, *made)}.values())
    search = _Search(scenario, choices, unit_type, goal, plans[0])
    status: Literal["best-found", "time-limit", "cancelled"] = "time-limit"
    with suppress(OutOfTime, Cancelled):
        track = Track(
            rehomed(scenario, plans[0], unit_type, by_shift=True), Plan(), seed, workers, deadline
        )
        if goal == "worst-zone":
            track.measure_areas(_AREAS)
        track.on_progress = lambda: deadline.progress.report(track.spent / calls, "Trying plans")
        search.adopt_best(track, plans, 2)
        search.improve(track, guides[0], calls)
        status = "best-found"
    status = "cancelled" if deadline.progress.cancelled else status
    notes = (_BY_AREAS,) if goal == "worst-zone" else ()
    return Located(search.plan, search.objective, None, status, notes)


class _Search:
    def __init__(
        self, scenario: Scenario, choices: Choices, unit_type: str, goal: Goal, plan: Ints
    ) -> None:
        self._scenario, self._choices = scenario, choices
        self._unit_type, self._goal = unit_type, goal
        self.plan, self.objective = plan, np.nan
        self._operation: Operation | None = None
        self._won_clearly = False  # the present plan, in the latest race

    def adopt_best(self, track: Track, plans: list[Ints], blocks: int) -> bool:
        """Race the plans, of which the first is the present one. Returns whether it lost."""
        entrants = list(map(self._entrant, plans))
        try:
            order, scores = track.race(entrants, blocks, _COSTS[self._goal], 2)
        except OutOfTime:
            if np.isnan(self.objective):  # the starts differ widely, so the leader is worth having
                self.plan = plans[track.leader or 0]
            raise
        if np.isnan(self.objective):
            self.plan = plans[order[0]]
        self._won_clearly = not order[0] and self._is_clear(scores)
        if order[0]:  # a race's winner was also lucky, so the finalists meet on new calls
            scores = track.scores([self._entrant(plans[at]) for at in order], scores.shape[1])
        means = scores.mean(axis=1)
        best = int(_COSTS[self._goal](means).argmin())
        self.plan = plans[order[best]]
        self.objective = float(
            means[best, LATE] if self._goal == "late" else _COSTS[self._goal](means[best])
        )
        return bool(order[best])

    def improve(self, track: Track, guide: Coverage, calls: float) -> None:
        tried: Counter[tuple[int, int]] = Counter()
        blocks, wins = 1, 0
        while (count := int((calls - track.spent) / (4 * blocks * track.block_calls))) >= 4:
            moves = _moves(self.plan, self._choices, guide)
            turn = {move: (rank + 30) * (1 + tried[move]) ** 1.5 for rank, move in enumerate(moves)}
            picked = sorted(moves, key=turn.__getitem__)[: min(count, _ENTRANTS)]
            if not picked or wins == _CLEAR_WINS:
                return
            tried.update(picked)
            plans = [self.plan, *(_moved(self.plan, *move) for move in picked)]
            if not self.adopt_best(track, plans, blocks):
                blocks += 1
            wins = wins + 1 if self._won_clearly and len(picked) == len(moves) else 0

    def _is_clear(self, scores: Floats) -> bool:
        """Whether, with 99.5% confidence, no finalist is noticeably better than the first."""
        blocks = scores.shape[1]
        if blocks < 4 or self._goal == "worst-zone":  # whose cost is no mean over blocks
            return False
        costs = _COSTS[self._goal](scores)
        behind = costs[1:] - costs[0]
        margins = stdtrit(blocks - 1, 0.995) * behind.std(axis=1, ddof=1) / np.sqrt(blocks)
        return bool((behind.mean(axis=1) - margins >= -_NEGLIGIBLE * costs[0].mean()).all())

    def _entrant(self, plan: Ints) -> Operation:
        """Only the units differ, so every plan shares the first one's roads and rules."""
        scenario = rehomed(self._scenario, plan, self._unit_type, by_shift=True)
        self._operation = self._operation or operation_of(scenario, Plan())
        return self._operation._replace(units=units_of(scenario, volunteer_units(scenario)))


def _worst_area(scores: Floats) -> Floats:
    minutes, answered = np.split(scores[..., AREAS:], 2, axis=-1)
    # An area with few calls so far leans towards the overall mean.
    worst: Floats = ((minutes + scores[..., MINUTES, None]) / (answered + 1)).max(axis=-1)
    return worst


_COSTS: dict[Goal, Callable[[Floats], Floats]] = {
    "late": lateness,
    "mean-time": lambda scores: scores[..., MINUTES],
    "worst-zone": _worst_area,
}


def guide_for(scenario: Scenario, goal: Goal, busy: float) -> Coverage:
    """A rough, quick model of the goal."""
    zones, shares = sample_zones(scenario, 2000)
    minutes = response_minutes(scenario)
    if goal == "late":
        covers = on_time(scenario, minutes)[:, zones]
        return covering(covers, shares, busy, covers[:0])
    scaled = minutes[:, zones] / minutes[np.isfinite(minutes)].max(initial=1e-9)
    if goal == "worst-zone":
        scaled, shares = scaled**2, np.full(len(zones), 1 / len(zones))
    return penalty_saved(scaled, shares, busy, scaled[:0], 1.0, most_groups=3000)


def _fitted(choices: Choices, guide: Coverage) -> Ints:
    """Today's plan, changed as little as the choices allow."""
    plan = np.clip(choices.today, choices.least, choices.most)
    while plan.sum() < choices.units and (plan < choices.most).any():
        plan[np.where(plan < choices.most, guide.gains(plan), -1).argmax()] += 1
    while plan.sum() > choices.units and (plan > choices.least).any():
        plan[np.where(plan > choices.least, guide.gains(plan), np.inf).argmin()] -= 1
    if not choices.allows(plan):
        raise InputError(
            f"No plan places {choices.units} units within the fixed sites, the capacities and the "
            "number of changes allowed. Allow more changes or more sites."
        )
    return plan


def _climbed(plan: Ints, choices: Choices, guide: Coverage, deadline: Deadline) -> Ints:
    while not deadline.over:
        best = next((_moved(plan, *move) for move in _moves(plan, choices, guide)), plan)
        before, after = guide.values(np.array([plan, best]))
        if after <= before + 1e-12:
            break
        plan = best
    return plan


def _moves(plan: Ints, choices: Choices, guide: Coverage) -> list[tuple[int, int]]:
    """The allowed moves of one unit, the most promising first."""
    allowed = np.outer(plan > choices.least, plan < choices.most)
    np.fill_diagonal(allowed, False)
    if choices.max_changes is not None:
        added = (plan <= choices.today)[:, None].astype(int) - (plan < choices.today)
        allowed &= choices.changes(plan) + added <= choices.max_changes
    pairs = np.argwhere(allowed)
    order = np.argsort(-guide.exchanges(plan)[allowed], kind="stable")[:2000]
    return [(origin, goal) for origin, goal in pairs[order].tolist()]


def _moved(plan: Ints, origin: int, goal: int) -> Ints:
    moved = plan.copy()
    moved[origin] -= 1
    moved[goal] += 1
    return moved

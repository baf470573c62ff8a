"""Makes compliance tables: greedily, by one model, or by the recommended search."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.relocation.penalties import Penalty
from ems_core.relocation.problems import Problem, Wishes, problems_of
from ems_core.relocation.tables import (
    Answer,
    coverage_of,
    covered_share,
    least_penalty,
    most_covered,
    quick_table,
)
from ems_core.scenario import Scenario
from ems_core.scenario.operation import type_of_units
from ems_core.simulation.plan import MoveRule, Plan
from ems_core.simulation.warm import warm_up
from ems_core.tuning.curve import Point
from ems_core.tuning.recommended import recommend
from ems_core.tuning.tables import Tables, with_tables

# Tables that move units at every call do best with far less than the true busy chance.
_ASSUMED_BUSY = (0.12, 0.05, 0.25)


@dataclass(frozen=True)
class Made:
    tables: Tables
    rule: MoveRule
    busy: tuple[float, ...]  # that the model assumed; like the next two, one for each table
    objectives: tuple[float, ...]
    bounds: tuple[float, ...]
    status: str
    curve: Sequence[Point] = ()
    tuning_calls: int = 0


def with_quick_tables(
    plan: Plan, scenario: Scenario, busy_fraction: float | None, assumed_busy: float | None
) -> Plan:
    """With a greedy priority list for each unit type.

    `busy_fraction` weighs the levels, and `assumed_busy` sets what back-up is worth. None stands
    for the fleet's own.
    """
    wishes = Wishes(longest_move=plan.rule.longest, move_volunteers=plan.move_volunteers)
    problems, tables = problems_of(scenario, wishes), []
    for problem in problems:
        own, chances = problem.assuming(busy_fraction)
        busy = own if assumed_busy is None else assumed_busy
        tables.append(quick_table(problem.region, busy, chances, problem.rules))
    return with_tables(plan, scenario, problems, tuple(tables), plan.rule)


def by_model(
    problems: Sequence[Problem],
    plan: Plan,
    method: str,
    penalty: Penalty,
    deadline: Deadline,
) -> Made:
    """By "mcrp", "mexcrp" or "mexprep". The plan gives the rule and what the models assume."""
    answers, assumed = [], []
    for done, problem in enumerate(problems):
        busy, chances = problem.assuming(plan.busy_fraction)
        busy = 0.0 if method == "mcrp" else busy
        given = (problem.region, busy, chances, problem.rules, _turn(deadline, done, len(problems)))
        if method == "mexprep":
            answers.append(least_penalty(*given, penalty, plan.penalty_shape))
        else:
            answers.append(most_covered(*given))
        assumed.append(busy)
    return Made(
        tuple(answer.counts for answer in answers),
        plan.rule,
        tuple(assumed),
        tuple(answer.objective for answer in answers),
        tuple(answer.bound for answer in answers),
        next((answer.status for answer in answers if answer.status != "optimal"), "optimal"),
    )


def by_search(
    scenario: Scenario,
    problems: Sequence[Problem],
    plan: Plan,
    *,
    widest: MoveRule,
    most_moves: float | None,
    any_rule: bool,
    calls: float,
    seed: int,
    workers: int | None,
    deadline: Deadline,
) -> Made:
    """Solves the models whose tables `recommend` starts from. The arguments are as there."""
    progress = deadline.progress
    solving = deadline.part(0.25, progress.part(0, 0.15, "Solving the coverage models"))
    models = _solve_models(problems, plan.busy_fraction, solving)
    starts = [tuple(answer.counts for _, answer in model) for model in models]
    starts += _todays_posts(scenario, problems)
    left = deadline.seconds_left
    with suppress(Cancelled):  # compiling happens once, so it is not held against the limit
        warm_up(progress.part(0.15, 0.2))
    search = recommend(
        scenario,
        problems,
        starts,
        plan,
        widest=widest,
        most_moves=None if plan.rule.freed_only else most_moves,
        calls=calls,
        seed=seed,
        workers=workers,
        deadline=Deadline(left, progress.part(0.2, 1)),
        any_rule=any_rule,
    )
    asked = plan.busy_fraction is not None or search.start >= len(models)
    model = models[-1 if asked else search.start]
    objectives = [
        covered_share(
            coverage_of(problem.region, busy), counts, problem.assuming(plan.busy_fraction)[1]
        )
        for problem, (busy, _), counts in zip(problems, model, search.chosen.tables, strict=True)
    ]
    return Made(
        search.chosen.tables,
        search.chosen.rule,
        tuple(busy for busy, _ in model),
        tuple(objectives),
        tuple(max(answer.bound, own) for (_, answer), own in zip(model, objectives, strict=True)),
        "tuned" if search.finished else "cancelled" if progress.cancelled else "time-limit",
        search.curve,
        search.calls,
    )


def _solve_models(
    problems: Sequence[Problem], busy_fraction: float | None, deadline: Deadline
) -> list[list[tuple[float, Answer]]]:
    """MEXCRP for each assumed busy chance, the scenario's own last, and each problem."""
    models: list[list[tuple[float, Answer]]] = []
    total = (len(_ASSUMED_BUSY) + 1) * len(problems)
    for assumed in (*_ASSUMED_BUSY, None):
        model: list[tuple[float, Answer]] = []
        for problem in problems:
            own, chances = problem.assuming(busy_fraction)
            time = _turn(deadline, len(models) * len(problems) + len(model), total)
            busy = assumed or own
            model.append((busy, most_covered(problem.region, busy, chances, problem.rules, time)))
        models.append(model)
    return models


def _todays_posts(scenario: Scenario, problems: Sequence[Problem]) -> list[Tables]:
    """Today's home stations as a priority list, if the rules allow them."""
    tables = []
    for problem in problems:
        homes = scenario.homes[type_of_units(scenario) == problem.kind]
        room = np.minimum(
            np.bincount(homes, minlength=len(scenario.stations)), problem.rules.capacities
        )
        rules = replace(problem.rules, capacities=room)
        if room.sum() < rules.levels or (rules.least[-1] > room).any():
            return []
        tables.append(quick_table(problem.region, *problem.assuming(None), rules))
    return [tuple(tables)]


def _turn(deadline: Deadline, done: int, total: int) -> Deadline:
    progress = deadline.progress.part(done / total, (done + 1) / total)
    progress.report(0, "Solving")
    return deadline.part(1 / (total - done), progress)

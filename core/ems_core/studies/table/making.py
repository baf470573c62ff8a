"""Makes the tables for the `table` study, by one model or by the recommended search."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ems_core.base.deadline import Deadline, left_of
from ems_core.base.errors import Cancelled
from ems_core.base.progress import Progress
from ems_core.relocation.problems import Problem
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
from ems_core.simulation.plan import MoveRule
from ems_core.simulation.warm import warm_up
from ems_core.studies.shared.plans import operating_plan, widest_rule
from ems_core.studies.table.parameters import TableParameters
from ems_core.tuning.budget import calls_within
from ems_core.tuning.curve import Point
from ems_core.tuning.recommended import recommend
from ems_core.tuning.tables import Tables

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


def by_model(problems: Sequence[Problem], settings: TableParameters, deadline: Deadline) -> Made:
    answers, assumed = [], []
    for done, problem in enumerate(problems):
        busy, chances = problem.assuming(settings.busy_fraction)
        busy = 0.0 if settings.method == "mcrp" else busy
        given = (problem.region, busy, chances, problem.rules, _turn(deadline, done, len(problems)))
        if settings.method == "mexprep":
            answers.append(least_penalty(*given, settings.penalty, settings.penalty_shape))
        else:
            answers.append(most_covered(*given))
        assumed.append(busy)
    return Made(
        tuple(answer.counts for answer in answers),
        operating_plan(settings).rule,
        tuple(assumed),
        tuple(answer.objective for answer in answers),
        tuple(answer.bound for answer in answers),
        next((answer.status for answer in answers if answer.status != "optimal"), "optimal"),
    )


def by_search(
    scenario: Scenario,
    problems: Sequence[Problem],
    settings: TableParameters,
    seconds: float,
    progress: Progress,
) -> Made:
    # Without a limit from the planner, a slow machine may take longer for the same answer.
    calls, seconds = calls_within(scenario, seconds), seconds * (1 if settings.time_limit else 2)
    whole = Deadline(left_of(seconds))
    solving = whole.part(0.25, progress.part(0, 0.15, "Solving the coverage models"))
    models = _solve_models(problems, settings, solving)
    starts = [tuple(answer.counts for _, answer in model) for model in models]
    starts += _todays_posts(scenario, problems)
    left = whole.seconds_left
    with suppress(Cancelled):  # compiling happens once, so it is not held against the limit
        warm_up(progress.part(0.15, 0.2))
    plan = operating_plan(settings)
    limited = settings.max_moves_per_call is not None and not plan.rule.freed_only
    search = recommend(
        scenario,
        problems,
        starts,
        plan,
        widest=widest_rule(settings),
        most_moves=settings.max_moves_per_call if limited else None,
        calls=calls,
        seed=settings.seed,
        workers=settings.workers,
        deadline=Deadline(left, progress.part(0.2, 1)),
        any_rule=settings.any_rule,
    )
    asked = settings.busy_fraction is not None or search.start >= len(models)
    model = models[-1 if asked else search.start]
    objectives = [
        covered_share(
            coverage_of(problem.region, busy), counts, problem.assuming(settings.busy_fraction)[1]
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
    problems: Sequence[Problem], settings: TableParameters, deadline: Deadline
) -> list[list[tuple[float, Answer]]]:
    """MEXCRP for each assumed busy chance, the scenario's own last, and each problem."""
    models: list[list[tuple[float, Answer]]] = []
    total = (len(_ASSUMED_BUSY) + 1) * len(problems)
    for assumed in (*_ASSUMED_BUSY, None):
        model: list[tuple[float, Answer]] = []
        for problem in problems:
            own, chances = problem.assuming(settings.busy_fraction)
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

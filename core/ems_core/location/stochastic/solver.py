"""Solves the location models that allow for busy units: P1 to P9, and the closed forms."""

from dataclasses import replace
from time import monotonic

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.words import counted
from ems_core.location import closed_form, genetic
from ems_core.location.choices import Choices, Located
from ems_core.location.enumeration import MOST_PLANS, Found, PlanSpace, Score, try_all
from ems_core.location.objectives import Objective, zones_that_count
from ems_core.location.settings import SearchSettings
from ems_core.queueing.decomposition import evaluate_many
from ems_core.queueing.system import System

MODELS = ("p1", "p2", "p3", "p4", "p5", "p6", "p7", "p8", "p9")

_ALWAYS_ALL = 2000  # plans that are all tried, and all simulated, without asking how long it takes
_SHORT_LIST = 50  # simulated where there are more
_LONGEST_ENUMERATION = 60.0  # seconds, when the search is automatic
_PROBE = 128


def solve(
    system: System,
    choices: Choices,
    name: str,
    settings: SearchSettings,
    seed: int,
    workers: int | None,
    deadline: Deadline,
) -> Located:
    """The best plan under the model `name`. Cancel and the time limit keep the best so far."""
    if name not in MODELS:
        return _solve_closed_form(system, choices, name, settings, seed, deadline)
    space, objective = PlanSpace(choices), Objective(system, choices, name, settings)
    method = "dm-m-cf" if choices.most.max() > 1 else "dm-s-cf"

    def estimate(plans: Ints) -> Floats:
        return np.array(evaluate_many(system, plans, method, workers))

    def score(plans: Ints) -> tuple[Floats, Floats, Floats]:
        return objective.score(plans, *estimate(plans))

    simulated = settings.evaluation == "simulation"
    keep = 1 if not simulated else space.count if space.count <= _ALWAYS_ALL else _SHORT_LIST
    first = deadline.part(0.5, deadline.progress.part(0, 0.3)) if simulated else deadline
    found = _search(score, space, settings, seed, first, keep)
    if found.violation[0] > 0:
        _require_finished(found, deadline)
        raise objective.refusal(float(found.violation[0]), found.status == "optimal")
    note = _how(found, space, "a queueing formula")
    if name == "p8" and found.objective[0] < 1e-9:
        return found.located(
            note,
            "Every zone loses the same share of its calls, so mean response decided the choice.",
        )
    if not simulated:
        return found.located(note)
    from ems_core.location.stochastic.simulated import choose  # loads Numba

    scale = objective.scale(*estimate(found.plans[:1]))
    rest = deadline.part(1, deadline.progress.part(0.3, 1))
    chosen = choose(objective, found, scale, seed, workers, rest)
    return replace(chosen, notes=(note, *chosen.notes))


def _solve_closed_form(
    system: System,
    choices: Choices,
    name: str,
    settings: SearchSettings,
    seed: int,
    deadline: Deadline,
) -> Located:
    if name not in closed_form.MODELS:
        hint = did_you_mean(name, [*MODELS, *closed_form.MODELS])
        raise InputError(f'"{name}" is not a known location model.{hint}')
    space = PlanSpace(choices)
    system = replace(system, rates=system.rates * zones_that_count(system, choices))
    # How many units a site may hold is for `choices` to say.
    score = closed_form.scorer(system, name, order=settings.order, one_per_site=False)
    found = _search(score, space, settings, seed, deadline, 1)
    if found.violation[0] > 0:
        _require_finished(found, deadline)
        raise InputError(
            "No plan that was tried can reach every zone: at best there is no route from any unit "
            f"to {counted(round(found.violation[0]), 'zone')}. Add the missing travel times, or "
            "allow more units, sites or changes."
        )
    return found.located(_how(found, space, "a closed formula"))


def _search(
    score: Score,
    space: PlanSpace,
    settings: SearchSettings,
    seed: int,
    deadline: Deadline,
    keep: int,
) -> Found:
    automatic = settings.search == "automatic"
    if settings.search == "enumerate" or (automatic and _time_for_all(score, space, deadline)):
        return try_all(score, space.choices, deadline, keep)
    return genetic.search(score, space.choices, seed, deadline, keep)


def _time_for_all(score: Score, space: PlanSpace, deadline: Deadline) -> bool:
    if space.count <= _ALWAYS_ALL or space.count > MOST_PLANS or deadline.over:
        return space.count <= _ALWAYS_ALL
    plans = space.random(_PROBE, np.random.default_rng(0))
    score(plans[:1])  # compiling is not part of the pace
    began = monotonic()
    score(plans)
    needed = (monotonic() - began) * space.count / _PROBE
    return needed <= min(deadline.seconds_left / 2, _LONGEST_ENUMERATION)


def _require_finished(found: Found, deadline: Deadline) -> None:
    """A search cut short without a feasible plan does not show that there is none."""
    deadline.progress.check()
    if found.status == "time-limit":
        raise InputError(
            f"Time ran out after {counted(found.scored, 'plan')}, and none of them met the "
            "model's constraints. Raise the time limit, or loosen the constraints."
        )


def _how(found: Found, space: PlanSpace, judge: str) -> str:
    if found.status == "optimal":
        return f"Every allowed plan ({space.count:,}) was judged by {judge}."
    total = f"{space.count:,}" if space.count <= MOST_PLANS else f"over {MOST_PLANS:,}"
    return f"The search judged {found.scored:,} of {total} allowed plans by {judge}."

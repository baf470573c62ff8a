"""Where should stations and units go? Solves a location model, and simulates its plan."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.base.words import Format, show
from ems_core.checks import require_usable
from ems_core.location import classic
from ems_core.location.choices import Choices, Located
from ems_core.location.rehoming import rehomed
from ems_core.location.stochastic import solver
from ems_core.queueing.load import busy_by_type
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.operation import type_of_units
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import Effort, simulate
from ems_core.simulation.warm import start_compiling, warm_up
from ems_core.studies.locate.parameters import CLASSIC, LocateParameters
from ems_core.studies.shared.evidence import number
from ems_core.studies.shared.gap import gap_of, gap_words
from ems_core.studies.shared.siting.frontier import Archive
from ems_core.studies.shared.siting.limits import choices_of
from ems_core.studies.shared.siting.report import SIMULATED, plan_result
from ems_core.studies.shared.siting.sites import Sites, errors_of, sites_of
from ems_core.travel.legs import station_minutes
from ems_core.tuning.budget import calls_within, setting_up_seconds
from ems_core.tuning.homes import best_homes

_SECONDS = {"recommended": 30.0, "model": 120.0}
_BUSY_FACTORS = (1.0, 0.6, 1.4, 0.25)  # the true busy fraction seldom gives the best plan
_ROUNDS = 6
_OBJECTIVES: dict[str, tuple[str, Format]] = {
    "lscp": ("The number of sites that cover every zone (LSCP)", "count"),
    "mclp": ("The share of demand covered (MCLP)", "share"),
    "mexclp": ("The expected share of demand covered (MEXCLP)", "share"),
    "p-median": ("The mean drive from the nearest site (p-median)", "minutes"),
    "p-center": ("The longest drive from the nearest site (p-center)", "minutes"),
}
_GOALS = {  # what the summary leads with, where that is not lateness
    **dict.fromkeys(("p-median", "p1", "p2", "p3", "p9", "mmrt", "mmrt-p", "mmrt-po"), "mean-time"),
    **dict.fromkeys(("p-center", "p4", "p4-po", "p6"), "worst-zone"),
}
_PROOFS = {
    "optimal": "The plan is proven best for that model.",
    "best-found": "The plan is the best found, without a proof.",
    "time-limit": "The time limit ended the search.",
    "cancelled": "Cancel ended the search.",
}


class _Start(NamedTuple):
    """MEXCLP at the expected busy fraction: the first start of the recommended search."""

    solved: Located
    busy: float


def run(scenario: Scenario, parameters: LocateParameters, progress: Progress) -> Result:
    model, searched = parameters.model, parameters.model == "recommended"
    if searched:
        require_usable(scenario)
    opened = (*parameters.fixed, *parameters.candidates)
    sites = sites_of(scenario, parameters.unit_type, parameters.sites, opened)
    choices = choices_of(sites, parameters, model, model in CLASSIC and model != "mexclp")
    start_compiling()
    seconds = 0.9 * (parameters.time_limit or _SECONDS["recommended" if searched else "model"])
    deadline = Deadline(left_of(seconds, setting_up_seconds(sites.wide)), progress.part(0, 0.9))
    busy, start = parameters.busy_fraction, None
    if searched:
        located, start = _recommended(sites, choices, parameters, seconds, deadline.progress)
    elif model == "mexclp" and busy is None:
        located, busy = _with_simulated_busy(sites, choices, parameters, deadline)
    elif model in CLASSIC:
        located = _classic(model, sites, choices, deadline, busy or 0.0)
    else:
        given = (parameters, parameters.seed, parameters.workers, deadline)
        located = solver.solve(sites.system, choices, model, *given)
    goal = parameters.goal if searched else _GOALS.get(model, "late")
    result = plan_result(sites, located.plan, parameters, progress.part(0.9, 1), goal=goal)
    objective = number(located.objective)
    if searched and goal in SIMULATED and result.data["simulated"]:
        objective = result.data["simulated"][SIMULATED[goal]]  # the search's own figure flatters
    elif searched and goal == "worst-zone":
        objective = result.data["equity"]["worst_zone_minutes"]
    began = _start_data(sites, start, located) if start else None
    data = {
        "objective": objective,
        "bound": None if located.bound is None else number(located.bound),
        "gap": gap_of(objective, located.bound),
        "status": located.status,
        "model": model,
        "busy_fraction": busy if model == "mexclp" else None,
        "start": began,
    }
    notes = [_method_note(model, located, busy), *located.notes, *result.notes]
    if began:
        notes.insert(1, _start_note(began))
    return result.changed(data=result.data | data, notes=tuple(notes))


def _classic(
    model: str, sites: Sites, choices: Choices, deadline: Deadline, busy: float
) -> Located:
    minutes, system = station_minutes(sites.wide), sites.system
    shares, covers = system.shares, system.covers
    try:
        return classic.solve(model, minutes, shares, covers, choices, deadline, busy=busy)
    except classic.Unserved as error:
        raise InputError(error.naming([zone.label for zone in sites.wide.zones])) from None


def _expected_busy(sites: Sites) -> float:
    return float(busy_by_type(sites.scenario)[type_of_units(sites.scenario)[sites.own]].mean())


def _with_simulated_busy(
    sites: Sites, choices: Choices, parameters: LocateParameters, deadline: Deadline
) -> tuple[Located, float]:
    """MEXCLP, solved again with the busy fraction of its own plan until a plan comes back."""
    busy = _expected_busy(sites)
    seen: set[bytes] = set()
    located = _classic("mexclp", sites, choices, deadline, busy)
    effort = Effort(min(parameters.calls, 40_000), parameters.seed + 1, parameters.workers)
    quiet = Deadline(NO_LIMIT, deadline.progress.silent())
    with suppress(Cancelled):
        while located.plan.tobytes() not in seen and len(seen) < _ROUNDS and not deadline.over:
            seen.add(located.plan.tobytes())
            trial = rehomed(sites.wide, located.plan, sites.unit_type)
            if errors_of(trial):
                break
            by_unit = simulate(trial, [Plan()], effort, quiet)[0].busy_by_unit
            found = min(float(np.mean(by_unit[sites.own])), 0.95)
            located, busy = _classic("mexclp", sites, choices, deadline, found), found
    return located, busy


def _recommended(
    sites: Sites, choices: Choices, parameters: LocateParameters, seconds: float, progress: Progress
) -> tuple[Located, _Start | None]:
    # Without a limit from the planner, a slow machine may take longer for the same answer.
    calls = calls_within(sites.wide, 0.8 * seconds)
    seconds *= 1 if parameters.time_limit else 2
    whole = Deadline(left_of(seconds, setting_up_seconds(sites.wide)))
    solving = whole.part(0.3, progress.part(0, 0.15, "Solving the coverage models"))
    busy = parameters.busy_fraction or _expected_busy(sites)
    starts = [choices.today] if choices.allows(choices.today) else []
    start = None
    try:
        for done, factor in enumerate(_BUSY_FACTORS):
            turn = solving.part(1 / (len(_BUSY_FACTORS) + 1 - done))
            assumed = min(factor * busy, 0.9)
            solved = _classic("mexclp", sites, choices, turn, assumed)
            starts.append(solved.plan)
            start = start or _Start(solved, assumed)
        archive = Archive(sites.estimator, choices, parameters.seed)
        starts.append(archive.descend(starts, {parameters.goal: 1.0}, solving))
        # The first plan is kept if no race ends in time, which can happen in a large region.
        raced = starts[::-1] if sites.is_large else starts
        left = whole.seconds_left
        warm_up(progress.part(0.15, 0.2))  # compiling happens once, so it is not held to the limit
        located = best_homes(
            sites.wide,
            choices,
            list({plan.tobytes(): plan for plan in raced}.values()),
            unit_type=sites.unit_type,
            goal=parameters.goal,
            calls=int(calls),
            seed=parameters.seed,
            workers=parameters.workers,
            deadline=Deadline(left, progress.part(0.2, 1)),
        )
    except Cancelled:
        if len(starts) <= choices.allows(choices.today):
            raise
        return Located(starts[-1], np.nan, None, "cancelled"), start
    return replace(located, status="cancelled") if progress.cancelled else located, start


def _start_data(sites: Sites, start: _Start, final: Located) -> dict[str, Any]:
    """No bound holds for the simulated goal, as a unit on the road can beat any station."""
    system, solved = sites.system, start.solved
    staffed = np.flatnonzero(final.plan)
    in_reach = final.plan[staffed] @ system.covers[staffed]
    return {
        "model": "mexclp",
        "busy_fraction": start.busy,
        "objective": solved.objective,
        "bound": solved.bound,
        "gap": gap_of(solved.objective, solved.bound),
        "final_objective": float(system.shares @ (1 - start.busy**in_reach)),
    }


def _start_note(start: dict[str, Any]) -> str:
    own, final, bound = start["objective"], start["final_objective"], start["bound"]
    return (
        "It started from a coverage model (MEXCLP, with units busy "
        f"{show(start['busy_fraction'], 'share')} of the time), in which no plan covers more than "
        f"{show(bound, 'share')} of the demand. That model's plan covers {show(own, 'share')}"
        f"{gap_words(own, bound)}, and the plan shown {show(final, 'share')}"
        f"{gap_words(final, bound)}. These gaps are that model's, not the simulated result's."
    )


def _method_note(model: str, located: Located, busy: float | None) -> str:
    proof = _PROOFS[located.status]
    if located.bound is None and located.status != "optimal":
        scope = " for the simulated result" * (model == "recommended")
        proof += f" No bound is known{scope}, so a better plan may exist."
    if model == "recommended":
        return (
            "The plan was chosen among today's and those of several models, and improved on "
            f"simulated calls, none of them those reported. {proof}"
        )
    label, form = _OBJECTIVES.get(model, (f"The objective of {model.upper()}", "precise"))
    assumed = f", with units busy {show(busy, 'share')} of the time," * (model == "mexclp")
    unproven = located.bound is not None and located.status != "optimal"
    gap = gap_words(located.objective, located.bound)
    bound = f" No plan beats {show(located.bound, form)}{gap}." * unproven
    return f"{label}{assumed} is {show(number(located.objective), form)}. {proof}{bound}"

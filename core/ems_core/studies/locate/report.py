"""The plan that a location model chose, and what is proven of it."""

from typing import Any, NamedTuple

from ems_core.base.words import Format, show
from ems_core.location.choices import Located
from ems_core.results.result import Result
from ems_core.studies.locate.parameters import LocateParameters
from ems_core.studies.shared.evidence import number
from ems_core.studies.shared.gap import gap_of, gap_words
from ems_core.studies.shared.siting.outcome import SIMULATED, Outcome
from ems_core.studies.shared.siting.report import plan_result
from ems_core.tuning.siting.recommended import Start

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


class Solution(NamedTuple):
    located: Located
    busy: float | None = None  # that MEXCLP assumed
    start: Start | None = None  # of the recommended search


def result_of(parameters: LocateParameters, solution: Solution, outcome: Outcome) -> Result:
    model, located = parameters.model, solution.located
    goal = parameters.goal if model == "recommended" else _GOALS.get(model, "late")
    result = plan_result(outcome, parameters, goal=goal)
    objective = _objective(parameters, located, outcome)
    start = _start_data(solution.start, outcome) if solution.start else None
    data = {
        "objective": objective,
        "bound": None if located.bound is None else number(located.bound),
        "gap": gap_of(objective, located.bound),
        "status": located.status,
        "model": model,
        "busy_fraction": solution.busy,
        "start": start,
    }
    notes = [_method_note(model, located, solution.busy)]
    if start:
        notes.append(_start_note(start))
    return result.changed(data=result.data | data, notes=(*notes, *located.notes, *result.notes))


def _objective(parameters: LocateParameters, located: Located, outcome: Outcome) -> float | None:
    """The recommended search's own figure flatters, so the reported one takes its place."""
    if parameters.model == "recommended":
        if parameters.goal == "worst-zone":
            return number(outcome.spread.figures.worst_zone_minutes)
        if outcome.measures:
            return number(outcome.measures.estimate(SIMULATED[parameters.goal]).value)
    return number(located.objective)


def _start_data(start: Start, outcome: Outcome) -> dict[str, Any]:
    """No bound holds for the simulated goal, as a unit on the road can beat any station."""
    solved = start.solved
    return {
        "model": "mexclp",
        "busy_fraction": start.busy,
        "objective": solved.objective,
        "bound": solved.bound,
        "gap": gap_of(solved.objective, solved.bound),
        "final_objective": start.objective_of(outcome.sites, outcome.plan),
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
        scope = " for the simulated result" if model == "recommended" else ""
        proof += f" No bound is known{scope}, so a better plan may exist."
    if model == "recommended":
        return (
            "The plan was chosen among today's and those of several models, and improved on "
            f"simulated calls, none of them those reported. {proof}"
        )
    label, form = _OBJECTIVES.get(model, (f"The objective of {model.upper()}", "precise"))
    if model == "mexclp":
        label += f", with units busy {show(busy, 'share')} of the time,"
    if located.bound is not None and located.status != "optimal":
        gap = gap_words(located.objective, located.bound)
        proof += f" No plan beats {show(located.bound, form)}{gap}."
    return f"{label} is {show(number(located.objective), form)}. {proof}"

"""Location models on the closed forms (Akdoğan 2023, chapter 5). See docs/methods/location.md."""

from collections.abc import Callable

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError, did_you_mean
from ems_core.queueing.system import System

MODELS = (
    *(goal + form for goal in ("mesd", "mecd", "mmrt") for form in ("", "-p", "-po")),
    "p4-po",
    "p7-po",
)

Scores = tuple[Floats, Floats, Floats]

_PAPERS_ORDER = 3
_CELLS_AT_ONCE = 100_000  # plans x zones: memory stays flat however many plans come


def scorer(
    system: System,
    name: str,
    *,
    order: int | None = None,
    threshold: float | None = None,
    exponential_travel: bool = False,
    one_per_site: bool = True,
) -> Callable[[Ints], Scores]:
    """A function from rows of plans to their (cost, violation, objective). Threads may share it.

    The objective is calls an hour for mesd (answered) and mecd (on time), and minutes for mmrt,
    p4-po and p7-po. The cost is finite, and lower where the objective is better.

    Every model accepts every option, and ignores those it has no use for:
    - `order` of districting: the -p and -po forms. None is the paper's 3.
    - `threshold` in minutes: the mecd forms and p7-po. None is each zone's own target.
    - `exponential_travel`: the mecd forms; drives are exponential, as in the paper.
    - `one_per_site`: ALL these models allow only one unit a site, as published. With False
      they allow several, which are asked in turn.

    The violation is the number of zones with calls that no unit can reach, plus, under
    `one_per_site`, the units beyond each site's first. Fleet size is left to `Choices`.
    """
    from ems_core.queueing.closed_form import ClosedForms  # loads Numba

    if name not in MODELS:
        raise InputError(f'There is no closed-form model "{name}".{did_you_mean(name, MODELS)}')
    goal, _, form = name.partition("-")
    system = _zones_with_calls(system, threshold)
    forms = ClosedForms(
        system,
        (_PAPERS_ORDER if order is None else order) if form else None,
        # Despite their names, the paper lets every unit answer in P4-PO and P7-PO.
        nearest_only=form == "po" and goal not in ("p4", "p7"),
        exponential_travel=exponential_travel,
    )
    step = max(_CELLS_AT_ONCE // len(system.rates), 1)

    def score(plans: Ints) -> Scores:
        plans = np.atleast_2d(plans)
        cost, violation, objective = np.empty((3, len(plans)))
        for start in range(0, len(plans), step):
            rows = slice(start, start + step)
            response, lost, covered = forms.by_zone(plans[rows])
            unreached = np.isinf(response)
            response[unreached] = 0.0
            cost[rows], objective[rows] = _judge(goal, system, response, lost, covered)
            violation[rows] = unreached.sum(axis=1)
            if one_per_site:
                violation[rows] += np.maximum(plans[rows] - 1, 0).sum(axis=1)
        return cost, violation, objective

    return score


def _zones_with_calls(system: System, threshold: float | None) -> System:
    """A zone without calls must not be the worst zone, nor make a plan infeasible."""
    if threshold is not None and not threshold >= 0:
        raise InputError(f"The threshold is {threshold} minutes. Give 0 or more.")
    kept = system.rates > 0
    if not kept.any():
        raise InputError("No zone has any calls. Give the zones a demand first.")
    targets = system.targets if threshold is None else np.full(len(kept), float(threshold))
    return System(
        rates=system.rates[kept],
        response=system.response[:, kept],
        work=system.work[kept],
        back=system.back[:, kept],
        targets=targets[kept],
        # The system's chances hold for its own targets only.
        in_time=system.chances[:, kept] if threshold is None else None,
    )


def _judge(
    goal: str, system: System, response: Floats, lost: Floats, covered: Floats
) -> tuple[Floats, Floats]:
    """Cost and objective, from figures that are plans x zones."""
    hourly = 60 * system.rates.sum()
    if goal == "mesd":
        # Good plans answer so nearly all calls that only the logarithm tells them apart.
        missed = (lost * system.shares).sum(axis=1)
        return np.log(np.maximum(missed, 1e-300)), hourly * np.maximum(1 - missed, 0.0)
    if goal == "mecd":
        on_time = (covered * system.shares).sum(axis=1)
        return 1 - on_time, hourly * on_time
    if goal == "mmrt":
        answered = (1 - lost) * system.shares
        minutes = (answered * response).sum(axis=1) / np.maximum(answered.sum(axis=1), 1e-300)
    elif goal == "p4":
        minutes = response.max(axis=1)
    else:
        minutes = np.maximum(response - system.targets, 0.0).sum(axis=1)
    return minutes, minutes

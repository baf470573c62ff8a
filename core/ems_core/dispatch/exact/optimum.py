"""Closest-first, one-step improvement and the optimal dispatch policy, with exact late shares.

The model is that of D. Usanov, Emergency Response Networks (2020), sections 3.3 and 3.4.1.
"""

from math import prod
from typing import TYPE_CHECKING

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.dispatch.exact.policy import Closest, Greedy
from ems_core.dispatch.exact.simulation import Estimate, simulated_late_share
from ems_core.dispatch.model import Choose, DispatchModel, DispatchPlan

if TYPE_CHECKING:
    from ems_core.dispatch.exact.chain import Chain

__all__ = [
    "Estimate",
    "closest",
    "closest_first",
    "late_share",
    "optimal",
    "osi",
    "simulated_late_share",
    "within_limit",
]

MOST_STATES = 2**20
MOST_BYTES = 1.6e9
_VECTORS = 55  # of a number a state, most of them the linear solver's
# A cost this small on distance settles ties for the closer units, so no plan departs for nothing.
_TIE = 1e-9
_GAP = 1e-10  # between a policy's cost and the bound on all policies, at which it is optimal
_MOST_ROUNDS = 100


def closest_first(model: DispatchModel) -> Choose:
    """Today's practice, for a fleet of any size."""
    return Closest(model)


def within_limit(model: DispatchModel) -> bool:
    """Whether the exact methods fit in memory. Allocates nothing."""
    units = [int(count) for count in model.units if count > 0]
    states = prod(count + 1 for count in units)
    if states > MOST_STATES:
        return False
    chances = [count / (count + 1) for count in units]
    places = 1 + sum(chances)  # that can send, on average over the states
    pairs = (places * (places + 1) + sum(p * (1 - p) for p in chances)) / 2
    slots = pairs if model.sent == 2 else places
    tables = 3 * len(model.rates) * (len(units) + 1) ** model.sent
    return bool(8 * (states * (slots + _VECTORS) + tables) <= MOST_BYTES)


def closest(model: DispatchModel, deadline: Deadline) -> DispatchPlan:
    """Closest-first with its exact late share, which is None if the work is stopped first."""
    return _improve(model, deadline, None, 0)


def osi(model: DispatchModel, deadline: Deadline, workers: int | None = None) -> DispatchPlan:
    """One step of policy iteration from closest-first."""
    return _improve(model, deadline, workers, 1)


def optimal(model: DispatchModel, deadline: Deadline, workers: int | None = None) -> DispatchPlan:
    """The policy of least late share or, if stopped, the best that was evaluated by then."""
    return _improve(model, deadline, workers, None)


def late_share(model: DispatchModel, choose: Choose, deadline: Deadline) -> float:
    """The exact late share of any policy, also one that was made for another model."""
    from ems_core.dispatch.exact.chain import Stopped

    chain = _chain(model, deadline, None)
    try:
        chain.follow(choose, deadline.progress.part(0, 0.9, "Working out the late share"))
        share = chain.solve(chain.late_by_state)[0]
    except Stopped:
        deadline.progress.check()
        raise InputError(
            "The time ran out before the exact late share was found. Raise the time limit."
        ) from None
    deadline.progress.report(1, "Working out the late share")
    return share


def _chain(model: DispatchModel, deadline: Deadline, workers: int | None) -> "Chain":
    from ems_core.dispatch.exact.chain import Chain

    if not within_limit(model):
        raise InputError(
            f"{model.units.sum()} units at {np.count_nonzero(model.units)} stations, with "
            f"{len(model.rates)} zones, are too many for the exact dispatch model, which holds "
            "up to 20 stations of one unit each. Use OSIA, which has no such limit."
        )
    if not (model.rates.sum() > 0 and model.return_rate > 0):
        raise InputError("Dispatch needs a zone with calls, and a busy time that ends.")
    if not np.isfinite(model.late).all():
        raise InputError("A chance of being late is not a number. Check the travel times.")
    return Chain(model, deadline, workers)


def _improve(
    model: DispatchModel, deadline: Deadline, workers: int | None, steps: int | None
) -> DispatchPlan:
    """Policy iteration from closest-first, for `steps` steps or to the optimum."""
    from ems_core.dispatch.exact.chain import Stopped

    chain, progress = _chain(model, deadline, workers), deadline.progress
    start = Closest(model)
    score = chain.late + _TIE * start.score(chain.layout)
    best: tuple[Choose, float | None] = (start, None)
    # How many steps the optimum takes is not known, so each gets a part of what is left.
    part = 0.25 if steps is None else 1 / (steps + 1)
    try:
        chain.follow(start, progress.part(0, part, "Evaluating closest-first"))
        share, value = chain.solve(chain.late_by_state)
        best, status = (start, share), "heuristic"
        for step in range(1, 1 + (_MOST_ROUNDS if steps is None else steps)):
            left = (1 - part) ** step
            end = 1 - left * (1 - part) if steps is None else 1
            policy = Greedy(chain.layout, score, value, start)
            chain.follow(policy, progress.part(1 - left, end, f"Improving the plan, step {step}"))
            # No policy costs less than the least of these, and this one no more than the greatest.
            gap = np.ptp(chain.score_by_state + chain.drift(value))
            if steps is None and gap <= _GAP:
                status = "optimal"
            last = status == "optimal" or step == steps
            share, value = chain.solve(chain.late_by_state if last else chain.score_by_state, value)
            best = (policy, share)
            if last:
                break
    except Stopped:
        status = "cancelled" if progress.cancelled else "time-limit"
    else:
        progress.report(1, "The plan is ready")
    return DispatchPlan(best[0], best[1], status)

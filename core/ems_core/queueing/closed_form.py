"""Akdoğan's closed forms (2023, chapter 5): every unit as a loss system of its own.

Calls that find no unit are lost, whatever `System.queued` says. See docs/methods/queueing.md.
"""

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.queueing.decomposition import checked_plans
from ems_core.queueing.kernels.closed_form import Ranked, solve, solve_many
from ems_core.queueing.system import Evaluation, System

_EVERY_UNIT = 2**62


class ClosedForms:
    """A system made ready for any number of plans. Threads may share it.

    A zone's calls load its `order` nearest units, or all units if that is None. Any unit may
    answer them (the -P forms), or with `nearest_only` just those (the -PO forms).
    `exponential_travel` takes drives as exponential when judging the target, as the paper does.
    """

    def __init__(
        self,
        system: System,
        order: int | None,
        *,
        nearest_only: bool = False,
        exponential_travel: bool = False,
    ) -> None:
        if order is not None and (order < 1 or order % 1 != 0):
            raise InputError(
                f"The order of districting is {order}. Give a whole number of at least 1: "
                "how many of its nearest units a zone calls on."
            )
        self._system = system
        self._loaded = _EVERY_UNIT if order is None else min(int(order), _EVERY_UNIT)
        self._asked = self._loaded if nearest_only else _EVERY_UNIT
        self._ranked = _rank(system, exponential_travel)

    def evaluate(self, plan: Ints) -> Evaluation:
        plan = checked_plans(self._system, [plan])[0]
        figures = solve(self._ranked, plan, self._loaded, self._asked)
        return Evaluation(np.repeat(np.arange(len(plan)), plan), *figures)

    def by_zone(self, plans: Ints) -> tuple[Floats, Floats, Floats]:
        """Response, lost and covered as in `Evaluation`, with a row for each plan."""
        plans = checked_plans(self._system, plans)
        return solve_many(self._ranked, plans, self._loaded, self._asked)


def evaluate(
    system: System,
    plan: Ints,
    order: int | None = 3,
    *,
    nearest_only: bool = False,
    exponential_travel: bool = False,
) -> Evaluation:
    """One plan; see `ClosedForms`. A zone that no unit reaches has an infinite response."""
    forms = ClosedForms(
        system, order, nearest_only=nearest_only, exponential_travel=exponential_travel
    )
    return forms.evaluate(plan)


def _rank(system: System, exponential_travel: bool) -> Ranked:
    reachable = np.isfinite(system.busy_minutes)
    nearest = system.nearest_first

    def by_place(table: Floats) -> Floats:
        return np.ascontiguousarray(np.take_along_axis(table.T, nearest, axis=1), np.float64)

    load = np.where(reachable, system.busy_minutes, 0.0) * system.rates
    on_time = system.chances
    if exponential_travel:
        driven = reachable & (system.response > 0)
        ratio = system.targets / np.where(driven, system.response, 1.0)
        on_time = np.where(driven, -np.expm1(-ratio), on_time)
    reached_by = reachable.sum(axis=0, dtype=np.int64)
    return Ranked(reached_by, nearest, by_place(system.response), by_place(load), by_place(on_time))

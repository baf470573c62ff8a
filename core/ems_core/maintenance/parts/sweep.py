"""One network at other loads, condition levels and set-up costs, solved case by case."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import Cancelled
from ems_core.maintenance.parts.network import CLASSES, Network
from ems_core.maintenance.parts.solve import Answer


class Case(NamedTuple):
    varied: str  # "load", "levels" or "costs"
    network: Network


class Point(NamedTuple):
    varied: str
    network: Network
    answer: Answer

    def value(self, key: str) -> float:
        return self.network.load if key == "load" else float(getattr(self.network.settings, key))


def by_load(network: Network, loads: Sequence[float]) -> list[Case]:
    """The load is changed through the time to restock."""
    days = network.settings.restock_days
    return [
        _case("load", network, restock_days=days * load / network.load)
        for load in sorted(set(loads))
    ]


def by_levels(network: Network, levels: Sequence[int]) -> list[Case]:
    """The same share of lives ends suddenly at any number of levels."""
    own = network.settings
    if own.levels > 1:
        warned = (1 - network.sudden[2:]).prod()
    else:
        warned = 1 - (own.sudden_failures or (0,))[0]
    cases = []
    for count in sorted(set(levels)):
        sudden = float(1 - warned ** (1 / max(count - 1, 1)))
        cases.append(
            _case("levels", network, levels=count, level_lengths=(), sudden_failures=(sudden,))
        )
    return cases


def by_costs(network: Network, early: Sequence[float], move: Sequence[float]) -> list[Case]:
    """Every pair of the costs of replacing early and moving. With none given, a usual range."""
    own = network.settings
    failure = max(own.repair_cost, own.late_cost)
    early = early or (0, own.early_cost, 0.75 * failure, 1.5 * failure)
    move = move or (0, own.move_cost, 0.5 * failure)
    return [
        _case("costs", network, early_cost=float(one), move_cost=float(other))
        for one, other in product(sorted(set(early)), sorted(set(move)))
    ]


def solve_cases(
    cases: Sequence[Case], solve: Callable[[Network, Deadline], Answer], deadline: Deadline
) -> list[Point]:
    """Those that are finished in the time: at least one, unless it is cancelled."""
    points: list[Point] = []
    with suppress(Cancelled):
        for done, (varied, network) in enumerate(cases):
            if points and deadline.over:
                break
            text = f"Case {done + 1} of {len(cases)}"
            stage = deadline.progress.part(done / len(cases), (done + 1) / len(cases), text)
            # The first case outlasts a time limit, so that there is something to show.
            time = deadline.part(1, stage) if points else Deadline(NO_LIMIT, stage)
            answer = solve(network, time)
            if answer.finished and len(answer.outcomes) == len(CLASSES):
                points.append(Point(varied, network, Answer(answer.outcomes)))
    if not points:
        raise Cancelled
    return points


def _case(varied: str, network: Network, **changes: object) -> Case:
    return Case(varied, replace(network, settings=network.settings.model_copy(update=changes)))

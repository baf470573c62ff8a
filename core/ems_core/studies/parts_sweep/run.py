"""When do moves and early replacement pay? The five policies as load, levels and costs change."""

from contextlib import suppress
from dataclasses import replace
from itertools import product

from ems_core.base.deadline import Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.progress import Progress
from ems_core.maintenance.parts.build import select
from ems_core.maintenance.parts.network import CLASSES, Network
from ems_core.maintenance.parts.states import fits, require_fit
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.parts_sweep.parameters import PartsSweepParameters
from ems_core.studies.parts_sweep.report import Point, result_of
from ems_core.studies.shared.parts.solve import NO_LIMIT, Answer, solve_by_rule, solve_exactly

_USUAL_STATES = 60_000  # a few seconds for each case


def run(scenario: Scenario, parameters: PartsSweepParameters, progress: Progress) -> Result:
    progress.report(0, "Working out the network")
    selection = select(
        scenario, parameters.only_machines, parameters.only_warehouses, parameters.stock
    )
    cases = _cases(selection.network, parameters)
    # One method for all, so that a change along a curve is never a change of method.
    largest = max((network for _, network in cases), key=lambda network: network.levels)
    exact = fits(largest, _USUAL_STATES) if parameters.method == "auto" else False
    if parameters.method == "exact":
        require_fit(largest)
        exact = True
    deadline = Deadline(parameters.time_limit or NO_LIMIT, progress)
    points: list[Point] = []
    with suppress(Cancelled):
        for done, (varied, network) in enumerate(cases):
            if points and deadline.over:
                break
            text = f"Case {done + 1} of {len(cases)}"
            stage = progress.part(done / len(cases), (done + 1) / len(cases), text)
            # The first case outlasts a time limit, so that there is something to show.
            time = deadline.part(1, stage) if points else Deadline(NO_LIMIT, stage)
            answer = (
                solve_exactly(network, time) if exact else solve_by_rule(network, parameters, time)
            )
            if answer.finished and len(answer.outcomes) == len(CLASSES):
                points.append(Point(varied, network, Answer(answer.outcomes)))
    if not points:
        raise Cancelled
    return result_of(scenario, parameters, selection, points, len(cases), exact)


def _cases(network: Network, parameters: PartsSweepParameters) -> list[tuple[str, Network]]:
    own = network.settings
    # The same share of lives ends suddenly at any number of levels.
    warned = (
        (1 - network.sudden[2:]).prod() if own.levels > 1 else 1 - (own.sudden_failures or (0,))[0]
    )
    failure = max(own.repair_cost, own.late_cost)
    early = parameters.early_costs or (0, own.early_cost, 0.75 * failure, 1.5 * failure)
    move = parameters.move_costs or (0, own.move_cost, 0.5 * failure)
    changes: dict[str, list[dict[str, object]]] = {
        "load": [
            {"restock_days": own.restock_days * load / network.load}
            for load in sorted(set(parameters.loads))
        ],
        "levels": [
            {
                "levels": levels,
                "level_lengths": (),
                "sudden_failures": (float(1 - warned ** (1 / max(levels - 1, 1))),),
            }
            for levels in sorted(set(parameters.levels))
        ],
        "costs": [
            {"early_cost": float(one), "move_cost": float(other)}
            for one, other in product(sorted(set(early)), sorted(set(move)))
        ],
    }
    return [
        (varied, replace(network, settings=own.model_copy(update=change)))
        for varied in changes
        if varied in parameters.vary
        for change in changes[varied]
    ]

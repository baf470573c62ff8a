"""What goes on the move-up cards? Who responds and who moves, by service area and size."""

from collections.abc import Iterator, Sequence

from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.relocation.move_up.cards import Row, areas_of, cases_of, same_moves_share
from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.relocation.move_up.units import type_named
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.operation import unit_types
from ems_core.studies.cards.parameters import CardsParameters
from ems_core.studies.cards.report import result_of
from ems_core.studies.shared.wording import station_names

_SECONDS = 25.0


def run(scenario: Scenario, parameters: CardsParameters, progress: Progress) -> Result:
    """A set with cards missing is of no use, so the time limit cuts answers short, never cards."""
    deadline = Deadline(parameters.time_limit or _SECONDS, progress)
    sizes = range(parameters.smallest_size, parameters.largest_size + 1)
    planners = _planners(scenario, parameters, progress, deadline.seconds_left / len(sizes))
    rows: list[Row] = []
    for number, planner in enumerate(planners):
        part = progress.part(0.4 * number / len(planners), 0.4 * (number + 1) / len(planners))
        rows += _rows(planner, sizes, part)
    if not rows:
        raise InputError("No unit can reach any zone. Check the travel times.")
    for number, row in enumerate(rows):
        progress.report(0.4 + 0.6 * number / len(rows), "Checking the cards across each area")
        row.same_moves = same_moves_share(row.planner, row.case, deadline)
    return result_of(scenario, parameters, planners, rows)


def _planners(
    scenario: Scenario, parameters: CardsParameters, progress: Progress, seconds: float
) -> list[MoveUpPlanner]:
    kinds = unit_types(scenario)
    if parameters.unit_type.strip():
        kinds = (kinds[type_named(scenario, parameters.unit_type)],)
    each = max(seconds / len(kinds) / len(scenario.stations), 0.1)
    asked = (parameters.changed(unit_type=kind) for kind in kinds)
    made = (MoveUpPlanner(scenario, settings, progress, each) for settings in asked)
    return list({planner.unit_type: planner for planner in made}.values())


def _rows(planner: MoveUpPlanner, sizes: Sequence[int], progress: Progress) -> Iterator[Row]:
    names, areas = station_names(planner.scenario), areas_of(planner)
    for number, (area, zones) in enumerate(areas.items()):
        progress.report(number / len(areas), f"Making the card for {names[area]}")
        for case in cases_of(planner, zones, sizes):
            yield Row(planner, area, zones, case)
        progress.check()

"""The move-up cards as a result, with how well they stand for their areas."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ems_core.base.words import counted, listed, show
from ems_core.relocation.move_up.cards import (
    Row,
    mean_over,
    reachable,
)
from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.results.parts import Figure, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.scenario import Scenario
from ems_core.scenario.operation import unit_types
from ems_core.studies.cards.parameters import CardsParameters
from ems_core.studies.cards.words import card_set
from ems_core.studies.shared.wording import station_names
from ems_core.studies.study import provenance

_DETAILS = (
    column("unit_type", "Unit type"),
    column("area", "Area"),
    column("size", "Units needed", "count"),
    column("moves", "Move-ups", "count", heading="Moves"),
    column("covered_share_before", "Within target before", "share", heading="In time before"),
    column("covered_share_after", "Within target after", "share", heading="In time after"),
    column("mean_response_minutes_before", "Mean response before", "minutes"),
    column("mean_response_minutes_after", "Mean response after", "minutes"),
    column("exact_share", "Same responders", "share"),
    column("same_moves_share", "Same move-ups", "share", heading="Same moves"),
    column("zone", "Typical zone"),
)


def result_of(
    scenario: Scenario,
    parameters: CardsParameters,
    planners: Sequence[MoveUpPlanner],
    rows: Sequence[Row],
) -> Result:
    sets = [card_set(one, [row for row in rows if row.planner is one]) for one in planners]
    before = mean_over(rows, [row.case.before.covered_share for row in rows])
    after = mean_over(rows, [row.case.after.covered_share for row in rows])
    exact = mean_over(rows, [row.case.exact_share for row in rows])
    same = mean_over(rows, [row.same_moves for row in rows])
    low, high = parameters.smallest_size, max(row.case.size for row in rows)
    sizes = counted(high, "unit") if low == high else f"{low} to {high} units"
    return Result(
        study="cards",
        title="Move-up cards",
        summary=f"{counted(sum(len(s.cards) for s in sets), 'card')} for incidents of {sizes}. "
        f"During such an incident {show(after, 'share')} of calls can be reached within target "
        f"with their move-ups, and {show(before, 'share')} without.",
        data={
            "cards": [_data(scenario, row) for row in rows],
            "covered_share_before": before,
            "covered_share_after": after,
            "exact_share": exact,
            "same_moves_share": same,
        },
        provenance=provenance(scenario, parameters),
        figures=(
            Figure(
                key="covered_share_before",
                label="Within target, without move-ups",
                heading="Calls in time, no moves",
                value=before,
                format="share",
            ),
            Figure(
                key="covered_share_after",
                label="Within target, with move-ups",
                heading="Calls in time, after moves",
                value=after,
                format="share",
            ),
            Figure(
                key="exact_share", label="Card has the same responders", value=exact, format="share"
            ),
            Figure(
                key="same_moves_share",
                label="Card has the same move-ups",
                heading="Card has the same moves",
                value=same,
                format="share",
            ),
        ),
        card_sets=tuple(sets),
        tables=(_details(scenario, rows),),
        notes=tuple(_notes(scenario, planners, rows)),
    )


def _data(scenario: Scenario, row: Row) -> dict[str, Any]:
    case, stations = row.case, scenario.stations
    return {
        "unit_type": row.planner.unit_type,
        "area": stations[row.area].id,
        "size": case.size,
        "zone": scenario.zones[case.zone].id,
        "responders": [
            {"station": stations[station].id, "units": units, "minutes": minutes}
            for station, units, minutes in case.responders
        ],
        "moves": [
            {"from": stations[origin].id, "to": stations[destination].id, "minutes": minutes}
            for origin, destination, minutes in case.decision.moves
        ],
        "neighbourhood": case.decision.neighbourhood,
        "covered_share_before": case.before.covered_share,
        "covered_share_after": case.after.covered_share,
        "exact_share": case.exact_share,
        "same_moves_share": row.same_moves,
    }


def _details(scenario: Scenario, rows: Sequence[Row]) -> Table:
    names = station_names(scenario)
    first = 0 if len(unit_types(scenario)) > 1 else 1  # a single type needs no column
    cells = [
        (
            row.planner.unit_type,
            names[row.area],
            row.case.size,
            len(row.case.decision.moves),
            row.case.before.covered_share,
            row.case.after.covered_share,
            row.case.before.mean_response_minutes,
            row.case.after.mean_response_minutes,
            row.case.exact_share,
            row.same_moves,
            scenario.zones[row.case.zone].id,
        )[first:]
        for row in rows
    ]
    return table_of("by_card", "Coverage by card", _DETAILS[first:], cells, detail=True)


def _notes(
    scenario: Scenario, planners: Sequence[MoveUpPlanner], rows: Sequence[Row]
) -> Iterator[str]:
    yield (
        "Who responds differs within an area. Each row takes the responders that the largest "
        "share of the area's calls would get. The figures say for what share of calls an answer "
        "worked out for the very zone has the card's responders, and the card's moves. Areas "
        "count by their calls, and all sizes alike."
    )
    if worse := sum(row.case.after.covered_share < row.case.before.covered_share for row in rows):
        yield (
            f"In {counted(worse, 'row')} the moves lower the share of calls in time. They are "
            "there so that no zone is left without a unit at one of its closest stations."
        )
    for planner in planners:
        if lost := [scenario.zones[zone].label for zone in np.flatnonzero(~reachable(planner))]:
            yield f"On no card, as no {planner.unit_type or 'unit'} can get there: {listed(lost)}."
    if "" in unit_types(scenario) and all(planner.unit_type for planner in planners):
        yield "Units without a type have no cards. Give them a type."
    if any(unit.shift.strip() for unit in scenario.fleet):
        yield "The cards count every unit as on duty, whatever its shift."
    if unproven := sum(not row.case.decision.optimal for row in rows):
        yield f"{counted(unproven, 'row')} may not hold the best moves. Raise the time limit."
    if any(row.same_moves is None for row in rows):
        yield "Every card is made, but the check of their moves across each area was cut short."

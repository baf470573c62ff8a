"""What goes on the move-up cards? Who responds and who moves, by service area and size."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted, listed, show
from ems_core.relocation.move_up.planner import MoveUpPlanner
from ems_core.relocation.move_up.units import type_named
from ems_core.results.parts import Card, CardSet, Column, Figure, Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.operation import unit_types
from ems_core.studies.cards.cases import Case, areas_of, cases_of, reachable, same_moves_share
from ems_core.studies.cards.parameters import CardsParameters
from ems_core.studies.cards.words import card_row, card_set
from ems_core.studies.shared.wording import station_names
from ems_core.studies.study import provenance

_SECONDS = 25.0
_DETAILS = {
    "Unit type": "text",
    "Area": "text",
    "Units needed": "count",
    "Move-ups": "count",
    "Within target before": "share",
    "Within target after": "share",
    "Mean response before": "minutes",
    "Mean response after": "minutes",
    "Same responders": "share",
    "Same move-ups": "share",
    "Typical zone": "text",
}


@dataclass
class _Row:
    planner: MoveUpPlanner
    area: int
    share: float  # the area's, of all calls
    case: Case
    same_moves: float | None = None


def run(scenario: Scenario, parameters: CardsParameters, progress: Progress) -> Result:
    """A set with cards missing is of no use, so the time limit cuts answers short, never cards."""
    deadline = Deadline(parameters.time_limit or _SECONDS, progress)
    sizes = range(parameters.smallest_size, parameters.largest_size + 1)
    planners = _planners(scenario, parameters, progress, deadline.seconds_left / len(sizes))
    rows: list[_Row] = []
    sets = []
    for number, planner in enumerate(planners):
        part = progress.part(0.4 * number / len(planners), 0.4 * (number + 1) / len(planners))
        cards = list(_cards(planner, sizes, rows, part))
        sets.append(card_set(planner, cards, len(unit_types(scenario)) > 1))
    if not rows:
        raise InputError("No unit can reach any zone. Check the travel times.")
    for number, row in enumerate(rows):
        progress.report(0.4 + 0.6 * number / len(rows), "Checking the cards across each area")
        row.same_moves = same_moves_share(row.planner, row.case, deadline)
    return _result(scenario, parameters, planners, sets, rows)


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


def _cards(
    planner: MoveUpPlanner, sizes: Sequence[int], rows: list[_Row], progress: Progress
) -> Iterator[Card]:
    """Adds each card's cases to `rows`."""
    scenario, areas = planner.scenario, areas_of(planner)
    names = station_names(scenario)
    for number, (area, zones) in enumerate(areas.items()):
        progress.report(number / len(areas), f"Making the card for {names[area]}")
        cases = list(cases_of(planner, zones, sizes))
        progress.check()
        share = float(scenario.demand_shares[zones].sum())
        rows += [_Row(planner, area, share, case) for case in cases]
        yield Card(
            title=names[area],
            rows=tuple(card_row(case, names) for case in cases),
            remark="For the area's most common responders, with all other units at home. If other "
            "units went, check the moves before you order them.",
            zones={scenario.zones[zone].id: scenario.zones[zone].name for zone in zones.tolist()},
        )


def _mean(rows: Sequence[_Row], values: Sequence[float | None]) -> float | None:
    """Areas count by their calls, and sizes alike."""
    known = [value for value in values if value is not None]
    weights = [row.share for row in rows]
    whole = len(known) == len(rows) and any(weights)
    return float(np.average(known, weights=weights)) if whole else None


def _result(
    scenario: Scenario,
    parameters: CardsParameters,
    planners: Sequence[MoveUpPlanner],
    sets: Sequence[CardSet],
    rows: Sequence[_Row],
) -> Result:
    before = _mean(rows, [row.case.before.covered_share for row in rows])
    after = _mean(rows, [row.case.after.covered_share for row in rows])
    exact = _mean(rows, [row.case.exact_share for row in rows])
    same = _mean(rows, [row.same_moves for row in rows])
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
            Figure(label="Within target, without move-ups", value=before, format="share"),
            Figure(label="Within target, with move-ups", value=after, format="share"),
            Figure(label="Card has the same responders", value=exact, format="share"),
            Figure(label="Card has the same move-ups", value=same, format="share"),
        ),
        card_sets=tuple(sets),
        tables=(_details(scenario, rows),),
        notes=tuple(_notes(scenario, planners, rows)),
    )


def _data(scenario: Scenario, row: _Row) -> dict[str, Any]:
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


def _details(scenario: Scenario, rows: Sequence[_Row]) -> Table:
    names, first = station_names(scenario), int(len(unit_types(scenario)) == 1)
    columns = [Column.parse({"label": k, "format": form}) for k, form in _DETAILS.items()]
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
    title = "Coverage by card"
    return Table(title=title, columns=tuple(columns[first:]), rows=tuple(cells), detail=True)


def _notes(
    scenario: Scenario, planners: Sequence[MoveUpPlanner], rows: Sequence[_Row]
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
